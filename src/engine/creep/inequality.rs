//! A linear consequence of a propagator.

use std::collections::BTreeMap;

use super::Bound;
use crate::engine::{Cause, Domains, Failure, Filtered, Literal, Store, Var, Why, gcd};

/// `sum of terms <= most`, wherever the premises hold. No variable is in two terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inequality {
    pub(crate) terms: Vec<(Var, i128)>,
    pub(crate) most: i128,
    pub(crate) premises: Vec<Literal>,
}

impl Inequality {
    pub(crate) fn new(terms: impl IntoIterator<Item = (Var, i128)>, most: i128) -> Self {
        Self { terms: terms.into_iter().collect(), most, premises: Vec::new() }
    }

    /// Adds premises.
    pub(crate) fn given(mut self, domains: &Domains, cite: impl FnOnce(&mut Why<'_>)) -> Self {
        cite(&mut Why { domains, facts: &mut self.premises });
        self
    }

    pub(super) fn coefficient(&self, var: Var) -> i128 {
        self.terms.iter().filter(|term| term.0 == var).map(|term| term.1).sum()
    }

    /// The bounds of the other variables from which it derives one for `pushed`.
    pub(super) fn reads(&self, pushed: Var) -> impl Iterator<Item = Bound> {
        self.terms.iter().filter(move |term| term.0 != pushed).map(|&(var, by)| (var, by < 0))
    }

    /// How far the sum may rise above its least value.
    pub(super) fn slack(&self, store: &Store) -> Option<i128> {
        self.terms.iter().try_fold(self.most, |slack, &(var, coefficient)| {
            let bound = if coefficient > 0 { store.min(var) } else { store.max(var) };
            slack.checked_sub(coefficient.checked_mul(bound.into())?)
        })
    }

    /// The sum of multiples of the two in which `var` cancels, in lowest terms.
    pub(super) fn cancel(mut self, other: &Self, var: Var) -> Option<Self> {
        let (own, theirs) = (self.coefficient(var), other.coefficient(var));
        if own.signum() * theirs.signum() >= 0 {
            return Some(self);
        }
        let (mut terms, mut most) = (BTreeMap::<Var, i128>::new(), 0_i128);
        for (part, factor) in [(&self, theirs.checked_abs()?), (other, own.checked_abs()?)] {
            most = most.checked_add(part.most.checked_mul(factor)?)?;
            for &(var, coefficient) in &part.terms {
                let sum = terms.entry(var).or_default();
                *sum = sum.checked_add(coefficient.checked_mul(factor)?)?;
            }
        }
        terms.retain(|_, coefficient| *coefficient != 0);
        let divisor = terms.values().fold(0, |divisor, term| gcd(divisor, term.unsigned_abs()));
        let divisor = i128::try_from(divisor.max(1)).ok()?;
        self.terms = terms.into_iter().map(|(var, by)| (var, by / divisor)).collect();
        self.most = most.div_euclid(divisor);
        self.premises.extend(&other.premises);
        Some(self)
    }

    pub(super) fn enforce(&self, store: &mut Store) -> Filtered {
        let Some(slack) = self.slack(store) else { return Ok(()) };
        store.attribute_to(Cause::Decision);
        let because = |store: &mut Store, except: Option<Var>| {
            store.because(|why| {
                self.premises.iter().for_each(|&premise| why.literal(premise));
                for &(var, coefficient) in self.terms.iter().filter(|term| Some(term.0) != except) {
                    if coefficient > 0 { why.min(var) } else { why.max(var) }
                }
            });
        };
        if slack < 0 {
            because(store, None);
            return Err(Failure);
        }
        for &(var, coefficient) in &self.terms {
            let ((min, max), room) = (store.bounds(var), slack / coefficient.saturating_abs());
            if room < max.abs_diff(min).into() {
                because(store, Some(var));
                if coefficient > 0 {
                    store.set_max_i128(var, i128::from(min) + room)?;
                } else {
                    store.set_min_i128(var, i128::from(max) - room)?;
                }
            }
        }
        Ok(())
    }
}
