//! Searching again and again from one root, each time under other literals.

use super::job::Learning;
use super::walker::Walker;
use super::{Job, Step, Watcher};
use crate::engine::Literal;

/// The assumptions that a refutation rests on: the place of each, and as much of it as is needed.
pub(super) type Core = Vec<(usize, Literal)>;

impl Walker {
    /// Returns to the root, and propagates there. An error ends the whole search.
    pub(super) fn return_to_root(&mut self, job: &Job<'_>) -> Result<(), Step> {
        self.two_way.learning = Learning::Always;
        self.workspace.check_stopped()?;
        self.two_way.leave(&mut self.workspace)?;
        let result = self.workspace.propagate(job);
        self.workspace.check_stopped()?;
        result.map_err(|_| Step::Exhausted)
    }

    /// From the root, confines the search to where the literals hold. What it learns there is
    /// dropped on the return, and so need not mention them.
    pub(super) fn confine(&mut self, job: &Job<'_>, literals: impl IntoIterator<Item = Literal>) {
        self.two_way.confine(job, &mut self.workspace, 1);
        let store = &mut self.workspace.engine.store;
        let is_possible = literals.into_iter().all(|literal| store.impose(literal).is_ok());
        self.end = (!is_possible).then_some(Step::Exhausted);
    }

    /// From the root, searches under the assumptions. What it learns holds without them. The core
    /// is that of an exhausted search, and is empty if there is no solution at all.
    pub(super) fn assume(&mut self, job: &Job<'_>, assumptions: &[Literal]) -> (Step, Core) {
        self.two_way.confine(job, &mut self.workspace, 0);
        let (store, mut starts, mut core) =
            (&mut self.workspace.engine.store, Vec::new(), Core::new());
        for (place, &assumption) in assumptions.iter().enumerate() {
            starts.extend(store.journal.as_ref().map(|journal| journal.end()));
            if store.impose(assumption).is_err() {
                core.push((place, assumption));
                break;
            }
        }
        self.end = (!core.is_empty()).then_some(Step::Exhausted);
        let step = self.next(job, &mut Watcher(None));
        if step == Step::Exhausted {
            let decisions = self.two_way.learner.decisions(job, &mut self.workspace.engine);
            let place = |entry| starts.partition_point(|&start| start <= entry) - 1;
            core.extend(decisions.into_iter().map(|(entry, needed)| (place(entry), needed)));
            core.reverse();
            core.dedup_by_key(|member| member.0);
        }
        (step, core)
    }
}
