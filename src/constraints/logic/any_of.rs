//! A disjunction. It is installed as a clause, with each alternative that is no literal hung on one.

use std::any::Any;
use std::sync::Arc;

use super::all_of::{joint_schedule, joint_scope};
use super::either_order;
use crate::constraints::{AllOf, negate};
use crate::engine::{
    Declarations, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule, Schedule, Scope,
    Store, Var,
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

    /// Sorts the alternatives, and those of inner disjunctions, into literals and the rest.
    fn separate<'a>(
        &'a self,
        declared: &Declarations,
        clause: &mut Vec<Literal>,
        rest: &mut Vec<&'a Arc<dyn Rule>>,
    ) {
        for rule in &self.alternatives {
            let start = clause.len();
            if let Some(inner) = (&**rule as &dyn Any).downcast_ref::<Self>() {
                inner.separate(declared, clause, rest);
            } else if !rule.literals(declared, clause) {
                clause.truncate(start);
                rest.push(rule);
            }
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

    fn literals(&self, declared: &Declarations, clause: &mut Vec<Literal>) -> bool {
        self.alternatives.iter().all(|rule| rule.literals(declared, clause))
    }

    fn is_operator(&self) -> bool {
        true
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        if either_order::install(&self.alternatives, network) {
            return true;
        }
        let (mut clause, mut rest) = (Vec::new(), Vec::new());
        self.separate(&network.declarations, &mut clause, &mut rest);
        match *rest {
            [only] => network.unless(&clause, |network| network.enforce(only)),
            [first, second] if clause.is_empty() && !network.is_conditional() => {
                let flag = network.add_flag();
                network.when(flag.negated(), |network| network.enforce(first));
                network.when(flag, |network| network.enforce(second));
            }
            _ => {
                for rule in rest {
                    let flag = network.add_flag();
                    network.when(flag, |network| network.enforce(rule));
                    clause.push(flag);
                }
                network.add_clause(clause);
            }
        }
        true
    }
}
