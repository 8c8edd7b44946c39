//! Tasks run one at a time.

use std::sync::Arc;

use super::time::Time;
use super::{disjunctive, pairs};
use crate::engine::{Event, Filtered, Propagator, Schedule, Store, Var};
use crate::model::Resource;
use crate::propagators::{Filter, NetworkBuilder};

/// Up to this many tasks, each pair also gets a disjunction, whose order the search can decide.
/// Beyond it, waking a task's pairs costs more than their reasons save. An optional task counts
/// twice, since its pairs wake even while it is absent.
const MOST_TASKS_IN_PAIRS: usize = if cfg!(test) { 4 } else { 32 };

pub(crate) struct NoOverlap {
    pub(crate) resource: Arc<Resource>,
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

impl Filter for NoOverlap {
    fn is_entailed(&self, store: &mut Store) -> bool {
        self.resource.is_entailed(store)
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let tasks = &self.resource.tasks;
        let optional = tasks.iter().filter(|task| !task.absences(&network.declarations).is_empty());
        if tasks.len() + optional.count() <= MOST_TASKS_IN_PAIRS {
            pairs::keep_apart(&[tasks], network);
        }
        false
    }
}
