//! All-different, in each of its strengths.

pub(crate) mod all_different;
mod boards;
pub(crate) mod counting;
mod disjoint;
mod except;
pub(crate) mod hall_intervals;
pub(crate) mod matching;
mod sums;
mod tuples;

pub(crate) use all_different::AllDifferent;
pub use all_different::Strength;
pub(crate) use boards::install_boards;
pub(crate) use except::AllDifferentExcept;
pub(crate) use sums::sums_of_distinct;
pub(crate) use tuples::DistinctTuples;
