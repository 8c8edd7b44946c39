//! Tasks and their capacity: what the scheduling rules have in common, apart from filtering.

use smallvec::SmallVec;

use super::{Amount, Task};
use crate::constraints::pruning::spend;
use crate::engine::{
    Declarations, Domains, Failure, Filtered, Literal, Scope, Store, Var, Why, scope_of,
};

/// A start with holes and up to this many values is taken value by value to show entailment.
const MOST_LISTED_STARTS: u64 = if cfg!(test) { 3 } else { 64 };

pub(crate) struct Resource {
    /// Those that can occupy anything.
    pub(crate) tasks: Vec<Task>,
    pub(crate) capacity: Amount,
    pub(crate) scope: Scope,
    /// The amounts that were declared with negative values.
    signed: Vec<Var>,
    is_overloaded: bool,
    /// No time, with all durations added, is further from zero.
    pub(crate) time_reach: u128,
    /// The capacity and all demands together are no more.
    pub(crate) demand_reach: u128,
}

/// Whether the tasks that share a start variable are too much on their own. Bounds would not
/// show that before the variable is almost fixed.
fn overloads_anywhere(tasks: &[Task], capacity: Amount) -> bool {
    let Amount::Constant(capacity) = capacity else { return false };
    let plain = tasks.iter().filter(|task| task.is_plain());
    let mut uses: Vec<_> = plain.map(|task| (task.start, task.demand.value(&[]))).collect();
    uses.sort_unstable();
    let demand = |uses: &[(Var, i64)]| uses.iter().map(|one| i128::from(one.1)).sum::<i128>();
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

    /// A part of the tasks, one at a time. It leaves negative amounts to the whole.
    pub(super) fn exclusive_part(&self, tasks: Vec<Task>) -> Self {
        let scope = scope_of(tasks.iter().flat_map(Task::variables));
        let capacity = Amount::Constant(1);
        let is_overloaded = overloads_anywhere(&tasks, capacity);
        Self { tasks, capacity, scope, signed: Vec::new(), is_overloaded, ..*self }
    }

    /// The same tasks under a variable capacity that was declared from zero to `most`.
    pub(crate) fn under(&self, capacity: Var, most: i64) -> Self {
        Self {
            tasks: self.tasks.clone(),
            capacity: Amount::Variable(capacity),
            scope: scope_of(self.scope.iter().copied().chain([capacity])),
            signed: self.signed.clone(),
            is_overloaded: false,
            time_reach: self.time_reach,
            demand_reach: self.demand_reach + u128::from(most.unsigned_abs()),
        }
    }

    pub(crate) fn has_signed_amounts(&self) -> bool {
        !self.signed.is_empty()
    }

    /// Rules out what no start could mend.
    #[inline]
    pub(super) fn exclude_impossible(&self, store: &mut Store) -> Filtered {
        if self.is_overloaded {
            store.because(|_| {});
            return Err(Failure);
        }
        self.exclude_negatives(store)
    }

    #[inline]
    pub(crate) fn exclude_negatives(&self, store: &mut Store) -> Filtered {
        for &var in &self.signed {
            if store.min(var) < 0 {
                store.because(|_| {});
                store.set_min(var, 0)?;
            }
        }
        Ok(())
    }

    /// How far the amounts are below zero, together.
    pub(crate) fn negativity(&self, values: &[i64]) -> u64 {
        let each = self.signed.iter().map(|&var| values[var as usize].min(0).unsigned_abs());
        each.fold(0, u64::saturating_add)
    }

    /// The demand above the capacity, summed over time and saturating. No task counts for more
    /// than `most_demand`.
    pub(super) fn violation(&self, values: &[i64], most_demand: i128) -> u64 {
        let mut changes = SmallVec::<[(i128, i128); 64]>::new();
        for (start, end, demand) in self.tasks.iter().filter_map(|task| task.usage(values)) {
            let demand = demand.min(most_demand);
            changes.extend([(start, demand), (end, -demand)]);
        }
        changes.sort_unstable();
        let mut excess = -i128::from(self.capacity.value(values));
        let mut total = i128::from(self.negativity(values));
        for pair in changes.windows(2) {
            excess += pair[0].1;
            total = total.saturating_add(excess.max(0).saturating_mul(pair[1].0 - pair[0].0));
        }
        total.try_into().unwrap_or(u64::MAX)
    }

    /// Whether no amount can be negative.
    pub(crate) fn has_settled_signs(&self, domains: &Domains) -> bool {
        self.signed.iter().all(|&var| domains.min(var) >= 0)
    }

    /// Cites all that keeps the tasks from occupying more than they now can.
    pub(crate) fn cite_extents(&self, why: &mut Why<'_>) {
        self.signed.iter().for_each(|&var| why.literal(Literal::AtLeast(var, 0)));
        for task in &self.tasks {
            if let Some(absence) = task.absence(why.domains) {
                why.literal(absence);
                continue;
            }
            if is_listed(why.domains, task.start) {
                why.domain(task.start);
            } else {
                why.min(task.start);
                why.max(task.start);
            }
            task.duration.var().into_iter().chain(task.demand.var()).for_each(|var| why.max(var));
        }
    }

    /// Whether the tasks fit even if each takes all that it can, at all times that it can. If so,
    /// it cites why.
    pub(super) fn is_entailed(&self, store: &mut Store) -> bool {
        let fits = self.has_settled_signs(store)
            && store.with_scratch(|store, changes| self.check_extents(store, changes)).is_ok();
        if fits {
            store.cite(|why| {
                self.capacity.var().into_iter().for_each(|var| why.min(var));
                self.cite_extents(why);
            });
        }
        fits
    }

    fn check_extents(&self, store: &mut Store, changes: &mut Vec<(i128, i64)>) -> Filtered {
        changes.clear();
        for task in self.tasks.iter().filter(|task| task.absence(store).is_none()) {
            let duration = i128::from(task.duration.bounds(store).1);
            let demand = task.demand.bounds(store).1;
            let mut occupy = |from, until| changes.extend([(from, demand), (until, -demand)]);
            let (first, last) = store.bounds(task.start);
            let mut from = i128::from(first);
            if is_listed(store, task.start) {
                let starts = || store.values(task.start).map(i128::from);
                for (start, next) in starts().zip(starts().skip(1)) {
                    if start + duration < next {
                        occupy(std::mem::replace(&mut from, next), start + duration);
                    }
                }
            }
            occupy(from, i128::from(last) + duration);
        }
        spend(store, self.tasks.len() + 2 * changes.len())?;
        changes.sort_unstable();
        let mut room = i128::from(self.capacity.bounds(store).0);
        changes.iter().try_for_each(|&(_, demand)| {
            room -= i128::from(demand);
            if room < 0 { Err(Failure) } else { Ok(()) }
        })
    }
}

fn is_listed(domains: &Domains, start: Var) -> bool {
    let ((min, max), size) = (domains.bounds(start), domains.size(start));
    size <= MOST_LISTED_STARTS && size <= max.abs_diff(min)
}
