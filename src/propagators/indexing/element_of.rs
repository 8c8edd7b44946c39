//! `items[index] == result`, where the items are variables. Domain consistent.

use std::sync::Arc;

use super::element::keep_in_range;
use crate::engine::{
    Axis, Bound, Domains, Event, Failure, Filtered, Inequality, Literal, Member, Propagator,
    Schedule, Scope, Store, Var, Why, fit, scope_of,
};
use crate::propagators::Filter;
use crate::propagators::linear::Equal;
use crate::propagators::pruning::{Cursor, cite_absent, cite_apart, remove_where, share_a_value};

/// A search that may save effort reads and moves only the bounds of a result with more values.
const MOST_VALUES_THAT_PAY: u64 = if cfg!(test) { 3 } else { 64 };

pub(crate) struct ElementOf {
    pub(crate) items: Arc<[Var]>,
    pub(crate) index: Var,
    pub(crate) result: Var,
    scope: Scope,
}

/// The values of the result that no candidate is yet known to have: each word with its first value.
#[derive(Default)]
struct Doubtful(Vec<(i64, u64)>);

impl ElementOf {
    pub(crate) fn new(items: Arc<[Var]>, index: Var, result: Var) -> Self {
        let scope = scope_of(items.iter().copied().chain([index, result]));
        Self { items, index, result, scope }
    }

    /// The item of an index that is in range.
    #[inline]
    fn item(&self, index: i64) -> Var {
        self.items[fit::<usize, _>(index)]
    }

    #[inline]
    fn checked_item(&self, index: i64) -> Option<Var> {
        self.items.get(usize::try_from(index).ok()?).copied()
    }

    /// States that each item either cannot be chosen or, as `cite` says, is `harmless`.
    fn because_of_all(
        &self,
        store: &mut Store,
        harmless: impl Fn(&Domains, Var) -> bool,
        cite: impl Fn(&mut Why<'_>, Var),
    ) -> Filtered {
        let mut work = 0;
        store.because(|why| {
            let domains = why.domains;
            work = self.items.len();
            let items = self.items.iter().filter(|&&item| harmless(domains, item));
            items.for_each(|&item| cite(why, item));
            let others =
                (0..).zip(self.items.iter()).filter(|&(_, &item)| !harmless(domains, item));
            cite_absent(why, self.index, others.map(|(index, _)| index));
        });
        store.charge(work)
    }

    #[inline]
    fn minds_only_bounds(&self, store: &Store) -> bool {
        store.may_save_effort && store.size(self.result) > MOST_VALUES_THAT_PAY
    }

    /// Removes the indices whose items cannot equal the result, and returns the hull of the others.
    fn narrow_index(&self, store: &mut Store) -> Result<(i64, i64), Failure> {
        let minds_only_bounds = self.minds_only_bounds(store);
        remove_where(store, self.index, |store, index| {
            let (item, mut work) = (self.item(index), 1);
            let is_lost = if minds_only_bounds && !store.is_fixed(item) {
                let (own, wanted) = (store.bounds(item), store.bounds(self.result));
                own.1 < wanted.0 || wanted.1 < own.0
            } else {
                !share_a_value(store, item, self.result, &mut work)
            };
            if is_lost {
                store.because(|why| cite_apart(why, item, self.result));
            }
            store.charge(work).map(|()| is_lost)
        })?;
        store.charge(store.size(self.index) / 4)?;
        let (mut indices, mut hull) = (Cursor::new(store, self.index), (i64::MAX, i64::MIN));
        while let Some(index) = indices.next(store) {
            let (min, max) = store.bounds(self.item(index));
            hull = (hull.0.min(min), hull.1.max(max));
        }
        Ok(hull)
    }

    /// Lists the values of the result that no candidate has.
    fn find_unsupported(&self, store: &mut Store, words: &mut Vec<(i64, u64)>) -> Filtered {
        words.clear();
        let mut next = Some(store.min(self.result));
        while let Some(start) = next {
            words.push((start, store.window(self.result, start.into())));
            next = store.next_above(self.result, start.saturating_add(63));
        }
        let (mut indices, mut open) = (Cursor::new(store, self.index), words.len());
        while let Some(index) = indices.next(store).filter(|_| open > 0) {
            let item = self.item(index);
            let (min, max) = store.bounds(item);
            let first = words.partition_point(|word| word.0.saturating_add(63) < min);
            let mut work = 1;
            for (start, bits) in words[first..].iter_mut().take_while(|word| word.0 <= max) {
                work += 1;
                if *bits != 0 {
                    *bits &= !store.window(item, (*start).into());
                    open -= usize::from(*bits == 0);
                }
            }
            store.charge(work / 2)?;
        }
        Ok(())
    }

    /// Removes from inside the result the values that no candidate has. In a wide result, a run of
    /// them shares a reason.
    fn make_holes(&self, store: &mut Store, words: &mut Vec<(i64, u64)>) -> Filtered {
        self.find_unsupported(store, words)?;
        let longest = if store.is_word(self.result) { 1 } else { 64 };
        for &(start, mut bits) in &*words {
            while bits != 0 {
                let step = bits.trailing_zeros();
                let length = (bits >> step).trailing_ones().min(longest);
                let (first, mask) = (start + i64::from(step), !0 >> (64 - length));
                let run = first..=first + i64::from(length - 1);
                self.because_of_all(
                    store,
                    |domains, item| domains.window(item, first.into()) & mask == 0,
                    |why, item| cite_absent(why, item, run.clone()),
                )?;
                run.into_iter().try_for_each(|value| store.remove(self.result, value))?;
                bits ^= mask << step;
            }
        }
        Ok(())
    }

    /// Removes from the result the values that no candidate has.
    fn narrow_result(&self, store: &mut Store, (min, max): (i64, i64)) -> Filtered {
        for (axis, end) in Axis::BOTH.into_iter().zip([min, max]) {
            let least = axis.place(end);
            if least > axis.bounds(store, self.result).0 {
                self.because_of_all(
                    store,
                    |domains, item| axis.bounds(domains, item).0 >= least,
                    |why, item| why.literal(axis.at_least(item, least)),
                )?;
                axis.set_min(store, self.result, least)?;
            }
        }
        if store.is_interval(self.result)
            || store.is_fixed(self.result)
            || self.minds_only_bounds(store)
        {
            return Ok(());
        }
        store.with_scratch(|store, Doubtful(words): &mut Doubtful| self.make_holes(store, words))
    }
}

impl Propagator for ElementOf {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn inequalities(&self, domains: &Domains, _: Var, found: &mut Vec<Inequality>) {
        let chosen = domains.value(self.index).and_then(|index| self.checked_item(index));
        if let Some(item) = chosen.filter(|&item| item != self.result) {
            found.extend([1, -1].map(|sign| {
                Inequality::new([(item, sign), (self.result, -sign)], 0)
                    .given(domains, |why| why.domain(self.index))
            }));
        }
    }

