//! Lowers a model to the clauses and propagators that an engine runs.

mod builder;
mod coarse;
mod either_order;
mod equivalences;
mod filters;
mod guarded;
mod logic;
mod network;
mod simplify;

pub(crate) use builder::{Enforced, NetworkBuilder};
pub(crate) use coarse::coarsen;
pub(crate) use filters::IntervalFilters;
pub(crate) use network::Network;
