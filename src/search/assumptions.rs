//! Searching again and again from one root, each time under other literals.

use super::job::Learning;
use super::walker::Walker;
use super::{Job, Step, Watcher};
use crate::engine::Literal;

/// The assumptions that a refutation rests on: the place of each, and as much of it as is needed.
pub(super) type Core = Vec<(usize, Literal)>;

impl Walker {
    /// Returns to the root, adds what is now known there, and propagates. An error ends the whole search.
    pub(super) fn return_to_root(
        &mut self,
        job: &Job<'_>,
        known: impl IntoIterator<Item = Literal>,
    ) -> Result<(), Step> {
        let (tree, space) = (&mut self.two_way, &mut self.workspace);
        tree.learning = Learning::Always;
        space.check_stopped()?;
        // Until it has been confined, an end is that of the whole search.
        self.end.take().filter(|_| space.engine.store.level() == 0).map_or(Ok(()), Err)?;
        tree.leave(space)?;
        known
            .into_iter()
            .try_for_each(|literal| space.engine.store.impose(literal))
            .map_err(|_| Step::Exhausted)?;
        loop {
            let result = space.propagate(job);
            space.check_stopped()?;
            result.map_err(|_| Step::Exhausted)?;
            if !tree.visit_root(job, space)? {
                return Ok(());
            }
        }
    }

    /// From the root, confines the search to where the literals hold. What it learns there is
    /// dropped on the return, and so need not mention them.
    pub(super) fn confine(&mut self, job: &Job<'_>, literals: impl IntoIterator<Item = Literal>) {
        self.two_way.confine(job, &mut self.workspace, 1);
        let store = &mut self.workspace.engine.store;
        let is_possible = literals.into_iter().all(|literal| store.impose(literal).is_ok());
        self.end = (!is_possible).then_some(Step::Exhausted);
    }

    /// Adds literals to those that the search was just confined to, and propagates. An error tells how
    /// the confined search ends.
    pub(super) fn narrow(
        &mut self,
        job: &Job<'_>,
        literals: impl IntoIterator<Item = Literal>,
    ) -> Result<(), Step> {
        self.end.map_or(Ok(()), Err)?;
        let space = &mut self.workspace;
        let is_possible = literals.into_iter().all(|it| space.engine.store.impose(it).is_ok())
            && space.propagate(job).is_ok();
        self.end = space.check_stopped().err().or((!is_possible).then_some(Step::Exhausted));
        self.end.map_or(Ok(()), Err)
    }

    /// From the root, searches under the assumptions. What it learns holds without them. The core
    /// is that of an exhausted search, and is empty if there is no solution at all.
    pub(super) fn assume(&mut self, job: &Job<'_>, assumptions: &[Literal]) -> (Step, Core) {
        self.two_way.confine(job, &mut self.workspace, 0);
        let store = &mut self.workspace.engine.store;
        self.assumed.clear();
        for (place, &assumption) in assumptions.iter().enumerate() {
            self.assumed.extend(store.journal().map(|journal| journal.end()));
            if store.impose(assumption).is_err() {
                self.end = Some(Step::Exhausted);
                let (step, mut core) = self.resume(job);
                core.retain(|member| member.0 < place);
                core.push((place, assumption));
                return (step, core);
            }
        }
        self.resume(job)
    }

    /// Goes on under the same assumptions, after a pause.
    pub(super) fn resume(&mut self, job: &Job<'_>) -> (Step, Core) {
        let (step, mut core) = (self.next(job, &mut Watcher(None)), Core::new());
        if step == Step::Exhausted {
            let decisions = self.two_way.learner.decisions(job, &mut self.workspace.engine);
            let place = |entry| self.assumed.partition_point(|&start| start <= entry) - 1;
            core.extend(decisions.into_iter().rev().map(|(entry, needed)| (place(entry), needed)));
            core.dedup_by_key(|member| member.0);
        }
        (step, core)
    }
}
