//! Builds a schedule from its beginning. Each task takes the form that ends first. Then, at the first
//! time that a resource would be overloaded if all started as early as they can, the task that can
//! start first does so.

use super::phases::Phases;
use super::stages::toward;
use crate::engine::{Domains, Literal, SearchStore, Var};
use crate::model::{Amount, Resource, Shape, Task};
use crate::propagators::NetworkBuilder;

/// The resources that a model's tasks always compete for.
pub(super) fn resources(lowered: &NetworkBuilder) -> impl Iterator<Item = &Resource> {
    lowered.unconditional().filter_map(|it| {
        if let Shape::Resource(resource) = it.shape() { Some(resource) } else { None }
    })
}

pub(super) enum Advice {
    Decide(Literal),
    /// The resources would allow all tasks to start as early as they can.
    AllEarliest,
    Nothing,
}

pub(super) struct Chronology {
    /// The tasks of each resource, lately by their earliest starts, and its capacity.
    resources: Vec<(Vec<Task>, Amount)>,
    /// The tasks that run at some time of a sweep, each with its end and its demand.
    running: Vec<(i128, i128, Var)>,
}

/// A variable other than the start that is still open, unless the task is known to be absent.
fn open_part(task: &Task, domains: &Domains) -> Option<Var> {
    task.variables()
        .skip(1)
        .find(|&var| !domains.is_fixed(var))
        .filter(|_| task.absence(domains).is_none())
}

impl Chronology {
    pub(super) fn new(lowered: &NetworkBuilder) -> Self {
        Self {
            resources: resources(lowered).map(|it| (it.tasks.clone(), it.capacity)).collect(),
            running: Vec::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.resources.is_empty()
    }

    pub(super) fn starts(&self) -> impl Iterator<Item = Var> {
        self.resources.iter().flat_map(|(tasks, _)| tasks).map(|task| task.start)
    }

    /// The first open start in trouble, with its bounds: one whose task has a form to choose, or
    /// would overload the resource.
    fn first_trouble(&mut self, resource: usize, domains: &Domains) -> Option<((i64, i64), Var)> {
        let ((tasks, capacity), running) = (&mut self.resources[resource], &mut self.running);
        tasks.sort_by_key(|task| (domains.min(task.start), task.start));
        running.clear();
        let (mut room, keyed) =
            (i128::from(capacity.bounds(domains).0), |var| (domains.bounds(var), var));
        for task in tasks.iter().filter(|task| task.absence(domains).is_none()) {
            if open_part(task, domains).is_some() {
                return Some(keyed(task.start));
            }
            let start = i128::from(domains.min(task.start));
            running.retain(|&(end, demand, _)| {
                room += if end <= start { demand } else { 0 };
                end > start
            });
            let [duration, demand] =
                [task.duration, task.demand].map(|it| i128::from(it.bounds(domains).0));
            running.push((start + duration, demand, task.start));
            room -= demand;
            if room < 0 {
                let open = running.iter().map(|task| task.2).filter(|&var| !domains.is_fixed(var));
                return open.map(keyed).min();
            }
        }
        None
    }

    /// The forms of tasks follow the `target`, but not their times, so that the schedule closes up.
    pub(super) fn advise(&mut self, store: &mut SearchStore, target: &Phases) -> Advice {
        store.meter.add(self.resources.iter().map(|(tasks, _)| 2 * tasks.len()).sum::<usize>());
        let troubles =
            (0..self.resources.len()).filter_map(|resource| self.first_trouble(resource, store));
        let Some(((earliest, _), start)) = troubles.min() else {
            return if self.starts().all(|start| store.is_fixed(start)) {
                Advice::Nothing
            } else {
                Advice::AllEarliest
            };
        };
        let forms = self.resources.iter().flat_map(|(tasks, _)| {
            let own = tasks.iter().filter(|task| task.start == start);
            own.filter_map(|task| Some((task, open_part(task, store)?)))
                .map(move |(task, var)| (tasks, task, var))
        });
        if let Some((var, value)) =
            forms.clone().find_map(|(.., var)| Some((var, target.within(store, var)?)))
        {
            return Advice::Decide(toward(store, var, value));
        }
        let end_on = |tasks: &[Task], task: &Task| {
            let ahead = tasks
                .iter()
                .filter(|it| open_part(it, store).is_none() && it.absence(store).is_none());
            let free_at = ahead.fold(i64::MIN, |free_at, it| {
                let start = free_at.max(store.min(it.start));
                if store.min(it.start) <= earliest.max(free_at) {
                    start.saturating_add(it.duration.bounds(store).0)
                } else {
                    free_at
                }
            });
            free_at.max(earliest).saturating_add(task.duration.bounds(store).1)
        };
        let (var, value) = match forms.min_by_key(|&(tasks, task, _)| end_on(tasks, task)) {
            None => (start, earliest),
            // It is to take place, and to take no more than it must.
            Some((_, &Task { presence: Some((flag, present)), .. }, var)) if flag == var => {
                (var, present)
            }
            Some((.., var)) => (var, store.next_above(var, 0).unwrap_or_else(|| store.min(var))),
        };
        Advice::Decide(toward(store, var, value))
    }
}
