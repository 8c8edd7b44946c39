//! What follows from the givens without any search.

use std::fmt;
use std::sync::Arc;

use super::Search;
use crate::engine::{Domains, Stop, Var};
use crate::problem::{Arg, Csp, ModelError, Names, resolve};
use crate::search::{Goal, Statistics, Step};

/// The answer of [`Search::propagate`] and [`Search::possible_values`]. `D` is the [`Remaining`] domains.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Propagation<D> {
    /// Every solution lies within these domains. After `propagate`, the problem may still turn out to have
    /// no solution.
    Narrowed(D),
    /// It is proved that there is no solution.
    Unsolvable,
    /// The work was stopped before its end.
    Stopped(Stop),
}

impl<D> Propagation<D> {
    /// The domains, if propagation ended with some.
    #[must_use]
    pub fn remaining(self) -> Option<D> {
        if let Self::Narrowed(remaining) = self { Some(remaining) } else { None }
    }
}

/// The values that are left to each variable. An undeclared variable has no values.
pub struct Remaining<C: Csp + ?Sized> {
    pub(super) names: Arc<Names<C>>,
    pub(super) domains: Domains,
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Applies the givens, and lets every constraint remove impossible values until none can remove more.
    /// It makes no guesses, and ignores the inference setting. Some values that remain may be in no
    /// solution; [`possible_values`](Self::possible_values) removes those too.
    ///
    /// ```
    /// use arcwise::{Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let (a, b) = (variables.add(1..=5), variables.add(1..=5));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.less(a, b);
    /// })?;
    ///
    /// let remaining = solver.search().given(a, 3).propagate()?.remaining().expect("b has room");
    /// assert!(remaining.values(b).eq([4, 5]));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn propagate(&mut self) -> Result<Propagation<Remaining<C>>, ModelError> {
        let ((limits, start), solver) = (self.begin()?, self.solver);
        let job = self.job(&limits, Goal::Any).0;
        let walker = solver.pool.lease(&job).map_err(Step::Stopped);
        let result = walker
            .and_then(|mut walker| walker.propagate_root(&job).map(|()| walker.domains().clone()));
        self.statistics = Statistics { elapsed: start.elapsed(), ..Statistics::default() };
        Ok(match result {
            Ok(domains) => {
                Propagation::Narrowed(Remaining { names: solver.described.names.clone(), domains })
            }
            Err(Step::Stopped(stop)) => Propagation::Stopped(stop),
            Err(_) => Propagation::Unsolvable,
        })
    }
}

impl<C: Csp + ?Sized> Remaining<C> {
    fn read<T>(&self, variable: impl Arg<C::Variable>, read: impl FnOnce(Var) -> T) -> Option<T> {
        self.names.find(&resolve(&variable)).map(read)
    }

    /// The remaining values, ascending. For a large range that is stored as just its minimum and maximum,
    /// these are all the integers from one to the other.
    pub fn values<K: Arg<C::Variable>>(
        &self,
        variable: K,
    ) -> impl Iterator<Item = C::Value> + use<'_, C, K> {
        let codes = self.read(variable, |var| self.domains.values(var));
        codes.into_iter().flatten().map(|code| self.names.codec.decode(code))
    }

    /// The number of remaining values, or `u64::MAX` if all of `i64` remains.
    #[must_use]
    pub fn size(&self, variable: impl Arg<C::Variable>) -> u64 {
        // The engine's count saturates earlier.
        let size = |var| match self.domains.bounds(var) {
            (min, max) if self.domains.is_interval(var) => max.abs_diff(min).saturating_add(1),
            _ => self.domains.size(var),
        };
        self.read(variable, size).unwrap_or(0)
    }

    /// Whether the value remains.
    #[must_use]
    pub fn contains(&self, variable: impl Arg<C::Variable>, value: impl Arg<C::Value>) -> bool {
        let code = self.names.codec.encode_or_absent(&resolve(&value));
        self.read(variable, |var| self.domains.contains(var, code)).unwrap_or(false)
    }

    /// The smallest remaining value.
    #[must_use]
    pub fn min(&self, variable: impl Arg<C::Variable>) -> Option<C::Value> {
        self.read(variable, |var| self.names.codec.decode(self.domains.min(var)))
    }

    /// The largest remaining value.
    #[must_use]
    pub fn max(&self, variable: impl Arg<C::Variable>) -> Option<C::Value> {
        self.read(variable, |var| self.names.codec.decode(self.domains.max(var)))
    }
}

impl<C: Csp + ?Sized> Clone for Remaining<C> {
    fn clone(&self) -> Self {
        Self { names: self.names.clone(), domains: self.domains.clone() }
    }
}

impl<C: Csp<Value: fmt::Debug> + ?Sized> fmt::Debug for Remaining<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut map = f.debug_map();
        for (var, variable) in (0..).zip(self.names.variables.iter()) {
            let (min, max) = self.domains.bounds(var);
            if self.domains.is_interval(var) {
                map.entry(variable, &(min..=max));
            } else {
                map.entry(variable, &self.values(variable).collect::<Vec<_>>());
            }
        }
        map.finish()
    }
}
