//! Search over the untyped network.

mod annealing;
mod best;
mod brancher;
mod conflict;
mod explore;
mod job;
mod learning;
mod monitor;
mod optimize;
#[cfg(feature = "parallel")]
mod parallel;
mod path;
mod ranking;
mod restarts;
mod split;
mod statistics;
mod textbook;
mod turns;
mod two_way;
mod walker;

pub(crate) use annealing::anneal;
pub(crate) use best::Best;
pub(crate) use conflict::{Core, minimal_core};
pub(crate) use explore::{Ending, Sink, explore};
#[cfg(test)]
pub(crate) use job::Tuning;
pub use job::{Branching, Inference};
pub(crate) use job::{Goal, Job, Settings};
#[cfg(test)]
pub(crate) use learning::audit;
pub(crate) use monitor::{Happening, Monitor, Watcher};
pub(crate) use split::{Part, own_parts};
pub use statistics::Statistics;
pub(crate) use walker::{Lease, Pool, Step};
