//! How a problem is described, and its translation for the engine.

mod arg;
mod arithmetic;
mod basic;
mod compile;
mod counts;
mod csp;
mod distinct;
mod domain;
mod error;
mod expr;
mod extremes;
mod hashing;
mod indexing;
mod labels;
mod logic;
mod names;
mod packing;
mod posted;
mod rules;
mod scheduling;
mod sequences;
mod tables;
mod variables;

pub use arg::Arg;
pub(crate) use arg::resolve;
pub(crate) use compile::Compiled;
pub use csp::Csp;
pub use domain::Domain;
pub use error::{ModelError, ModelErrorKind};
pub use expr::{Comparison, Expr, sum, var};
pub(crate) use names::Names;
pub use packing::Rectangle;
pub use posted::{Posted, PostedAllDifferent, Posts};
pub use rules::Constraints;
pub use scheduling::Task;
pub use variables::{Var, Variables};
