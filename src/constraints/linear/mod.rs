//! Weighted sums, and the comparisons of two variables.

mod at_most;
pub(crate) mod equal;
mod lattice;
pub(crate) mod not_equal;
mod orderings;
pub(crate) mod precedence;
pub(crate) mod short_sum;
pub(crate) mod sum;
mod three_terms;

pub(crate) use equal::Equal;
pub(crate) use not_equal::NotEqual;
pub(crate) use orderings::install_orderings;
pub(crate) use precedence::Precedence;
pub(crate) use sum::{Relation, linear, merge_terms};
