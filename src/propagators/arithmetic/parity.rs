//! A sum is odd, or even. It prunes once a single term is open.

use crate::engine::{Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var, scope_of};
use crate::propagators::Filter;
use crate::propagators::pruning::remove_where;

#[derive(Clone)]
pub(crate) struct Parity {
    /// The variables that occur an odd number of times.
    terms: Scope,
    is_odd: bool,
    scope: Scope,
}

fn is_odd(value: i64) -> bool {
    value % 2 != 0
}

impl Parity {
    pub(crate) fn new(mut vars: Vec<Var>, is_odd: bool) -> Self {
        vars.sort_unstable();
        let runs = vars.chunk_by(|a, b| a == b);
        let terms = runs.filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        Self { terms, is_odd, scope: scope_of(vars) }
    }
}

impl Propagator for Parity {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.charge(self.terms.len() / 4)?;
        let (mut open, mut needs_odd) = (None, self.is_odd);
        for &var in &self.terms {
            match store.value(var) {
                Some(value) => needs_odd ^= is_odd(value),
                None if open.is_some() => return Ok(()),
                None => open = Some(var),
            }
        }
        if open.is_none() && !needs_odd {
            return Ok(());
        }
        store.because(|why| {
            self.terms.iter().filter(|&&var| Some(var) != open).for_each(|&var| why.domain(var));
        });
        remove_where(store, open.ok_or(Failure)?, |store, value| {
            store.charge(1)?;
            Ok(is_odd(value) != needs_odd)
        })
    }
}

impl Filter for Parity {}
