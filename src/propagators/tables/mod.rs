//! Constraints that list combinations of values.

mod keyed;
mod live_rows;
mod long;
mod pair;
mod reasons;
mod relation;
mod short;
mod staged;
mod supports;
mod table;

pub(super) use relation::{Relation, Relations};
pub(super) use supports::Supports;
pub(super) use table::Table;
