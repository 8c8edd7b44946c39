//! The typed facade: compile a problem, configure a search, decode its answer.

mod anneal;
mod answers;
mod blame;
mod compiler;
mod enumerate;
mod explain;
mod fork;
mod givens;
mod objective;
mod observer;
mod optimize;
mod penalties;
mod possible;
mod priorities;
mod propagate;
mod run;
mod search;
mod solution;
mod sources;
mod stages;

use std::fmt;

pub use anneal::{Annealed, Attempt, Violation};
pub use answers::{Count, Outcome, Uniqueness};
pub use compiler::Compiler;
pub use enumerate::Solutions;
pub use explain::{Conflict, Explanation};
pub use observer::{Choice, Event, Observer, Relation};
pub use optimize::Optimum;
pub use penalties::Penalty;
pub use propagate::{Propagation, Remaining};
pub use search::Search;
pub use solution::Solution;

use crate::engine::{Limits, Meter, Stop};
use crate::problem::{Constraints, Csp, Described, ModelError, Posts};
use crate::propagators::Network;
use crate::search::Pool;

/// A compiled problem. It is immutable, and serves any number of [searches](Search) on any threads.
///
/// ```
/// use arcwise::{Solver, Variables};
///
/// let mut variables = Variables::new();
/// let (low, high) = (variables.add(1..=9), variables.add(1..=9));
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.linear((2 * low).equals(high));
/// })?;
///
/// for given in 1..=4 {
///     let outcome = solver.search().given(low, given).solve()?;
///     assert_eq!(outcome.solution().map(|solution| solution[high]), Some(2 * given));
/// }
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub struct Solver<C: Csp + ?Sized> {
    described: Described<C>,
    network: Network,
    pool: Pool,
}

impl<C: Csp + ?Sized> Solver<C> {
    /// Compiles the problem. The solver keeps no reference to it. To set a limit on this, use a
    /// [`Compiler`].
    ///
    /// # Errors
    ///
    /// If a variable is declared twice, a constraint names one that is not declared, or an argument
    /// of a constraint is invalid, or if the model does not fit in memory. A problem that merely has no
    /// solution is not an error.
    pub fn new(problem: &C) -> Result<Self, ModelError> {
        Self::with_constraints(problem, |_| {})
    }

    /// Compiles the problem with its own constraints and those that the closure posts. Use it to put
    /// constraints on [`Variables`](crate::Variables), or to add rules to a ready-made model.
    ///
    /// The closure may change what it captures, say to keep an expression for later. Like
    /// [`Csp::constraints`] it is called a second time if no domain is a range and a constraint
    /// computes with integer values. So it is safe to write `total = sum(..)` in the closure, but
    /// `totals.push(..)` could add each item twice.
    ///
    /// ```
    /// use arcwise::models::{Cell, Sudoku};
    /// use arcwise::{Count, Solver};
    ///
    /// let diagonal = Solver::with_constraints(&Sudoku::new(4)?, |rules| {
    ///     rules.all_different((0..4).map(|at| Cell::new(at, at)));
    ///     rules.all_different((0..4).map(|at| Cell::new(at, 3 - at)));
    /// })?;
    /// assert_eq!(diagonal.search().count()?, Count::Exact(48));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_constraints<R: Posts>(
        problem: &C,
        more: impl FnMut(&mut Constraints<C>) -> R,
    ) -> Result<Self, ModelError> {
        Compiler::new().compile_with(problem, more)
    }

    /// Another solver, which has the constraints and penalties of this one and those that the closure posts.
    /// Use it for a question such as "what if Ada is away?". This solver stays as it is.
    ///
    /// The problem's own [`constraints`](Csp::constraints) are not posted again, and what was compiled for
    /// them is shared. The exception is a closure that uses a new nonlinear expression, such as `x * y`:
    /// then the code that filters each constraint is built again. Expressions made for this solver also
    /// work with the new one.
    ///
    /// ```
    /// use arcwise::{Count, Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let [ada, bo, cy] = [(); 3].map(|()| variables.add(1..=3));
    /// let solver = Solver::with_constraints(&variables, |rules| rules.all_different([ada, bo, cy]))?;
    /// let what_if = solver.extended(|rules| rules.less(ada, bo))?;
    /// assert_eq!(what_if.search().count()?, Count::Exact(3));
    /// assert_eq!(solver.search().count()?, Count::Exact(6));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new). It is also an error to post a constraint that needs integer values, such
    /// as [`element`](Constraints::element), if all of this solver's domains are lists and it has no such
    /// constraint yet. To avoid that, declare one of the domains as a range.
    pub fn extended<R: Posts>(
        &self,
        more: impl FnOnce(&mut Constraints<C>) -> R,
    ) -> Result<Self, ModelError> {
        let (limits, mut more) = (Limits::default(), Some(more));
        let mut meter = Meter::new(&limits);
        let post = &mut |rules: &mut Constraints<C>| _ = more.take().map(|more| more(rules));
        let described = self.described.with_more(post, &mut meter)?;
        // Helpers are numbered straight after the hidden variables, so more of those need a new network.
        if described.model.declared.domains.len() > self.described.model.declared.domains.len() {
            return Ok(Self::of(described, meter)?);
        }
        meter.check()?;
        let network = self.network.with_more(described.model.clone(), &limits)?;
        Ok(Self { described, network, pool: Pool::default() })
    }

    fn of(described: Described<C>, mut meter: Meter) -> Result<Self, Stop> {
        match Network::new(described.model.clone(), meter.clone()) {
            Ok(network) => Ok(Self { described, network, pool: Pool::default() }),
            Err(stop) => {
                _ = meter.stop(stop);
                meter.discard(described.into_leftovers());
                Err(stop)
            }
        }
    }

    /// The variables, in order of declaration.
    #[must_use]
    pub fn variables(&self) -> &[C::Variable] {
        &self.described.names.variables
    }

    /// Begins to configure a search. This is cheap.
    pub fn search(&self) -> Search<'_, C> {
        Search::new(self)
    }

    #[cfg(test)]
    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    #[cfg(test)]
    pub(crate) fn code(&self, value: &C::Value) -> i64 {
        self.described.names.codec.encode_or_absent(value)
    }
}

impl<C: Csp + ?Sized> fmt::Debug for Solver<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("variables", &self.network.visible).finish_non_exhaustive()
    }
}
