//! Tasks that compete for a resource.

pub(crate) mod cumulative;
pub(crate) mod no_overlap;
pub(crate) mod task;

pub(crate) use cumulative::Cumulative;
pub(crate) use no_overlap::NoOverlap;
pub(crate) use task::Task;
