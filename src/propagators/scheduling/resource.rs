//! What the filters of all resources share: the checks that need no sweep over time, and entailment.

use crate::engine::{Domains, Failure, Filtered, Literal, Store, Var, Why};
use crate::model::Resource;

/// A start with holes and up to this many values is taken value by value to show entailment.
const MOST_LISTED_STARTS: u64 = if cfg!(test) { 3 } else { 64 };

impl Resource {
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
            store.add_premises(|why| {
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
        store.charge(self.tasks.len() + 2 * changes.len())?;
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
