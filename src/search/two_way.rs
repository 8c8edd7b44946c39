//! Search by two-way branches. It starts plain, and learns and restarts where that does not pay.
//!
//! Each level holds one decision. A refuted decision leaves its opposite one level down. The levels
//! up to the *floor* lead to solutions already reported, so they are left only in this way, one at
//! a time. Above the floor the search may jump and restart, and no solution repeats or is missed.

use super::learning::Learner;
use super::restarts::Restarts;
use super::walker::Workspace;
use super::{Goal, Happening, Job, Step, Watcher};
use crate::engine::{Cause, Culprit, Fact};

#[derive(Default)]
pub(super) struct TwoWay {
    started: bool,
    decisions: Vec<Fact>,
    floor: usize,
    /// Failures since the last reported solution, or since learning last ended.
    fruitless: u64,
    learner: Option<Box<Learner>>,
    restarts: Restarts,
    restart_due: bool,
}

impl TwoWay {
    pub(super) fn reset(&mut self) {
        let mut decisions = std::mem::take(&mut self.decisions);
        decisions.clear();
        *self = Self { decisions, restarts: Restarts::new(), ..Self::default() };
    }

    /// Goes on to the next solution.
    pub(super) fn next(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
    ) -> Result<(), Step> {
        if std::mem::replace(&mut self.started, true) {
            self.leave_solution(job, space, watcher)?;
        }
        let patience = job.patience();
        loop {
            if let Err(culprit) = space.propagate(job, self.learner.as_deref_mut()) {
                space.fail(watcher)?;
                self.recover(job, space, watcher, culprit)?;
                continue;
            }
            let starts_learning = self.fruitless >= patience && self.learner.is_none();
            if (starts_learning || self.restart_due) && self.decisions.len() > self.floor {
                space.statistics.restarts += 1;
                self.jump_to(job, space, self.floor);
                watcher.tell(Happening::Restart, self.floor);
                continue;
            }
            self.restart_due = false;
            if starts_learning {
                self.learner = Some(Box::new(Learner::new(job, &mut space.engine.store)));
                space.brancher.ranking.allow_helpers(job, true);
            }
            let store = &space.engine.store;
            let Some(var) = space.brancher.next_unfixed(job, store) else { return Ok(()) };
            let decision = space.brancher.first_branch(job, store, var);
            space.expand()?;
            space.engine.store.push_level();
            self.decisions.push(decision);
            take_branch(space, watcher, decision);
        }
    }

    fn leave_solution(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
    ) -> Result<(), Step> {
        if let Goal::Cheapest(_) = job.goal {
            // The new bound makes this node fail. Better solutions tend to lie near it.
            let store = &space.engine.store;
            space.brancher.save_values(job, store, store.fixed());
            return Ok(());
        }
        if self.fruitless < job.patience() / 8 {
            self.stop_learning(job, space);
        }
        self.fruitless = 0;
        let distinguishing =
            self.decisions.iter().rposition(|decision| job.distinguishes(decision.var()));
        self.floor = distinguishing.map_or(0, |index| index + 1);
        self.refute(job, space, watcher, self.floor)
    }

    fn recover(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
        culprit: Culprit<'_>,
    ) -> Result<(), Step> {
        self.fruitless += 1;
        if space.engine.store.journal.is_none() && self.learner.is_some() {
            self.stop_learning(job, space);
        }
        if job.settings.restarts.unwrap_or(self.learner.is_some()) {
            self.restart_due |= self.restarts.ends_run(job.settings.tuning.restart_unit);
        }
        let Some(learner) = &mut self.learner else {
            space.brancher.ranking.blame(culprit);
            return self.refute(job, space, watcher, self.decisions.len());
        };
        match learner.analyze(job, space, self.floor) {
            Ok(level) => {
                let level = level.max(self.floor);
                self.jump_to(job, space, level);
                watcher.tell(Happening::Backtrack, level);
                space.statistics.learned += 1;
                self.learner
                    .iter_mut()
                    .for_each(|learner| learner.assert_nogood(&mut space.engine.store));
                Ok(())
            }
            Err(level) => self.refute(job, space, watcher, level),
        }
    }

    /// Takes the other branch of the decision that opened `level`, which has nothing left.
    fn refute(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
        level: usize,
    ) -> Result<(), Step> {
        let level = level.checked_sub(1).ok_or(Step::Exhausted)?;
        if self.learner.as_ref().is_some_and(|learner| level < learner.base()) {
            self.stop_learning(job, space);
        }
        let opposite = self.decisions[level].negated();
        self.pop_to(space, level);
        self.floor = self.floor.min(level);
        watcher.tell(Happening::Backtrack, level);
        take_branch(space, watcher, opposite);
        Ok(())
    }

    /// Goes back without refuting anything, and remembers the values for the way down again.
    fn jump_to(&mut self, job: &Job<'_>, space: &mut Workspace, level: usize) {
        // An optimization stays near its best solution instead.
        if !matches!(job.goal, Goal::Cheapest(best) if best.cost().is_some()) {
            let store = &space.engine.store;
            space.brancher.save_values(job, store, store.fixed_above(level));
        }
        self.pop_to(space, level);
    }

    #[inline]
    fn pop_to(&mut self, space: &mut Workspace, level: usize) {
        self.decisions.truncate(level);
        space.pop_to(level);
        if let Some(learner) = &mut self.learner {
            learner.follow_undo(&space.engine.store);
        }
    }

    fn stop_learning(&mut self, job: &Job<'_>, space: &mut Workspace) {
        if self.learner.take().is_some() {
            space.engine.store.journal = None;
            space.brancher.ranking.allow_helpers(job, false);
            self.fruitless = 0;
        }
    }
}

#[inline]
fn take_branch(space: &mut Workspace, watcher: &mut Watcher<'_>, branch: Fact) {
    let store = &mut space.engine.store;
    space.statistics.tried += 1;
    watcher.tell(Happening::Choice(branch), store.level());
    store.blame(Cause::Decision);
    let imposed = store.impose(branch);
    debug_assert!(imposed.is_ok(), "both branches of a decision have values");
}
