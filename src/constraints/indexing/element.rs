//! `constants[index] == result`. Domain consistent.

use crate::constraints::axis::Axis;
use crate::constraints::pruning::{remove_where, spend};
use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Propagator, Quota, Rule, Schedule, Scope,
    Store, Var, scope_of,
};

pub(crate) struct Element {
    pub(crate) constants: Vec<i64>,
    /// The distinct constants, ascending, each with its indices.
    places: Vec<(i64, Vec<i64>)>,
    pub(crate) index: Var,
    pub(crate) result: Var,
    scope: Scope,
}

/// Keeps an index below `length`.
pub(crate) fn keep_in_range(store: &mut Store, index: Var, length: usize) -> Filtered {
    store.because(|_| {});
    store.set_min(index, 0)?;
    store.set_max(index, length as i64 - 1)
}

/// How far `result` is from the item at `index`, or the index from the list.
pub(crate) fn distance_from_item<T>(
    items: &[T],
    index: i64,
    result: i64,
    value: impl Fn(&T) -> i64,
) -> u64 {
    match usize::try_from(index).ok().and_then(|index| items.get(index)) {
        Some(item) => value(item).abs_diff(result),
        None if index < 0 => index.unsigned_abs(),
        None => index as u64 - items.len() as u64 + 1,
    }
}

impl Element {
    pub(crate) fn new(constants: Vec<i64>, index: Var, result: Var) -> Self {
        let mut pairs: Vec<(i64, i64)> = constants.iter().copied().zip(0..).collect();
        pairs.sort_unstable();
        let groups = pairs.chunk_by(|a, b| a.0 == b.0);
        let places = groups.map(|same| (same[0].0, same.iter().map(|pair| pair.1).collect()));
        Self {
            constants,
            places: places.collect(),
            index,
            result,
            scope: scope_of([index, result]),
        }
    }

    /// Whether none of the indices remains. If so, that is stated as the reason.
    fn are_gone(&self, store: &mut Store, indices: &[i64]) -> bool {
        let gone = !indices.iter().any(|&index| store.contains(self.index, index));
        if gone {
            store.because(|why| {
                indices.iter().for_each(|&i| why.literal(Literal::IsNot(self.index, i)))
            });
        }
        gone
    }

    /// Moves a bound of the result to the first constant that has an index left.
    fn advance<'a>(
        &self,
        store: &mut Store,
        axis: Axis,
        places: impl Iterator<Item = &'a (i64, Vec<i64>)>,
    ) -> Filtered {
        let because_of_bound = |store: &mut Store| {
            let min = axis.bounds(store, self.result).0;
            store.because(|why| why.literal(axis.at_least(self.result, min)));
        };
        for (value, indices) in places {
            if axis.bounds(store, self.result).0 > axis.place(*value) {
                continue;
            }
            because_of_bound(store);
            axis.set_min(store, self.result, axis.place(*value))?;
            if !self.are_gone(store, indices) {
                return Ok(());
            }
            store.remove(self.result, *value)?;
        }
        because_of_bound(store);
        Err(Failure)
    }
}

impl Propagator for Element {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        keep_in_range(store, self.index, self.constants.len())?;
        spend(store, self.constants.len())?;
        remove_where(store, self.index, |store, index| {
            let value = self.constants[index as usize];
            let is_lost = !store.contains(self.result, value);
            if is_lost {
                store.because(|why| why.literal(Literal::IsNot(self.result, value)));
            }
            Ok(is_lost)
        })?;
        if store.is_interval(self.result) {
            self.advance(store, Axis::Forward, self.places.iter())?;
            return self.advance(store, Axis::Mirrored, self.places.iter().rev());
        }
        remove_where(store, self.result, |store, value| {
            let place = self.places.binary_search_by_key(&value, |place| place.0);
            Ok(self.are_gone(store, place.map_or(&[], |place| &self.places[place].1)))
        })
    }
}

impl Rule for Element {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let (index, result) = (values[self.index as usize], values[self.result as usize]);
        distance_from_item(&self.constants, index, result, |&constant| constant)
    }

    fn quotas(&self, declared: &Declarations) -> Vec<Quota> {
        let items = (0..).zip(&self.constants).map(|(at, &item)| (self.index, at, item.into()));
        let results = declared[self.result].values();
        let results = results.map(|value| (self.result, value, -i128::from(value)));
        vec![Quota { entries: items.chain(results).collect(), least: 0, most: 0 }]
    }
}
