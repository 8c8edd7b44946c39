//! All-different, in each of its strengths.

pub(crate) mod all_different;
pub(crate) mod counting;
pub(crate) mod hall_intervals;
pub(crate) mod matching;

pub(crate) use all_different::AllDifferent;
pub use all_different::Strength;
