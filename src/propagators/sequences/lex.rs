//! One sequence comes before another in dictionary order. Domain consistent.

use std::sync::Arc;

use crate::engine::{
    Domains, Event, Failure, Filtered, Inequality, Propagator, Schedule, Scope, Store, Var, Why,
    scope_of,
};
use crate::propagators::Filter;
use crate::propagators::linear::Precedence;

pub(crate) struct Lex {
    /// The two variables at each position, except where they are the same.
    pairs: Arc<[(Var, Var)]>,
    strict: bool,
    scope: Scope,
}

/// Cites that in none of the pairs the first can be the smaller.
fn cite_not_less(why: &mut Why<'_>, pairs: &[(Var, Var)]) {
    for &(a, b) in pairs {
        why.min(a);
        why.max(b);
    }
}

impl Lex {
    pub(crate) fn new(pairs: Arc<[(Var, Var)]>, strict: bool) -> Self {
        Self { scope: scope_of(pairs.iter().flat_map(|&(a, b)| [a, b])), pairs, strict }
    }

    /// If the pairs from `start` on cannot be in order, the end of those that show it.
    fn disorder(&self, domains: &Domains, start: usize) -> Option<usize> {
        for (position, &(a, b)) in self.pairs.iter().enumerate().skip(start) {
            if domains.min(a) != domains.max(b) {
                return (domains.min(a) > domains.max(b)).then_some(position + 1);
            }
        }
        self.strict.then_some(self.pairs.len())
    }
}

impl Propagator for Lex {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds)
    }

    fn inequalities(&self, domains: &Domains, _: Var, found: &mut Vec<Inequality>) {
        let first_open = self.pairs.iter().position(|&(a, b)| domains.min(a) < domains.max(b));
        let Some(position) = first_open else { return };
        let ((a, b), end) = (self.pairs[position], self.disorder(domains, position + 1));
        let ordering = Inequality::new([(a, 1), (b, -1)], -i128::from(end.is_some()));
        found.push(ordering.given(domains, |why| {
            cite_not_less(why, &self.pairs[..position]);
            cite_not_less(why, &self.pairs[position + 1..end.unwrap_or(position + 1)]);
        }));
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.is_refuted(store) {
            store.because(|_| {});
            return Err(Failure);
        }
        let mark = store.premise_count();
        for (position, &(a, b)) in self.pairs.iter().enumerate() {
            if store.min(a) < store.max(b) {
                // The first position at which the sequences can differ.
                let end = self.disorder(store, position + 1);
                store.add_premises(|why| {
                    cite_not_less(why, &self.pairs[position + 1..end.unwrap_or(position + 1)])
                });
                Precedence::new(a, end.is_some().into(), b).propagate(store)?;
                break;
            }
            if !store.is_fixed(a) || store.value(a) != store.value(b) {
                // The two must be equal, and what follows is left to the next run.
                Precedence::new(a, 0, b).propagate(store)?;
                break;
            }
            store.add_premises(|why| cite_not_less(why, &[(a, b)]));
        }
        store.truncate_premises(mark);
        Ok(())
    }
}

impl Filter for Lex {
    fn is_refuted(&self, store: &mut Store) -> bool {
        let end = self.disorder(store, 0);
        store.add_premises(|why| cite_not_less(why, &self.pairs[..end.unwrap_or(0)]));
        end.is_some()
    }
}
