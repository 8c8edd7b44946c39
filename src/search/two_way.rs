//! Search by two-way branches. It starts plain, and learns and restarts where that does not pay.
//!
//! Each level holds one decision. A refuted decision leaves its opposite one level down. The levels
//! up to the *floor* lead to solutions already reported, so they are left only in this way, one at
//! a time. Above the floor the search may jump and restart, and no solution repeats or is missed.

use super::learning::Learner;
use super::path::{Branch, Path};
use super::restarts::Restarts;
use super::turns::Turns;
use super::walker::Workspace;
use super::{Goal, Happening, Job, Step, Watcher};
use crate::engine::{Cause, Culprit};

/// How long a record of progress stands, so that the search can leave a dead end.
const FAILURES_PER_RECORD: u64 = 2000;

#[derive(Default)]
pub(super) struct TwoWay {
    started: bool,
    path: Path,
    floor: usize,
    /// Failures since the last reported solution.
    fruitless: u64,
    /// The most variables that were fixed without a failure.
    record: usize,
    restarts: Restarts,
    restart_due: bool,
    turns: Turns,
    /// At most one of these two is set. An idle learner's base is the floor.
    learner: Option<Box<Learner>>,
    idle_learner: Option<Box<Learner>>,
    /// The way from the floor back to where plain search stopped, the next branch last.
    way_back: Vec<Branch>,
}

/// The search with what it needs for one call.
struct Walk<'w, 'j, 'm> {
    tree: &'w mut TwoWay,
    job: &'w Job<'j>,
    space: &'w mut Workspace,
    watcher: &'w mut Watcher<'m>,
}

impl TwoWay {
    pub(super) fn reset(&mut self) {
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        *self = Self { path, restarts: Restarts::new(), ..Self::default() };
    }

    /// Goes on to the next solution.
    pub(super) fn next(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
    ) -> Result<(), Step> {
        Walk { tree: self, job, space, watcher }.next()
    }
}

