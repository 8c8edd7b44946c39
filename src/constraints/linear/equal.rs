//! `a + offset == b + offset`. Arc consistent.

use std::sync::Arc;

use crate::constraints::NotEqual;
use crate::engine::{
    Event, Failure, Filtered, Literal, Member, Propagator, Rule, Schedule, Scope, Store, Var,
    scope_of,
};

pub(crate) struct Equal {
    members: [Member; 2],
    scope: Scope,
}

impl Equal {
    pub(crate) fn new(a: Member, b: Member) -> Self {
        Self { members: [a, b], scope: scope_of([a.var, b.var]) }
    }
}

/// Removes from `to` the values that `from` cannot match.
fn copy(store: &mut Store, from: Member, to: Member) -> Filtered {
    let shift = i128::from(from.offset) - i128::from(to.offset);
    let (min, max) = (i128::from(store.min(from.var)), i128::from(store.max(from.var)));
    if min + shift > store.min(to.var).into() {
        store.because(|why| why.min(from.var));
        store.set_min_i128(to.var, min + shift)?;
    }
    if max + shift < store.max(to.var).into() {
        store.because(|why| why.max(from.var));
        store.set_max_i128(to.var, max + shift)?;
    }
    if store.is_interval(from.var) || store.is_interval(to.var) {
        return Ok(());
    }
    let mut next = Some(store.min(to.var));
    while let Some(start) = next {
        let wanted = store.window(from.var, i128::from(start) - shift);
        for step in crate::engine::ones(store.window(to.var, start.into()) & !wanted) {
            let value = start + i64::from(step);
            store.because(|why| {
                why.literal(Literal::IsNot(from.var, (i128::from(value) - shift) as i64))
            });
            store.remove(to.var, value)?;
        }
        next = store.next_above(to.var, start.saturating_add(63));
    }
    Ok(())
}

impl Propagator for Equal {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [a, b] = self.members;
        if a.var == b.var {
            return if a == b { Ok(()) } else { Err(Failure) };
        }
        copy(store, a, b)?;
        copy(store, b, a)
    }
}

impl Rule for Equal {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let [a, b] = self.members.map(|member| member.shifted(values[member.var as usize]));
        a.abs_diff(b).try_into().unwrap_or(u64::MAX)
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(Arc::new(NotEqual::new(self.members[0], self.members[1])))
    }
}
