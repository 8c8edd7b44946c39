//! A task of a scheduling constraint, seen with time running either way.

use crate::constraints::axis::Axis;
use crate::engine::{Domains, Filtered, Literal, Store, Var};

/// It occupies the times `start..start + duration`. Duration and demand are positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) start: Var,
    pub(crate) duration: i64,
    pub(crate) demand: i64,
}

/// Where a task could lie on an axis when this was taken. Mirrored, its end is its start.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub(crate) earliest: i128,
    pub(crate) latest: i128,
    pub(crate) duration: i128,
    pub(crate) demand: i128,
    var: Var,
    axis: Axis,
}

impl Task {
    #[inline]
    pub(crate) fn placement(self, domains: &Domains, axis: Axis) -> Placement {
        let (earliest, latest) = axis.bounds(domains, self.start);
        let (duration, demand) = (self.duration.into(), self.demand.into());
        let plain = Placement { earliest, latest, duration, demand, var: self.start, axis };
        Placement { earliest: earliest - plain.lead(), latest: latest - plain.lead(), ..plain }
    }
}

impl Placement {
    /// How far the variable lies after the start, on this axis.
    #[inline]
    fn lead(&self) -> i128 {
        if self.axis == Axis::Forward { 0 } else { self.duration }
    }

    #[inline]
    pub(crate) fn earliest_end(&self) -> i128 {
        self.earliest + self.duration
    }

    #[inline]
    pub(crate) fn latest_end(&self) -> i128 {
        self.latest + self.duration
    }

    pub(crate) fn starts_from(&self, time: i128) -> Literal {
        self.axis.at_least(self.var, time + self.lead())
    }

    pub(crate) fn starts_by(&self, time: i128) -> Literal {
        self.axis.at_most(self.var, time + self.lead())
    }

    /// Whether the task can still start before `time`.
    pub(crate) fn can_start_before(&self, domains: &Domains, time: i128) -> bool {
        self.axis.bounds(domains, self.var).0 < time + self.lead()
    }

    pub(crate) fn delay_until(&self, store: &mut Store, time: i128) -> Filtered {
        self.axis.set_min(store, self.var, time + self.lead())
    }
}

/// The demand above the capacity, summed over time and saturating.
pub(crate) fn overload(tasks: &[Task], capacity: i64, values: &[i64]) -> u64 {
    let mut changes = smallvec::SmallVec::<[(i128, i128); 64]>::new();
    for task in tasks {
        let (start, demand) = (i128::from(values[task.start as usize]), i128::from(task.demand));
        changes.extend([(start, demand), (start + i128::from(task.duration), -demand)]);
    }
    changes.sort_unstable();
    let (mut excess, mut total) = (-i128::from(capacity), 0_i128);
    for pair in changes.windows(2) {
        excess += pair[0].1;
        total = total.saturating_add(excess.max(0).saturating_mul(pair[1].0 - pair[0].0));
    }
    total.try_into().unwrap_or(u64::MAX)
}

/// Whether the tasks that share a start variable are too much on their own. Bounds would not show
/// that before the variable is almost fixed.
pub(crate) fn overloads_anywhere(tasks: &[Task], capacity: i64) -> bool {
    let mut tasks = tasks.to_vec();
    tasks.sort_unstable_by_key(|task| task.start);
    let demand = |tasks: &[Task]| tasks.iter().map(|task| i128::from(task.demand)).sum::<i128>();
    tasks.chunk_by(|a, b| a.start == b.start).any(|together| demand(together) > capacity.into())
}
