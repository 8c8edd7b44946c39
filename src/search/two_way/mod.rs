//! Search by two-way branches, plain or with learning and restarts.
//!
//! Each level holds one decision. A refuted decision leaves its opposite one level down. The levels
//! up to the *floor* lead to solutions already reported, so they are left only in this way, one at
//! a time. Above the floor the search may jump and restart, and no solution repeats or is missed.

mod decisions;
mod learning;
mod plain;

use super::job::Learning;
use super::learning::Learner;
use super::path::{Branch, Path};
use super::portfolio::Port;
use super::restarts::{Restarts, Traits};
use super::turns::Turns;
use super::walker::Workspace;
use super::{Happening, Job, Step, Watcher};
use crate::engine::{Cause, Literal};

#[derive(Default)]
pub(super) struct TwoWay {
    pub(super) learning: Learning,
    pub(super) learner: Learner,
    /// Whether restarts leave the focus as it is.
    pub(super) keeps_focus: bool,
    /// Its link with the other strategies of a portfolio.
    pub(super) port: Option<Port>,
    /// The level at which learning began, while it lasts.
    base: Option<usize>,
    path: Path,
    floor: usize,
    /// The level of what the search was confined to, which it never leaves by itself.
    bottom: usize,
    at_solution: bool,
    /// Failures since the last reported solution.
    fruitless: u64,
    turns: Turns,
    /// The way from the floor back to where plain search stopped, the next branch last.
    way_back: Vec<Branch>,
    /// The most variables that were fixed without a failure.
    record: usize,
    restarts: Restarts,
    restart_due: bool,
    /// The number of failures at the last batch of decisions that did not hold.
    batched_at: Option<u64>,
    /// How much cheaper than the last the next solution is asked to be, beyond one.
    ambition: u64,
}

/// Why one of the two loops returned.
#[derive(PartialEq, Eq)]
enum Exit {
    Solution,
    /// Learning has begun or ended, so the other loop goes on.
    OtherLoop,
}

/// The search with what it needs for one call.
struct Walk<'w, 'j, 'm> {
    tree: &'w mut TwoWay,
    job: &'w Job<'j>,
    space: &'w mut Workspace,
    watcher: &'w mut Watcher<'m>,
}

impl TwoWay {
    pub(super) fn reset(&mut self, learning: Learning) {
        let (mut path, mut learner) =
            (std::mem::take(&mut self.path), std::mem::take(&mut self.learner));
        path.clear();
        learner.units.clear();
        *self = Self {
            learning,
            learner,
            path,
            restarts: Restarts::new(),
            turns: Turns::new(0, 1.0),
            ..Self::default()
        };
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

    /// Opens a level above the root, for literals that hold until [`leave`](Self::leave). Learning
    /// begins at `base`, which is 0 for them to be blamed or 1 for them to be taken for granted.
    pub(super) fn confine(&mut self, job: &Job<'_>, space: &mut Workspace, base: usize) {
        self.begin_at(job, space, base);
        space.engine.store.push_level();
        space.engine.store.set_cause(Cause::Decision);
        self.path.push(self.path.decision(Literal::Within(0, !0), 1));
        (self.floor, self.bottom, self.at_solution) = (1, 1, false);
        (self.restarts, self.restart_due, self.ambition) = (Restarts::new(), false, 0);
        self.batched_at = None;
    }

    /// Returns to the root, and keeps what was learned if it holds there.
    pub(super) fn leave(&mut self, space: &mut Workspace) -> Result<(), Step> {
        self.path.truncate(0);
        space.pop_to(0);
        (self.floor, self.bottom) = (0, 0);
        if self.base != Some(0) {
            space.engine.clauses.forget();
            self.learner.units.clear();
        }
        let mut units = self.learner.units.drain(..);
        units
            .try_for_each(|unit| space.engine.store.impose(unit.negated()))
            .map_err(|_| Step::Exhausted)
    }

    /// At the root, trades what is known with the other strategies. Tells whether there was news.
    #[inline]
    pub(super) fn visit_root(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
    ) -> Result<bool, Step> {
        if self.path.level() > 0 {
            return Ok(false);
        }
        space.publish_bound(job);
        let Some(port) = &mut self.port else { return Ok(false) };
        port.trade(job, space, self.base.is_some()).map_err(|_| Step::Exhausted)?;
        Ok(space.engine.has_news())
    }

    /// Learns from now on, with that level as the base, unless it does so already.
    pub(super) fn begin_at(&mut self, job: &Job<'_>, space: &mut Workspace, base: usize) {
        if self.base.replace(base).is_none() {
            space.brancher.activity.reset(job.network.initial.len());
            space.engine.start_learning(job.network, base);
        }
    }

    /// The share of the tree above the floor that plain search has yet to cover.
    pub(super) fn unexplored(&self) -> f64 {
        self.path.unexplored_above(self.floor)
    }
}

impl Walk<'_, '_, '_> {
    fn next(&mut self) -> Result<(), Step> {
        if std::mem::take(&mut self.tree.at_solution) {
            self.leave_solution()?;
        }
        while !self.tree.at_solution {
            let learns = self.tree.base.is_some();
            let exit = if learns { self.search_with_learning()? } else { self.search_plainly()? };
            self.tree.at_solution = exit == Exit::Solution;
        }
        Ok(())
    }

