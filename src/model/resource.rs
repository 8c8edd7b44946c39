//! Tasks that share a capacity.

use smallvec::SmallVec;

use super::evaluate::saturated;
use super::{Amount, Task};
use crate::engine::{Declarations, Scope, Var, odometer, scope_of};

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    /// Those that can occupy anything.
    pub(crate) tasks: Vec<Task>,
    pub(crate) capacity: Amount,
    /// The amounts that were declared with negative values, which no solution takes.
    pub(crate) signed: Vec<Var>,
    pub(crate) scope: Scope,
    /// Whether tasks that share a start variable are too much on their own. Bounds would not show
    /// that before the variable is almost fixed.
    pub(crate) is_overloaded: bool,
    /// No time, with all durations added, is further from zero.
    pub(crate) time_reach: u128,
    /// The capacity and all demands together are no more than this.
    pub(crate) demand_reach: u128,
}

fn overloads_anywhere(tasks: &[Task], capacity: Amount) -> bool {
    let Amount::Constant(capacity) = capacity else { return false };
    let plain = tasks.iter().filter(|task| task.is_plain());
    let mut uses: Vec<(Var, i128)> =
        plain.map(|task| (task.start, task.demand.value(&[]).into())).collect();
    uses.sort_unstable();
    let demand = |uses: &[(Var, i128)]| uses.iter().map(|one| one.1).sum::<i128>();
    uses.chunk_by(|a, b| a.0 == b.0).any(|together| demand(together) > capacity.into())
}

impl Resource {
    pub(crate) fn new(mut tasks: Vec<Task>, capacity: Amount, declared: &Declarations) -> Self {
        let amounts = tasks.iter().flat_map(|task| [task.duration, task.demand]).chain([capacity]);
        let signed: Vec<_> =
            amounts.filter_map(Amount::var).filter(|&var| declared[var].min() < 0).collect();
        let most = |amount: Amount| {
            let range = amount.positive_range(|var| &declared[var]);
            range.map_or(0, |(_, most)| u128::from(most.unsigned_abs()))
        };
        tasks.retain(|task| most(task.duration) > 0 && most(task.demand) > 0);
        let starts = tasks.iter().map(|task| &declared[task.start]);
        let furthest = starts.flat_map(|start| [start.min(), start.max()]).map(i64::unsigned_abs);
        let durations: u128 = tasks.iter().map(|task| most(task.duration)).sum();
        let others = signed.iter().copied().chain(capacity.var());
        Self {
            scope: scope_of(tasks.iter().flat_map(Task::variables).chain(others)),
            time_reach: u128::from(furthest.max().unwrap_or(0)) + durations,
            demand_reach: most(capacity) + tasks.iter().map(|task| most(task.demand)).sum::<u128>(),
            is_overloaded: overloads_anywhere(&tasks, capacity),
            tasks,
            capacity,
            signed,
        }
    }

    /// The two dimensions of rectangles. Each rectangle is given as its extent along x, with its
    /// height as the demand, and its least y.
    pub(crate) fn dimensions(rectangles: &[(Task, Var)], declared: &Declarations) -> [Self; 2] {
        let turned = |&(task, start): &(Task, Var)| Task {
            start,
            duration: task.demand,
            demand: task.duration,
            ..task
        };
        let tasks =
            [rectangles.iter().map(|one| one.0).collect(), rectangles.iter().map(turned).collect()];
        tasks.map(|tasks| Self::new(tasks, Amount::Constant(0), declared))
    }

    /// A part of the tasks, one at a time. It leaves negative amounts to the whole.
    pub(crate) fn exclusive_part(&self, tasks: Vec<Task>) -> Self {
        let scope = scope_of(tasks.iter().flat_map(Task::variables));
        let capacity = Amount::Constant(1);
        let is_overloaded = overloads_anywhere(&tasks, capacity);
        Self { tasks, capacity, scope, signed: Vec::new(), is_overloaded, ..*self }
    }

    /// The same tasks under a variable capacity that was declared from zero to `most`.
    pub(crate) fn under(&self, capacity: Var, most: i64) -> Self {
        Self {
            capacity: Amount::Variable(capacity),
            scope: scope_of(self.scope.iter().copied().chain([capacity])),
            is_overloaded: false,
            demand_reach: self.demand_reach + u128::from(most.unsigned_abs()),
            ..self.clone()
        }
    }

    /// How far the amounts are below zero, together.
    fn negativity(&self, values: &[i64]) -> i128 {
        odometer::tick(self.tasks.len());
        self.signed.iter().map(|&var| -i128::from(values[var as usize].min(0))).sum()
    }

    /// The demand above the capacity, summed over time. No task counts for more than `most_demand`.
    pub(super) fn overload(&self, values: &[i64], most_demand: i128) -> u64 {
        let mut changes = SmallVec::<[(i128, i128); 64]>::new();
        for (start, end, demand) in self.tasks.iter().filter_map(|task| task.usage(values)) {
            let demand = demand.min(most_demand);
            changes.extend([(start, demand), (end, -demand)]);
        }
        changes.sort_unstable();
        let (mut excess, mut total) =
            (-i128::from(self.capacity.value(values)), self.negativity(values));
        for pair in changes.windows(2) {
            excess += pair[0].1;
            total = total.saturating_add(excess.max(0).saturating_mul(pair[1].0 - pair[0].0));
        }
        saturated(total)
    }

    /// For the two dimensions of rectangles, the area that each pair shares, summed. Each rectangle
    /// counts only its first few overlaps, so that a heap of them does not take quadratic time.
    pub(super) fn shared_area(&self, ys: &Self, values: &[i64]) -> u64 {
        const MOST_OVERLAPS: usize = 64;
        let sides = self.tasks.iter().zip(&ys.tasks).filter_map(|(x, y)| {
            let ((left, right, _), (bottom, top, _)) = x.usage(values).zip(y.usage(values))?;
            Some([left, right, bottom, top])
        });
        let mut sides: SmallVec<[_; 32]> = sides.collect();
        sides.sort_unstable();
        let mut total = self.negativity(values);
        for (index, a) in sides.iter().enumerate() {
            let beside = sides[index + 1..].iter().take_while(|b| b[0] < a[1]);
            let areas =
                beside.map(|b| (a[1].min(b[1]) - b[0]) * (a[3].min(b[3]) - a[2].max(b[2])).max(0));
            total = areas
                .filter(|&area| area > 0)
                .take(MOST_OVERLAPS)
                .fold(total, i128::saturating_add);
        }
        saturated(total)
    }
}
