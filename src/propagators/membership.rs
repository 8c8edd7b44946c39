//! A variable is, or is not, one of some values. Domain consistent.

use std::sync::Arc;

use crate::engine::{Event, Failure, Filtered, Literal, Propagator, Schedule, Store, Var};
use crate::propagators::Filter;

pub(crate) struct Membership {
    var: [Var; 1],
    /// Ascending and distinct.
    values: Arc<[i64]>,
    inside: bool,
}

impl Membership {
    pub(crate) fn new(var: Var, values: Arc<[i64]>, inside: bool) -> Self {
        Self { var: [var], values, inside }
    }

    fn lists(&self, value: i64) -> bool {
        self.values.binary_search(&value).is_ok()
    }
}

impl Propagator for Membership {
    fn scope(&self) -> &[Var] {
        &self.var
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [var] = self.var;
        store.charge(self.values.len())?;
        let refuted = self.is_refuted(store);
        store.because(|_| {});
        if refuted {
            return Err(Failure);
        }
        if !self.inside {
            return self.values.iter().try_for_each(|&value| store.remove(var, value));
        }

        if !store.is_interval(var) {
            return store.retain(var, |_, value| self.lists(value));
        }
        let (min, max) = (store.min(var), store.max(var));
        let first = self.values[self.values.partition_point(|&value| value < min)];
        let last = self.values[self.values.partition_point(|&value| value <= max) - 1];
        store.because(|why| why.min(var));
        store.set_min(var, first)?;
        store.because(|why| why.max(var));
        store.set_max(var, last)
    }
}

impl Filter for Membership {
    fn is_refuted(&self, store: &mut Store) -> bool {
        let [var] = self.var;
        let refuted = if self.inside {
            !self.values.iter().any(|&value| store.contains(var, value))
        } else {
            store.size(var) <= self.values.len() as u64
                && store.values(var).all(|value| self.lists(value))
        };
        if refuted && self.inside {
            store.add_premises(|why| {
                self.values.iter().for_each(|&value| why.literal(Literal::IsNot(var, value)))
            });
        } else if refuted {
            store.add_premises(|why| why.domain(var));
        }
        refuted
    }
}

/// One literal. Only forward checking runs it, since lowering turns a literal into a clause.
pub(crate) struct Imposed {
    literal: Literal,
    var: [Var; 1],
}

impl Imposed {
    pub(crate) fn new(literal: Literal) -> Self {
        Self { literal, var: [literal.var()] }
    }
}

impl Propagator for Imposed {
    fn scope(&self) -> &[Var] {
        &self.var
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.impose(self.literal)
    }
}

impl Filter for Imposed {}
