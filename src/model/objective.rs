//! The terms of a sum that is to be minimized.

use crate::engine::{Declarations, Domains, SharedSort, Var};

/// What one variable adds to the cost.
#[derive(Clone)]
pub(crate) enum Term {
    /// Its value times a nonzero coefficient.
    Linear(Var, i128),
    /// Each declared value with its cost, cheapest first.
    Table(Var, Vec<(i64, i128)>),
}

impl Term {
    pub(crate) fn table(var: Var, mut costs: Vec<(i64, i128)>) -> Self {
        costs.shared_sort_by_key(|&(_, cost)| cost);
        Self::Table(var, costs)
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Table(_, costs) if costs.first().into_iter().chain(costs.last()).all(|cost| cost.1 == 0))
    }

    /// The cheapest remaining value and its cost.
    #[inline]
    pub(crate) fn cheapest(&self, domains: &Domains) -> Option<(i64, i128)> {
        match self {
            &Self::Linear(var, coefficient) => {
                let value = if coefficient > 0 { domains.min(var) } else { domains.max(var) };
                Some((value, coefficient.saturating_mul(value.into())))
            }
            Self::Table(var, costs) => {
                costs.iter().copied().find(|cost| domains.contains(*var, cost.0))
            }
        }
    }

    /// The least and the greatest cost that the declared domain allows, if they fit in 128 bits.
    pub(crate) fn range(&self, declared: &Declarations) -> Option<(i128, i128)> {
        match self {
            &Self::Linear(var, coefficient) => {
                let a = coefficient.checked_mul(declared[var].min().into())?;
                let b = coefficient.checked_mul(declared[var].max().into())?;
                Some((a.min(b), a.max(b)))
            }
            Self::Table(_, costs) => Some((costs.first()?.1, costs.last()?.1)),
        }
    }
}
