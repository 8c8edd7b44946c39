//! A disjunction. Once all alternatives but one are refuted, that one filters as it would alone.

use std::sync::Arc;

use super::all_of::{joint_schedule, joint_scope};
use super::selected;
use crate::constraints::{AllOf, negate};
use crate::engine::{
    Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Scope, Store, Var,
};

pub(crate) struct AnyOf {
    alternatives: Vec<Arc<dyn Rule>>,
    scope: Scope,
}

impl AnyOf {
    pub(crate) fn rule(alternatives: Vec<Arc<dyn Rule>>) -> Arc<dyn Rule> {
        match alternatives.as_slice() {
            [only] => only.clone(),
            _ => Arc::new(Self { scope: joint_scope(&alternatives), alternatives }),
        }
    }
}

impl Propagator for AnyOf {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        joint_schedule(&self.alternatives)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let mark = store.cited();
        let mut open = self.alternatives.iter().filter(|rule| !rule.is_refuted(store));
        match (open.next(), open.next()) {
            (None, _) => {
                store.because(|_| {});
                return Err(Failure);
            }
            (Some(only), None) => only.propagate(store)?,
            _ => {}
        }
        store.retract(mark);
        Ok(())
    }
}

impl Rule for AnyOf {
    fn holds(&self, values: &[i64]) -> bool {
        self.alternatives.iter().any(|rule| rule.holds(values))
    }

    fn violation(&self, values: &[i64]) -> u64 {
        self.alternatives.iter().map(|rule| rule.violation(values)).min().unwrap_or(1)
    }

    fn is_refuted(&self, store: &mut Store) -> bool {
        let mark = store.cited();
        let refuted = self.alternatives.iter().all(|rule| rule.is_refuted(store));
        if !refuted {
            store.retract(mark);
        }
        refuted
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(AllOf::rule(self.alternatives.iter().map(negate).collect()))
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        selected::install(&self.alternatives, network)
    }
}
