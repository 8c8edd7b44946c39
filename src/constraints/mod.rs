//! The constraints, one to a file, and the trait for the user's own.

mod all_different;
mod all_of;
mod any_of;
mod axis;
mod by_test;
mod components;
mod counting;
mod custom;
mod equal;
mod hall_intervals;
mod linear;
mod matching;
mod membership;
mod not;
mod not_equal;
mod objective;
mod precedence;
mod scoped_domains;
mod supports;

pub(crate) use all_different::AllDifferent;
pub use all_different::Strength;
pub(crate) use all_of::AllOf;
pub(crate) use any_of::AnyOf;
pub use custom::Constraint;
pub(crate) use custom::{Custom, Predicate};
pub(crate) use equal::Equal;
pub(crate) use linear::{Relation, linear, merge_terms};
pub(crate) use membership::Membership;
pub(crate) use not::negate;
pub(crate) use not_equal::NotEqual;
pub(crate) use objective::{Objective, Term};
pub(crate) use precedence::Precedence;
pub use scoped_domains::ScopeDomains;
