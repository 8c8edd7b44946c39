//! Tasks run one at a time. Overload checking, edge finding and detectable precedences, each in
//! quadratic time over the tasks sorted by their earliest starts.

use std::sync::Arc;

use super::task::{Placement, Task, overload, overloads_anywhere};
use crate::constraints::axis::Axis;
use crate::constraints::pruning::spend;
use crate::constraints::{AnyOf, Precedence};
use crate::engine::{
    Event, Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Scope, Store, Var, Why,
    scope_of,
};

/// Up to this many tasks, each pair also gets a disjunction, whose order the search can decide.
const MOST_TASKS_IN_PAIRS: usize = if cfg!(test) { 3 } else { 32 };

/// Orders decided in a cycle are refuted only as the bounds creep across the horizon, a few
/// durations at a time. So there are no pairs if it holds the shortest task more often than this.
const MOST_STEPS_IN_HORIZON: u64 = 1 << 14;

pub(crate) struct NoOverlap {
    tasks: Vec<Task>,
    is_impossible: bool,
    scope: Scope,
}

/// Some tasks that all start from `start` on cannot be done before `end`.
#[derive(Clone, Copy)]
struct Block {
    start: i128,
    end: i128,
}

impl Block {
    const NONE: Self = Self { start: i128::MAX, end: i128::MIN };

    #[inline]
    fn or_later(self, start: i128, work: i128) -> Self {
        if start + work > self.end { Self { start, end: start + work } } else { self }
    }
}

/// The block that ends last among some tasks in order, and their total duration.
#[inline]
fn last_block<'a>(tasks: impl DoubleEndedIterator<Item = &'a Placement>) -> (Block, i128) {
    tasks.rfold((Block::NONE, 0), |(block, work), task| {
        (block.or_later(task.earliest, work + task.duration), work + task.duration)
    })
}

/// Cites the tasks that end by `deadline` and belong to either block.
fn cite_due(why: &mut Why<'_>, tasks: &[Placement], deadline: i128, starts: [i128; 2]) {
    for task in tasks.iter().filter(|task| task.latest_end() <= deadline) {
        if let Some(start) = starts.into_iter().filter(|&start| start <= task.earliest).max() {
            why.literal(task.starts_from(start));
            why.literal(task.starts_by(deadline - task.duration));
        }
    }
}

/// A task that cannot join those due by the deadline comes after them all.
fn find_edges(store: &mut Store, tasks: &[Placement], deadline: i128) -> Filtered {
    let (all, mut work) = last_block(tasks.iter().filter(|task| task.latest_end() <= deadline));
    if all.end > deadline {
        store.because(|why| cite_due(why, tasks, deadline, [all.start; 2]));
        return Err(Failure);
    }
    let mut earlier = Block::NONE;
    for task in tasks.iter().take_while(|task| task.earliest < all.end) {
        let joined = earlier.or_later(task.earliest, work);
        if task.latest_end() <= deadline {
            (earlier, work) = (joined, work - task.duration);
        } else if joined.end + task.duration > deadline && task.can_start_before(store, all.end) {
            store.because(|why| {
                why.literal(task.starts_from(joined.start));
                cite_due(why, tasks, deadline, [joined.start, all.start]);
            });
            task.delay_until(store, all.end)?;
            spend(store, tasks.len())?;
        }
    }
    Ok(())
}

/// A task comes after all those that must start before it can end.
fn follow_detectable(store: &mut Store, tasks: &[Placement], index: usize) -> Filtered {
    let task = &tasks[index];
    let others = tasks[..index].iter().chain(&tasks[index + 1..]);
    let before = others.filter(|other| other.latest < task.earliest_end());
    let (block, _) = last_block(before.clone());
    if block.end <= task.earliest || !task.can_start_before(store, block.end) {
        return Ok(());
    }
    store.because(|why| {
        let needed = before.filter(|other| other.earliest >= block.start);
        let latest = needed.clone().map(|other| other.latest).max().unwrap_or(task.earliest);
        why.literal(task.starts_from(latest + 1 - task.duration));
        for other in needed {
            why.literal(other.starts_from(block.start));
            why.literal(other.starts_by(latest));
        }
    });
    task.delay_until(store, block.end)
}

impl NoOverlap {
    /// The demands are ignored.
    pub(crate) fn new(mut tasks: Vec<Task>) -> Self {
        tasks.iter_mut().for_each(|task| task.demand = 1);
        let scope = scope_of(tasks.iter().map(|task| task.start));
        Self { is_impossible: overloads_anywhere(&tasks, 1), tasks, scope }
    }

    fn filter_with(&self, store: &mut Store, tasks: &mut Vec<Placement>) -> Filtered {
        for axis in Axis::BOTH {
            tasks.clear();
            tasks.extend(self.tasks.iter().map(|task| task.placement(store, axis)));
            tasks.sort_unstable_by_key(|task| task.earliest);
            for index in 0..tasks.len() {
                spend(store, tasks.len())?;
                follow_detectable(store, tasks, index)?;
                find_edges(store, tasks, tasks[index].latest_end())?;
            }
        }
        Ok(())
    }

    fn suits_pairs(&self, network: &NetworkBuilder) -> bool {
        let starts = self.scope.iter().map(|&var| network.declared(var));
        let horizon = starts.map(|start| start.max().abs_diff(start.min())).max().unwrap_or(0);
        let shortest =
            self.tasks.iter().map(|task| task.duration.unsigned_abs()).min().unwrap_or(1);
        self.tasks.len() <= MOST_TASKS_IN_PAIRS && horizon / shortest <= MOST_STEPS_IN_HORIZON
    }
}

impl Propagator for NoOverlap {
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
        store.with_scratch(|store, tasks| self.filter_with(store, tasks))
    }
}

impl Rule for NoOverlap {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        overload(&self.tasks, 1, values)
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        let paired = if self.suits_pairs(network) { &*self.tasks } else { &[] };
        let order = |a: &Task, b: &Task| {
            Arc::new(Precedence::new(a.start, a.duration.into(), b.start)) as _
        };
        for (index, a) in paired.iter().enumerate() {
            for b in &paired[..index] {
                let either = AnyOf::rule(vec![order(b, a), order(a, b)]);
                if !either.install(&either, network) {
                    network.add_propagator(either);
                }
            }
        }
        false
    }
}
