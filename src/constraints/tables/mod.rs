//! Constraints that list combinations of values.

pub(crate) mod live_rows;
pub(crate) mod short_table;
pub(crate) mod staged;
pub(crate) mod supports;
pub(crate) mod table;
pub(crate) mod tuples;

pub(crate) use table::Table;
