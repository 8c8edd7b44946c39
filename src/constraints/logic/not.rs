//! The negation of any rule.

use std::sync::Arc;

use crate::constraints::custom::by_test::filter_by_test;
use crate::constraints::tables::supports::Supports;
use crate::engine::{
    Event, Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Store, Var,
    refuted_by_trial,
};

pub(crate) fn negate(rule: &Arc<dyn Rule>) -> Arc<dyn Rule> {
    rule.negation().unwrap_or_else(|| Arc::new(Not(rule.clone())))
}

/// The negation of a rule that has no opposite of its own. It filters by testing.
struct Not(Arc<dyn Rule>);

impl Propagator for Not {
    fn scope(&self) -> &[Var] {
        self.0.scope()
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.0.is_entailed(store) {
            store.because(|_| {});
            return Err(Failure);
        }
        filter_by_test(self, store)
    }
}

impl Rule for Not {
    fn holds(&self, values: &[i64]) -> bool {
        !self.0.holds(values)
    }

    fn is_refuted(&self, store: &mut Store) -> bool {
        self.0.is_entailed(store)
            || refuted_by_trial(store, self.scope(), |store| filter_by_test(self, store))
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(self.0.clone())
    }

    fn install(&self, this: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        Supports::install(this, network)
    }
}
