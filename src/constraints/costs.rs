//! A sum of costs by variable, and the filter that keeps it under a bound.

use std::collections::BTreeMap;

use crate::engine::{Cause, Declarations, Domains, Failure, Filtered, Literal, Store, Var, Why};

/// What one variable adds to the cost.
pub(crate) enum Term {
    /// Its value times a nonzero coefficient.
    Linear(Var, i128),
    /// Each declared value with its cost, cheapest first.
    Table(Var, Vec<(i64, i128)>),
}

impl Term {
    pub(crate) fn table(var: Var, mut costs: Vec<(i64, i128)>) -> Self {
        costs.sort_by_key(|&(_, cost)| cost);
        Self::Table(var, costs)
    }

    pub(crate) fn var(&self) -> Var {
        let (Self::Linear(var, _) | Self::Table(var, _)) = self;
        *var
    }

    pub(super) fn times(&self, factor: i128) -> Option<Self> {
        Some(match self {
            Self::Linear(var, coefficient) => Self::Linear(*var, coefficient.checked_mul(factor)?),
            Self::Table(var, costs) => {
                let scaled =
                    costs.iter().map(|&(value, cost)| Some((value, cost.checked_mul(factor)?)));
                Self::table(*var, scaled.collect::<Option<_>>()?)
            }
        })
    }

    /// The cheapest remaining value and its cost.
    #[inline]
    pub(crate) fn cheapest(&self, domains: &Domains) -> (i64, i128) {
        match self {
            &Self::Linear(var, coefficient) => {
                let value = if coefficient > 0 { domains.min(var) } else { domains.max(var) };
                (value, coefficient * i128::from(value))
            }
            Self::Table(var, costs) => costs
                .iter()
                .copied()
                .find(|&(value, _)| domains.contains(*var, value))
                .unwrap_or_default(),
        }
    }

    fn declared_range(&self, declared: &Declarations) -> Option<(i128, i128)> {
        match self {
            &Self::Linear(var, coefficient) => {
                let a = coefficient.checked_mul(declared[var].min().into())?;
                let b = coefficient.checked_mul(declared[var].max().into())?;
                Some((a.min(b), a.max(b)))
            }
            Self::Table(_, costs) => Some((costs.first()?.1, costs.last()?.1)),
        }
    }

    fn cite_cheapest(&self, why: &mut Why<'_>) {
        match self {
            &Self::Linear(var, 1..) => why.min(var),
            &Self::Linear(var, _) => why.max(var),
            Self::Table(var, costs) => {
                let least = self.cheapest(why.domains).1;
                let cheaper = costs.iter().take_while(|&&(_, cost)| cost < least);
                cheaper.for_each(|&(value, _)| why.literal(Literal::IsNot(*var, value)));
            }
        }
    }

    /// Removes the values that cost over `slack` more than the cheapest, calling `explain` first.
    #[inline]
    fn limit(
        &self,
        store: &mut Store,
        slack: i128,
        explain: &mut impl FnMut(&mut Store),
    ) -> Filtered {
        match self {
            &Self::Linear(var, coefficient) => {
                let (min, max) = store.bounds(var);
                let (min, max) = (i128::from(min), i128::from(max));
                if coefficient.abs() * (max - min) <= slack {
                    return Ok(());
                }
                explain(store);
                let room = slack / coefficient.abs();
                if coefficient > 0 {
                    store.set_max_i128(var, min + room)
                } else {
                    store.set_min_i128(var, max - room)
                }
            }
            Self::Table(var, costs) => {
                let most = self.cheapest(store).1 + slack;
                for &(value, _) in costs.iter().rev().take_while(|&&(_, cost)| cost > most) {
                    if store.contains(*var, value) {
                        explain(store);
                        store.remove(*var, value)?;
                    }
                }
                Ok(())
            }
        }
    }
}

/// A sum of terms, ascending by variable and one for each at most.
pub(super) struct Costs(Vec<Term>);

impl Costs {
    /// Several sums below this can be added without overflow.
    pub(super) const LARGEST: u128 = 1 << 124;

    pub(super) fn new(mut terms: Vec<Term>) -> Self {
        terms.retain(
            |term| !matches!(term, Term::Table(_, costs) if costs.iter().all(|cost| cost.1 == 0)),
        );
        terms.sort_by_key(Term::var);
        Self(terms)
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.0
    }

    pub(super) fn term_of(&self, var: Var) -> Option<&Term> {
        self.0.binary_search_by_key(&var, Term::var).ok().map(|index| &self.0[index])
    }

    /// The cost of each declared value. The [range](Self::range) must be known to exist.
    pub(super) fn by_value(&self, var: Var, declared: &Declarations) -> BTreeMap<i64, i128> {
        let coefficient = match self.term_of(var) {
            Some(Term::Table(_, costs)) => return costs.iter().copied().collect(),
            Some(&Term::Linear(_, coefficient)) => coefficient,
            None => 0,
        };
        declared[var].values().map(|value| (value, coefficient * i128::from(value))).collect()
    }

    /// The least and the greatest sum, unless a part of it can reach [`Self::LARGEST`].
    pub(super) fn range(&self, declared: &Declarations) -> Option<(i128, i128)> {
        let (mut least, mut most, mut reach) = (0, 0, 0_u128);
        for term in &self.0 {
            let (low, high) = term.declared_range(declared)?;
            reach = reach.saturating_add(low.unsigned_abs().max(high.unsigned_abs()));
            if reach >= Self::LARGEST {
                return None;
            }
            (least, most) = (least + low, most + high);
        }
        Some((least, most))
    }

    #[inline]
    pub(super) fn least(&self, domains: &Domains) -> i128 {
        self.0.iter().map(|term| term.cheapest(domains).1).sum()
    }

    /// `cite_most` gives the reason for the bound, if it depends on the domains.
    pub(super) fn keep_at_most(
        &self,
        store: &mut Store,
        most: i128,
        cite_most: impl Fn(&mut Why<'_>),
    ) -> Filtered {
        store.spend(self.0.len() as u32)?;
        let slack = most - self.least(store);
        let mut explained = false;
        let mut explain = |store: &mut Store| {
            if !std::mem::replace(&mut explained, true) {
                store.blame(Cause::Decision);
                store.because(|why| {
                    cite_most(why);
                    self.0.iter().for_each(|term| term.cite_cheapest(why));
                });
            }
        };
        if slack < 0 {
            explain(store);
            return Err(Failure);
        }
        self.0.iter().try_for_each(|term| term.limit(store, slack, &mut explain))
    }
}
