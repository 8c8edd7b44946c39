//! Domains, undo and propagation, over dense variable indices and `i64` values.

mod agenda;
mod axis;
mod bits;
mod blueprint;
mod clauses;
mod clock;
mod creep;
mod declared;
mod differences;
mod domains;
mod hashing;
mod journal;
mod limits;
mod lists;
mod literal;
mod marks;
mod memory;
mod meter;
mod narrow;
mod narrow_wide;
pub(crate) mod odometer;
mod past;
mod plan;
mod propagate;
mod propagator;
mod random;
mod reasons;
mod search_store;
mod sorting;
mod store;
mod substitute;
mod sums;
mod trail;
mod why;

pub(crate) use axis::Axis;
pub(crate) use bits::{is_single, mask_of, ones};
pub(crate) use blueprint::Blueprint;
pub(crate) use clauses::{ClauseList, Clauses, Lit};
pub(crate) use clock::Instant;
pub(crate) use creep::{Bound, Congruence, Inequality};
pub(crate) use declared::{Declarations, Declared};
pub(crate) use differences::{Differences, Member};
pub(crate) use domains::Domains;
pub(crate) use hashing::{QuickHasher, QuickMap};
pub(crate) use journal::{Cause, Journal, side_of};
pub use limits::{CancelToken, Stop};
pub(crate) use limits::{Enough, Limits};
pub(crate) use lists::Lists;
pub(crate) use literal::Literal;
pub(crate) use marks::Marks;
pub(crate) use memory::free_aside;
#[cfg(feature = "parallel")]
pub(crate) use memory::free_memory;
pub(crate) use meter::{Meter, WORK_PER_CALLBACK};
pub(crate) use past::{Antecedent, Past};
pub(crate) use plan::Plan;
pub(crate) use propagate::{Culprit, Engine};
pub(crate) use propagator::{Propagator, Schedule, Scope, scope_of};
pub(crate) use random::Rng;
pub(crate) use search_store::SearchStore;
pub(crate) use sorting::{SharedSort, grouped, sorted_set};
pub use store::Failure;
pub(crate) use store::{Filtered, Store};
pub(crate) use substitute::{Scratch, Substitute};
pub(crate) use sums::{Addend, RunningSums};
pub(crate) use trail::{Event, Interest};
pub(crate) use why::Why;

/// A variable's index, in order of declaration. Helper variables follow the user's.
pub(crate) type Var = u32;

/// Narrows a number that the caller knows to fit, such as a count of things held in memory. If that
/// is ever wrong, it panics where a cast would wrap and give a wrong answer.
#[inline]
#[track_caller]
pub(crate) fn fit<T: TryFrom<U>, U>(number: U) -> T {
    T::try_from(number).ok().expect("the number fits its narrower type")
}

pub(crate) fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
