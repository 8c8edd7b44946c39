//! Domains, undo and propagation, over dense variable indices and `i64` values.

mod agenda;
mod bits;
mod boards;
mod declared;
mod definitions;
mod differences;
mod domains;
mod journal;
mod limits;
mod lists;
mod literal;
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
pub(crate) use definitions::Definitions;
pub(crate) use differences::Member;
pub(crate) use domains::Domains;
pub(crate) use journal::{Cause, Journal, Why};
pub(crate) use limits::Limits;
pub use limits::{CancelToken, Stop};
pub(crate) use lists::Lists;
pub(crate) use literal::Literal;
pub(crate) use network::{Network, NetworkBuilder};
pub(crate) use propagate::{Culprit, Engine, Extension};
pub(crate) use random::Rng;
pub(crate) use rule::{
    Propagator, Quota, Rule, Schedule, Scope, WeightedSum, refuted_by_trial, scope_of,
};
pub use store::Failure;
pub(crate) use store::{Filtered, Store, WORK_PER_CALLBACK};
pub(crate) use trail::Event;

/// A variable's index, in order of declaration. Helper variables follow the user's.
pub(crate) type Var = u32;

/// Narrows a number that the caller knows to fit, such as a count of things held in memory. If that
/// is ever wrong, it panics where a cast would wrap and give a wrong answer.
#[inline]
#[track_caller]
pub(crate) fn fit<T: TryFrom<U>, U>(number: U) -> T {
    T::try_from(number).ok().expect("the number fits its narrower type")
}
