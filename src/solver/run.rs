//! Finding and counting solutions.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::{Count, Outcome, Search, Solution, Uniqueness};
use crate::engine::{Instant, Limits};
use crate::problem::{Csp, ModelError, ModelErrorKind};
use crate::search::{Ending, Goal, Job, Sink, Statistics, Watcher, explore, own_parts};

/// A panic elsewhere is already on its way to the caller, so a poisoned lock adds nothing.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Checks the settings and starts the clock.
    pub(super) fn begin(&self) -> Result<(Limits, Instant), ModelError> {
        self.error.clone().map_or(Ok(()), Err)?;
        if let Some(message) = self.settings.contradiction() {
            return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
        }
        let start = Instant::now();
        let limits = Limits {
            deadline: self.time_limit.and_then(|limit| start.checked_add(limit)),
            nodes_left: self.node_limit.map(|limit| Arc::new(AtomicU64::new(limit))),
            cancel: self.cancel.clone(),
            ..Limits::default()
        };
        Ok((limits, start))
    }

    pub(super) fn job<'j>(
        &'j mut self,
        limits: &'j Limits,
        goal: Goal<'j>,
    ) -> (Job<'j>, Watcher<'j>) {
        let Self { solver, settings, orders, givens, monitor, .. } = self;
        let job = Job { network: &solver.network, settings, orders, givens, limits, goal };
        (job, Watcher(monitor.as_mut().map(|monitor| &mut **monitor as _)))
    }

    pub(super) fn run(&mut self, goal: Goal<'_>, sink: Sink<'_>) -> Result<Ending, ModelError> {
        let ((limits, start), pool) = (self.begin()?, &self.solver.pool);
        let (job, mut watcher) = self.job(&limits, goal);
        let (shard, mut statistics) = own_parts(&job, pool);
        let (ending, effort) = match shard {
            Ok(shard) => explore(&job, shard.as_deref(), pool, &mut watcher, sink),
            Err(stop) => (Ending::Stopped(stop), Statistics::default()),
        };
        statistics += effort;
        self.statistics = statistics;
        self.statistics.elapsed = start.elapsed();
        Ok(ending)
    }

    /// Finds one solution, or proves that there is none.
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn solve(&mut self) -> Result<Outcome<Solution<C>>, ModelError> {
        let (names, found) = (&self.solver.described.names, OnceLock::new());
        let ending = self.run(Goal::Any, &|domains| {
            found.get_or_init(|| Solution::read(names, domains));
            ControlFlow::Break(())
        })?;
        Ok(match (found.into_inner(), ending) {
            (Some(solution), _) => Outcome::Solved(solution),
            (None, Ending::Stopped(stop)) => Outcome::Stopped(stop),
            (None, _) => Outcome::Unsolvable,
        })
    }

    /// Counts the solutions, by visiting each.
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn count(&mut self) -> Result<Count, ModelError> {
        let ending = self.run(Goal::All, &|_| ControlFlow::Continue(()))?;
        Ok(counted(self.statistics.solutions, ending))
    }

    /// Counts the solutions, but ends with [`Count::AtLeast`] on reaching `limit`.
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn count_up_to(&mut self, limit: u64) -> Result<Count, ModelError> {
        if limit == 0 {
            self.statistics = Default::default();
            return self.begin().map(|_| Count::AtLeast(0));
        }
        let found = AtomicU64::new(0);
        let ending = self.run(Goal::All, &|_| {
            let enough = found.fetch_add(1, Ordering::Relaxed) + 1 >= limit;
            if enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let found = found.into_inner();
        Ok(if found >= limit { Count::AtLeast(limit) } else { counted(found, ending) })
    }

    /// Calls the closure with each solution until it returns `ControlFlow::Break`, and counts the calls.
    ///
    /// Unlike [`solutions`](Self::solutions), this uses all the search's threads. They take turns
    /// at the closure, in no fixed order.
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn for_each_solution(
        &mut self,
        visit: impl FnMut(Solution<C>) -> ControlFlow<()> + Send,
    ) -> Result<Count, ModelError> {
        let names = &self.solver.described.names;
        let shared = Mutex::new((visit, 0, ControlFlow::Continue(())));
        let ending = self.run(Goal::All, &|domains| {
            let solution = Solution::read(names, domains);
            let Ok(mut turn) = shared.lock() else { return ControlFlow::Break(()) };
            let (visit, calls, flow) = &mut *turn;
            (*flow)?;
            *calls += 1;
            *flow = visit(solution);
            *flow
        })?;
        let (_, calls, flow) = *lock(&shared);
        Ok(counted(calls, if flow.is_break() { Ending::Satisfied } else { ending }))
    }

    /// Tells whether there is exactly one solution.
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn uniqueness(&mut self) -> Result<Uniqueness<Solution<C>>, ModelError> {
        let mut found = Vec::new();
        let count = self.for_each_solution(|solution| {
            found.push(solution);
            if found.len() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let mut found = found.into_iter();
        Ok(match (found.next(), found.next(), count) {
            (Some(first), Some(second), _) => Uniqueness::Multiple(first, second),
            (first, _, Count::Stopped(_, stop)) => Uniqueness::Stopped(first, stop),
            (Some(only), ..) => Uniqueness::Unique(only),
            (None, ..) => Uniqueness::Unsolvable,
        })
    }
}

fn counted(found: u64, ending: Ending) -> Count {
    match ending {
        Ending::Exhausted => Count::Exact(found),
        Ending::Satisfied => Count::AtLeast(found),
        Ending::Stopped(stop) => Count::Stopped(found, stop),
    }
}
