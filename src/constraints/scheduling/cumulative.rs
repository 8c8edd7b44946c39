//! Tasks share a resource of limited capacity. Timetable filtering: the times that a task occupies
//! wherever it starts form a profile, which the other tasks must fit on.

use std::sync::Arc;

use super::task::{Placement, Task, overload, overloads_anywhere};
use crate::constraints::NoOverlap;
use crate::constraints::axis::Axis;
use crate::constraints::pruning::spend;
use crate::engine::{
    Event, Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Scope, Store, Var, Why,
    scope_of,
};

pub(crate) struct Cumulative {
    /// By falling demand, so that a reason needs few of them.
    tasks: Vec<Task>,
    capacity: i64,
    is_impossible: bool,
    scope: Scope,
}

/// The times `start..end`, which each task surely occupies either throughout or not at all.
#[derive(Clone, Copy)]
struct Segment {
    start: i128,
    end: i128,
    load: i128,
}

#[derive(Default)]
struct Profile {
    tasks: Vec<Placement>,
    changes: Vec<(i128, i128)>,
    /// Ascending, and only those with a load.
    segments: Vec<Segment>,
}

fn occupies(task: &Placement, time: i128) -> bool {
    (task.latest..task.earliest_end()).contains(&time)
}

impl Profile {
    fn build(&mut self) {
        self.changes.clear();
        for task in self.tasks.iter().filter(|task| task.latest < task.earliest_end()) {
            self.changes.extend([(task.latest, task.demand), (task.earliest_end(), -task.demand)]);
        }
        self.changes.sort_unstable_by_key(|change| change.0);
        self.segments.clear();
        let mut load = 0;
        for pair in self.changes.windows(2) {
            load += pair[0].1;
            if load > 0 && pair[0].0 < pair[1].0 {
                self.segments.push(Segment { start: pair[0].0, end: pair[1].0, load });
            }
        }
    }

    /// Cites tasks that occupy `start..end`, within one segment, and demand more than `room`.
    fn cite_load(&self, why: &mut Why<'_>, start: i128, end: i128, mut room: i128) {
        for task in self.tasks.iter().filter(|task| occupies(task, start)) {
            if room < 0 {
                break;
            }
            why.literal(task.starts_by(start));
            why.literal(task.starts_from(end - task.duration));
            room -= task.demand;
        }
    }

    /// Delays a task past the segments that have no room for it.
    fn sweep(&self, store: &mut Store, task: &Placement, room: i128) -> Filtered {
        let mut earliest = task.earliest;
        let first = self.segments.partition_point(|segment| segment.end <= earliest);
        let mut work = 1;
        for segment in &self.segments[first..] {
            if segment.start >= earliest + task.duration {
                break;
            }
            work += 1;
            if segment.load > room && !occupies(task, segment.start) {
                // The last time in the segment that the task would occupy if it started now.
                let clash = segment.end.min(earliest + task.duration) - 1;
                store.because(|why| {
                    work += self.tasks.len();
                    why.literal(task.starts_from(clash + 1 - task.duration));
                    self.cite_load(why, clash, segment.end, room);
                });
                earliest = segment.end;
                task.delay_until(store, earliest)?;
            }
        }
        spend(store, work)
    }
}

impl Cumulative {
    pub(crate) fn new(mut tasks: Vec<Task>, capacity: i64) -> Self {
        tasks.sort_by_key(|task| -task.demand);
        let scope = scope_of(tasks.iter().map(|task| task.start));
        Self { is_impossible: overloads_anywhere(&tasks, capacity), tasks, capacity, scope }
    }

    fn filter_with(&self, store: &mut Store, profile: &mut Profile) -> Filtered {
        let capacity = i128::from(self.capacity);
        for axis in Axis::BOTH {
            profile.tasks.clear();
            profile.tasks.extend(self.tasks.iter().map(|task| task.placement(store, axis)));
            profile.build();
            let Some(peak) = profile.segments.iter().max_by_key(|segment| segment.load) else {
                break;
            };
            if peak.load > capacity {
                let middle = peak.start + (peak.end - peak.start) / 2;
                store.because(|why| profile.cite_load(why, middle, middle + 1, capacity));
                return Err(Failure);
            }
            for task in profile.tasks.iter().take_while(|task| peak.load + task.demand > capacity) {
                if task.earliest < task.latest {
                    profile.sweep(store, task, capacity - task.demand)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Cumulative {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.is_impossible {
            store.because(|_| {});
            return Err(Failure);
        }
        store.with_scratch(|store, profile| self.filter_with(store, profile))
    }
}

impl Rule for Cumulative {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        overload(&self.tasks, self.capacity, values)
    }

    /// The largest tasks may exclude each other, which edge finding exploits before any has a
    /// time that it surely occupies.
    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        let clash = |pair: &&[Task]| pair[0].demand > self.capacity - pair[1].demand;
        let clashes = self.tasks.windows(2).take_while(clash).count();
        if clashes >= 2 {
            network.add_propagator(Arc::new(NoOverlap::new(self.tasks[..=clashes].to_vec())));
        }
        false
    }
}
