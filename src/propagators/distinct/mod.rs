//! All-different, in each of its strengths.

mod all_different;
mod boards;
mod counting;
mod disjoint;
mod except;
mod hall_intervals;
mod matching;
mod sums;
mod tuples;

pub(super) use all_different::{AllDifferent, needs_elimination};
pub(super) use boards::install_boards;
pub(super) use except::AllDifferentExcept;
pub(super) use sums::install_sums_of_distinct;
pub(super) use tuples::DistinctTuples;
