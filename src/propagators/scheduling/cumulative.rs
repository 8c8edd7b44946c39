//! Tasks share a resource of limited capacity.

use std::cmp::Reverse;
use std::sync::Arc;

use super::NoOverlap;
use super::energy::EdgeFinder;
use super::hindsight::explain_delay;
use super::orders::Orders;
use super::pacing::{Pacing, Records};
use super::placement::{Placement, Timeline};
use super::profile::Profile;
use super::time::Time;
use super::timetable::{Snapshot, Timetable};
use crate::engine::{
    Antecedent, Axis, Declarations, Event, Failure, Filtered, Literal, Past, Propagator, Schedule,
    SharedSort, Store, Var,
};
use crate::model::{Amount, Constraint, Resource, Task};
use crate::propagators::{Filter, NetworkBuilder};

/// With more tasks than this, stating the reason for every delay costs more than finding the few
/// that are asked for.
const MOST_TASKS_WITH_STATED_REASONS: usize = if cfg!(test) { 2 } else { 64 };

pub(crate) struct Cumulative {
    /// Its tasks are by falling demand, so that a reason needs few of them.
    pub(crate) resource: Resource,
    has_variable_sizes: bool,
    defers: bool,
    /// No energy is more, saturating.
    energy_reach: u128,
    /// Reasoning on energy doubles the cost of a call, and on most resources seldom prunes.
    pacing: Pacing,
}

#[derive(Default)]
struct Scratch<T> {
    placements: Vec<Placement<T>>,
    profile: Profile<T>,
    profile_orders: Orders,
    timetable: Timetable<T>,
    edge_finder: EdgeFinder<T>,
    /// For each axis.
    edge_orders: [Orders; 2],
    records: Records,
}

fn mirror<T: Time>(placements: &mut [Placement<T>], profile: &mut Profile<T>) {
    placements.iter_mut().for_each(|task| *task = task.mirrored());
    profile.mirror();
}

impl Cumulative {
    pub(crate) fn new(resource: &Resource, declared: &mut Declarations) -> Self {
        let mut resource = resource.clone();
        let demands = |task: &Task| task.demand.positive_range(|var| &declared[var]);
        resource.tasks.shared_sort_by_key(|task| Reverse(demands(task)));
        let mut sizes = resource.tasks.iter().flat_map(|task| [task.duration, task.demand]);
        Self {
            has_variable_sizes: sizes.any(|size| size.var().is_some()),
            defers: resource.tasks.len() > MOST_TASKS_WITH_STATED_REASONS
                && resource.capacity.var().is_none()
                && resource.tasks.iter().all(Task::is_plain),
            energy_reach: resource.time_reach.max(1).saturating_mul(resource.demand_reach),
            pacing: Pacing::new(declared),
            resource,
        }
    }

    fn filter<T: Time>(&self, store: &mut Store, scratch: &mut Scratch<T>) -> Filtered {
        let tasks = &self.resource.tasks;
        store.charge(3 * tasks.len())?;
        Placement::take(&mut scratch.placements, tasks, store);
        scratch.profile.build(&scratch.placements, scratch.profile_orders.of(tasks));
        let limit = T::from(self.resource.capacity.bounds(store).1);
        // After a change the filter runs again, when the cheaper ones have had their turn.
        if self.fit_on_profile(store, scratch, limit)? || self.energy_reach >= T::REACH {
            return Ok(());
        }
        let Scratch { placements, profile, edge_finder, edge_orders, records, .. } = scratch;
        self.pacing.run_if_due(store, records, |store| {
            store.charge(4 * tasks.len())?;
            let mut changed = false;
            for (axis, orders) in [Axis::Mirrored, Axis::Forward].into_iter().zip(edge_orders) {
                if axis == Axis::Forward {
                    mirror(placements, profile);
                }
                let now = self.snapshot(axis, placements, profile, limit);
                changed |= edge_finder.filter(store, &now, orders.of(tasks))?;
            }
            Ok(changed)
        })
    }

