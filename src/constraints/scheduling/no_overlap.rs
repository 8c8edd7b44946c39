//! Tasks run one at a time.

use std::sync::Arc;

use super::time::Time;
use super::{Amount, Resource, Task, disjunctive, pairs};
use crate::engine::{
    Declarations, Event, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Store, Var,
};

/// Up to this many tasks, each pair also gets a disjunction, whose order the search can decide.
/// Beyond it, waking a task's pairs costs more than their reasons save. An optional task counts
/// twice, since its pairs wake even while it is absent.
const MOST_TASKS_IN_PAIRS: usize = if cfg!(test) { 4 } else { 32 };

pub(crate) struct NoOverlap {
    pub(crate) resource: Resource,
}

impl NoOverlap {
    /// The demands are ignored.
    pub(crate) fn new(mut tasks: Vec<Task>, declared: &Declarations) -> Self {
        tasks.iter_mut().for_each(|task| task.demand = Amount::Constant(1));
        Self::on(Resource::new(tasks, Amount::Constant(1), declared))
    }

    /// Any two of the tasks must exceed the capacity together.
    pub(super) fn on(resource: Resource) -> Self {
        Self { resource }
    }
}

impl Propagator for NoOverlap {
    fn scope(&self) -> &[Var] {
        &self.resource.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.resource.exclude_impossible(store)?;
        if self.resource.time_reach < i64::REACH {
            disjunctive::filter::<i64>(store, &self.resource.tasks)
        } else {
            disjunctive::filter::<i128>(store, &self.resource.tasks)
        }
    }
}

impl Rule for NoOverlap {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        self.resource.violation(values, 1)
    }

    fn is_entailed(&self, store: &mut Store) -> bool {
        self.resource.is_entailed(store)
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        let tasks = &self.resource.tasks;
        let optional = tasks.iter().filter(|task| !pairs::absences(task, network).is_empty());
        if tasks.len() + optional.count() <= MOST_TASKS_IN_PAIRS {
            pairs::keep_apart(&[tasks], network);
        }
        false
    }
}
