//! A disjunction for each pair of tasks: one ends before the other starts, or one is absent. The
//! search can branch on, and learn about, these orders.

use crate::engine::{Declared, Var};
use crate::model::{Constraint, Relation, Task, linear};
use crate::propagators::NetworkBuilder;

/// A task that, if it occupies anything, ends at `end + offset`.
struct Extent {
    start: Var,
    end: Var,
    offset: i64,
}

impl Extent {
    fn new(task: &Task, (least, most): (i64, i64), network: &mut NetworkBuilder) -> Self {
        let start = task.start;
        let Some(duration) = task.duration.var().filter(|_| least < most) else {
            return Self { start, end: start, offset: least };
        };
        let (starts, shortest) = (network.declared(start), network.declared(duration).min().max(0));
        let end = network.add_helper(Declared::Range(starts.min() + shortest, starts.max() + most));
        let terms = vec![(start, 1), (duration, 1), (end, -1)];
        let link = linear(terms, Relation::Equal, 0, &network.declarations);
        network.enforce(&link.expect("three terms of 64 bits are far from overflow"));
        Self { start, end, offset: 0 }
    }

    fn surely_precedes(&self, other: &Self, network: &NetworkBuilder) -> bool {
        let latest_end = i128::from(network.declared(self.end).max()) + i128::from(self.offset);
        latest_end <= network.declared(other.start).min().into()
    }

    fn precedes(&self, other: &Self) -> Constraint {
        Constraint::Precedence { before: self.end, gap: self.offset, after: other.start }
    }
}

/// The range of a task's duration when it lasts at all, unless its end is beyond `i64`.
fn durations(task: &Task, network: &NetworkBuilder) -> Option<(i64, i64)> {
    let (least, most) = task.duration.positive_range(|var| network.declared(var))?;
    let has_end = least == most || network.declared(task.start).max().checked_add(most).is_some();
    has_end.then_some((least, most))
}

/// Keeps any two things apart in one of the dimensions, each of which has a task for every thing.
/// Tells whether it could.
pub(crate) fn keep_apart(dimensions: &[&[Task]], network: &mut NetworkBuilder) -> bool {
    let (things, tasks) = (dimensions[0], dimensions.iter().copied().flatten());
    let ranges: Option<Vec<_>> = tasks.clone().map(|task| durations(task, network)).collect();
    let Some(ranges) = ranges.filter(|_| things.len() > 1) else { return false };
    let extents: Vec<_> =
        tasks.zip(ranges).map(|(task, range)| Extent::new(task, range, network)).collect();
    let absences: Vec<_> = things.iter().map(|task| task.absences(&network.declarations)).collect();
    for second in 0..things.len() {
        for first in 0..second {
            let orders = extents.chunks(things.len()).flat_map(|extents| {
                [(&extents[first], &extents[second]), (&extents[second], &extents[first])]
            });
            if !orders.clone().any(|(a, b)| a.surely_precedes(b, network)) {
                let absent = absences[first].iter().chain(&absences[second]).cloned();
                let ways = orders.map(|(a, b)| a.precedes(b)).chain(absent);
                network.enforce(&Constraint::any_of(&ways.collect::<Vec<_>>()));
            }
        }
    }
    true
}
