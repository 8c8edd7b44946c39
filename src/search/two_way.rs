//! Search by two-way branches, plain or with learning and restarts.
//!
//! Each level holds one decision. A refuted decision leaves its opposite one level down. The levels
//! up to the *floor* lead to solutions already reported, so they are left only in this way, one at
//! a time. Above the floor the search may jump and restart, and no solution repeats or is missed.

use super::brancher::Focus;
use super::job::Learning;
use super::learning::Learner;
use super::path::{Branch, Path};
use super::portfolio::Port;
use super::restarts::Restarts;
use super::turns::Turns;
use super::walker::Workspace;
use super::{Happening, Job, Step, Watcher};
use crate::engine::{Cause, Culprit, Literal};

#[derive(Default)]
pub(super) struct TwoWay {
    pub(super) learning: Learning,
    pub(super) learner: Learner,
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
        space.engine.store.blame(Cause::Decision);
        self.path.push(self.path.decision(Literal::Within(0, !0), 1));
        (self.floor, self.bottom, self.at_solution) = (1, 1, false);
        (self.restarts, self.restart_due, self.ambition) = (Restarts::new(), false, 0);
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
        loop {
            if let Err(culprit) = self.space.propagate(self.job) {
                self.space.fail(self.watcher)?;
                self.recover(culprit)?;
            } else if !(self.change_turns()
                || self.restart()
                || self.retrace()
                || self.tree.visit_root(self.job, self.space)?)
            {
                self.space.check_paused()?;
                let Some(decision) = self.decide() else {
                    self.tree.at_solution = true;
                    return Ok(());
                };
                if self.completes_at_once()? {
                    self.tree.at_solution = true;
                    return Ok(());
                }
                let store = &self.space.engine.store;
                let parts = if let Literal::Is(var, _) = decision { store.size(var) } else { 2 };
                self.space.expand()?;
                self.take(self.tree.path.decision(decision, parts));
            }
        }
    }

    #[inline]
    fn decide(&mut self) -> Option<Literal> {
        let (job, store) = (self.job, &mut self.space.engine.store);
        self.space.brancher.wants_earliest = false;
        if self.tree.ambition > 0
            && store.level() == self.tree.floor
            && let Some(best) = job.best()
        {
            let (min, max) = store.bounds(best.objective.cost);
            self.tree.ambition = self.tree.ambition.min(max.abs_diff(min) / 2);
            if self.tree.ambition > 0 {
                return Some(Literal::AtMost(
                    best.objective.cost,
                    max.wrapping_sub_unsigned(self.tree.ambition),
                ));
            }
        }
        let relaxed =
            self.space.relaxation.as_mut().and_then(|relaxation| relaxation.decision(store));
        relaxed.or_else(|| self.space.brancher.decide(job, store, self.tree.base.is_some()))
    }

    /// Tries a batch of decisions on one level, and then the preferred values of what is left, which
    /// spares a large schedule a propagation for each task. Nothing is learned if that fails, so it
    /// is tried once between two failures, and only where a restart follows a solution.
    #[inline]
    fn completes_at_once(&mut self) -> Result<bool, Step> {
        let (job, space, level) = (self.job, &mut *self.space, self.tree.path.level());
        let may_try = self.tree.base.is_some()
            && self.tree.batched_at != Some(space.statistics.failures)
            && self.watcher.0.is_none()
            && job.suits_portfolio();
        let Some(mut batch) = may_try.then(|| space.brancher.batch(&space.engine.store)).flatten()
        else {
            return Ok(false);
        };
        space.expand()?;
        space.engine.store.push_level();
        self.tree.path.push(self.tree.path.decision(batch[0], 1));
        loop {
            let store = &mut space.engine.store;
            store.blame(Cause::Decision);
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

    #[inline(always)]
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

    fn recover(&mut self, culprit: Culprit<'_>) -> Result<(), Step> {
        let (job, tuning) = (self.job, &self.job.settings.tuning);
        self.tree.fruitless += 1;
        self.review_hints();
        if job.settings.restarts.unwrap_or(self.tree.base.is_some()) {
            self.note_progress();
            if self.tree.restarts.ends_run(tuning.restart_unit) {
                (self.tree.restart_due, self.tree.ambition) = (true, 0);
            }
        }
        let Some(base) = self.tree.base else {
            self.tree.way_back.clear();
            let Workspace { engine, brancher, statistics, .. } = &mut *self.space;
            brancher.ranking.blame(culprit, engine);
            if statistics.failures <= tuning.early_failures
                && job.chooses_variables()
                && culprit != Culprit::Outside
            {
                brancher.ranking.suspect(engine);
            }
            return self.refute(self.tree.path.level());
        };
        let analysis = self.tree.learner.analyze(job, self.space, (base, self.tree.floor));
        self.space.check_stopped()?;
        let level = match analysis {
            Ok(level) => level.max(self.tree.floor),
            Err(level) => return self.refute(level),
        };
        self.pop_to(level);
        self.watcher.tell(Happening::Backtrack, level);
        self.space.statistics.learned += 1;
        if level == self.tree.floor {
            self.tree.ambition /= 4;
        }
        self.tree.learner.assert_nogood(job, &mut self.space.engine);
        if let Some(port) = &mut self.tree.port {
            port.offer(self.tree.learner.nogood());
        }
        Ok(())
    }

    /// Hints that cannot all be kept would make a poor order to go on with.
    #[inline]
    fn review_hints(&mut self) {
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
    fn note_progress(&mut self) {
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

    /// Goes back to the floor if a restart is due, and tells whether that moved the search.
    #[inline]
    fn restart(&mut self) -> bool {
        if !std::mem::take(&mut self.tree.restart_due) {
            return false;
        }
        let advised = self.space.brancher.has_advice(self.job);
        self.space.brancher.focus = self.tree.restarts.next_focus(
            self.space.engine.store.meter.work(),
            advised,
            self.job.favors_learning(),
        );
        let moves = self.tree.path.level() > self.tree.floor;
        if moves {
            self.space.statistics.restarts += 1;
            self.pop_to(self.tree.floor);
            self.watcher.tell(Happening::Restart, self.tree.floor);
        }
        moves
    }

    /// Passes from plain search to learning, or back, if that is due. Tells whether the search moved.
    #[inline]
    fn change_turns(&mut self) -> bool {
        let (tree, work) = (&mut *self.tree, self.space.engine.store.meter.work());
        match (tree.learning, tree.base) {
            (Learning::Always, None) => {}
            (Learning::WhenStuck, _)
                if tree.fruitless < self.job.settings.tuning.patience
                    || !tree.turns.is_over(work) =>
            {
                return false;
            }
            (Learning::WhenStuck, None) if tree.way_back.is_empty() => {
                if !tree.turns.passes_to_learning(
                    work,
                    tree.unexplored(),
                    self.job.network.is_logical(),
                ) {
                    return false;
                }
                tree.way_back.extend(tree.path.above(tree.floor).iter().rev());
            }
            (Learning::WhenStuck, Some(_)) if tree.path.level() > tree.floor => {
                tree.turns.pass_to_plain(work);
                tree.restart_due = true;
                self.end_learning();
                self.restart();
                self.space.brancher.focus = Focus::Advice;
                return true;
            }
            _ => return false,
        }
        tree.restart_due = true;
        let moved = self.restart();
        self.tree.begin_at(self.job, self.space, self.tree.floor);
        moved
    }

    /// Takes the next branch of the way back, and tells whether there was one.
    #[inline]
    fn retrace(&mut self) -> bool {
        let is_plain = self.tree.base.is_none();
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

    /// Drops all that was learned. The current level must be undone next.
    fn end_learning(&mut self) {
        if self.tree.base.take().is_some() {
            self.space.engine.stop_learning(self.job.network);
            self.space.brancher.focus = Focus::Advice;
            self.tree.learner.units.clear();
        }
    }

    /// Starts the turns afresh, once the search has moved on from the node at the floor.
    fn reset_turns(&mut self) {
        let (tree, work) = (&mut *self.tree, self.space.engine.store.meter.work());
        tree.way_back.clear();
        (tree.fruitless, tree.turns) = (0, Turns::new(work, tree.path.share_at_start(tree.floor)));
    }
}
