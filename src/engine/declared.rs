//! What a model declares before any search: the initial domains and constraint state.

use std::sync::Arc;

use super::domains::Shape;
use super::{Literal, Meter, Stop, Var, fit, odometer};

/// A variable's initial values. Never empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

    /// The work of reading it whole.
    pub(crate) fn work(&self) -> usize {
        match self {
            Self::Range(..) => 4,
            Self::List(values) => 4 + values.len() / 2,
        }
    }

    /// The value with `index` smaller ones.
    pub(crate) fn nth(&self, index: u64) -> i64 {
        odometer::tick(1);
        match self {
            Self::Range(min, _) => min.wrapping_add_unsigned(index),
            Self::List(values) => values[fit::<usize, _>(index)],
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = i64> {
        (0..self.size()).map(|index| self.nth(index))
    }

    /// How many values are smaller than this one, if it is among them.
    pub(crate) fn position(&self, value: i64) -> Option<usize> {
        match self {
            Self::Range(min, _) => value.abs_diff(*min).try_into().ok().filter(|_| self.has(value)),
            Self::List(values) => values.binary_search(&value).ok(),
        }
    }

    pub(crate) fn has(&self, value: i64) -> bool {
        match self {
            Self::Range(min, max) => (*min..=*max).contains(&value),
            Self::List(values) => values.binary_search(&value).is_ok(),
        }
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
        self.word_base().map_or(0, |base| match self {
            Self::Range(min, max) => !0 >> (63 - (max - min)) << (min - base),
            Self::List(values) => values.iter().fold(0, |bits, value| bits | 1 << (value - base)),
        })
    }
}

/// The variables of a model and the undoable state of its constraints.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub(crate) domains: Vec<Declared>,
    /// The number of the user's variables. The hidden ones follow them.
    pub(crate) visible: usize,

    /// The variables declared without values. Each has a stand-in in `domains`.
    pub(crate) empty: Vec<Var>,
    /// Ranges that a search holds as bounds although they are short enough for a bitset.
    pub(crate) coarse: fixedbitset::FixedBitSet,
    pub(crate) state: Vec<u64>,
}

impl Declarations {
    pub(crate) fn copy(&self, meter: &mut Meter) -> Result<Self, Stop> {
        let (domains, state) = (meter.copy(&self.domains)?, meter.copy(&self.state)?);
        Ok(Self { domains, state, empty: self.empty.clone(), coarse: self.coarse.clone(), ..*self })
    }

    /// The number of words in which the domains and the state are laid out.
    pub(super) fn words(&self, meter: &mut Meter) -> Result<usize, Stop> {
        let mut words = self.state.len() as u64;
        for (var, domain) in self.domains.iter().enumerate() {
            meter.charge(1)?;
            let dense = domain.max().abs_diff(domain.min()) / 64 + 1;
            words += match domain {
                _ if domain.word_base().is_some() => 1,
                _ if domain.is_interval() || self.coarse.contains(var) => 3,
                _ if dense > domain.size() => 3 + domain.size().div_ceil(64),
                _ => 3 + dense,
            };
        }
        Ok(words.try_into().unwrap_or(usize::MAX))
    }
    pub(crate) fn add_variable(&mut self, domain: Option<Declared>) -> Var {
        let var = fit(self.domains.len());
        self.empty.extend(domain.is_none().then_some(var));
        self.domains.push(domain.unwrap_or(Declared::Range(0, 0)));
        var
    }

    /// The same literal, as bits if its variable fits in a word.
    pub(crate) fn normalized(&self, literal: Literal) -> Literal {
        self[literal.var()]
            .word_base()
            .map_or(literal, |base| Shape::word(base).normalized(literal))
    }

    /// Whether a normalized literal is true of every declared value, or of none.
    pub(crate) fn truth(&self, literal: Literal) -> Option<bool> {
        let domain = &self[literal.var()];
        let (always, sometimes) = match literal {
            Literal::Within(_, bits) => {
                (domain.word_bits() & !bits == 0, domain.word_bits() & bits != 0)
            }
            Literal::AtLeast(_, bound) => (domain.min() >= bound, domain.max() >= bound),
            Literal::AtMost(_, bound) => (domain.max() <= bound, domain.min() <= bound),
            Literal::Is(_, value) => (false, domain.has(value)),
            Literal::IsNot(_, value) => (!domain.has(value), true),
        };
        (always == sometimes).then_some(always)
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
        odometer::tick(1);
        &self.domains[var as usize]
    }
}
