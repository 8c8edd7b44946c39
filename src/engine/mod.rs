//! Domains, undo and propagation, over dense variable indices and `i64` values.

mod agenda;
mod bits;
mod boards;
mod declared;
mod differences;
mod domains;
mod fact;
mod journal;
mod limits;
mod lists;
mod narrow;
mod narrow_wide;
mod network;
mod plan;
mod propagate;
mod random;
mod rule;
mod store;
mod trail;

pub(crate) use bits::{is_single, ones};
pub(crate) use boards::Permutation;
pub(crate) use declared::{Declarations, Declared};
pub(crate) use differences::Member;
pub(crate) use domains::Domains;
pub(crate) use fact::Fact;
pub(crate) use journal::{Cause, Journal, Why};
pub(crate) use limits::Limits;
pub use limits::{CancelToken, Stop};
pub(crate) use lists::Lists;
pub(crate) use network::{Network, NetworkBuilder};
pub(crate) use propagate::{Culprit, Engine, Extension};
pub(crate) use random::Rng;
pub(crate) use rule::{Filter, Quota, Rule, Schedule, Scope, WeightedSum, scope_of};
pub use store::Failure;
pub(crate) use store::{Filtered, Store, WORK_PER_CALLBACK};
pub(crate) use trail::Event;

/// A variable's index, in order of declaration. Helper variables follow the user's.
pub(crate) type Var = u32;
