//! A weighted sum compared with a constant. Bounds consistent, and arc consistent on two variables.

use std::sync::Arc;

use smallvec::SmallVec;

use super::at_most::{self, NARROW_REACH};
use super::lattice::{Divisibility, Partners, exact_quotient};
use super::short_sum;
use crate::engine::{
    Declarations, Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var, fit,
};
use crate::model::{Relation, reach};
use crate::propagators::{Filter, NetworkBuilder, refuted_by_trial};

pub(crate) struct Linear {
    scope: Scope,
    terms: Arc<[(Var, i128)]>,
    relation: Relation,
    constant: i128,
}

impl Linear {
    pub(crate) fn new(terms: Arc<[(Var, i128)]>, relation: Relation, constant: i128) -> Self {
        Self { scope: terms.iter().map(|term| term.0).collect(), terms, relation, constant }
    }
    fn negated_terms(&self) -> impl Iterator<Item = (Var, i128)> {
        self.terms.iter().map(|&(var, coefficient)| (var, -coefficient))
    }

    /// With at most one variable open: that one's term, and what it must add to reach the constant.
    fn last_open(&self, store: &Store) -> Option<(Option<(Var, i128)>, i128)> {
        let (mut rest, mut open) = (self.constant, None);
        for &(var, coefficient) in &*self.terms {
            match store.value(var) {
                Some(value) => rest -= coefficient * i128::from(value),
                None if open.replace((var, coefficient)).is_some() => return None,
                None => {}
            }
        }
        Some((open, rest))
    }

    fn exclude_last(&self, store: &mut Store) -> Filtered {
        let Some((open, rest)) = self.last_open(store) else { return Ok(()) };
        let others = self.scope.iter().filter(|&&var| open.is_none_or(|(last, _)| var != last));
        let lost = match open {
            Some((last, by)) => {
                exact_quotient(rest, by).filter(|&value| store.contains(last, value))
            }
            None => (rest == 0).then_some(0),
        };
        let Some(value) = lost else { return Ok(()) };
        store.because(|why| others.for_each(|&var| why.domain(var)));
        open.map_or(Err(Failure), |(last, _)| store.remove(last, value))
    }

    fn install_equation(&self, network: &mut NetworkBuilder) {
        let reach = reach(&self.terms, self.constant, &network.declarations);
        let narrow = || self.terms.iter().map(|&(var, by)| (var, fit(by))).collect::<Vec<_>>();
        if reach.is_some_and(|reach| reach < NARROW_REACH)
            && !network.is_conditional()
            && short_sum::install(&narrow(), fit(self.constant), network)
        {
            return;
        }
        at_most::install(self.terms.to_vec(), self.constant, network);
        at_most::install(self.negated_terms().collect(), -self.constant, network);
        Partners::install(&self.terms, self.constant, network);
        Divisibility::install(&self.terms, self.constant, network);
    }
}

impl Propagator for Linear {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    /// Not just `Fixed` for a disequality: an interval loses a value only once a bound reaches it.
    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        match self.relation {
            Relation::NotEqual => self.exclude_last(store),
            Relation::AtMost => at_most::propagate(&self.terms, self.constant, store),
            Relation::Equal => {
                let negated: SmallVec<[_; 8]> = self.negated_terms().collect();
                at_most::propagate(&self.terms, self.constant, store)?;
                at_most::propagate(&negated, -self.constant, store)
            }
        }
    }
}

impl Filter for Linear {
    fn is_refuted(&self, store: &mut Store) -> bool {
        if self.relation != Relation::NotEqual {
            return refuted_by_trial(store, self.scope(), |store| self.propagate(store));
        }
        let refuted = self.last_open(store) == Some((None, 0));
        if refuted {
            store.add_premises(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        refuted
    }

    fn minds_guard(&self, _: &Declarations) -> bool {
        self.relation != Relation::NotEqual
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        match self.relation {
            Relation::Equal => self.install_equation(network),
            Relation::AtMost => at_most::install(self.terms.to_vec(), self.constant, network),
            Relation::NotEqual => return false,
        }
        true
    }
}
