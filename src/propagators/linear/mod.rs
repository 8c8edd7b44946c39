//! Weighted sums, and the comparisons of two variables.

mod at_most;
mod equal;
mod lattice;
pub(super) mod not_equal;
mod orderings;
mod precedence;
mod short_sum;
mod sum;
mod three_terms;

pub(super) use equal::Equal;
pub(super) use not_equal::NotEqual;
pub(super) use orderings::install_orderings;
pub(super) use precedence::Precedence;
pub(super) use sum::Linear;
