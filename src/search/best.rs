//! The cost to beat, shared by all the walkers of an optimization.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::constraints::Objective;
use crate::engine::{Filtered, Store};

pub(crate) struct Best<'a> {
    pub(crate) objective: &'a Objective,
    /// Apart from `cost`, because a solution can cost `u64::MAX`.
    found: AtomicBool,
    cost: AtomicU64,
}

impl<'a> Best<'a> {
    pub(crate) fn new(objective: &'a Objective) -> Self {
        Self { objective, found: AtomicBool::new(false), cost: AtomicU64::new(u64::MAX) }
    }

    #[inline]
    pub(crate) fn cost(&self) -> Option<u64> {
        self.found.load(Ordering::Acquire).then(|| self.cost.load(Ordering::Relaxed))
    }

    /// Lowers the cost to beat, and tells whether it was higher. Callers must take turns.
    pub(crate) fn improve(&self, cost: u64) -> bool {
        let improves = self.cost().is_none_or(|best| cost < best);
        if improves {
            self.cost.store(cost, Ordering::Relaxed);
            self.found.store(true, Ordering::Release);
        }
        improves
    }

    /// Removes the values that cannot lead to a cheaper solution.
    #[inline]
    pub(super) fn prune(&self, store: &mut Store) -> Filtered {
        self.cost().map_or(Ok(()), |cost| self.objective.keep_below(store, cost))
    }
}
