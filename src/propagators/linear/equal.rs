//! `a + offset == b + offset`. Arc consistent.

use std::sync::Arc;

use super::Precedence;
use crate::engine::{
    Declarations, Domains, Event, Failure, Filtered, Inequality, Literal, Member, Propagator,
    Schedule, Scope, Store, Var, fit, scope_of,
};
use crate::propagators::pruning::keep_windows;
use crate::propagators::{Filter, NetworkBuilder, refuted_by_trial};

pub(crate) struct Equal {
    pub(crate) members: [Member; 2],
    scope: Scope,
}

impl Equal {
    pub(crate) fn new(a: Member, b: Member) -> Self {
        Self { members: [a, b], scope: scope_of([a.var, b.var]) }
    }

    /// That `from` is at most `to`.
    fn ordering(from: Member, to: Member) -> (Vec<(Var, i128)>, i128) {
        let terms = if from.var == to.var { Vec::new() } else { vec![(from.var, 1), (to.var, -1)] };
        (terms, i128::from(to.offset) - i128::from(from.offset))
    }
}

/// Whether each has at most two values.
pub(super) fn are_flags(members: [Member; 2], declared: &Declarations) -> bool {
    members.iter().all(|member| declared[member.var].size() <= 2)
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
    keep_windows(
        store,
        to.var,
        |domains, start| domains.window(from.var, start - shift),
        |why, value| why.literal(Literal::IsNot(from.var, fit(i128::from(value) - shift))),
    )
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

    fn inequalities(&self, _: &Domains, _: Var, found: &mut Vec<Inequality>) {
        let [a, b] = self.members;
        let both = [Self::ordering(a, b), Self::ordering(b, a)];
        found.extend(both.map(|(terms, most)| Inequality::new(terms, most)));
    }
}

impl Filter for Equal {
    fn is_refuted(&self, store: &mut Store) -> bool {
        let [a, b] = self.members;
        for (from, to) in [(a, b), (b, a)] {
            let gap = i128::from(from.offset) - i128::from(to.offset);
            if Precedence::new(from.var, gap, to.var).is_refuted(store) {
                return true;
            }

            if let Some(fixed) = store.value(from.var)
                && let Some(partner) = to.value_for(from.shifted(fixed))
            {
                let is_lost = !store.contains(to.var, partner);
                if is_lost {
                    store.add_premises(|why| {
                        why.literal(Literal::Is(from.var, fixed));
                        why.literal(Literal::IsNot(to.var, partner));
                    });
                }
                return is_lost;
            }
        }
        let start = a.shifted(store.min(a.var)).max(b.shifted(store.min(b.var)));
        let [own, theirs] = [a, b].map(|it| store.window(it.var, start - i128::from(it.offset)));
        own & theirs == 0 && refuted_by_trial(store, self.scope(), |store| self.propagate(store))
    }

    fn minds_guard(&self, declared: &Declarations) -> bool {
        are_flags(self.members, declared)
            || self.scope.iter().all(|&var| declared[var].is_interval())
    }

    /// Flags need only clauses, and intervals only bounds.
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let ([a, b], applies) = (self.members, self.minds_guard(&network.declarations));
        for (from, to) in [(a, b), (b, a)].into_iter().filter(|_| applies) {
            if are_flags(self.members, &network.declarations) {
                for value in [network.declared(from.var).min(), network.declared(from.var).max()] {
                    let partner =
                        to.value_for(from.shifted(value)).map(|it| Literal::Is(to.var, it));
                    network
                        .add_clause(partner.into_iter().chain([Literal::IsNot(from.var, value)]));
                }
            } else {
                let (terms, most) = Self::ordering(from, to);
                super::at_most::install(terms, most, network);
            }
        }
        applies
    }
}
