//! Finding a solution by simulated annealing.

use std::fmt;

use super::sources::Sources;
use super::{Search, Solution};
use crate::engine::Stop;
use crate::problem::{Csp, Described, ModelError};
use crate::search::{Goal, anneal};

/// The answer of [`Search::anneal`]. `S` is a [`Solution`], and `K` the type of the variables.
///
/// Annealing proves nothing, so there is no answer that says "unsolvable".
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Annealed<S, K> {
    /// Here is a solution, which passed the test of every constraint.
    Solved(S),
    /// The search ended without a solution, and this is the nearest that it came.
    ///
    /// There is no attempt if it was stopped before it had a first assignment, or if the domains
    /// and the givens leave some variable without a value.
    Stopped(Option<Attempt<S, K>>, Stop),
}

impl<S, K> Annealed<S, K> {
    /// The solution, if one was found.
    #[must_use]
    pub fn solution(self) -> Option<S> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }
}

/// An assignment that keeps to the domains and the givens, but violates some constraints.
///
/// ```
/// use arcwise::{Annealed, Solver, Variables};
///
/// let mut variables = Variables::new();
/// let [rent, food] = [(); 2].map(|()| variables.add(500..=900));
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.linear((rent + food).at_most(950)).named("the budget");
/// })?;
///
/// let Annealed::Stopped(Some(best), _) = solver.search().node_limit(10_000).anneal()? else {
///     unreachable!("the budget is too small");
/// };
/// assert_eq!(best.assignment().values(), [500, 500]);
/// assert_eq!(best.violations()[0].name(), Some("the budget"));
/// assert_eq!(best.violations()[0].variables(), [rent, food]);
/// # Ok::<(), arcwise::ModelError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt<S, K> {
    assignment: S,
    violations: Vec<Violation<K>>,
}

impl<S, K> Attempt<S, K> {
    /// The value of every variable. It has the type of a solution, although it violates constraints.
    #[must_use]
    pub fn assignment(&self) -> &S {
        &self.assignment
    }

    /// The violated constraints, in the order of posting. There is at least one.
    ///
    /// A named constraint is listed once. An unnamed one that has parts, such as
    /// [`all_of`](crate::Constraints::all_of), may be listed once for each violated part.
    #[must_use]
    pub fn violations(&self) -> &[Violation<K>] {
        &self.violations
    }
}

/// A constraint that an [`Attempt`] violates, on variables of type `K`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Violation<K> {
    name: Option<String>,
    variables: Sources<K>,
}

impl<K> Violation<K> {
    /// The constraint's [name](crate::Posted::named), if it has one.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The variables on which the constraint depends, each once, in order of declaration.
    #[must_use]
    pub fn variables(&self) -> &[K] {
        self.variables.get()
    }
}

/// The name or, without one, the variables as `Debug` shows them.
impl<K: fmt::Debug> fmt::Display for Violation<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => f.write_str(name),
            None => write!(f, "a constraint on {:?}", self.variables),
        }
    }
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Looks for a solution by simulated annealing, which changes a full assignment a little at a
    /// time. It suits problems that are too large for [`solve`](Self::solve) and have many
    /// solutions. **Set a limit:** where there is no solution, it may never end by itself.
    ///
    /// It obeys the givens, the [seed](Self::seed), the limits and cancellation, and starts from
    /// the [hint](Self::hint). The other settings do not apply: it covers the whole problem on the
    /// calling thread, and tells an observer nothing.
    ///
    /// A node is one proposed move. In the [statistics](Self::statistics), `expanded` counts the proposed
    /// moves, `tried` the accepted ones, `failures` the rest, and `restarts` the times that the
    /// temperature was raised again.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use arcwise::{Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let queens = variables.add_many(200, 0..200);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.all_different(&queens);
    ///     rules.all_different_offset(queens.iter().zip(0..));
    ///     rules.all_different_offset(queens.iter().zip((0..200).rev()));
    /// })?;
    ///
    /// let annealed = solver.search().seed(7).time_limit(Duration::from_secs(60)).anneal()?;
    /// assert!(annealed.solution().is_some());
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn anneal(&mut self) -> Result<Annealed<Solution<C>, C::Variable>, ModelError> {
        let ((limits, start), compiled) = (self.begin()?, &self.solver.described);

        let run = anneal(&self.job(&limits, Goal::Any).0);
        let best = run.best.map(|values| Attempt {
            violations: violations(compiled, &values),
            assignment: Solution::new(&compiled.names, values.into_iter()),
        });
        let annealed = match best {
            Some(best) if best.violations.is_empty() => Annealed::Solved(best.assignment),
            best => Annealed::Stopped(best, run.stop),
        };
        self.statistics = run.statistics;
        self.statistics.solutions = matches!(annealed, Annealed::Solved(_)).into();
        self.statistics.elapsed = start.elapsed();
        Ok(annealed)
    }

    #[cfg(test)]
    pub(crate) fn minimize_locally(
        &mut self,
        objective: &[crate::model::Term],
    ) -> Option<crate::search::Cheapest> {
        let (limits, _) = self.begin().expect("the settings are valid");
        crate::search::minimize(&self.job(&limits, Goal::Any).0, objective)
    }
}

/// Runs every rule's own test, so that the answer does not rest on annealing's counts.
fn violations<C: Csp + ?Sized>(
    compiled: &Described<C>,
    values: &[i64],
) -> Vec<Violation<C::Variable>> {
    let (rules, values) = (&compiled.model.constraints, &mut values.to_vec());
    compiled.model.definitions.evaluate(values);
    let mut named = compiled.named.iter().peekable();
    let (mut violations, mut next) = (Vec::new(), 0);
    while next < rules.len() {
        let statement = named.next_if(|statement| statement.rules.start == next);
        let places = next..statement.map_or(next + 1, |named| named.rules.end);
        next = places.end;
        if places.clone().all(|place| rules.holds(place, values)) {
            continue;
        }
        let variables = Sources::new(
            &compiled.names,
            places.flat_map(|place| rules.get(place).variables()).collect(),
        );
        violations
            .push(Violation { name: statement.map(|statement| statement.name.clone()), variables });
    }
    violations
}
