//! The user's own constraints.

use std::sync::Arc;

use smallvec::SmallVec;

use super::by_test::filter_by_test;
use crate::constraints::ScopeDomains;
use crate::constraints::tables::supports::Supports;
use crate::engine::{
    Declarations, Event, Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Scope,
    Store, Var, WORK_PER_CALLBACK, scope_of,
};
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
    /// Whether these values, one for each position of the scope, satisfy the constraint. The
    /// answer must depend on nothing else.
    fn holds(&self, values: &[V]) -> bool;

    /// Removes values that are in no solution, or fails if there can be none.
    ///
    /// It runs under [`Inference::Full`](crate::Inference::Full) after a domain of the scope has
    /// changed, also by its own doing, so one pass is enough. It may remove too little, since
    /// [`holds`](Self::holds) has the last word, but never too much. The default is
    /// [`ScopeDomains::filter_by_test`].
    ///
    /// # Errors
    ///
    /// [`Failure`] if no solution lies within the domains.
    fn filter(&self, domains: &mut ScopeDomains<'_, V>) -> Result<(), Failure> {
        domains.filter_by_test()
    }

    /// The initial words of state for [`filter`](Self::filter). Each search has its own copy, and
    /// backtracking restores it. The default is none.
    fn initial_state(&self) -> Vec<u64> {
        Vec::new()
    }

    /// How far values that fail [`holds`](Self::holds) are from passing it. Annealing prefers the
    /// smaller figure. The default is 1.
    fn violation(&self, _values: &[V]) -> u64 {
        1
    }
}

/// The variables of a user's constraint, in the user's order and with any repeats.
pub(crate) struct Arguments<V> {
    pub(crate) vars: Vec<Var>,
    pub(crate) codec: Arc<Codec<V>>,
    scope: Scope,
}

impl<V: Clone + Ord> Arguments<V> {
    fn new(vars: Vec<Var>, codec: Arc<Codec<V>>) -> Self {
        Self { scope: scope_of(vars.iter().copied()), vars, codec }
    }

    #[inline]
    fn decode(&self, values: &[i64]) -> SmallVec<[V; 16]> {
        self.vars.iter().map(|&var| self.codec.decode(values[var as usize])).collect()
    }
}

pub(crate) struct Custom<V, T> {
    arguments: Arguments<V>,
    constraint: T,
    state: std::ops::Range<usize>,
}

impl<V: Clone + Ord, T: Constraint<V>> Custom<V, T> {
    pub(crate) fn new(
        vars: Vec<Var>,
        codec: Arc<Codec<V>>,
        constraint: T,
        declared: &mut Declarations,
    ) -> Self {
        let initial = constraint.initial_state();
        let first = declared.add_state(initial.iter().copied());
        Self {
            arguments: Arguments::new(vars, codec),
            constraint,
            state: first..first + initial.len(),
        }
    }
}

impl<V: Clone + Ord + Send + Sync + 'static, T: Constraint<V>> Propagator for Custom<V, T> {
    fn scope(&self) -> &[Var] {
        &self.arguments.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.scope().iter().all(|&var| store.is_fixed(var)) {
            return filter_by_test(self, store);
        }
        store.spend(WORK_PER_CALLBACK)?;
        self.constraint.filter(&mut ScopeDomains::new(
            store,
            &self.arguments,
            self.state.clone(),
            self,
        ))
    }
}

impl<V: Clone + Ord + Send + Sync + 'static, T: Constraint<V>> Rule for Custom<V, T> {
    fn holds(&self, values: &[i64]) -> bool {
        self.constraint.holds(&self.arguments.decode(values))
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let values = self.arguments.decode(values);
        if self.constraint.holds(&values) { 0 } else { self.constraint.violation(&values).max(1) }
    }
}

pub(crate) struct Predicate<V, F> {
    arguments: Arguments<V>,
    test: F,
}

impl<V: Clone + Ord, F> Predicate<V, F> {
    pub(crate) fn new(vars: Vec<Var>, codec: Arc<Codec<V>>, test: F) -> Self {
        Self { arguments: Arguments::new(vars, codec), test }
    }
}

impl<V, F> Propagator for Predicate<V, F>
where
    V: Clone + Ord + Send + Sync + 'static,
    F: Fn(&[V]) -> bool + Send + Sync + 'static,
{
    fn scope(&self) -> &[Var] {
        &self.arguments.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        filter_by_test(self, store)
    }
}

impl<V, F> Rule for Predicate<V, F>
where
    V: Clone + Ord + Send + Sync + 'static,
    F: Fn(&[V]) -> bool + Send + Sync + 'static,
{
    fn holds(&self, values: &[i64]) -> bool {
        (self.test)(&self.arguments.decode(values))
    }

    fn install(&self, this: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        Supports::install(this, network)
    }
}
