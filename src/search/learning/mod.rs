//! Conflict learning: each failure yields a nogood that prunes the rest of the search.
//!
//! A nogood is a set of facts that no wanted solution makes all true. For a variable that fits in
//! a word, the fact is any set of lost values, so equalities, disequalities and bounds need no
//! separate literals. The journal begins at some *base* level, and what was known there is taken
//! for granted: the nogoods hold only while the search stays above it.

mod analysis;
mod antecedents;
#[cfg(test)]
pub(crate) mod audit;
mod minimize;
mod nogoods;

use analysis::Analysis;
use antecedents::Past;
use nogoods::Nogoods;

use super::Job;
use super::ranking::Weights;
use super::walker::Workspace;
use crate::engine::{Filtered, Journal, Store};

/// A longer journal means that bounds creep, and learning ends before the memory does.
const LONGEST_JOURNAL: usize = 1 << 22;

/// How much a variable's part in a conflict still counts after the next one.
const ACTIVITY_DECAY: f32 = 0.97;

pub(super) struct Learner {
    base: usize,
    analysis: Analysis,
    nogoods: Nogoods,
    /// The store has it while this learner works.
    journal: Option<Box<Journal>>,
    /// Its own while it is idle, and those of plain search while it works.
    weights: Weights,
}

impl Learner {
    /// An idle learner, with the current level as its base.
    pub(super) fn new(job: &Job<'_>, space: &Workspace) -> Self {
        let store = &space.engine.store;
        Self {
            base: store.level(),
            analysis: Analysis::new(store),
            nogoods: Nogoods::new(store.len(), job.settings.tuning.nogoods),
            journal: Some(Box::new(Journal::new(store.len()))),
            weights: space.brancher.ranking.weights(),
        }
    }

    /// Starts or stops working, at the base level: the journal and the weights change hands.
    pub(super) fn trade_places(&mut self, space: &mut Workspace) {
        std::mem::swap(&mut self.journal, &mut space.engine.store.journal);
        space.brancher.ranking.swap_weights(&mut self.weights);
    }

    pub(super) fn base(&self) -> usize {
        self.base
    }

    #[inline]
    pub(super) fn propagate(&mut self, store: &mut Store) -> Filtered {
        store
            .journal
            .take_if(|journal| journal.entries.len() + journal.reasons.len() / 4 > LONGEST_JOURNAL);
        self.nogoods.propagate(store)
    }

    pub(super) fn follow_undo(&mut self, store: &Store) {
        self.nogoods.follow_undo(store);
    }

    /// Derives a nogood from the failure, and returns the lowest level at which it prunes. If the
    /// failure needs no decision above `floor`, the error is a level that has no solution left.
    pub(super) fn analyze(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        floor: usize,
    ) -> Result<usize, usize> {
        let store = &space.engine.store;
        let journal = store.journal.as_deref().ok_or(store.level())?;
        let past = Past { network: job.network, domains: store, journal, nogoods: &self.nogoods };
        let result = self.analysis.run(past, (floor - self.base) as u32);
        let ranking = &mut space.brancher.ranking;
        self.analysis.involved().iter().for_each(|&var| ranking.bump(var));
        ranking.decay(ACTIVITY_DECAY);
        self.analysis.used_nogoods().iter().for_each(|&id| self.nogoods.note_use(id));
        space.engine.store.account(self.analysis.take_work());
        #[cfg(test)]
        if result.is_ok() {
            audit::record(&self.analysis.nogood, &space.engine.store, self.base);
        }
        result.map(|level| self.base + level as usize).map_err(|level| self.base + level as usize)
    }

    /// Stores the nogood of the last analysis and prunes by it, once the search has jumped back.
    pub(super) fn assert_nogood(&mut self, store: &mut Store) {
        self.nogoods.learn(&self.analysis.nogood, self.analysis.glue, store);
    }
}
