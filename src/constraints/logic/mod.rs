//! Statements about one variable, and the operators that join constraints.

pub(crate) mod all_of;
pub(crate) mod any_of;
mod either_order;
pub(crate) mod membership;
pub(crate) mod not;

pub(crate) use all_of::AllOf;
pub(crate) use any_of::AnyOf;
pub(crate) use membership::Membership;
pub(crate) use not::negate;
