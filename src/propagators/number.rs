//! The two widths of integer that propagators compute with.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// `i64` where all sums fit, since it is much faster, and `i128` elsewhere.
pub(crate) trait Number:
    Copy
    + Debug
    + Default
    + Ord
    + Send
    + Sync
    + 'static
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    /// For a number known to fit.
    #[inline(always)]
    fn to_i64(self) -> i64 {
        crate::engine::fit::<_, i128>(self.into())
    }
}

impl Number for i64 {}

impl Number for i128 {}
