//! The numbers that the scheduling filters compute with.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// A time, a demand or an energy: `i64` where all sums fit, since it is much faster, and `i128`
/// elsewhere.
pub(crate) trait Time:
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
    const ZERO: Self;
    const ONE: Self;
    /// The type serves if no sum reaches this. The filters add up to four such sums.
    const REACH: u128;
    /// It precedes every time, even with all durations added.
    const DAWN: Self;
}

impl Time for i64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const REACH: u128 = 1 << 60;
    const DAWN: Self = -1 << 62;
}

impl Time for i128 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const REACH: u128 = 1 << 124;
    const DAWN: Self = -1 << 126;
}
