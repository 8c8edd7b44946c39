//! Overload checking, detectable precedences and edge finding, after Vilím, in O(n log n).
//!
//! Laid end to end in order of their earliest starts, the tasks fall into *blocks* without idle
//! time. Each block is filtered alone, which makes a nearly settled schedule cheap. An optional
//! task moves no other, and is ruled out if it would be delayed past its latest start.

use super::orders::{Orders, Sorted, sort};
use super::placement::{Placement, Timeline};
use super::theta_tree::{Node, Theta, ThetaLambda, Tree};
use super::time::Time;
use crate::engine::{Axis, Failure, Filtered, Store};
use crate::model::Task;

#[derive(Default)]
struct Scratch<T> {
    orders: Orders,
    placements: Vec<Placement<T>>,
    sorted: Sorted<T>,
    block: Block<T>,
}

#[derive(Default)]
struct Block<T> {
    /// In order of their earliest starts. The other fields refer to positions in this.
    tasks: Vec<Placement<T>>,
    by_earliest_end: Sorted<T>,
    /// Only the sure tasks.
    by_latest_start: Sorted<T>,
    by_latest_end: Sorted<T>,
    predecessors: Tree<Theta<T>>,
    due: Tree<ThetaLambda<T>>,
}

pub(super) fn filter<T: Time>(store: &mut Store, tasks: &[Task]) -> Filtered {
    store.with_scratch(|store, scratch: &mut Scratch<T>| {
        let Scratch { orders, placements, sorted, block } = scratch;
        Placement::take(placements, tasks, store);
        store.charge(2 * tasks.len())?;
        for (axis, order) in Axis::BOTH.into_iter().zip(orders.of(tasks)) {
            if axis == Axis::Mirrored {
                placements.iter_mut().for_each(|task| *task = task.mirrored());
            }
            let earliest = |task: &Placement<T>| (!task.is_ignored()).then_some(task.earliest);
            order.sort(tasks.len(), sorted, |index| earliest(&placements[index]));
            let mut rest = sorted.iter().map(|item| &placements[item.1 as usize]).peekable();
            while let Some(first) = rest.next() {
                let mut end = first.earliest_end();
                if rest.peek().is_none_or(|next| next.earliest >= end) {
                    continue;
                }
                block.tasks.clear();
                block.tasks.push(*first);
                while let Some(task) = rest.next_if(|next| next.earliest < end) {
                    end += task.duration;
                    block.tasks.push(*task);
                }
                block.filter(store, Timeline { tasks, axis }, end)?;
            }
        }
        Ok(())
    })
}

/// The last tasks of a set, from position `first` on, and their total duration.
#[derive(Clone, Copy)]
struct Tail<T> {
    first: usize,
    work: T,
}

impl<T: Time> Tail<T> {
    fn empty(tasks: &[Placement<T>]) -> Self {
        Self { first: tasks.len(), work: T::ZERO }
    }

    /// Takes in earlier members of the set until its first start and its work are enough. The
    /// trees have shown that they will be.
    fn extended(
        mut self,
        tasks: &[Placement<T>],
        is_member: impl Fn(usize) -> bool,
        is_enough: impl Fn(T, T) -> bool,
    ) -> Self {
        while self.work == T::ZERO || !is_enough(tasks[self.first].earliest, self.work) {
            self.first -= 1;
            if is_member(self.first) {
                self.work += tasks[self.first].duration;
            }
        }
        self
    }

    /// The shortest tail that cannot be done before `end`.
    fn lasting_until(tasks: &[Placement<T>], is_member: impl Fn(usize) -> bool, end: T) -> Self {
        Self::empty(tasks).extended(tasks, is_member, |start, work| start + work >= end)
    }
}

impl<T: Time> Block<T> {
    /// All its tasks together can be done by `end`.
    fn filter(&mut self, store: &mut Store, line: Timeline<'_>, end: T) -> Filtered {
        let Self { tasks, by_latest_end, by_latest_start, .. } = self;
        // The other tasks have room after all of these, so nothing must follow them.
        by_latest_start.clear();
        let pressing =
            tasks.iter().zip(0..).filter(|(task, _)| task.is_sure() && task.latest < end);
        by_latest_start.extend(pressing.map(|(task, at)| (task.latest, at)));
        if by_latest_start.is_empty() {
            return Ok(());
        }
        store.charge(tasks.len() * (tasks.len().ilog2() as usize + 1))?;
        sort(by_latest_start);
        by_latest_end.clear();
        let ends = by_latest_start.iter().map(|&(_, at)| (tasks[at as usize].latest_end(), at));
        by_latest_end.extend(ends.filter(|item| item.0 < end));
        // After a change the filter runs again, when the cheaper ones have had their turn.
        if self.follow_predecessors(store, line)? || self.tasks.len() == 2 {
            return Ok(());
        }
        let optional = self.tasks.iter().zip(0..).filter(|(task, _)| !task.is_sure());
        let ends = optional.map(|(task, at)| (task.latest_end(), at));
        self.by_latest_end.extend(ends.filter(|item| item.0 < end));
        sort(&mut self.by_latest_end);
        self.find_edges(store, line, end)
    }

