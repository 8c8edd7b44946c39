//! A cost to keep under a bound that falls as solutions are found.

use crate::engine::{Declarations, Domains, Fact, Failure, Filtered, Store, Var, Why};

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
                cheaper.for_each(|&(value, _)| why.fact(Fact::IsNot(*var, value)));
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

/// A sum to minimize. Its costs are counted from the least that the declared domains allow, so
/// that they fit in a `u64`.
pub(crate) struct Objective {
    /// Ascending by variable, one for each at most.
    terms: Vec<Term>,
    least: i128,
    /// The most that the declared domains allow, counted from the least.
    span: u64,
}

impl Objective {
    /// `None` if the sum ranges over more than 64 bits.
    pub(crate) fn new(mut terms: Vec<Term>, declared: &Declarations) -> Option<Self> {
        terms.retain(
            |term| !matches!(term, Term::Table(_, costs) if costs.iter().all(|cost| cost.1 == 0)),
        );
        let (least, most) = terms.iter().try_fold((0_i128, 0_i128), |(least, most), term| {
            let (low, high) = term.declared_range(declared).filter(|range| range.0 > i128::MIN)?;
            Some((least.checked_add(low)?, most.checked_add(high)?))
        })?;
        Some(Self { terms, least, span: most.checked_sub(least)?.try_into().ok()? })
    }

    /// The plain sum for a cost.
    pub(crate) fn sum_at(&self, cost: u64) -> i128 {
        self.least + i128::from(cost)
    }

    pub(crate) fn span(&self) -> u64 {
        self.span
    }

    pub(crate) fn term_of(&self, var: Var) -> Option<&Term> {
        self.terms.binary_search_by_key(&var, Term::var).ok().map(|index| &self.terms[index])
    }

    /// A lower bound on the cost, exact once the variables are fixed.
    #[inline]
    pub(crate) fn lower_bound(&self, domains: &Domains) -> u64 {
        (self.terms.iter().map(|term| term.cheapest(domains).1).sum::<i128>() - self.least) as u64
    }

    /// Enforces `cost < bound`.
    pub(crate) fn keep_below(&self, store: &mut Store, bound: u64) -> Filtered {
        store.spend(self.terms.len() as u32)?;
        let slack = i128::from(bound) - 1 - i128::from(self.lower_bound(store));
        let mut explained = false;
        let mut explain = |store: &mut Store| {
            if !std::mem::replace(&mut explained, true) {
                store.blame(crate::engine::Cause::Decision);
                store.because(|why| self.terms.iter().for_each(|term| term.cite_cheapest(why)));
            }
        };
        if slack < 0 {
            explain(store);
            return Err(Failure);
        }
        self.terms.iter().try_for_each(|term| term.limit(store, slack, &mut explain))
    }
}
