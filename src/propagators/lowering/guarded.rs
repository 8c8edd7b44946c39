//! Any constraint hung on a literal.

use std::sync::Arc;

use crate::engine::{
    Antecedent, Bound, Congruence, Domains, Filtered, Inequality, Interest, Literal, Past,
    Propagator, Schedule, Scope, Store, Var,
};
use crate::propagators::Filter;

/// A propagator that runs only while its guard is true.
pub(super) struct Guarded {
    guard: Literal,
    inner: Arc<dyn Propagator>,
    /// The filter whose refutation makes an open guard false. One propagator of a constraint has it.
    filter: Option<Arc<dyn Filter>>,
    /// False if other propagators enforce the constraint, and this one only looks for a refutation.
    enforces: bool,
    scope: Scope,
}

impl Guarded {
    pub(super) fn propagator(guard: Literal, inner: Arc<dyn Propagator>) -> Self {
        let mut scope = Scope::from_slice(inner.scope());
        scope.extend((!scope.contains(&guard.var())).then_some(guard.var()));
        Self { guard, inner, filter: None, enforces: true, scope }
    }

    pub(super) fn filter(guard: Literal, filter: Arc<dyn Filter>, enforces: bool) -> Self {
        Self { filter: Some(filter.clone()), enforces, ..Self::propagator(guard, filter) }
    }
}

impl Propagator for Guarded {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        let inner = self.inner.schedule();
        inner.idempotent_if(inner.idempotent && self.scope.len() > self.inner.scope().len())
    }

    fn interest(&self, position: usize) -> u8 {
        if self.scope[position] == self.guard.var() {
            Interest::ANY
        } else {
            self.inner.interest(position)
        }
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let guard = self.guard;
        if store.entails(guard) {
            store.add_premises(|why| why.literal(guard));
            return if self.enforces { self.inner.propagate(store) } else { Ok(()) };
        }
        let Some(filter) = self.filter.as_ref().filter(|_| !store.entails(guard.negated())) else {
            return Ok(());
        };
        if filter.is_refuted(store) {
            store.because(|_| {});
            store.impose(guard.negated())?;
        }
        Ok(())
    }

    fn explain(
        &self,
        past: &Past<'_>,
        tag: u32,
        wanted: Option<Literal>,
        found: &mut Vec<Antecedent>,
    ) -> bool {
        past.trace(self.guard, found);
        self.inner.explain(past, tag, wanted, found)
    }

    fn inequalities(&self, domains: &Domains, pushed: Var, found: &mut Vec<Inequality>) {
        if domains.entails(self.guard) {
            let first = found.len();
            self.inner.inequalities(domains, pushed, found);
            found[first..].iter_mut().for_each(|inequality| inequality.premises.push(self.guard));
        }
    }

    fn alternatives(&self, domains: &Domains, pushed: Bound) -> Vec<Inequality> {
        let is_on = domains.entails(self.guard);
        let mut found = if is_on { self.inner.alternatives(domains, pushed) } else { Vec::new() };
        found.iter_mut().take(1).for_each(|first| first.premises.push(self.guard));
        found
    }

    fn congruence(&self, domains: &Domains) -> Option<Congruence> {
        let mut found = self.inner.congruence(domains).filter(|_| domains.entails(self.guard))?;
        found.sum.premises.push(self.guard);
        Some(found)
    }
}
