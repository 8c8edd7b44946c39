//! Rectangles that cross one line need as much room along it as they are long together. So each
//! dimension is a cumulative resource, whose capacity is the span of the other.

use std::sync::Arc;

use crate::engine::{
    Axis, Declared, Event, Filtered, Propagator, Schedule, Scope, Store, Var, scope_of,
};
use crate::model::{Constraint, Resource, Task};
use crate::propagators::NetworkBuilder;

/// `span` is at most the distance from the first start of the tasks to their last end.
struct Span {
    tasks: Vec<Task>,
    span: Var,
    scope: Scope,
}

/// Adds the cumulative constraint on `along`, unless its capacity exceeds `i64`.
pub(super) fn project(along: &Resource, across: &[Task], network: &mut NetworkBuilder) {
    let first = across.iter().map(|task| i128::from(network.declared(task.start).min())).min();
    let ends = across.iter().filter_map(|task| {
        let (_, longest) = task.duration.positive_range(|var| network.declared(var))?;
        Some(i128::from(network.declared(task.start).max()) + i128::from(longest))
    });
    let distance = ends.max().zip(first).map(|(last, first)| last - first);
    let Some(Ok(most)) = distance.map(i64::try_from) else { return };
    let span = network.add_helper(Declared::Range(0, most));
    let read = across.iter().flat_map(|task| task.duration.var().into_iter().chain([task.start]));
    let scope = scope_of(read.chain([span]));
    network.add_propagator(Arc::new(Span { tasks: across.to_vec(), span, scope }));
    network.enforce(&Constraint::Cumulative(Arc::new(along.under(span, most))));
}

impl Propagator for Span {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly().idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let (most, mut first, mut last) = (store.max(self.span).into(), i128::MAX, i128::MIN);
        for task in &self.tasks {
            let (min, max) = Axis::Forward.bounds(store, task.start);
            first = first.min(min);
            last = last.max(max + i128::from(task.duration.bounds(store).1));
            if last - first >= most {
                return Ok(());
            }
        }
        store.because(|why| {
            for task in &self.tasks {
                let longest = i128::from(task.duration.bounds(why.domains).1);
                why.literal(Axis::Forward.at_least(task.start, first));
                why.literal(Axis::Forward.at_most(task.start, last - longest));
                task.duration.var().into_iter().for_each(|var| why.max(var));
            }
        });
        store.set_max_i128(self.span, last - first)
    }
}
