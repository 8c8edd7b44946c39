//! Search over the untyped network.

mod assumptions;
mod best;
mod bounding;
mod brancher;
mod chronology;
mod conflict;
mod cores;
mod explore;
mod floor;
mod job;
mod learning;
mod local;
mod monitor;
mod neighborhoods;
mod objective;
mod optimism;
#[cfg(feature = "parallel")]
mod parallel;
mod path;
mod phases;
mod portfolio;
mod probe;
mod ranking;
mod restarts;
mod shard;
mod split;
mod stages;
mod statistics;
mod textbook;
#[cfg(feature = "parallel")]
mod threads;
mod tuning;
mod turns;
mod two_way;
mod walker;

pub(crate) use best::Best;
pub(crate) use conflict::minimal_conflict;
pub(crate) use explore::{Ending, Sink, explore};
pub(crate) use floor::Floor;
pub use job::{Branching, Inference};
pub(crate) use job::{Goal, Job, Settings, Stage};
#[cfg(test)]
pub(crate) use learning::audit;
pub(crate) use local::anneal;
#[cfg(test)]
pub(crate) use local::{Cheapest, minimize};
pub(crate) use monitor::{Happening, Monitor, Watcher};
pub(crate) use objective::Objective;
pub(crate) use shard::own_parts;
pub(crate) use split::Part;
pub use statistics::Statistics;
pub(crate) use tuning::Tuning;
use walker::Walker;
pub(crate) use walker::{Lease, Pool, Step};
