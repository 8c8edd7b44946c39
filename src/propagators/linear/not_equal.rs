//! `a + offset != b + offset`. Arc consistent.

use std::sync::Arc;

use super::equal::are_flags;
use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Member, Propagator, Schedule, Store, Var,
};
use crate::propagators::{Filter, NetworkBuilder};

pub(crate) struct NotEqual {
    pub(crate) members: [Member; 2],
    vars: [Var; 2],
}

impl NotEqual {
    pub(crate) fn new(a: Member, b: Member) -> Self {
        Self { members: [a, b], vars: [a.var, b.var] }
    }
}

/// Removes from `to` the value at which it would equal `from`, if that is fixed.
pub(crate) fn exclude(store: &mut Store, from: Member, to: Member) -> Filtered {
    if from.var == to.var {
        store.because(|_| {});
        return if from.offset == to.offset { Err(Failure) } else { Ok(()) };
    }
    let Some(fixed) = store.value(from.var) else { return Ok(()) };
    match to.value_for(from.shifted(fixed)) {
        Some(value) if store.contains(to.var, value) => {
            store.because(|why| why.literal(Literal::Is(from.var, fixed)));
            store.remove(to.var, value)
        }
        _ => Ok(()),
    }
}

impl Propagator for NotEqual {
    fn scope(&self) -> &[Var] {
        &self.vars[usize::from(self.vars[0] == self.vars[1])..]
    }

    fn schedule(&self) -> Schedule {
        // Not just `Fixed`: an interval can lose the value only once a bound reaches it.
        Schedule::on(Event::Bounds)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [a, b] = self.members;
        exclude(store, a, b)?;
        exclude(store, b, a)
    }
}

impl Filter for NotEqual {
    fn is_refuted(&self, store: &mut Store) -> bool {
        let [a, b] = self.members;
        let total = |member: Member| store.value(member.var).map(|value| member.shifted(value));
        let clash = total(a).is_some() && total(a) == total(b);
        if clash {
            store.add_premises(|why| self.vars.iter().for_each(|&var| why.domain(var)));
        }
        clash || a == b
    }

    fn minds_guard(&self, declared: &Declarations) -> bool {
        are_flags(self.members, declared)
    }

    /// Where it always holds, the engine removes the fixed values.
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let [a, b] = self.members;
        if network.is_conditional() {
            for value in [network.declared(a.var).min(), network.declared(a.var).max()] {
                if let Some(partner) = b.value_for(a.shifted(value)) {
                    network
                        .add_clause([Literal::IsNot(a.var, value), Literal::IsNot(b.var, partner)]);
                }
            }
        }
        !self.vars.iter().any(|&var| network.declared(var).is_interval())
    }
}