    fn alternatives(&self, domains: &Domains, (pushed, is_max): Bound) -> Vec<Inequality> {
        let candidates = || domains.values(self.index).filter_map(|index| self.checked_item(index));
        if pushed != self.result || candidates().any(|item| item == pushed) {
            return Vec::new();
        }
        let sign = if is_max { 1 } else { -1 };
        let mut found =
            candidates().map(|item| Inequality::new([(pushed, sign), (item, -sign)], 0));
        let first = found.next().map(|first| first.given(domains, |why| why.domain(self.index)));
        first.into_iter().chain(found).collect()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        keep_in_range(store, self.index, self.items.len())?;
        if !store.is_fixed(self.index) {
            let hull = self.narrow_index(store)?;
            if !store.is_fixed(self.index) {
                return self.narrow_result(store, hull);
            }
        }
        let index = store.min(self.index);
        let [item, result] = [self.item(index), self.result].map(|var| Member { var, offset: 0 });
        let mark = store.premise_count();
        store.add_premises(|why| why.literal(Literal::Is(self.index, index)));
        store.forget_reason();
        Equal::new(item, result).propagate(store)?;
        store.truncate_premises(mark);
        Ok(())
    }
}

impl Filter for ElementOf {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let result = store.value(self.result);
        let is_result =
            |item| item == self.result || result.is_some() && store.value(item) == result;
        let is_entailed =
            store.values(self.index).all(|index| self.checked_item(index).is_some_and(is_result));
        if is_entailed {
            store.add_premises(|why| {
                let items = why.domains.values(self.index).map(|index| self.item(index));
                items.chain([self.index, self.result]).for_each(|var| why.domain(var));
            });
        }
        is_entailed
    }
}
