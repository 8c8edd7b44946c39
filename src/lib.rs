//! A constraint satisfaction solver for problems stated in your own types.

mod constraints;
mod engine;
#[cfg(test)]
mod harness;
mod model;
pub mod models;
pub mod order;
mod search;
mod solver;
mod value;

pub use constraints::{Constraint, ScopeDomains, Strength};
pub use engine::{CancelToken, Failure, Stop};
pub use model::{
    Comparison, Constraints, Csp, Domain, Expr, ModelError, ModelErrorKind, Posted,
    PostedAllDifferent, Problem, Var, Variables, sum, var,
};
pub use search::{Branching, Inference, Statistics};
pub use solver::{
    Annealed, Attempt, Choice, Conflict, Count, Event, Explanation, Observer, Optimum, Outcome,
    Propagation, Relation, Remaining, Search, Solution, Solutions, Solver, Uniqueness, Violation,
};
pub use value::Integer;
