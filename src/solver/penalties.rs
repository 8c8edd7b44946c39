//! Minimizing a model's penalties, and listing those that a solution pays.

use std::fmt;

use super::priorities::Levels;
use super::sources::Sources;
use super::{Optimum, Search, Solution};
use crate::engine::fit;
use crate::problem::{Csp, ModelError};

/// A broken [soft constraint](crate::Constraints::soft), or a
/// [penalty](crate::Constraints::penalize) that costs something, on variables of type `K`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Penalty<K> {
    name: Option<String>,
    cost: i64,
    priority: i32,
    variables: Sources<K>,
}

impl<K> Penalty<K> {
    /// Its [name](crate::PostedPenalty::named), if it has one.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What it costs in this solution. That is never zero.
    #[must_use]
    pub fn cost(&self) -> i64 {
        self.cost
    }

    /// Its [priority](crate::PostedPenalty::priority).
    #[must_use]
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// The variables on which it depends, each once, in order of declaration.
    #[must_use]
    pub fn variables(&self) -> &[K] {
        self.variables.get()
    }
}

/// The name or, without one, the variables as `Debug` shows them; then the cost.
impl<K: fmt::Debug> fmt::Display for Penalty<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{name} (costs {})", self.cost),
            None => write!(f, "a penalty on {:?} (costs {})", self.variables, self.cost),
        }
    }
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Finds the solution whose [soft constraints](crate::Constraints::soft) and
    /// [penalties](crate::Constraints::penalize) cost least. The number in the answer is the sum of
    /// all their costs, and [`Solution::penalties`] lists them.
    ///
    /// Where they differ in [priority](crate::PostedPenalty::priority), the total of each priority is
    /// minimized in turn, highest priority first, as in [`minimize_in_order`](Self::minimize_in_order).
    /// There is then no [bound](Self::bound) on the sum until every total is proved optimal.
    ///
    /// # Errors
    ///
    /// If a setting is invalid, the sum can exceed an `i64`, or a [shard](Self::shard) is set and there is
    /// more than one priority.
    pub fn minimize_penalties(&mut self) -> Result<Optimum<Solution<C>>, ModelError> {
        let charges = &self.solver.described.names.computed.charges;
        self.optimize_levels(|lowering| Levels::of_penalties(charges, lowering.hidden.meter))
    }
}

impl<C: Csp + ?Sized> Solution<C> {
    /// The [soft constraints](crate::Constraints::soft) and
    /// [penalties](crate::Constraints::penalize) that cost something here, in the order of posting.
    #[must_use]
    pub fn penalties(&self) -> Vec<Penalty<C::Variable>> {
        let computed = &self.names.computed;
        let codes = self.codes(&computed.definitions);
        let paid = computed.charges.iter().filter_map(|charge| {
            let cost = fit(charge.cost.value(&codes).filter(|&cost| cost != 0)?);
            let (name, priority) = (charge.name.clone(), charge.priority);
            Some(Penalty {
                name,
                cost,
                priority,
                variables: Sources::new(&self.names, charge.cost.scope()),
            })
        });
        paid.collect()
    }
}
