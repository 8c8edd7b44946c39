//! How often values occur.

mod cardinality;
mod count;
mod flow;

pub(super) use cardinality::Cardinality;
pub(super) use count::Count;
