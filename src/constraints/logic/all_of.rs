//! A conjunction inside another rule. Each part filters as it would alone.

use std::sync::Arc;

use crate::constraints::{AnyOf, negate};
use crate::engine::{
    Declarations, Event, Filtered, Literal, NetworkBuilder, Propagator, Rule, Schedule, Scope,
    Store, Var, scope_of,
};

pub(crate) struct AllOf {
    pub(crate) parts: Vec<Arc<dyn Rule>>,
    scope: Scope,
}

impl AllOf {
    pub(crate) fn rule(parts: Vec<Arc<dyn Rule>>) -> Arc<dyn Rule> {
        match parts.as_slice() {
            [only] => only.clone(),
            _ => Arc::new(Self { scope: joint_scope(&parts), parts }),
        }
    }
}

pub(crate) fn joint_scope(parts: &[Arc<dyn Rule>]) -> Scope {
    scope_of(parts.iter().flat_map(|part| part.scope()).copied())
}

/// A schedule that serves every part.
pub(crate) fn joint_schedule(parts: &[Arc<dyn Rule>]) -> Schedule {
    parts.iter().map(|part| part.schedule()).fold(Schedule::on(Event::Fixed), |joint, part| {
        Schedule {
            on: joint.on.min(part.on),
            costly: joint.costly || part.costly,
            idempotent: false,
        }
    })
}

impl Propagator for AllOf {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        joint_schedule(&self.parts)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.parts.iter().try_for_each(|part| {
            store.forget_reason();
            part.propagate(store)
        })
    }
}

impl Rule for AllOf {
    fn holds(&self, values: &[i64]) -> bool {
        self.parts.iter().all(|part| part.holds(values))
    }

    fn violation(&self, values: &[i64]) -> u64 {
        self.parts.iter().map(|part| part.violation(values)).fold(0, u64::saturating_add)
    }

    fn is_refuted(&self, store: &mut Store) -> bool {
        self.parts.iter().any(|part| part.is_refuted(store))
    }

    /// Literals on one small variable, such as the two ends of a range, are one literal.
    fn literals(&self, declared: &Declarations, clause: &mut Vec<Literal>) -> bool {
        let (&[var], start) = (&*self.scope, clause.len()) else { return false };
        if declared[var].word_base().is_none() {
            return false;
        }
        let bits = self.parts.iter().try_fold(!0, |all, part| {
            part.literals(declared, clause).then_some(())?;
            let either =
                |any, it| if let Literal::Within(_, bits) = it { Some(any | bits) } else { None };
            Some(all & clause.drain(start..).try_fold(0, either)?)
        });
        bits.map(|bits| clause.push(Literal::Within(var, bits))).is_some()
    }

    fn is_operator(&self) -> bool {
        true
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        self.parts.iter().for_each(|part| network.enforce(part));
        true
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(AnyOf::rule(self.parts.iter().map(negate).collect()))
    }
}
