//! Rectangles do not overlap. Two that surely overlap in one dimension must lie apart in the other,
//! and a sweep finds those pairs.

use std::sync::Arc;

use super::span::project;
use crate::engine::{
    Axis, Domains, Event, Filtered, Propagator, Schedule, Scope, Store, Var, Why, scope_of,
};
use crate::model::{Resource, Task};
use crate::propagators::scheduling::orders::{Orders, Sorted};
use crate::propagators::scheduling::pairs::keep_apart;
use crate::propagators::scheduling::placement::{Placement, Timeline};
use crate::propagators::scheduling::time::Time;
use crate::propagators::{Filter, NetworkBuilder};

/// Up to this many rectangles, each pair gets a disjunction of four orders in place of the sweep.
/// Beyond it, waking a rectangle's pairs costs more than their reasons save.
const MOST_RECTANGLES_IN_PAIRS: usize = if cfg!(test) { 2 } else { 64 };

pub(crate) struct Rectangles {
    /// For each dimension, a task for each rectangle, whose demand is its size in the other.
    dimensions: Arc<[Resource; 2]>,
    scope: Scope,
}

#[derive(Default)]
struct Scratch<T> {
    placements: [Vec<Placement<T>>; 2],
    orders: Orders,
    sorted: Sorted<T>,
}

impl Rectangles {
    pub(crate) fn new(dimensions: Arc<[Resource; 2]>) -> Self {
        let scope = scope_of(dimensions.iter().flat_map(|one| &one.scope).copied());
        Self { dimensions, scope }
    }

    fn filter<T: Time>(&self, store: &mut Store, scratch: &mut Scratch<T>) -> Filtered {
        let Scratch { placements, orders, sorted } = scratch;
        let tasks = self.dimensions.each_ref().map(|one| one.tasks.as_slice());
        (0..2).for_each(|side| Placement::take(&mut placements[side], tasks[side], store));
        for (side, order) in orders.of(tasks[0]).iter_mut().enumerate() {
            let (along, across) = (&placements[side], &placements[1 - side]);
            let latest = |at: usize| (!along[at].is_ignored()).then_some(along[at].latest);
            order.sort(along.len(), sorted, latest);
            let line = Timeline { tasks: tasks[side], axis: Axis::Forward };
            for (position, &(_, first)) in sorted.iter().enumerate() {
                let (a, mut work) = (&along[first as usize], 1);
                let later = sorted[position + 1..].iter().take_while(|b| b.0 < a.earliest_end());
                for b in later.map(|item| &along[item.1 as usize]) {
                    work += 1;
                    if a.latest < b.earliest_end() {
                        let pair = [a, b].map(|one| across[one.task as usize]);
                        separate(store, tasks[1 - side], pair, |why| {
                            line.cite_from(why, a, b.latest + T::ONE - a.duration);
                            line.cite_from(why, b, a.latest + T::ONE - b.duration);
                            line.cite_by(why, a, a.latest);
                            line.cite_by(why, b, b.latest);
                        })?;
                    }
                }
                store.charge(work)?;
            }
        }
        Ok(())
    }

    /// Whether two rectangles are apart however large they grow and wherever they lie.
    fn are_apart(&self, domains: &Domains, pair: [usize; 2]) -> bool {
        let precedes = |a: &Task, b: &Task| {
            let end = i128::from(domains.max(a.start)) + i128::from(a.duration.bounds(domains).1);
            end <= domains.min(b.start).into()
        };
        self.dimensions.iter().any(|dimension| {
            let [a, b] = pair.map(|index| &dimension.tasks[index]);
            precedes(a, b) || precedes(b, a) || a.absence(domains).or(b.absence(domains)).is_some()
        })
    }
}

/// Keeps two tasks from overlapping, which `cause` says that they must not.
#[inline]
fn separate<T: Time>(
    store: &mut Store,
    tasks: &[Task],
    [a, b]: [Placement<T>; 2],
    cause: impl Fn(&mut Why<'_>),
) -> Filtered {
    for (first, second) in [(a, b), (b, a)] {
        if first.latest >= second.earliest_end() {
            continue;
        }
        // The second cannot come first. Mirrored, the two change their roles.
        let mirrored = (Axis::Mirrored, second.mirrored(), first.mirrored());
        for (axis, first, second) in [(Axis::Forward, first, second), mirrored] {
            let line = Timeline { tasks, axis };
            let time = first.earliest_end().min(second.latest + T::ONE);
            if first.is_sure() && line.is_news(store, &second, time) {
                line.delay(store, &second, time, |why| {
                    cause(why);
                    line.cite(why, &first, time - first.duration, first.latest);
                    line.cite_from(why, &second, first.latest + T::ONE - second.duration);
                })?;
            }
        }
        let (line, room) =
            (Timeline { tasks, axis: Axis::Forward }, second.latest - first.earliest);
        if let Some(size) = line.task(&first).duration.var()
            && first.is_sure() & second.is_sure()
            && T::from(store.max(size)) > room
        {
            store.because(|why| {
                cause(why);
                line.cite(why, &first, first.earliest, first.latest);
                line.cite(why, &second, first.latest + T::ONE - second.duration, second.latest);
            });
            store.set_max_i128(size, room.into())?;
        }
    }
    Ok(())
}

impl Propagator for Rectangles {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.dimensions[0].exclude_negatives(store)?;
        if self.dimensions.iter().all(|dimension| dimension.time_reach < i64::REACH) {
            store.with_scratch(|store, scratch| self.filter::<i64>(store, scratch))
        } else {
            store.with_scratch(|store, scratch| self.filter::<i128>(store, scratch))
        }
    }
}

impl Filter for Rectangles {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let is_entailed = self.dimensions[0].has_settled_signs(store)
            && (0..self.dimensions[0].tasks.len()).all(|second| {
                store.charge(second).is_ok()
                    && (0..second).all(|first| self.are_apart(store, [first, second]))
            });
        if is_entailed {
            store.add_premises(|why| self.dimensions.iter().for_each(|one| one.cite_extents(why)));
        }
        is_entailed
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let [xs, ys] = &*self.dimensions;
        // For two rectangles the projections say nothing that the pair does not.
        if xs.tasks.len() > 2 {
            project(xs, &ys.tasks, network);
            project(ys, &xs.tasks, network);
        }
        xs.tasks.len() <= MOST_RECTANGLES_IN_PAIRS
            && keep_apart(&[&xs.tasks, &ys.tasks], network)
            && !xs.has_signed_amounts()
    }
}
