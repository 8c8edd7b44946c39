//! A constraint satisfaction solver for problems stated in your own types.
//!
//! Describe the problem by implementing [`Csp`], compile it with [`Solver::new`], and ask a
//! [`Search`] for a solution, for all of them, for the best, or for the reason why there is none.
//!
//! ```
//! use arcwise::{Constraints, Csp, Domain, Outcome, Solver};
//!
//! /// A variable for each row, whose value is the column of its queen.
//! struct Queens(i64);
//!
//! impl Csp for Queens {
//!     type Variable = i64;
//!     type Value = i64;
//!
//!     fn variables(&self) -> impl IntoIterator<Item = i64> {
//!         0..self.0
//!     }
//!
//!     fn domain(&self, _row: &i64) -> Domain<i64> {
//!         (0..self.0).into()
//!     }
//!
//!     fn constraints(&self, rules: &mut Constraints<Self>) {
//!         rules.all_different(0..self.0);
//!         rules.all_different_offset((0..self.0).map(|row| (row, row)));
//!         rules.all_different_offset((0..self.0).map(|row| (row, -row)));
//!     }
//! }
//!
//! let solver = Solver::new(&Queens(8))?;
//! match solver.search().given(0, 3).solve()? {
//!     Outcome::Solved(columns) => println!("the last queen is in column {}", columns[7]),
//!     Outcome::Unsolvable => println!("there is no solution"),
//!     Outcome::Stopped(why) => println!("no answer: {why}"),
//! }
//! assert_eq!(solver.search().count()?.exact(), Some(92));
//! # Ok::<(), arcwise::ModelError>(())
//! ```
//!
//! # Where to look
//!
//! | To | See |
//! |---|---|
//! | State a problem | [`Csp`] and [`Domain`], or [`Variables`] for a short script |
//! | Post constraints | [`Constraints`] |
//! | Count, add up prices, or compute anything else from values of any type | [`Expr`] |
//! | Weigh wishes | [`Constraints::soft`] and [`Search::minimize_penalties`] |
//! | Plan routes for a fleet | [`Routes`] |
//! | Plan again after a change | [`Solver::extended`] and [`Search::start_from`] |
//! | Write a constraint | [`Constraints::predicate`], then [`Constraint`] |
//! | Solve, count, optimize, explain, or set limits | [`Search`] |
//! | Choose or write a heuristic | [`order`] and [`Inference`] |
//! | Watch a search | [`Observer`] and [`Statistics`] |
//! | Read and solve Sudoku, Sudoku+ and graph files | [`models`] |
//!
//! The [guide] teaches [modeling](guide::modeling). It also lists, for each
//! [constraint](guide::constraints), how many impossible values it removes and how long that takes.
//!
//! # What is promised
//!
//! Every search mode gives the same set of solutions, the same counts and the same optimal values. The
//! textbook modes, which are [`Inference::None`] and [`Inference::ForwardChecking`] with a chosen variable
//! order, keep their order of solutions and their node counts in every release. The default search may
//! change, and with it which solution comes first. The results for a given random seed may change too.
//!
//! # Features
//!
//! `parallel`, which is on by default, adds `Search::threads`. Leave it out for WebAssembly in a
//! browser, where all else works. `minizinc` builds the [solver for MiniZinc](guide::minizinc).

mod engine;
#[cfg(test)]
mod harness;
// The harness shares files with tests and benchmarks, which name the crate.
#[cfg(test)]
extern crate self as arcwise;
mod model;
pub mod models;
pub mod order;
mod presolve;
mod problem;
mod propagators;
mod relaxation;
mod search;
mod solver;
mod structure;
mod value;

pub use engine::{CancelToken, Failure, Stop};
pub use model::Strength;
pub use problem::{
    Arg, Comparison, Constraint, Constraints, Csp, Domain, Expr, ModelError, ModelErrorKind,
    Operand, Pair, Posted, PostedAllDifferent, PostedPenalty, Posts, Rectangle, Routes,
    ScopeDomains, Task, Var, Variables, count_distinct, count_of, element, holds, lookup, maximum,
    minimum, sum, var,
};
pub use search::{Branching, Inference, Statistics};
pub use solver::{
    Annealed, Attempt, Choice, Compiler, Conflict, Count, Event, Explanation, Observer, Optimum,
    Outcome, Penalty, Propagation, Relation, Remaining, Search, Solution, Solutions, Solver,
    Uniqueness, Violation,
};
pub use value::{Integer, Number, SmallNumber};

/// The manual. These pages are the files of the `docs` folder, and hold no code to call.
#[cfg(any(doc, doctest))]
pub mod guide {
    // The first definition of a link wins, so these replace the pages' own, which lead to files.
    /// [annealing]: crate::guide::annealing
    /// [constraints]: crate::guide::constraints
    /// [routing]: crate::guide::routing
    /// [search]: crate::guide::search
    ///
    #[doc = include_str!("../docs/modeling.md")]
    pub mod modeling {}

    /// [routing]: crate::guide::routing
    /// [scheduling]: crate::guide::scheduling
    ///
    #[doc = include_str!("../docs/constraints.md")]
    pub mod constraints {}

    #[doc = include_str!("../docs/scheduling.md")]
    pub mod scheduling {}

    /// [annealing]: crate::guide::annealing
    ///
    #[doc = include_str!("../docs/routing.md")]
    pub mod routing {}

    /// [annealing]: crate::guide::annealing
    /// [cluster]: crate::guide::cluster
    /// [constraints]: crate::guide::constraints
    ///
    #[doc = include_str!("../docs/search.md")]
    pub mod search {}

    #[doc = include_str!("../docs/annealing.md")]
    pub mod annealing {}

    #[doc = include_str!("../docs/cluster.md")]
    pub mod cluster {}

    /// [constraints]: crate::guide::constraints
    ///
    #[doc = include_str!("../docs/minizinc.md")]
    pub mod minizinc {}

    #[doc = include_str!("../docs/formats.md")]
    pub mod formats {}

    #[cfg(doctest)]
    #[doc = include_str!("../README.md")]
    struct Readme;
}
