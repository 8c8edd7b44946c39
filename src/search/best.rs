//! The cost to beat and the bound below it, shared by all the walkers of an optimization.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};

use super::Objective;
use crate::engine::{Cause, Failure, Filtered, SearchStore};

pub(crate) struct Best<'a> {
    pub(crate) objective: &'a Objective,
    /// Apart from `cost`, because a solution can cost `i64::MAX`.
    found: AtomicBool,
    cost: AtomicI64,
    /// No solution that beats `cost` is cheaper.
    bound: AtomicI64,
    on_bound: Option<&'a (dyn Fn(&Best<'_>) + Sync)>,
}

impl<'a> Best<'a> {
    pub(crate) fn new(objective: &'a Objective, bound: i64) -> Self {
        let (cost, bound) = (AtomicI64::new(i64::MAX), AtomicI64::new(bound));
        Self { objective, found: AtomicBool::new(false), cost, bound, on_bound: None }
    }

    /// Calls the closure each time that the bound rises.
    pub(crate) fn watched(self, on_bound: &'a (dyn Fn(&Best<'_>) + Sync)) -> Self {
        Self { on_bound: Some(on_bound), ..self }
    }

    #[inline]
    pub(crate) fn cost(&self) -> Option<i64> {
        self.found.load(Ordering::Acquire).then(|| self.cost.load(Ordering::Relaxed))
    }

    /// No solution is cheaper.
    pub(crate) fn bound(&self) -> i64 {
        self.bound.load(Ordering::Acquire).min(self.cost().unwrap_or(i64::MAX))
    }

    /// Lowers the cost to beat, and tells whether it was higher. Callers must take turns.
    pub(crate) fn improve(&self, cost: i64) -> bool {
        let improves = self.cost().is_none_or(|best| cost < best);
        if improves {
            self.cost.store(cost, Ordering::Relaxed);
            self.found.store(true, Ordering::Release);
        }
        improves
    }

    /// Takes note of a bound for the whole space, and tells whether it is the best yet.
    pub(crate) fn raise_bound(&self, bound: i64) -> bool {
        let rises = self.bound.fetch_max(bound, Ordering::AcqRel) < bound;
        self.on_bound.filter(|_| rises).into_iter().for_each(|watch| watch(self));
        rises
    }

    /// Keeps the cost below that to beat.
    #[inline]
    pub(super) fn prune(&self, store: &mut SearchStore) -> Filtered {
        let var = self.objective.cost;
        let Some(cost) = self.cost().filter(|&cost| store.max(var) >= cost) else { return Ok(()) };
        store.set_cause(Cause::AXIOM);
        store.set_max(var, cost.checked_sub(1).ok_or(Failure)?)
    }
}
