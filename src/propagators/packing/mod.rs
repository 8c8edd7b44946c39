//! Items in bins, and rectangles in the plane.

mod bin;
mod bin_packing;
mod fewest_bins;
mod rectangles;
mod span;
mod subset_sums;

pub(crate) use bin_packing::BinPacking;
pub(crate) use rectangles::Rectangles;
