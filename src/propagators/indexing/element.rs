//! `result` is the constant that `index` is the key of. Domain consistent.

use std::sync::Arc;

use crate::engine::{
    Axis, Domains, Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var, fit, scope_of,
};
use crate::model::Mapping;
use crate::propagators::Filter;
use crate::propagators::pruning::{Cursor, cite_absent, remove_where};

/// So many words of marks lie on the stack, which is quicker than borrowing a buffer.
const WORDS_ON_STACK: usize = if cfg!(test) { 0 } else { 4 };

pub(crate) struct Element {
    mapping: Arc<Mapping>,
    pub(crate) index: Var,
    pub(crate) result: Var,
    scope: Scope,
}

/// A bit for each rank.
#[derive(Default)]
struct Marks(Vec<u64>);

/// Keeps an index below `length`.
pub(crate) fn keep_in_range(store: &mut Store, index: Var, length: usize) -> Filtered {
    store.because(|_| {});
    store.set_min(index, 0)?;
    store.set_max(index, length as i64 - 1)
}

impl Element {
    pub(crate) fn new(mapping: Arc<Mapping>, index: Var, result: Var) -> Self {
        Self { mapping, index, result, scope: scope_of([index, result]) }
    }

    #[inline]
    fn keys_of(&self, rank: usize) -> &[i64] {
        &self.mapping.keys[fit(rank)]
    }

    #[inline]
    fn has_key(&self, domains: &Domains, rank: usize) -> bool {
        self.keys_of(rank).iter().any(|&key| domains.contains(self.index, key))
    }

    /// Removes the keys whose constants have gone, and marks the ranks of the others.
    #[inline]
    fn narrow_index(&self, store: &mut Store, marks: &mut [u64]) -> Filtered {
        store.charge(store.size(self.index))?;
        let mut keys = Cursor::new(store, self.index);
        while let Some(key) = keys.next(store) {
            let position = self.mapping.position(key);
            match position.filter(|&at| store.contains(self.result, self.mapping.pairs[at].1)) {
                Some(at) => {
                    marks[self.mapping.ranks[at] as usize / 64] |=
                        1 << (self.mapping.ranks[at] % 64)
                }
                None => {
                    let constant = position.map(|at| self.mapping.pairs[at].1);
                    store.because(|why| cite_absent(why, self.result, constant));
                    store.remove(self.index, key)?;
                }
            }
        }
        Ok(())
    }

    /// Moves a bound of the index to the first key whose constant remains.
    fn advance_index(&self, store: &mut Store, axis: Axis) -> Filtered {
        let (min, max) = store.bounds(self.index);
        let inside = &self.mapping.pairs[self.mapping.pairs.partition_point(|pair| pair.0 < min)..];
        let inside = &inside[..inside.partition_point(|pair| pair.0 <= max)];
        let nth = |step| inside[if axis == Axis::Forward { step } else { inside.len() - 1 - step }];
        let first = (0..inside.len()).find(|&step| store.contains(self.result, nth(step).1));
        let passed = first.unwrap_or(inside.len());
        let (old, last) = axis.bounds(store, self.index);
        let new = first.map_or(last + 1, |step| axis.place(nth(step).0));
        if new == old {
            return Ok(());
        }
        store.charge(passed)?;
        store.because(|why| {
            why.literal(axis.at_least(self.index, old));
            if first.is_none() {
                why.literal(axis.at_most(self.index, last));
            }
            cite_absent(why, self.result, (0..passed).map(|step| nth(step).1));
        });
        first.ok_or(Failure)?;
        axis.set_min(store, self.index, new)
    }

