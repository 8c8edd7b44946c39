//! Depth-first search with chronological backtracking, which weighs variables by their failures
//! (Boussemart and others, "Boosting systematic search by weighting constraints", 2004).

use super::{Exit, Walk};
use crate::engine::Culprit;
use crate::search::Step;
use crate::search::job::Learning;
use crate::search::walker::Workspace;

impl Walk<'_, '_, '_> {
    pub(super) fn search_plainly(&mut self) -> Result<Exit, Step> {
        loop {
            if let Err(culprit) = self.space.propagate(self.job) {
                self.count_failure()?;
                self.backtrack(culprit)?;
                continue;
            }
            if self.passes_to_learning() {
                self.begin_learning();
                return Ok(Exit::OtherLoop);
            }
            // Each of these changes the domains, which must then be propagated again.
            if self.restart() || self.retrace() || self.tree.visit_root(self.job, self.space)? {
                continue;
            }
            let Some(decision) = self.decide()? else { return Ok(Exit::Solution) };
            self.branch(decision)?;
        }
    }

    #[inline]
    fn backtrack(&mut self, culprit: Culprit<'_>) -> Result<(), Step> {
        self.tree.way_back.clear();
        let Workspace { engine, brancher, statistics, .. } = &mut *self.space;
        brancher.ranking.bump_culprit(culprit, engine);
        if statistics.failures <= self.job.settings.tuning.early_failures
            && self.job.chooses_variables()
            && culprit != Culprit::Outside
        {
            brancher.ranking.suspect(engine);
        }
        self.refute(self.tree.path.level())
    }

    /// Tells whether learning is to take over. If it only takes a turn, the way back here is noted.
    #[inline]
    fn passes_to_learning(&mut self) -> bool {
        if !self.is_turn_over() || !self.tree.way_back.is_empty() {
            return self.tree.learning == Learning::Always;
        }
        let (tree, work) = (&mut *self.tree, self.space.engine.store.meter.work());
        let passes =
            tree.turns.passes_to_learning(work, tree.unexplored(), self.job.network.is_logical());
        if passes {
            tree.way_back.extend(tree.path.above(tree.floor).iter().rev());
        }
        passes
    }

    /// Takes the next branch of the way back, and tells whether there was one.
    #[inline]
    fn retrace(&mut self) -> bool {
        while let Some(branch) = self.tree.way_back.pop() {
            // What was learned meanwhile may have decided it.
            let store = &self.space.engine.store;
            if store.entails(branch.fact.negated()) {
                self.tree.way_back.clear();
            } else if !store.entails(branch.fact) {
                self.take(branch);
                return true;
            }
        }
        false
    }
}
