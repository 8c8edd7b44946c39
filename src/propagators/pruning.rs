//! Ways to prune that serve every kind of domain.

use crate::engine::{Axis, Domains, Failure, Filtered, Literal, Store, Var, Why, ones};

/// The smallest value of the domain that is at least `value`.
#[inline]
pub(super) fn next_from(domains: &Domains, var: Var, value: i64) -> Option<i64> {
    value.checked_sub(1).map_or(Some(domains.min(var)), |below| domains.next_above(var, below))
}

/// Walks up a domain a word at a time, without borrowing it. If the domain shrinks meanwhile, it
/// may yield values that have gone.
pub(super) struct Cursor {
    var: Var,
    /// The values to come among the 64 from `start` on.
    start: i64,
    bits: u64,
    /// How far past `start` the walk has read.
    reach: i64,
}

impl Cursor {
    #[inline]
    pub(super) fn new(domains: &Domains, var: Var) -> Self {
        let (start, max) = domains.bounds(var);
        // Words of a sparse domain hold too little to be worth reading.
        if domains.is_word(var) || max.abs_diff(start) / 16 < domains.size(var) {
            Self { var, start, bits: domains.window(var, start.into()), reach: 63 }
        } else {
            Self { var, start, bits: 1, reach: 0 }
        }
    }

    #[inline]
    pub(super) fn next(&mut self, domains: &Domains) -> Option<i64> {
        if self.bits == 0 {
            self.start = domains.next_above(self.var, self.start.saturating_add(self.reach))?;
            self.bits =
                if self.reach == 0 { 1 } else { domains.window(self.var, self.start.into()) };
        }
        let value = self.start + i64::from(self.bits.trailing_zeros());
        self.bits &= self.bits - 1;
        Some(value)
    }
}

/// The values as bits of a variable that fits in a word.
#[inline]
pub(super) fn bits_of(domains: &Domains, var: Var, values: impl IntoIterator<Item = i64>) -> u64 {
    values.into_iter().fold(0, |all, value| match domains.normalized(Literal::Is(var, value)) {
        Literal::Within(_, bit) => all | bit,
        _ => unreachable!("a literal on a word is a set of bits"),
    })
}

/// Cites that a variable lacks all of `values`, in few literals: one for a variable that fits in a
/// word, and for any other one for all that lie beyond each bound.
pub(super) fn cite_absent(why: &mut Why<'_>, var: Var, values: impl IntoIterator<Item = i64>) {
    let domains = why.domains;
    if domains.is_word(var) {
        let bits = !bits_of(domains, var, values);
        if bits != !0 {
            why.literal(Literal::Within(var, bits));
        }
        return;
    }
    let (min, max) = domains.bounds(var);
    let (mut below, mut above, mut count) = (None, None, 0);
    for value in values {
        count += 1;
        if value < min {
            below = below.max(Some(value));
        } else if value > max {
            above = Some(above.map_or(value, |above: i64| above.min(value)));
        } else {
            why.literal(Literal::IsNot(var, value));
        }
    }
    match (below, above) {
        (Some(value), None) | (None, Some(value)) if count == 1 && !domains.is_interval(var) => {
            why.literal(Literal::IsNot(var, value));
        }
        (Some(_), Some(_)) if min == max && !domains.is_interval(var) => {
            why.literal(Literal::Is(var, min));
        }
        _ => {
            below.into_iter().for_each(|value| why.literal(Literal::AtLeast(var, value + 1)));
            above.into_iter().for_each(|value| why.literal(Literal::AtMost(var, value - 1)));
        }
    }
}

/// Adds the steps that it takes to `work`.
#[inline]
pub(super) fn share_a_value(domains: &Domains, a: Var, b: Var, work: &mut u64) -> bool {
    let (min, max) = domains.bounds(a);
    if domains.is_word(a) {
        return domains.window(a, min.into()) & domains.window(b, min.into()) != 0;
    }
    if domains.contains(b, min) {
        return true;
    }
    if min == max {
        return false;
    }
    let mut next = Some(min);
    while let Some(value) = next {
        *work += 1;
        match next_from(domains, b, value) {
            Some(other) if other != value => next = next_from(domains, a, other),
            other => return other.is_some(),
        }
    }
    false
}