    /// Counts a failure, and notes what it means for hints and restarts.
    #[inline]
    fn count_failure(&mut self) -> Result<(), Step> {
        self.space.fail(self.watcher)?;
        self.tree.fruitless += 1;
        self.review_hints();
        if self.job.settings.restarts.unwrap_or(self.tree.base.is_some()) {
            self.note_progress();
            if self.tree.restarts.ends_run(self.job.settings.tuning.restart_unit) {
                (self.tree.restart_due, self.tree.ambition) = (true, 0);
            }
        }
        Ok(())
    }

    /// Whether plain search and learning take turns, and the current one is over.
    #[inline]
    fn is_turn_over(&self) -> bool {
        self.tree.learning == Learning::WhenStuck
            && self.tree.fruitless >= self.job.settings.tuning.patience
            && self.tree.turns.is_over(self.space.engine.store.meter.work())
    }

    #[inline(always)]
    fn take(&mut self, branch: Branch) {
        let store = &mut self.space.engine.store;
        if branch.is_decision {
            store.push_level();
        }
        self.tree.path.push(branch);
        self.space.statistics.tried += 1;
        self.watcher.tell(Happening::Choice(branch.fact), store.level());
        store.set_cause(Cause::Decision);
        let imposed = store.impose(branch.fact);
        debug_assert!(imposed.is_ok(), "both branches of a decision have values");
    }

    #[inline(always)]
    fn pop_to(&mut self, level: usize) {
        if self.tree.base.is_some() && self.job.orders.values.is_none() {
            self.space.brancher.saved.save(&self.space.engine.store, level);
        }
        self.tree.path.truncate(level);
        self.space.pop_to(level);
    }

    /// Takes the other branch of the decision that opened `level`, which has nothing left.
    #[inline]
    fn refute(&mut self, level: usize) -> Result<(), Step> {
        let level = level
            .checked_sub(1)
            .filter(|&below| below >= self.tree.bottom)
            .ok_or(Step::Exhausted)?;
        if level < self.tree.floor {
            self.tree.floor = level;
            self.tree.way_back.clear();
            if self.tree.base.is_none_or(|base| level < base) {
                self.end_learning();
                self.reset_turns();
            }
        }
        let opposite = self.tree.path.opposite(level);
        self.pop_to(level);
        self.watcher.tell(Happening::Backtrack, level);
        self.take(opposite);
        Ok(())
    }

    fn leave_solution(&mut self) -> Result<(), Step> {
        let (job, tree, space) = (self.job, &mut *self.tree, &mut *self.space);
        let fruitless = std::mem::take(&mut tree.fruitless);
        tree.way_back.clear();
        if job.best().is_some() {
            // The new bound makes this node fail. Better solutions tend to lie near it, and while
            // they come easily, the search asks for ever larger steps.
            space.brancher.aim_at_solution(job, &space.values(job));
            tree.restarts.note_solution();
            tree.restart_due = tree.base.is_some() && job.settings.restarts != Some(false);
            let is_easy = tree.restart_due
                && job.chooses_variables()
                && space.relaxation.is_none()
                && fruitless < job.settings.tuning.restart_unit;
            tree.ambition = if is_easy { tree.ambition.saturating_mul(2) + 1 } else { 0 };
            self.restart();
            return Ok(());
        }
        // Where solutions are dense, learning only costs.
        if tree.learning == Learning::WhenStuck && fruitless < job.settings.tuning.patience / 8 {
            self.end_learning();
        }
        self.space.brancher.leave_hints();
        let distinguishing = self.tree.path.decisions().rposition(|it| job.distinguishes(it.var()));
        self.tree.floor = distinguishing.map_or(0, |index| index + 1);
        self.refute(self.tree.floor)
    }

    /// Goes back to the floor if a restart is due, and tells whether that moved the search.
    #[inline]
    fn restart(&mut self) -> bool {
        if !std::mem::take(&mut self.tree.restart_due) {
            return false;
        }
        let (job, brancher) = (self.job, &mut self.space.brancher);
        let model = Traits {
            is_advised: brancher.has_advice(job),
            favors_learning: job.favors_learning(),
            has_terms: self.tree.base.is_some()
                && job.suits_portfolio()
                && job.best().is_some_and(|best| best.cost().is_some() && best.objective.is_sum()),
        };
        let next = self.tree.restarts.next_focus(self.space.engine.store.meter.work(), model);
        brancher.turn_to(if self.tree.keeps_focus { brancher.focus() } else { next });
        let moves = self.tree.path.level() > self.tree.floor;
        if moves {
            self.space.statistics.restarts += 1;
            self.pop_to(self.tree.floor);
            self.watcher.tell(Happening::Restart, self.tree.floor);
        }
        moves
    }

    /// Starts the turns afresh, once the search has moved on from the node at the floor.
    fn reset_turns(&mut self) {
        let (tree, work) = (&mut *self.tree, self.space.engine.store.meter.work());
        tree.way_back.clear();
        (tree.fruitless, tree.turns) = (0, Turns::new(work, tree.path.share_at_start(tree.floor)));
    }
}
