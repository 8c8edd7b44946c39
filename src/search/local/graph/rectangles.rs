//! Rectangles that must not overlap, as one part for each pair that could.

use std::sync::Arc;

use super::builder::Builder;
use super::constraints::Whole;
use super::{Function, Node, REACH};
use crate::engine::fit;
use crate::model::{Amount, Resource, Task};

/// With more pairs than this for each rectangle, or with more rectangles, they are evaluated as a whole.
const MOST_PAIRS_EACH: usize = if cfg!(test) { 1 } else { 128 };
const MOST_RECTANGLES: usize = 4096;

#[derive(Clone)]
pub(in crate::search::local) struct Pair {
    sides: Arc<[Resource; 2]>,
    places: [usize; 2],
}

#[inline]
pub(in crate::search::local) fn overlap(Pair { sides, places }: &Pair, values: &[i64]) -> i64 {
    let depth = |side: &Resource| {
        let (a, b) =
            side.tasks[places[0]].usage(values).zip(side.tasks[places[1]].usage(values))?;
        Some((a.1 - b.0).min(b.1 - a.0)).filter(|&depth| depth > 0)
    };
    depth(&sides[0])
        .and_then(|first| Some(first.min(depth(&sides[1])?)))
        .map_or(0, |depth| fit(depth.min((REACH >> 24).into())))
}

impl Builder<'_> {
    /// Two rectangles of fixed sizes that can move in only one dimension, and meet in the other, must keep
    /// a distance in the first. `None` if they are not of that kind.
    fn add_stacked(&mut self, sum: Node, tasks: [[Task; 2]; 2]) -> Option<()> {
        let length = |task: &Task| match task.duration {
            Amount::Constant(length) if task.is_plain() && task.demand != Amount::Constant(0) => {
                Some(length).filter(|&it| it > 0)
            }
            _ => None,
        };
        let is_fixed = |pair: &[Task; 2]| {
            pair.iter().all(|task| length(task).and(self.flow.constant(task.start)).is_some())
        };
        let [a, b] = tasks[1 - tasks.iter().position(is_fixed)?];
        self.add_gap(
            sum,
            &[(a.start, 1), (b.start, -1)],
            (1 - i128::from(length(&a)?), i128::from(length(&b)?) - 1),
        )
    }

    pub(super) fn rectangles(&mut self, sides: &Arc<[Resource; 2]>, whole: Whole) -> Option<()> {
        let count = Some(sides[0].tasks.len()).filter(|&count| count <= MOST_RECTANGLES)?;
        sides
            .iter()
            .flat_map(|side| &side.signed)
            .all(|&var| self.flow.range(var).0 >= 0)
            .then_some(())?;
        let reach = |task: &Task| {
            let (longest, (min, max)) = (
                match task.duration {
                    Amount::Constant(length) => length,
                    Amount::Variable(var) => self.flow.range(var).1,
                },
                self.flow.range(task.start),
            );
            (i128::from(min), i128::from(max) + i128::from(longest))
        };
        let reaches: Vec<_> =
            (0..count).map(|at| [reach(&sides[0].tasks[at]), reach(&sides[1].tasks[at])]).collect();
        let mut pairs = Vec::new();
        for b in 0..count {
            self.meter.charge(b).ok().filter(|()| pairs.len() <= MOST_PAIRS_EACH * count)?;
            let can_meet = |&a: &usize| {
                reaches[a].iter().zip(&reaches[b]).all(|(a, b)| a.0 < b.1 && b.0 < a.1)
            };
            pairs.extend((0..b).filter(can_meet).map(|a| [a, b]));
        }
        for places in pairs {
            let sum = whole.unwrap_or_else(|| self.node(Function::Check, (0, 0)));
            let tasks = sides.each_ref().map(|side| places.map(|at| side.tasks[at]));
            if self.add_stacked(sum, tasks).is_none() {
                let overlap = Function::Overlap(Box::new(Pair { sides: sides.clone(), places }));
                let node = self.feeder(sum, 1, overlap, (0, REACH));
                self.watch(
                    &crate::engine::scope_of(tasks.as_flattened().iter().flat_map(Task::variables)),
                    node,
                    1,
                );
            }
            // The caller sees a stop, and drops the graph.
            if self.meter.charge(16).is_err() {
                break;
            }
        }
        Some(())
    }
}
