//! Constraints that list combinations of values.

mod live_rows;
mod long;
mod pair;
mod reasons;
mod relation;
mod short;
mod staged;
pub(crate) mod supports;
mod table;
mod tuples;

pub(crate) use relation::{Relation as TableRelation, Rows};
pub(crate) use table::Table;
