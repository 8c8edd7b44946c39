//! The number line in either direction, so that one routine serves both bounds of a variable.

use crate::engine::{Domains, Fact, Filtered, Store, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Forward,
    /// Every value is negated.
    Mirrored,
}

impl Axis {
    pub(super) const BOTH: [Self; 2] = [Self::Forward, Self::Mirrored];

    #[inline]
    pub(super) fn reversed(self) -> Self {
        if self == Self::Forward { Self::Mirrored } else { Self::Forward }
    }

    /// Where a value lies on this axis.
    #[inline]
    pub(super) fn place(self, value: i64) -> i128 {
        if self == Self::Forward { value.into() } else { -i128::from(value) }
    }

    #[inline]
    pub(super) fn bounds(self, domains: &Domains, var: Var) -> (i128, i128) {
        let (min, max) = domains.bounds(var);
        let (first, last) = if self == Self::Forward { (min, max) } else { (max, min) };
        (self.place(first), self.place(last))
    }

    #[inline(always)]
    pub(super) fn set_min(self, store: &mut Store, var: Var, bound: i128) -> Filtered {
        match self {
            Self::Forward => store.set_min_i128(var, bound),
            Self::Mirrored => store.set_max_i128(var, -bound),
        }
    }

    #[inline]
    pub(super) fn set_max(self, store: &mut Store, var: Var, bound: i128) -> Filtered {
        self.reversed().set_min(store, var, -bound)
    }

    /// For a bound that holds. One beyond `i64` then says nothing, and neither does its clamp.
    #[inline]
    pub(super) fn at_least(self, var: Var, bound: i128) -> Fact {
        let clamp = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        match self {
            Self::Forward => Fact::AtLeast(var, clamp(bound)),
            Self::Mirrored => Fact::AtMost(var, clamp(-bound)),
        }
    }

    /// For a bound that holds.
    #[inline]
    pub(super) fn at_most(self, var: Var, bound: i128) -> Fact {
        self.reversed().at_least(var, -bound)
    }
}
