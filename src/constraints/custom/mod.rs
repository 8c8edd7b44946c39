//! The user's own constraints.

pub(crate) mod by_test;
pub(crate) mod constraint;
pub(crate) mod scoped_domains;

pub use constraint::Constraint;
pub(crate) use constraint::{Custom, Predicate};
pub use scoped_domains::ScopeDomains;
