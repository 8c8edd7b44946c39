//! The user's own constraints.

mod scope_domains;

use std::ops::Range;
use std::sync::Arc;

pub use scope_domains::ScopeDomains;

use crate::engine::{Failure, Filtered, Store, Var, odometer};
use crate::model::{Probe, TestFilter, UserConstraint};
use crate::value::Codec;

/// A constraint of your own on values of type `V`, posted with
/// [`Constraints::custom`](crate::Constraints::custom).
///
/// Only [`holds`](Self::holds) is required. With just that, the constraint works in every search
/// mode, and [`Constraints::predicate`](crate::Constraints::predicate) says the same in a closure.
/// The other methods are there to make it faster. The solver keeps the constraint, so it must own
/// its data.
///
/// ```
/// use arcwise::{Constraint, Count, Failure, ScopeDomains, Solver, Variables};
///
/// /// No value exceeds the first.
/// struct FirstIsLargest;
///
/// impl Constraint<u8> for FirstIsLargest {
///     fn holds(&self, values: &[u8]) -> bool {
///         values.iter().all(|&value| value <= values[0])
///     }
///
///     fn filter(&self, domains: &mut ScopeDomains<'_, u8>) -> Result<(), Failure> {
///         for other in 1..domains.len() {
///             domains.set_max(other, &domains.max(0))?;
///             domains.set_min(0, &domains.min(other))?;
///         }
///         Ok(())
///     }
/// }
///
/// let mut variables = Variables::new();
/// let digits = variables.add_many(3, 1..=3);
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.custom(&digits, FirstIsLargest);
/// })?;
/// assert_eq!(solver.search().count()?, Count::Exact(1 + 4 + 9));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub trait Constraint<V: Clone + Ord>: Send + Sync + 'static {
    /// Whether these values satisfy the constraint. There is one for each variable of the *scope*, which
    /// is the list of variables that the constraint was posted on. The answer must depend on nothing else.
    fn holds(&self, values: &[V]) -> bool;

    /// Removes values that are in no solution, or fails if there can be none.
    ///
    /// Under [`Inference::Full`](crate::Inference::Full), it runs whenever one of the constraint's
    /// variables has lost values. That includes values that it removed itself, so it need not loop. It may
    /// leave impossible values in place, since [`holds`](Self::holds) checks every solution, but it must
    /// never remove a value that is part of a solution. The default is [`ScopeDomains::filter_by_test`].
    ///
    /// # Errors
    ///
    /// [`Failure`] if no solution lies within the domains.
    fn filter(&self, domains: &mut ScopeDomains<'_, V>) -> Result<(), Failure> {
        domains.filter_by_test()
    }

    /// The initial state of [`filter`](Self::filter): `u64` words that it can read and write to remember
    /// things between calls. Each search has its own copy, and backtracking restores it. The default is
    /// none.
    fn initial_state(&self) -> Vec<u64> {
        Vec::new()
    }

    /// For values that fail [`holds`](Self::holds), how far they are from satisfying the constraint.
    /// Annealing prefers values for which this number is smaller. The default is 1.
    fn violation(&self, _values: &[V]) -> u64 {
        1
    }
}

/// A closure as a constraint.
pub(super) struct Predicate<F>(pub(super) F);

impl<V: Clone + Ord, F: Fn(&[V]) -> bool + Send + Sync + 'static> Constraint<V> for Predicate<F> {
    fn holds(&self, values: &[V]) -> bool {
        self.0(values)
    }
}

/// A constraint of the user's, with what it takes to turn codes into its values.
pub(super) struct Decoding<V, T> {
    pub(super) codec: Arc<Codec<V>>,
    pub(super) constraint: T,
    /// `None` for a closure, which has no filter of its own.
    pub(super) initial_state: Option<Vec<u64>>,
}

impl<V: Clone + Ord + Send + Sync, T: Constraint<V>> UserConstraint for Decoding<V, T> {
    fn holds(&self, vars: &[Var], values: &[i64]) -> bool {
        odometer::tick(vars.len());
        self.codec.with_values(vars, values, |values| self.constraint.holds(values))
    }

    fn vary(&self, vars: &[Var], values: &[i64], var: Var, work: &mut dyn FnMut(Probe<'_>)) {
        // Values such as strings are copied once, and not for each test.
        self.codec.with_values(vars, values, |values| {
            work(&mut |code| {
                odometer::tick(vars.len());
                for (&other, value) in vars.iter().zip(&mut *values) {
                    if other == var {
                        self.codec.decode_into(code, value);
                    }
                }
                self.constraint.holds(values)
            });
        });
    }

    fn violation(&self, vars: &[Var], values: &[i64]) -> u64 {
        odometer::tick(vars.len());
        self.codec.with_values(vars, values, |values| {
            if self.constraint.holds(values) { 0 } else { self.constraint.violation(values).max(1) }
        })
    }

    fn initial_state(&self) -> Option<&[u64]> {
        self.initial_state.as_deref()
    }

    fn filter(
        &self,
        store: &mut Store,
        vars: &[Var],
        state: Range<usize>,
        by_test: TestFilter<'_>,
    ) -> Filtered {
        self.constraint.filter(&mut ScopeDomains {
            store,
            vars,
            codec: &self.codec,
            state,
            by_test,
        })
    }
}
