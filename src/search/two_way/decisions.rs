//! What a two-way search decides next, beyond the brancher's own choice.

use super::Walk;
use crate::engine::{Cause, Literal};
use crate::search::Step;

impl Walk<'_, '_, '_> {
    /// The next decision, or `None` at a solution.
    #[inline(always)]
    pub(super) fn decide(&mut self) -> Result<Option<Literal>, Step> {
        self.space.check_paused()?;
        self.space.brancher.offer = None;
        if let Some(step) = self.step_of_the_objective() {
            return Ok(Some(step));
        }
        let store = &mut self.space.engine.store;
        let relaxed = self.space.relaxation.as_mut().and_then(|it| it.decision(store));
        Ok(relaxed
            .or_else(|| self.space.brancher.decide(self.job, store, self.tree.base.is_some())))
    }

    /// While better solutions come easily, the first decision asks for a much better one.
    #[inline(always)]
    fn step_of_the_objective(&mut self) -> Option<Literal> {
        let (tree, store) = (&mut *self.tree, &self.space.engine.store);
        let cost = self
            .job
            .best()
            .filter(|_| tree.ambition > 0 && store.level() == tree.floor)?
            .objective
            .cost;
        let (min, max) = store.bounds(cost);
        tree.ambition = tree.ambition.min(max.abs_diff(min) / 2);
        (tree.ambition > 0).then(|| Literal::AtMost(cost, max.wrapping_sub_unsigned(tree.ambition)))
    }

    /// Counts a node, and opens a level for the decision.
    #[inline(always)]
    pub(super) fn branch(&mut self, decision: Literal) -> Result<(), Step> {
        let store = &self.space.engine.store;
        let parts = if let Literal::Is(var, _) = decision { store.size(var) } else { 2 };
        self.space.expand()?;
        self.take(self.tree.path.decision(decision, parts));
        Ok(())
    }

    /// Tries a batch of decisions on one level, and then the preferred values of what is left, which
    /// spares a large schedule a propagation for each task. Nothing is learned if that fails, so it
    /// is tried once between two failures, and only where a restart follows a solution.
    #[inline]
    pub(super) fn completes_at_once(&mut self) -> Result<bool, Step> {
        let (job, space, level) = (self.job, &mut *self.space, self.tree.path.level());
        let may_try = self.tree.batched_at != Some(space.statistics.failures)
            && self.watcher.0.is_none()
            && job.suits_portfolio();
        let may_try = may_try && space.brancher.offer.is_some();
        let Some(mut batch) = may_try.then(|| space.brancher.batch(&space.engine.store)).flatten()
        else {
            if may_try {
                self.tree.batched_at = Some(space.statistics.failures);
            }
            return Ok(false);
        };
        space.expand()?;
        space.engine.store.push_level();
        self.tree.path.push(self.tree.path.decision(batch[0], 1));
        loop {
            let store = &mut space.engine.store;
            store.set_cause(Cause::Decision);
            if batch.iter().any(|&literal| store.impose(literal).is_err())
                || space.propagate(job).is_err()
            {
                break;
            }
            let store = &space.engine.store;
            let Some(var) = space.brancher.next_unfixed(job, store) else { return Ok(true) };
            let preferred =
                job.most_promising(store, var).or(space.brancher.target.within(store, var));
            batch = vec![Literal::Is(var, preferred.unwrap_or(store.min(var)))];
        }
        space.check_stopped()?;
        self.tree.batched_at = Some(space.statistics.failures);
        self.tree.path.truncate(level);
        space.pop_to(level);
        Ok(false)
    }

    /// Hints that cannot all be kept would make a poor order to go on with.
    #[inline]
    pub(super) fn review_hints(&mut self) {
        let (brancher, tuning) = (&mut self.space.brancher, &self.job.settings.tuning);
        if brancher.follows_hints()
            && self.tree.fruitless.is_multiple_of(tuning.patience)
            && (self.tree.fruitless >= tuning.hint_patience
                || brancher.has_broken_hint(self.job, &self.space.engine.store))
        {
            brancher.leave_hints();
        }
    }

    /// Aims at the values from before the failed level, if the search has not lately come so far.
    /// The largest consistent assignment leads to solutions several times sooner than the latest.
    pub(super) fn note_progress(&mut self) {
        if self.tree.fruitless.is_multiple_of(self.job.settings.tuning.failures_per_record) {
            self.tree.record = 0;
        }
        let store = &self.space.engine.store;
        let consistent =
            store.level().checked_sub(1).map_or(&[][..], |below| store.fixed_at(below));
        // An optimization stays near its best solution instead.
        if consistent.len() > self.tree.record
            && self.job.best().is_none_or(|best| best.cost().is_none())
        {
            self.tree.record = consistent.len();
            self.space.brancher.aim_at(self.job, store, consistent);
        }
    }
}