    /// Moves a bound of the result to the first of its values that has a key left.
    fn advance_result(&self, store: &mut Store, axis: Axis) -> Filtered {
        let (min, max) = store.bounds(self.result);
        let (start, count) = if axis == Axis::Forward {
            let start = self.mapping.constants.partition_point(|&constant| constant < min);
            (start, self.mapping.constants.len() - start)
        } else {
            let count = self.mapping.constants.partition_point(|&constant| constant <= max);
            (count.wrapping_sub(1), count)
        };
        let nth = |step| if axis == Axis::Forward { start + step } else { start - step };
        let mut work = 0;
        let passed = (0..count).position(|step| {
            work += self.keys_of(nth(step)).len();
            store.contains(self.result, self.mapping.constants[nth(step)])
                && self.has_key(store, nth(step))
        });
        store.charge(work / 2)?;
        let old = axis.bounds(store, self.result).0;
        let new = passed.map(|step| axis.place(self.mapping.constants[nth(step)]));
        if new == Some(old) {
            return Ok(());
        }
        store.because(|why| {
            let (domains, steps) = (why.domains, passed.unwrap_or(count));
            if count < self.mapping.constants.len() {
                let behind = if axis == Axis::Forward { start - 1 } else { count };
                why.literal(
                    axis.at_least(self.result, axis.place(self.mapping.constants[behind]) + 1),
                );
            }
            // An interval cannot lose a key from inside, and then the constant's absence serves.
            let ranks = (0..steps).map(nth);
            let keyed = ranks.clone().filter(|&rank| self.has_key(domains, rank));
            cite_absent(why, self.result, keyed.map(|rank| self.mapping.constants[rank]));
            let keys = ranks.flat_map(|rank| self.keys_of(rank)).copied();
            cite_absent(why, self.index, keys.filter(|&key| !domains.contains(self.index, key)));
        });
        axis.set_min(store, self.result, new.ok_or(Failure)?)
    }

    /// Removes from inside the result the values without a key.
    fn make_holes(&self, store: &mut Store, has_key: impl Fn(&Store, usize) -> bool) -> Filtered {
        store.charge(store.size(self.result))?;
        let mut rank = 0;
        remove_where(store, self.result, |store, value| {
            if self.mapping.constants.get(rank).is_some_and(|&constant| constant < value) {
                rank +=
                    self.mapping.constants[rank..].partition_point(|&constant| constant < value);
            }
            let is_listed = self.mapping.constants.get(rank) == Some(&value);
            if is_listed && has_key(store, rank) {
                rank += 1;
                return Ok(false);
            }
            let keys = if is_listed { self.keys_of(rank) } else { &[] };
            store.because(|why| cite_absent(why, self.index, keys.iter().copied()));
            Ok(true)
        })
    }

    #[inline]
    fn filter_with(&self, store: &mut Store, marks: &mut [u64]) -> Filtered {
        self.narrow_index(store, marks)?;
        let count: u32 = marks.iter().map(|word| word.count_ones()).sum();
        if u64::from(count) == store.size(self.result) {
            return Ok(());
        }
        if !store.is_word(self.result) {
            if let Some(position) =
                store.value(self.index).and_then(|key| self.mapping.position(key))
            {
                store.because(|why| why.domain(self.index));
                return store.fix(self.result, self.mapping.pairs[position].1);
            }
            Axis::BOTH.into_iter().try_for_each(|axis| self.advance_result(store, axis))?;
            if store.is_interval(self.result) || u64::from(count) == store.size(self.result) {
                return Ok(());
            }
        }
        self.make_holes(store, |_, rank| marks[rank / 64] >> (rank % 64) & 1 != 0)
    }

    /// For a variable that is both the index and the result.
    fn keep_fixed_points(&self, store: &mut Store) -> Filtered {
        Axis::BOTH.into_iter().try_for_each(|axis| self.advance_index(store, axis))?;
        store.because(|_| {});
        store.retain(self.index, |store, key| {
            store.meter.add(1);
            self.mapping.position(key).is_some_and(|position| self.mapping.pairs[position].1 == key)
        })
    }

    /// For an index that is held as bounds.
    fn filter_bounds(&self, store: &mut Store) -> Filtered {
        Axis::BOTH.into_iter().try_for_each(|axis| self.advance_index(store, axis))?;
        Axis::BOTH.into_iter().try_for_each(|axis| self.advance_result(store, axis))?;
        if store.is_interval(self.result) {
            return Ok(());
        }
        store.charge(self.mapping.pairs.len() / 2)?;
        self.make_holes(store, |store, rank| self.has_key(store, rank))
    }
}

impl Propagator for Element {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(self.index != self.result)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.index == self.result {
            return self.keep_fixed_points(store);
        }
        if store.is_interval(self.index) {
            return self.filter_bounds(store);
        }
        let words = self.mapping.constants.len().div_ceil(64);
        if let Some(marks) = [0; WORDS_ON_STACK].get_mut(..words) {
            return self.filter_with(store, marks);
        }
        store.with_scratch(|store, Marks(marks): &mut Marks| {
            marks.clear();
            marks.resize(words, 0);
            self.filter_with(store, marks)
        })
    }
}

impl Filter for Element {}