    /// A task comes after all those that must start before it can end. Tells whether that is news.
    fn follow_predecessors(
        &mut self,
        store: &mut Store,
        line: Timeline<'_>,
    ) -> Result<bool, Failure> {
        let Self { tasks, by_earliest_end, by_latest_start, predecessors: tree, .. } = self;
        by_earliest_end.clear();
        let ends = tasks.iter().zip(0..).map(|(task, at)| (task.earliest_end(), at));
        by_earliest_end.extend(ends.filter(|item| item.0 > by_latest_start[0].0));
        if by_earliest_end.is_empty() {
            return Ok(false);
        }
        sort(by_earliest_end);
        tree.clear(tasks.len());
        let (mut waiting, mut changed) = (by_latest_start.iter().peekable(), false);
        for &(end, at) in by_earliest_end.iter() {
            let (at, task) = (at as usize, &tasks[at as usize]);
            // Its own leaf joins after the question, if it can.
            let mut joins = false;
            while let Some(&(_, other)) = waiting.next_if(|item| item.0 < end) {
                if other as usize == at {
                    joins = true;
                } else {
                    tree.set(other as usize, Theta::of(&tasks[other as usize]));
                }
            }
            if tree.leaf(at).work > T::ZERO {
                tree.set(at, Theta::EMPTY);
                joins = true;
            }
            let time = tree.root().end.min(task.latest + T::ONE);
            if line.is_news(store, task, time) {
                changed = true;
                line.delay(store, task, time, |why| {
                    let is_member = |at| tree.leaf(at).work > T::ZERO;
                    let tail = Tail::lasting_until(tasks, is_member, time);
                    let before = (tail.first..tasks.len()).filter(|&at| is_member(at));
                    let latest =
                        before.clone().fold(T::DAWN, |time, at| time.max(tasks[at].latest));
                    line.cite_from(why, task, latest + T::ONE - task.duration);
                    before.for_each(|at| line.cite(why, &tasks[at], time - tail.work, latest));
                })?;
                store.charge(tasks.len() / 2)?;
            }
            if joins {
                tree.set(at, Theta::of(task));
            }
        }
        Ok(changed)
    }

    /// The tasks that are due by a deadline must fit, and one that cannot join them comes after
    /// them all.
    fn find_edges(&mut self, store: &mut Store, line: Timeline<'_>, end: T) -> Filtered {
        let Self { tasks, by_latest_end, due: tree, .. } = self;
        if by_latest_end.is_empty() {
            return Ok(());
        }
        let is_due = |task: &Placement<T>| task.is_sure() && task.latest_end() < end;
        tree.fill(tasks.iter().map(|task| ThetaLambda::of(task, is_due(task))));
        for &(deadline, last) in by_latest_end.iter().rev() {
            if tree.root().theta.end > deadline {
                store.because(|why| {
                    let is_member = |at| tree.leaf(at).theta.work > T::ZERO;
                    let tail = Tail::lasting_until(tasks, is_member, deadline + T::ONE);
                    let from = deadline + T::ONE - tail.work;
                    for at in (tail.first..tasks.len()).filter(|&at| is_member(at)) {
                        line.cite(why, &tasks[at], from, deadline - tasks[at].duration);
                    }
                });
                return Err(Failure);
            }
            if tree.root().theta.work == T::ZERO {
                break;
            }
            while tree.root().with_one.end > deadline {
                let at = tree.most_delaying();
                put_last(store, line, tasks, tree, &tasks[at], deadline)?;
                tree.set(at, ThetaLambda::EMPTY);
            }
            let task = &tasks[last as usize];
            if task.is_sure() {
                tree.set(last as usize, ThetaLambda::of(task, false));
            }
        }
        Ok(())
    }
}

/// Delays a task past Θ, with which it cannot be done by the deadline.
fn put_last<T: Time>(
    store: &mut Store,
    line: Timeline<'_>,
    tasks: &[Placement<T>],
    tree: &Tree<ThetaLambda<T>>,
    task: &Placement<T>,
    deadline: T,
) -> Filtered {
    let time = tree.root().theta.end.min(task.latest + T::ONE);
    if !line.is_news(store, task, time) {
        return Ok(());
    }
    line.delay(store, task, time, |why| {
        let is_member = |at| tree.leaf(at).theta.work > T::ZERO;
        let joint_end = |start: T, work| start.min(task.earliest) + work + task.duration;
        let delaying = Tail::lasting_until(tasks, is_member, time);
        let all =
            delaying.extended(tasks, is_member, |start, work| joint_end(start, work) > deadline);
        let start = tasks[all.first].earliest.min(task.earliest);
        let too_soon = joint_end(start, all.work) - T::ONE;
        line.cite_from(why, task, start);
        for at in (all.first..tasks.len()).filter(|&at| is_member(at)) {
            let from = if at < delaying.first { start } else { start.max(time - delaying.work) };
            line.cite(why, &tasks[at], from, too_soon - tasks[at].duration);
        }
    })?;
    store.charge(tasks.len() / 2)
}
