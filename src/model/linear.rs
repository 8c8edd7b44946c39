//! Weighted sums in their simplest form.

use super::Constraint;
use crate::engine::{Declarations, Literal, Member, Var, gcd};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

/// A sum that must lie within `least..=most`. No sum of its terms exceeds 125 bits.
pub(crate) struct WeightedSum {
    pub(crate) terms: Vec<(Var, i128)>,
    pub(crate) least: i128,
    pub(crate) most: i128,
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

/// The greatest magnitude that the constant and the terms can add up to, if it is representable.
pub(crate) fn reach(
    terms: &[(Var, i128)],
    constant: i128,
    declared: &Declarations,
) -> Option<u128> {
    terms.iter().try_fold(constant.unsigned_abs(), |reach, &(var, coefficient)| {
        let value = declared[var].min().unsigned_abs().max(declared[var].max().unsigned_abs());
        reach.checked_add(coefficient.unsigned_abs().checked_mul(value.max(1).into())?)
    })
}

/// The simplest constraint for `sum of terms RELATION constant`, with each variable once and the
/// coefficients in lowest terms. `None` if its sums could overflow 128 bits.
pub(crate) fn linear(
    terms: Vec<(Var, i128)>,
    relation: Relation,
    constant: i128,
    declared: &Declarations,
) -> Option<Constraint> {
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
    // The short forms must have room for their negations.
    let small =
        i64::try_from(reduced).ok().filter(|small| small.unsigned_abs() < i64::MAX.unsigned_abs());
    Some(match (&*terms, small) {
        (&[(var, sign)], Some(small)) => {
            let value = if sign > 0 { small } else { -small };
            Constraint::Literal(match relation {
                Relation::Equal => Literal::Is(var, value),
                Relation::NotEqual => Literal::IsNot(var, value),
                Relation::AtMost if sign > 0 => Literal::AtMost(var, value),
                Relation::AtMost => Literal::AtLeast(var, value),
            })
        }
        (&[(a, 1), (b, -1)] | &[(b, -1), (a, 1)], Some(offset)) => {
            let members = [Member::of(a), Member { var: b, offset }];
            match relation {
                Relation::Equal => Constraint::Equal(members),
                Relation::NotEqual => Constraint::NotEqual(members),
                Relation::AtMost => Constraint::Precedence { before: a, gap: -offset, after: b },
            }
        }
        _ => Constraint::Linear { terms: terms.into(), relation, constant: reduced },
    })
}
