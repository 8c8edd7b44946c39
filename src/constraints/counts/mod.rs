//! How often values occur.

pub(crate) mod cardinality;
pub(crate) mod count;
mod flow;

pub(crate) use cardinality::Cardinality;
pub(crate) use count::{Occurrences, Total};
