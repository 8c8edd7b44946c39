//! The values that a variable may take.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use crate::value::{Arithmetic, Integer, widen};

/// The values that a variable may take: a list of any values, or a range of integers.
///
/// Memory use depends on the number of values, not on how far apart they are. A range of more than 4,096
/// integers is stored as just its minimum and maximum, and the search splits it into parts instead of
/// trying each value. An empty domain makes the problem unsolvable.
///
/// ```
/// use arcwise::Domain;
///
/// let digits: Domain<u8> = (1..=9).into();
/// let sizes: Domain<&str> = ["small", "large"].into();
/// let letters: Domain<char> = ('a'..='z').into();
/// let squares: Domain<i32> = (1..=5).map(|n| n * n).collect();
/// ```
#[derive(Clone)]
pub struct Domain<V>(pub(super) Values<V>);

#[derive(Clone)]
pub(super) enum Values<V> {
    /// Ascending and distinct.
    List(SmallVec<[V; 4]>),
    /// Inclusive.
    Range(i128, i128, Arithmetic<V>),
}

impl<V> Domain<V> {
    /// Its values if it lists them. A range lists none.
    pub(super) fn listed(&self) -> &[V] {
        if let Values::List(values) = &self.0 { values } else { &[] }
    }
}

impl<V: Integer> From<RangeInclusive<V>> for Domain<V> {
    fn from(range: RangeInclusive<V>) -> Self {
        let (min, max) =
            if range.is_empty() { (1, 0) } else { (widen(*range.start()), widen(*range.end())) };
        Self(Values::Range(min, max, Arithmetic::new()))
    }
}

impl<V: Integer> From<Range<V>> for Domain<V> {
    fn from(range: Range<V>) -> Self {
        Self(Values::Range(widen(range.start), widen(range.end) - 1, Arithmetic::new()))
    }
}

/// The domain is stored as a list of all the characters in the range.
impl From<RangeInclusive<char>> for Domain<char> {
    fn from(range: RangeInclusive<char>) -> Self {
        range.collect()
    }
}

/// The domain is stored as a list of all the characters in the range.
impl From<Range<char>> for Domain<char> {
    fn from(range: Range<char>) -> Self {
        range.collect()
    }
}

impl<V: Ord> FromIterator<V> for Domain<V> {
    fn from_iter<I: IntoIterator<Item = V>>(values: I) -> Self {
        let mut values: SmallVec<[V; 4]> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Self(Values::List(values))
    }
}

impl<V: Ord, const N: usize> From<[V; N]> for Domain<V> {
    fn from(values: [V; N]) -> Self {
        values.into_iter().collect()
    }
}

impl<V: Ord> From<Vec<V>> for Domain<V> {
    fn from(values: Vec<V>) -> Self {
        values.into_iter().collect()
    }
}

impl<V: Clone + Ord> From<&[V]> for Domain<V> {
    fn from(values: &[V]) -> Self {
        values.iter().cloned().collect()
    }
}

impl<V: Clone + Ord> From<&Vec<V>> for Domain<V> {
    fn from(values: &Vec<V>) -> Self {
        values.as_slice().into()
    }
}

impl<V: fmt::Debug> fmt::Debug for Domain<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Values::List(values) => f.debug_set().entries(values).finish(),
            Values::Range(min, max, _) => write!(f, "{min}..={max}"),
        }
    }
}
