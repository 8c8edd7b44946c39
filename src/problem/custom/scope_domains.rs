//! What a user's filter sees and narrows.

use std::fmt;
use std::ops::Range;

use crate::engine::{Failure, Store, Var};
use crate::model::TestFilter;
use crate::value::Codec;

/// The current domains of a [`Constraint`](crate::Constraint)'s variables, by position in its
/// scope.
///
/// A method that would leave a domain empty returns [`Failure`], to be passed on with `?`. A range of more
/// than 4,096 integers is stored as just its minimum and maximum, so removing a value between them has no
/// effect.
///
/// # Panics
///
/// Like a slice, on a position outside the scope or an index outside the state.
pub struct ScopeDomains<'a, V> {
    pub(super) store: &'a mut Store,
    pub(super) vars: &'a [Var],
    pub(super) codec: &'a Codec<V>,
    pub(super) state: Range<usize>,
    pub(super) by_test: TestFilter<'a>,
}

impl<V: Clone + Ord> ScopeDomains<'_, V> {
    fn var(&self, position: usize) -> Var {
        self.vars[position]
    }

    fn slot(&self, index: usize) -> usize {
        assert!(index < self.state.len(), "no word {index} in a state of {}", self.state.len());
        self.state.start + index
    }

    /// The number of positions in the scope.
    #[must_use]
    pub fn len(&self) -> usize {
        self.vars.len()
    }

    /// Whether the scope has no positions.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.vars.is_empty()
    }

    /// The number of remaining values.
    #[must_use]
    pub fn size(&self, position: usize) -> u64 {
        self.store.size(self.var(position))
    }

    /// The value, if only one remains.
    #[must_use]
    pub fn value(&self, position: usize) -> Option<V> {
        self.store.value(self.var(position)).map(|code| self.codec.decode(code))
    }

    /// The smallest remaining value.
    #[must_use]
    pub fn min(&self, position: usize) -> V {
        self.codec.decode(self.store.min(self.var(position)))
    }

    /// The largest remaining value.
    #[must_use]
    pub fn max(&self, position: usize) -> V {
        self.codec.decode(self.store.max(self.var(position)))
    }

    /// Whether the value remains.
    #[must_use]
    pub fn contains(&self, position: usize, value: &V) -> bool {
        self.store.contains(self.var(position), self.codec.encode_or_absent(value))
    }

    /// The remaining values, ascending. To remove some of them, use [`retain`](Self::retain).
    pub fn values(&self, position: usize) -> impl Iterator<Item = V> {
        self.store.values(self.var(position)).map(|code| self.codec.decode(code))
    }

    /// Removes a value.
    pub fn remove(&mut self, position: usize, value: &V) -> Result<(), Failure> {
        self.store.remove(self.var(position), self.codec.encode_or_absent(value))
    }

    /// Removes all values except this one.
    pub fn fix(&mut self, position: usize, value: &V) -> Result<(), Failure> {
        self.store.fix(self.var(position), self.codec.encode_or_absent(value))
    }

    /// Removes the values below `min`.
    pub fn set_min(&mut self, position: usize, min: &V) -> Result<(), Failure> {
        self.store.set_min_i128(self.var(position), self.codec.ceiling(min))
    }

    /// Removes the values above `max`.
    pub fn set_max(&mut self, position: usize, max: &V) -> Result<(), Failure> {
        self.store.set_max_i128(self.var(position), self.codec.floor(max))
    }

    /// Removes the values that fail the test. In a range that is stored as just its minimum and maximum,
    /// only the values near its ends are tested.
    pub fn retain(
        &mut self,
        position: usize,
        mut keep: impl FnMut(&V) -> bool,
    ) -> Result<(), Failure> {
        self.store.retain(self.var(position), |store, code| {
            // A search that must stop keeps the other values untested.
            store.meter.count_callback().is_err() || keep(&self.codec.decode(code))
        })
    }

    /// Filters by trying values on [`holds`](crate::Constraint::holds), and removing those that fail. With
    /// two variables, a value stays only if some value of the other variable goes with it (arc
    /// consistency). With any number, it tests the values of the last variable that is not yet fixed
    /// (forward checking).
    pub fn filter_by_test(&mut self) -> Result<(), Failure> {
        (self.by_test)(self.store)
    }

    /// A word of the [state](crate::Constraint::initial_state).
    #[must_use]
    pub fn state(&self, index: usize) -> u64 {
        self.store.state(self.slot(index))
    }

    /// Overwrites a word of the state until the search backtracks.
    pub fn set_state(&mut self, index: usize, word: u64) {
        self.store.set_state(self.slot(index), word);
    }

    /// Fails if the search has been canceled or is out of time. A filter that can run for long
    /// should call it now and then. The search then reports that it stopped.
    pub fn check_limits(&mut self) -> Result<(), Failure> {
        self.store.poll()
    }
}

impl<V> fmt::Debug for ScopeDomains<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ScopeDomains").field("len", &self.vars.len()).finish_non_exhaustive()
    }
}
