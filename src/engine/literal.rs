//! Statements about one variable: the unit of decisions, reasons and nogoods.

use super::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    /// The value is among these bits. Only for a variable that fits in a word.
    Within(Var, u64),
    AtLeast(Var, i64),
    AtMost(Var, i64),
    Is(Var, i64),
    IsNot(Var, i64),
}

impl Literal {
    #[inline]
    pub(crate) fn var(self) -> Var {
        let (Self::Within(var, _)
        | Self::AtLeast(var, _)
        | Self::AtMost(var, _)
        | Self::Is(var, _)
        | Self::IsNot(var, _)) = self;
        var
    }

    /// Whether a declared value makes it true. `base` is the value of bit 0, if it is about bits.
    #[inline]
    pub(crate) fn is_true_of(self, value: i64, base: i64) -> bool {
        match self {
            Self::Within(_, bits) => bits >> (value.wrapping_sub(base) & 63) & 1 != 0,
            Self::AtLeast(_, bound) => value >= bound,
            Self::AtMost(_, bound) => value <= bound,
            Self::Is(_, other) => value == other,
            Self::IsNot(_, other) => value != other,
        }
    }

    /// The opposite of a fact that some value breaks.
    #[inline]
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Within(var, bits) => Self::Within(var, !bits),
            Self::AtLeast(var, bound) => Self::AtMost(var, bound - 1),
            Self::AtMost(var, bound) => Self::AtLeast(var, bound + 1),
            Self::Is(var, value) => Self::IsNot(var, value),
            Self::IsNot(var, value) => Self::Is(var, value),
        }
    }
}