/// Cites why two variables share no value.
pub(super) fn cite_apart(why: &mut Why<'_>, a: Var, b: Var) {
    let domains = why.domains;
    for (one, other) in [(a, b), (b, a)] {
        if domains.max(one) < domains.min(other) && !(domains.is_word(a) && domains.is_word(b)) {
            why.max(one);
            return why.literal(Literal::AtLeast(other, domains.max(one) + 1));
        }
    }
    let is_smaller =
        domains.is_interval(b) || !domains.is_interval(a) && domains.size(a) <= domains.size(b);
    let (few, many) = if is_smaller { (a, b) } else { (b, a) };
    why.domain(few);
    cite_absent(why, many, domains.values(few));
}

/// Removes the values that the test rejects, each at once, so that the test can state its reason.
/// An interval loses them only at its ends, where the caller must know them to be few.
#[inline]
pub(super) fn remove_where(
    store: &mut Store,
    var: Var,
    mut rejects: impl FnMut(&mut Store, i64) -> Result<bool, Failure>,
) -> Filtered {
    let is_interval = store.is_interval(var);
    let mut values = Cursor::new(store, var);
    while let Some(value) = values.next(store) {
        if rejects(store, value)? {
            store.remove(var, value)?;
        } else if is_interval {
            break;
        }
    }
    while is_interval && rejects(store, store.max(var))? {
        store.remove(var, store.max(var))?;
    }
    Ok(())
}

/// Keeps the values of a bitset that are `wanted`, which gives the 64 from a value on as bits.
#[inline]
pub(super) fn keep_windows(
    store: &mut Store,
    var: Var,
    wanted: impl Fn(&Domains, i128) -> u64,
    cite: impl Fn(&mut Why<'_>, i64),
) -> Filtered {
    store.meter.add(store.size(var) / 32);
    if store.is_word(var) && !store.explains() {
        let base = store.end_of_bits(var, 1, false);
        return store.keep_bits(var, wanted(store, base.into()));
    }
    let mut next = Some(store.min(var));
    while let Some(start) = next {
        for step in ones(store.window(var, start.into()) & !wanted(store, start.into())) {
            let value = start + i64::from(step);
            store.because(|why| cite(why, value));
            store.remove(var, value)?;
        }
        next = store.next_above(var, start.saturating_add(63));
    }
    Ok(())
}

/// Keeps only `values`, which ascend, are distinct and are all in the domain. An interval keeps
/// what lies between them.
pub(super) fn keep_only(store: &mut Store, var: Var, values: &[i64]) -> Filtered {
    match *values {
        [] => Err(Failure),
        _ if values.len() as u64 == store.size(var) => Ok(()),
        [only] => store.fix(var, only),
        [first, .., last] => {
            store.set_min(var, first)?;
            store.set_max(var, last)?;
            if store.is_interval(var) {
                return Ok(());
            }
            store.charge(store.size(var))?;
            store.retain(var, |_, value| values.binary_search(&value).is_ok())
        }
    }
}

/// Like [`keep_only`], with a reason for each removal. `lost`, which ascends too, are values of the
/// domain that `explain` states a reason for one by one. Given `None`, it states why no value can
/// be taken that is in neither list.
pub(super) fn keep_explained(
    store: &mut Store,
    var: Var,
    kept: &[i64],
    lost: &[i64],
    mut explain: impl FnMut(&mut Store, Option<i64>) -> Filtered,
) -> Filtered {
    if !store.is_interval(var) {
        for &value in lost {
            explain(store, Some(value))?;
            store.remove(var, value)?;
        }
        if store.size(var) == kept.len() as u64 {
            return Ok(());
        }
        store.charge(store.size(var))?;
        explain(store, None)?;
        return store.retain(var, |_, value| kept.binary_search(&value).is_ok());
    }
    for axis in Axis::BOTH {
        loop {
            store.charge(1)?;
            let (min, max) = store.bounds(var);
            let end = if axis == Axis::Forward { min } else { max };
            if kept.binary_search(&end).is_ok() {
                break;
            }
            if lost.binary_search(&end).is_ok() {
                explain(store, Some(end))?;
                store.remove(var, end)?;
                continue;
            }
            let ahead = |list: &[i64]| {
                let (below, above) = list.split_at(list.partition_point(|&value| value < end));
                if axis == Axis::Forward { above.first() } else { below.last() }.copied()
            };
            let next = ahead(kept).into_iter().chain(ahead(lost)).map(|v| axis.place(v)).min();
            // The step goes no further than the other bound, beyond which the lists say nothing.
            let (mark, beyond) = (store.premise_count(), axis.bounds(store, var).1 + 1);
            store.add_premises(|why| why.literal(axis.at_least(var, axis.place(end))));
            explain(store, None)?;
            store.truncate_premises(mark);
            axis.set_min(store, var, next.map_or(beyond, |next| next.min(beyond)))?;
        }
    }
    Ok(())
}