    /// Timetable filtering. It tells whether a task moved, and leaves time mirrored.
    fn fit_on_profile<T: Time>(
        &self,
        store: &mut Store,
        Scratch { placements, profile, timetable, .. }: &mut Scratch<T>,
        limit: T,
    ) -> Result<bool, Failure> {
        let now = self.snapshot(Axis::Forward, placements, profile, limit);
        timetable.check(store, &now)?;
        if self.has_variable_sizes {
            timetable.limit_sizes(store, &now)?;
        }
        let changed = timetable.delay_tasks(store, &now)?;
        mirror(placements, profile);
        let now = self.snapshot(Axis::Mirrored, placements, profile, limit);
        Ok(timetable.delay_tasks(store, &now)? || changed)
    }

    fn snapshot<'a, T>(
        &'a self,
        axis: Axis,
        tasks: &'a [Placement<T>],
        profile: &'a Profile<T>,
        limit: T,
    ) -> Snapshot<'a, T> {
        let (line, capacity) =
            (Timeline { tasks: &self.resource.tasks, axis }, self.resource.capacity);
        Snapshot { line, tasks, profile, capacity, limit, defers: self.defers }
    }

    /// Of the sets of tasks of which no two fit together, the one that lasts longest. All but one
    /// of its tasks take more than half of the capacity.
    fn longest_clique(&self, network: &NetworkBuilder) -> Vec<Task> {
        let range = |amount: Amount| amount.positive_range(|var| network.declared(var));
        let least = |amount| range(amount).map_or(0, |(least, _)| i128::from(least));
        let capacity = range(self.resource.capacity).map_or(0, |(_, most)| i128::from(most));
        let mut tasks = self.resource.tasks.clone();
        tasks.shared_sort_by_key(|task| Reverse(least(task.demand)));
        let demands: Vec<_> = tasks.iter().map(|task| least(task.demand)).collect();
        let lengths = tasks
            .iter()
            .scan(0, |sum, task| Some(std::mem::replace(sum, *sum + least(task.duration))));
        let length_before: Vec<_> = lengths.collect();
        let large = demands.partition_point(|&demand| 2 * demand > capacity);
        let partners = |last: usize| {
            demands[..last.min(large)].partition_point(|&demand| demand + demands[last] > capacity)
        };
        let length = |&last: &usize| length_before[partners(last)] + least(tasks[last].duration);
        let longest = (0..tasks.len()).max_by_key(length);
        longest.map_or(Vec::new(), |last| [&tasks[..partners(last)], &tasks[last..=last]].concat())
    }
}

impl Propagator for Cumulative {
    fn scope(&self) -> &[Var] {
        &self.resource.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.resource.exclude_impossible(store)?;
        if self.energy_reach < i64::REACH {
            store.with_scratch(|store, scratch| self.filter::<i64>(store, scratch))
        } else {
            store.with_scratch(|store, scratch| self.filter::<i128>(store, scratch))
        }
    }

    fn explain(
        &self,
        past: &Past<'_>,
        tag: u32,
        wanted: Option<Literal>,
        found: &mut Vec<Antecedent>,
    ) -> bool {
        let Resource { tasks, capacity, .. } = &self.resource;
        explain_delay((tasks, capacity.value(&[])), past, tag, wanted, found)
    }
}

impl Filter for Cumulative {
    fn is_entailed(&self, store: &mut Store) -> bool {
        self.resource.is_entailed(store)
    }

    /// The largest tasks may exclude each other, which edge finding exploits before any has a
    /// compulsory part.
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let (resource, mut clique) = (&self.resource, self.longest_clique(network));
        let fits = |task: &Task| {
            let demands = task.demand.positive_range(|var| network.declared(var));
            matches!((demands, resource.capacity), (Some((_, most)), Amount::Constant(room)) if most <= room)
        };
        let says_all = clique.len() == resource.tasks.len()
            && clique.iter().all(fits)
            && !resource.has_signed_amounts();
        // Of two tasks, the timetable finds almost as much.
        if clique.len() < if says_all { 2 } else { 3 } {
            return false;
        }
        for task in clique.iter_mut().filter(|task| task.demand.var().is_none()) {
            task.demand = Amount::Constant(1);
        }
        let one_at_a_time = Arc::new(resource.exclusive_part(clique));
        if says_all {
            network.enforce(&Constraint::NoOverlap(one_at_a_time));
        } else {
            // The orders of only some pairs would distract the search, so it gets the filter alone.
            network.add_propagator(Arc::new(NoOverlap { resource: one_at_a_time }));
        }
        says_all
    }
}
