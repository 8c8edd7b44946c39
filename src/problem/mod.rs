//! How a problem is described, and its translation for the engine.

mod arg;
mod arithmetic;
mod basic;
mod compile;
mod computed;
mod counts;
mod csp;
mod custom;
mod distinct;
mod domain;
mod error;
mod expr;
mod extremes;
mod hashing;
mod indexing;
mod labels;
mod linear;
mod logic;
mod names;
mod numbers;
mod packing;
mod posted;
mod routes;
mod rules;
mod runs;
mod scheduling;
mod sequences;
mod soft;
mod tables;
mod terms;
mod variables;

pub(crate) use arg::resolve;
pub use arg::{Arg, Operand, Pair};
pub(crate) use compile::Described;
pub use csp::Csp;
pub use custom::{Constraint, ScopeDomains};
pub use domain::Domain;
pub use error::{ModelError, ModelErrorKind};
pub use expr::{
    Comparison, Expr, count_distinct, count_of, element, holds, lookup, maximum, minimum, sum, var,
};
pub(crate) use names::Names;
pub(crate) use numbers::{Hidden, Lowering, Sum};
pub use packing::Rectangle;
pub use posted::{Posted, PostedAllDifferent, PostedPenalty, Posts};
pub use routes::Routes;
pub use rules::Constraints;
pub use scheduling::Task;
pub(crate) use soft::Charge;
pub use variables::{Var, Variables};
