//! The operations of integer arithmetic that are not linear.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Product,
    /// It rounds toward zero.
    Quotient,
    /// It has the sign of the dividend.
    Remainder,
    /// A negative exponent divides 1 by the power, rounding toward zero.
    Power,
}

/// The power of two numbers that are not negative, or 2^64 if it is more.
pub(crate) fn saturating_power(base: i128, exponent: i128) -> i128 {
    base.saturating_pow(exponent.try_into().unwrap_or(u32::MAX)).min(1 << 64)
}

impl Operator {
    /// `None` where it is undefined. A result beyond `i64` may be any that is beyond it too.
    #[inline(always)]
    pub(crate) fn apply(self, a: i64, b: i64) -> Option<i128> {
        match self {
            Self::Product => Some(i128::from(a) * i128::from(b)),
            Self::Quotient if b == -1 => Some(-i128::from(a)),
            Self::Quotient => a.checked_div(b).map(i128::from),
            Self::Remainder => (b != 0).then(|| a.wrapping_rem(b).into()),
            Self::Power => {
                let magnitude = saturating_power(a.unsigned_abs().into(), b.unsigned_abs().into());
                let power = if a < 0 && b % 2 != 0 { -magnitude } else { magnitude };
                if b < 0 { 1_i128.checked_div(power) } else { Some(power) }
            }
        }
    }
}
