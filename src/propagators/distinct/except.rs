//! Variables differ pairwise, except that any number may take one value. A fixed variable's value
//! goes from the others.

use std::sync::Arc;

use super::disjoint::are_disjoint;
use crate::engine::{
    Declarations, Event, Filtered, Member, Propagator, Schedule, Scope, Store, Var, ones, scope_of,
};
use crate::propagators::Filter;

pub(crate) struct AllDifferentExcept {
    vars: Arc<[Var]>,
    exempt: i64,
    scope: Scope,
    /// A bit for each variable whose value has yet to go from the others.
    state: usize,
}

impl AllDifferentExcept {
    pub(crate) fn new(vars: Arc<[Var]>, exempt: i64, declared: &mut Declarations) -> Self {
        let state = declared.add_state(vars.chunks(64).map(|chunk| !0 >> (64 - chunk.len())));
        Self { scope: scope_of(vars.iter().copied()), vars, exempt, state }
    }

    fn eliminate(&self, store: &mut Store, position: usize, value: i64) -> Filtered {
        store.charge(self.vars.len() / 2)?;
        store.because(|why| why.domain(self.vars[position]));
        let mut others = self.vars[..position].iter().chain(&self.vars[position + 1..]);
        others.try_for_each(|&other| store.remove(other, value))
    }
}

impl Propagator for AllDifferentExcept {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Fixed)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        for (word, vars) in self.vars.chunks(64).enumerate() {
            let slot = self.state + word;
            for bit in ones(store.state(slot)) {
                let Some(value) = store.value(vars[bit as usize]) else { continue };
                store.set_state(slot, store.state(slot) ^ 1 << bit);
                if value != self.exempt {
                    self.eliminate(store, 64 * word + bit as usize, value)?;
                }
            }
        }
        Ok(())
    }
}

impl Filter for AllDifferentExcept {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let members = self.vars.iter().map(|&var| Member { var, offset: 0 });
        are_disjoint(store, members, Some(self.exempt.into()))
    }
}
