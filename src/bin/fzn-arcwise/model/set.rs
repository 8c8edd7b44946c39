//! Sets of integers, as FlatZinc writes them: a range or a list.

use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Set {
    pub(crate) min: i64,
    pub(crate) max: i64,
    /// Whether the lower and the upper end are yet to be bounded. They are then those of `i64`.
    pub(super) open: [bool; 2],
    /// Ascending. Only those within the bounds count, and the bounds are among them.
    values: Option<Arc<[i64]>>,
}

impl Set {
    pub(crate) const ALL: Self =
        Self { min: i64::MIN, max: i64::MAX, open: [true; 2], values: None };
    pub(crate) const EMPTY: Self = Self::range(1, 0);

    pub(crate) const fn range(min: i64, max: i64) -> Self {
        Self { min, max, open: [false; 2], values: None }
    }

    pub(crate) fn at_least(min: i128) -> Self {
        let min = i64::try_from(min.max(i64::MIN.into()));
        min.map_or(Self::EMPTY, |min| Self { min, open: [false, true], ..Self::ALL })
    }

    pub(crate) fn at_most(max: i128) -> Self {
        let max = i64::try_from(max.min(i64::MAX.into()));
        max.map_or(Self::EMPTY, |max| Self { max, open: [true, false], ..Self::ALL })
    }

    pub(crate) fn of(mut values: Vec<i64>) -> Self {
        values.sort_unstable();
        values.dedup();
        let (Some(&min), Some(&max)) = (values.first(), values.last()) else { return Self::EMPTY };
        let has_holes = max.abs_diff(min) >= values.len() as u64;
        Self { values: has_holes.then(|| values.into()), ..Self::range(min, max) }
    }

    /// The values, unless it is a range.
    pub(crate) fn listed(&self) -> Option<&[i64]> {
        let values = self.values.as_deref()?;
        let values = &values[values.partition_point(|&value| value < self.min)..];
        Some(&values[..values.partition_point(|&value| value <= self.max)])
    }

    /// How many values it stores that no other set does.
    pub(super) fn unshared(&self) -> usize {
        let own = self.values.as_ref().filter(|values| Arc::strong_count(values) == 1);
        own.map_or(0, |values| values.len())
    }

    /// The number of values, saturating.
    pub(crate) fn size(&self) -> usize {
        let span = (i128::from(self.max) - i128::from(self.min) + 1).max(0);
        self.listed().map_or_else(|| span.try_into().unwrap_or(usize::MAX), <[_]>::len)
    }

    /// Ascending.
    pub(crate) fn values(&self) -> impl Iterator<Item = i64> {
        let range = self.values.is_none().then_some(self.min..=self.max);
        self.listed().into_iter().flatten().copied().chain(range.into_iter().flatten())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.min > self.max
    }

    pub(crate) fn contains(&self, value: i64) -> bool {
        (self.min..=self.max).contains(&value)
            && self.values.as_ref().is_none_or(|values| values.binary_search(&value).is_ok())
    }

    /// Subtracts from each value, saturating.
    pub(super) fn minus(&self, amount: i64) -> Self {
        if amount == 0 || self.is_empty() {
            return self.clone();
        }
        let lower = |value: &i64| value.saturating_sub(amount);
        let values = self.listed().map(|values| values.iter().map(lower).collect());
        Self { min: lower(&self.min), max: lower(&self.max), open: self.open, values }
    }

    pub(super) fn intersect(&mut self, other: &Self) {
        (self.min, self.max) = (self.min.max(other.min), self.max.min(other.max));
        self.open = [0, 1].map(|end| self.open[end] && other.open[end]);
        if self.values.is_none() {
            self.values.clone_from(&other.values);
        } else if let (Some(own), Some(_)) = (self.listed(), &other.values) {
            *self = Self::of(own.iter().copied().filter(|&value| other.contains(value)).collect());
        }
        match self.listed() {
            Some([]) => *self = Self::EMPTY,
            Some(values) => (self.min, self.max) = (values[0], values[values.len() - 1]),
            None => {}
        }
    }
}