impl Walk<'_, '_, '_> {
    fn next(&mut self) -> Result<(), Step> {
        if std::mem::replace(&mut self.tree.started, true) {
            self.leave_solution()?;
        } else {
            self.tree.turns = Turns::new(self.space.engine.store.work(), 1.0);
        }
        let patience = self.job.patience();
        loop {
            if let Err(culprit) = self.space.propagate(self.job, self.tree.learner.as_deref_mut()) {
                self.space.fail(self.watcher)?;
                self.recover(culprit)?;
            } else if !(self.tree.fruitless >= patience && self.change_turns()
                || self.restart()
                || self.retrace())
            {
                let store = &self.space.engine.store;
                let Some(var) = self.space.brancher.next_unfixed(self.job, store) else {
                    return Ok(());
                };
                let decision = self.space.brancher.first_branch(self.job, store, var);
                let parts = if store.is_interval(var) { 2 } else { store.size(var) as u32 };
                self.space.expand()?;
                self.take(self.tree.path.decision(decision, parts));
            }
        }
    }

    #[inline]
    fn take(&mut self, branch: Branch) {
        let store = &mut self.space.engine.store;
        if branch.is_decision {
            store.push_level();
        }
        self.tree.path.push(branch);
        self.space.statistics.tried += 1;
        self.watcher.tell(Happening::Choice(branch.fact), store.level());
        store.blame(Cause::Decision);
        let imposed = store.impose(branch.fact);
        debug_assert!(imposed.is_ok(), "both branches of a decision have values");
    }

    #[inline]
    fn pop_to(&mut self, level: usize) {
        self.tree.path.truncate(level);
        self.space.pop_to(level);
        if let Some(learner) = &mut self.tree.learner {
            learner.follow_undo(&self.space.engine.store);
        }
    }

    /// Takes the other branch of the decision that opened `level`, which has nothing left.
    #[inline]
    fn refute(&mut self, level: usize) -> Result<(), Step> {
        let level = level.checked_sub(1).ok_or(Step::Exhausted)?;
        if level < self.tree.floor {
            self.lower_floor(level);
        }
        let opposite = self.tree.path.opposite(level);
        self.pop_to(level);
        self.watcher.tell(Happening::Backtrack, level);
        self.take(opposite);
        Ok(())
    }

    fn lower_floor(&mut self, level: usize) {
        self.tree.floor = level;
        self.tree.way_back.clear();
        if self.tree.learner.as_ref().is_none_or(|learner| level < learner.base()) {
            self.forget();
        }
    }

    fn leave_solution(&mut self) -> Result<(), Step> {
        let (job, store) = (self.job, &self.space.engine.store);
        if let Goal::Cheapest(_) = job.goal {
            // The new bound makes this node fail. Better solutions tend to lie near it.
            self.space.brancher.save_values(job, store, store.fixed());
            return Ok(());
        }
        // Where solutions are dense, learning only costs.
        if self.tree.learner.is_none() || self.tree.fruitless < job.patience() / 8 {
            self.forget();
        }
        self.tree.way_back.clear();
        self.tree.fruitless = 0;
        let distinguishing =
            self.tree.path.decisions().rposition(|decision| job.distinguishes(decision.var()));
        self.tree.floor = distinguishing.map_or(0, |index| index + 1);
        self.refute(self.tree.floor)
    }

    fn recover(&mut self, culprit: Culprit<'_>) -> Result<(), Step> {
        self.tree.fruitless += 1;
        if self.tree.learner.is_some() && self.space.engine.store.journal.is_none() {
            self.forget();
        }
        if self.job.settings.restarts.unwrap_or(self.tree.learner.is_some()) {
            self.note_progress();
            self.tree.restart_due |=
                self.tree.restarts.ends_run(self.job.settings.tuning.restart_unit);
        }
        let Some(learner) = &mut self.tree.learner else {
            self.tree.way_back.clear();
            self.space.brancher.ranking.blame(culprit);
            return self.refute(self.tree.path.level());
        };
        match learner.analyze(self.job, self.space, self.tree.floor) {
            Ok(level) => {
                let level = level.max(self.tree.floor);
                self.pop_to(level);
                self.watcher.tell(Happening::Backtrack, level);
                self.space.statistics.learned += 1;
                if let Some(learner) = &mut self.tree.learner {
                    learner.assert_nogood(&mut self.space.engine.store);
                }
                Ok(())
            }
            Err(level) => self.refute(level),
        }
    }

    /// Saves the values from before the failed level, if the search has not lately come so far.
    /// Aiming at the largest consistent assignment finds solutions several times sooner than
    /// aiming at the latest.
    fn note_progress(&mut self) {
        if self.tree.fruitless.is_multiple_of(FAILURES_PER_RECORD) {
            self.tree.record = 0;
        }
        let store = &self.space.engine.store;
        let consistent = store.fixed_before_level();
        // An optimization stays near its best solution instead.
        let has_best = matches!(self.job.goal, Goal::Cheapest(best) if best.cost().is_some());
        if consistent.len() > self.tree.record && !has_best {
            self.tree.record = consistent.len();
            self.space.brancher.save_values(self.job, store, consistent);
        }
    }

    /// Goes back to the floor if a restart is due, and tells whether that moved the search.
    #[inline]
    fn restart(&mut self) -> bool {
        let moves =
            std::mem::take(&mut self.tree.restart_due) && self.tree.path.level() > self.tree.floor;
        if moves {
            self.space.statistics.restarts += 1;
            self.pop_to(self.tree.floor);
            self.watcher.tell(Happening::Restart, self.tree.floor);
        }
        moves
    }

    /// Passes from plain search to learning or back if that is due, and tells whether it did.
    fn change_turns(&mut self) -> bool {
        let (job, work, floor) = (self.job, self.space.engine.store.work(), self.tree.floor);
        let alternates = job.settings.learning.is_none() && job.settings.restarts != Some(true);
        // An idle learner would miss what happens between its base and the floor.
        let may_rest = |learner: &Learner| alternates && learner.base() == floor;
        if !self.tree.turns.is_over(work) || !self.tree.learner.as_deref().is_none_or(may_rest) {
            return false;
        }
        if self.tree.learner.is_none() {
            self.tree.turns.begin_learning(work, self.tree.path.unexplored_above(floor));
            // If the last way back is not finished yet, this leads up to the rest of it.
            self.tree
                .way_back
                .extend(self.tree.path.above(floor).iter().rev().filter(|_| alternates));
        } else {
            self.tree.turns.begin_plain(work);
        }
        self.tree.restart_due = true;
        self.restart();
        let (tree, space) = (&mut *self.tree, &mut *self.space);
        if tree.learner.is_none() && tree.idle_learner.is_none() {
            tree.idle_learner = Some(Box::new(Learner::new(job, space)));
        }
        std::mem::swap(&mut tree.learner, &mut tree.idle_learner);
        tree.learner
            .iter_mut()
            .chain(&mut tree.idle_learner)
            .for_each(|learner| learner.trade_places(space));
        // A choice on a helper could contradict a hint that has not failed yet.
        let follows_hints = tree.fruitless == 0 && !job.settings.hints.is_empty();
        space.brancher.ranking.allow_helpers(job, tree.learner.is_some() && !follows_hints);
        true
    }

    /// Takes the next branch of the way back, and tells whether there was one.
    #[inline]
    fn retrace(&mut self) -> bool {
        let is_plain = self.tree.learner.is_none();
        while let Some(branch) = self.tree.way_back.pop_if(|_| is_plain) {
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

    /// Drops all that was learned, and starts afresh with plain search from here.
    fn forget(&mut self) {
        let (tree, space) = (&mut *self.tree, &mut *self.space);
        if tree.learner.take().or(tree.idle_learner.take()).is_some() {
            space.engine.store.journal = None;
            space.brancher.ranking.allow_helpers(self.job, false);
            tree.way_back.clear();
        }
        tree.fruitless = 0;
        tree.turns = Turns::new(space.engine.store.work(), tree.path.share_at(tree.floor));
    }
}
