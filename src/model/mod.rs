//! How a problem is described, and its translation for the engine.

mod arithmetic;
mod basic;
mod compile;
mod counts;
mod csp;
mod domain;
mod error;
mod expr;
mod extremes;
mod indexing;
mod logic;
mod names;
mod rules;
mod scheduling;
mod sequences;
mod tables;
mod variables;

pub use basic::PostedAllDifferent;
pub(crate) use compile::Compiled;
pub use csp::Csp;
pub use domain::Domain;
pub use error::{ModelError, ModelErrorKind};
pub use expr::{Comparison, Expr, sum, var};
pub(crate) use names::Names;
pub use rules::{Constraints, Posted};
pub use variables::{Problem, Var, Variables};
