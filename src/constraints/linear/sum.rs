//! A weighted sum compared with a constant. Bounds consistent, and arc consistent on two variables.

use std::sync::Arc;

use smallvec::SmallVec;

use super::at_most::{self, NARROW_REACH, reach};
use super::lattice::{Divisibility, Partners, exact_quotient};
use super::{Equal, NotEqual, Precedence, short_sum};
use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Member, NetworkBuilder, Propagator, Rule,
    Schedule, Scope, Store, Var, WeightedSum, fit, gcd,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

/// Sums the coefficients of each variable and drops the zeros. `None` on overflow.
pub(crate) fn merge_terms(mut terms: Vec<(Var, i128)>) -> Option<Vec<(Var, i128)>> {
    terms.sort_unstable();
    let sum = |same: &[(Var, i128)]| {
        Some((same[0].0, same.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.1))?))
    };
    let mut merged: Vec<_> = terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect::<Option<_>>()?;
    merged.retain(|&(_, coefficient)| coefficient != 0);
    Some(merged)
}

/// The best rule for `sum of terms RELATION constant`, or `None` if it could overflow 128 bits.
pub(crate) fn linear(
    terms: Vec<(Var, i128)>,
    relation: Relation,
    constant: i128,
    declared: &Declarations,
) -> Option<Arc<dyn Rule>> {
    let mut terms = merge_terms(terms)?;
    let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.unsigned_abs())).max(1);
    let divisor = i128::try_from(divisor).ok()?;
    let mut reduced = constant;
    if divisor > 1 {
        terms.iter_mut().for_each(|term| term.1 /= divisor);
        reduced = constant.div_euclid(divisor);
        if relation != Relation::AtMost && constant % divisor != 0 {
            // The sides can never be equal, which `0 RELATION 1` says without any search.
            (terms, reduced) = (Vec::new(), 1);
        }
    }
    // The propagators add up to three times the reach.
    reach(&terms, reduced, declared).filter(|&reach| reach < 1 << 125)?;
    if let ([(a, 1), (b, -1)] | [(b, -1), (a, 1)], Ok(offset)) = (&*terms, i64::try_from(reduced)) {
        let (left, right) = (Member { var: *a, offset: 0 }, Member { var: *b, offset });
        return Some(match relation {
            Relation::Equal => Arc::new(Equal::new(left, right)),
            Relation::NotEqual => Arc::new(NotEqual::new(left, right)),
            Relation::AtMost => Arc::new(Precedence::new(*a, -reduced, *b)),
        });
    }
    let scope = terms.iter().map(|term| term.0).collect();
    Some(Arc::new(Linear { scope, terms: terms.into(), relation, constant: reduced }))
}

#[derive(Clone)]
struct Linear {
    scope: Scope,
    terms: Arc<[(Var, i128)]>,
    relation: Relation,
    constant: i128,
}

impl Linear {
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

impl Rule for Linear {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let terms = self.terms.iter().map(|&(var, by)| by * i128::from(values[var as usize]));
        let excess = terms.sum::<i128>() - self.constant;
        let distance = match self.relation {
            Relation::Equal => excess.abs(),
            Relation::NotEqual => (excess == 0).into(),
            Relation::AtMost => excess.max(0),
        };
        distance.try_into().unwrap_or(u64::MAX)
    }

    fn weighted_sum(&self) -> Option<WeightedSum> {
        let least = match self.relation {
            Relation::Equal => self.constant,
            Relation::NotEqual => return None,
            Relation::AtMost => i128::MIN,
        };
        Some(WeightedSum { terms: self.terms.to_vec(), least, most: self.constant })
    }

    fn is_refuted(&self, store: &mut Store) -> bool {
        if self.relation != Relation::NotEqual {
            return crate::engine::refuted_by_trial(store, self.scope(), |store| {
                self.propagate(store)
            });
        }
        let refuted = self.last_open(store) == Some((None, 0));
        if refuted {
            store.cite(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        refuted
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(Arc::new(match self.relation {
            Relation::Equal => Self { relation: Relation::NotEqual, ..self.clone() },
            Relation::NotEqual => Self { relation: Relation::Equal, ..self.clone() },
            Relation::AtMost => Self {
                terms: self.negated_terms().collect(),
                constant: -self.constant - 1,
                ..self.clone()
            },
        }))
    }

    fn literals(&self, declared: &Declarations, clause: &mut Vec<Literal>) -> bool {
        // In lowest terms, a lone coefficient is 1 or -1.
        let [(var, sign)] = *self.terms else { return false };
        let value = i64::try_from(self.constant * sign).ok();
        let Some(value) = value.filter(|value| !matches!(*value, i64::MIN | i64::MAX)) else {
            return false;
        };
        clause.push(declared.normalized(match self.relation {
            Relation::Equal => Literal::Is(var, value),
            Relation::NotEqual => Literal::IsNot(var, value),
            Relation::AtMost if sign > 0 => Literal::AtMost(var, value),
            Relation::AtMost => Literal::AtLeast(var, value),
        }));
        true
    }

    fn minds_guard(&self, _: &Declarations) -> bool {
        self.relation != Relation::NotEqual
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        match self.relation {
            Relation::Equal => self.install_equation(network),
            Relation::AtMost => at_most::install(self.terms.to_vec(), self.constant, network),
            Relation::NotEqual => return false,
        }
        true
    }
}
