//! What a model declares before any search: the initial domains and constraint state.

use std::sync::Arc;

use super::{Definitions, Var};

/// A variable's initial values. Never empty.
#[derive(Clone, Debug)]
pub(crate) enum Declared {
    Range(i64, i64),
    /// Ascending and distinct.
    List(Arc<[i64]>),
}

impl Declared {
    /// A longer range is held as its bounds alone. Unit tests need intervals that brute force can
    /// cover.
    const LONGEST_BITSET_RANGE: u64 = if cfg!(test) { 5 } else { 4096 };

    pub(crate) fn min(&self) -> i64 {
        match self {
            Self::Range(min, _) => *min,
            Self::List(values) => values[0],
        }
    }

    pub(crate) fn max(&self) -> i64 {
        match self {
            Self::Range(_, max) => *max,
            Self::List(values) => values[values.len() - 1],
        }
    }

    /// The number of values, saturating.
    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::Range(min, max) => max.abs_diff(*min).saturating_add(1),
            Self::List(values) => values.len() as u64,
        }
    }

    /// The value with `index` smaller ones.
    pub(crate) fn nth(&self, index: u64) -> i64 {
        match self {
            Self::Range(min, _) => min.wrapping_add_unsigned(index),
            Self::List(values) => values[index as usize],
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = i64> {
        (0..self.size()).map(|index| self.nth(index))
    }

    /// Whether only the bounds are kept, so that no inner value can be removed.
    pub(crate) fn is_interval(&self) -> bool {
        matches!(self, Self::Range(..)) && self.size() > Self::LONGEST_BITSET_RANGE
    }

    /// The value of bit 0, if the domain fits in one word. It is 0 where possible, so that a bit
    /// means the same value in most variables.
    pub(crate) fn word_base(&self) -> Option<i64> {
        let (min, max) = (self.min(), self.max());
        let base = if min >= 0 && max < 64 { 0 } else { min };
        (max.abs_diff(base) < 64 && !self.is_interval()).then_some(base)
    }

    /// The values as bits from [`word_base`](Self::word_base) on, or zero if there is no such base.
    pub(crate) fn word_bits(&self) -> u64 {
        self.word_base()
            .map_or(0, |base| self.values().fold(0, |bits, value| bits | 1 << (value - base)))
    }
}

/// The variables of a model and the undoable state of its constraints.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub(crate) domains: Vec<Declared>,
    /// The number of the user's variables. The hidden ones follow them.
    pub(crate) visible: usize,
    pub(crate) definitions: Arc<Definitions>,
    /// The variables declared without values. Each has a stand-in in `domains`.
    pub(crate) empty: Vec<Var>,
    pub(super) state: Vec<u64>,
}

impl Declarations {
    pub(crate) fn add_variable(&mut self, domain: Option<Declared>) -> Var {
        let var = self.domains.len() as Var;
        self.empty.extend(domain.is_none().then_some(var));
        self.domains.push(domain.unwrap_or(Declared::Range(0, 0)));
        var
    }

    /// Reserves words that backtracking restores, and returns the slot of the first.
    pub(crate) fn add_state(&mut self, initial: impl IntoIterator<Item = u64>) -> usize {
        let first = self.state.len();
        self.state.extend(initial);
        first
    }
}

impl std::ops::Index<Var> for Declarations {
    type Output = Declared;

    fn index(&self, var: Var) -> &Declared {
        &self.domains[var as usize]
    }
}
