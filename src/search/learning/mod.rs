//! Conflict learning: each failure yields a nogood that prunes the rest of the search.
//!
//! A nogood is a set of literals that no wanted solution makes all true. For a variable that fits
//! in a word, the literal is any set of lost values, so equalities, disequalities and bounds need
//! no separate forms. Learning begins at some *base* level, and what was known there is taken for
//! granted: the nogoods hold only while the search stays above it.

mod activity;
mod analysis;
#[cfg(test)]
pub(crate) mod audit;
mod draft;
mod minimize;

pub(super) use activity::Activity;
use analysis::Analysis;

use super::Job;
use super::brancher::Focus;
use super::walker::Workspace;
use crate::engine::{Engine, Literal};

#[derive(Default)]
pub(super) struct Learner {
    analysis: Analysis,
    /// Nogoods of one literal, for the caller to keep when it goes below the floor.
    pub(super) units: Vec<Literal>,
}

impl Learner {
    /// Derives a nogood from the failure, and returns the lowest level at which it prunes. If the
    /// failure needs no decision above `floor`, or a limit ends the analysis, the error is a level
    /// that has no solution left.
    pub(super) fn analyze(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        (base, floor): (usize, usize),
    ) -> Result<usize, usize> {
        let Workspace { engine, brancher, .. } = space;
        let past = engine.past(job.network).ok_or(engine.store.level())?;
        let level = base + self.analysis.begin(past) as usize;
        if level <= floor {
            return Err(level);
        }
        let jump = self.analysis.resolve_level(past, || job.limits.reached().is_some());
        let tracks_literals = job.favors_learning() || brancher.focus() == Focus::Literals;
        for &(met, is_first) in &self.analysis.draft.met {
            if is_first {
                brancher.ranking.bump(met.var());
            }
            if tracks_literals && job.may_branch_on(met.var()) {
                brancher.activity.bump(past, met);
            }
        }
        brancher.ranking.decay();
        brancher.activity.decay();
        self.analysis.used_clauses.iter().for_each(|&clause| engine.clauses.note_use(clause));
        engine.store.meter.add(2 * self.analysis.work + 6 * self.analysis.draft.met.len());
        let jump = jump.map_err(|_| engine.store.poll().map_or(level, |()| level))?;
        #[cfg(test)]
        audit::record(&self.analysis.nogood, &engine.store, base);
        Ok(base + jump as usize)
    }

    /// The nogood of the last analysis, and the number of levels that it spans.
    pub(super) fn nogood(&self) -> (&[Literal], u32) {
        (&self.analysis.nogood, self.analysis.glue)
    }

    /// Stores that nogood and prunes by it, once the search has jumped back.
    pub(super) fn assert_nogood(&mut self, job: &Job<'_>, engine: &mut Engine) {
        let Analysis { nogood, glue, .. } = &self.analysis;
        let cause = engine.clauses.learn(nogood, *glue, &job.network.initial, &mut engine.store);
        if nogood.len() == 1 && engine.store.explains() {
            self.units.push(nogood[0]);
        }
        engine.store.set_cause(cause);
        let imposed = engine.store.impose(nogood[0].negated());
        debug_assert!(imposed.is_ok(), "the first literal of a nogood is open after the jump");
    }

    /// The decisions on which the failure rests: their entries, and what it needs of each.
    pub(super) fn decisions(&mut self, job: &Job<'_>, engine: &mut Engine) -> Vec<(u32, Literal)> {
        let Some(past) = engine.past(job.network) else { return Vec::new() };
        self.analysis.begin(past);
        let decisions = self.analysis.resolve_all(past);
        engine.store.meter.add(self.analysis.work);
        decisions
    }
}
