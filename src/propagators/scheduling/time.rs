//! The numbers that the scheduling filters compute with.

use crate::propagators::number::Number;

/// A time, a demand or an energy.
pub(crate) trait Time: Number {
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
