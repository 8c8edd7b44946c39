//! Tasks that compete for a resource.

mod cumulative;
mod disjunctive;
mod energy;
mod hindsight;
mod no_overlap;
pub(super) mod orders;
mod pacing;
pub(super) mod pairs;
pub(super) mod placement;
mod profile;
mod resource;

mod theta_tree;
pub(super) mod time;
mod timetable;

pub(crate) use cumulative::Cumulative;
pub(crate) use no_overlap::NoOverlap;
