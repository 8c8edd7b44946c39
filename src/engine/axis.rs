//! The number line in either direction, so that one routine serves both bounds of a variable.

use super::{Domains, Filtered, Literal, Store, Var, fit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Forward,
    /// Every value is negated.
    Mirrored,
}

impl Axis {
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Mirrored];

    #[inline]
    pub(crate) fn reversed(self) -> Self {
        if self == Self::Forward { Self::Mirrored } else { Self::Forward }
    }

    /// Where a value lies on this axis.
    #[inline]
    pub(crate) fn place(self, value: i64) -> i128 {
        if self == Self::Forward { value.into() } else { -i128::from(value) }
    }

    #[inline]
    pub(crate) fn bounds(self, domains: &Domains, var: Var) -> (i128, i128) {
        let (min, max) = domains.bounds(var);
        let (first, last) = if self == Self::Forward { (min, max) } else { (max, min) };
        (self.place(first), self.place(last))
    }

    #[inline(always)]
    pub(crate) fn set_min(self, store: &mut Store, var: Var, bound: i128) -> Filtered {
        match self {
            Self::Forward => store.set_min_i128(var, bound),
            Self::Mirrored => store.set_max_i128(var, -bound),
        }
    }

    #[inline]
    pub(crate) fn set_max(self, store: &mut Store, var: Var, bound: i128) -> Filtered {
        self.reversed().set_min(store, var, -bound)
    }

    /// For a bound that holds. One beyond `i64` then says nothing, and neither does its clamp.
    #[inline]
    pub(crate) fn at_least(self, var: Var, bound: i128) -> Literal {
        let clamp = |bound: i128| fit::<i64, _>(bound.clamp(i64::MIN.into(), i64::MAX.into()));
        match self {
            Self::Forward => Literal::AtLeast(var, clamp(bound)),
            Self::Mirrored => Literal::AtMost(var, clamp(-bound)),
        }
    }

    /// For a bound that holds.
    #[inline]
    pub(crate) fn at_most(self, var: Var, bound: i128) -> Literal {
        self.reversed().at_least(var, -bound)
    }
}
