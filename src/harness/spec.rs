//! Each constraint twice: as it is posted, and as plain arithmetic on a full assignment.

use super::consistency::Claim;
use super::globals::Global;
use super::model::Model;
use crate::{Constraint, Constraints, Expr, Failure, ScopeDomains, Strength, var};

#[derive(Clone, Copy, Debug)]
pub(super) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Operator {
    fn holds(self, a: i128, b: i128) -> bool {
        match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
        }
    }
}

/// A constraint on variables given by index.
#[derive(Clone, Debug)]
pub(super) enum Spec {
    Compare(usize, Operator, usize),
    NotEqualOffset(usize, usize, i64),
    OneOf(usize, Vec<i64>),
    IsNot(usize, i64),
    AllDifferent(Vec<(usize, i64)>, Option<Strength>),
    Linear(Vec<(usize, i64)>, Operator, i64),
    /// An arbitrary relation, by seed, that accepts about three tuples in four.
    Predicate(Vec<usize>, u64),
    /// [`Ascending`].
    Custom(Vec<usize>),
    Global(Global),
    AllOf(Vec<Spec>),
    AnyOf(Vec<Spec>),
    Not(Vec<Spec>),
    Implies(Box<Spec>, Box<Spec>),
    Reify(usize, Box<Spec>),
}

pub(super) fn distinct(vars: impl IntoIterator<Item = usize>) -> bool {
    let mut seen = std::collections::BTreeSet::new();
    vars.into_iter().all(|var| seen.insert(var))
}

fn arbitrary_relation(seed: u64, values: &[i64]) -> bool {
    let mix = |state: u64, &value: &i64| crate::engine::Rng::new(state ^ value as u64).next();
    !values.iter().fold(seed, mix).is_multiple_of(4)
}

/// Values never fall. Its filter keeps state: the length of the prefix that is fixed and checked.
struct Ascending;

impl Constraint<i64> for Ascending {
    fn holds(&self, values: &[i64]) -> bool {
        values.is_sorted()
    }

    fn filter(&self, domains: &mut ScopeDomains<'_, i64>) -> Result<(), Failure> {
        for position in usize::try_from(domains.state(0)).unwrap()..domains.len() {
            domains.set_min(position, &domains.min(position - 1))?;
            domains.set_max(position - 1, &domains.max(position))?;
            if domains.state(0) == position as u64 && domains.value(position - 1).is_some() {
                domains.set_state(0, position as u64 + 1);
            }
        }
        Ok(())
    }

    fn initial_state(&self) -> Vec<u64> {
        vec![1]
    }
}

impl Spec {
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let at = |var: usize| i128::from(values[var]);
        let gather = |vars: &[usize]| vars.iter().map(|&var| values[var]).collect::<Vec<_>>();
        match self {
            &Self::Compare(a, operator, b) => operator.holds(at(a), at(b)),
            &Self::NotEqualOffset(a, b, offset) => at(a) != at(b) + i128::from(offset),
            Self::OneOf(var, allowed) => allowed.contains(&values[*var]),
            &Self::IsNot(var, value) => values[var] != value,
            Self::AllDifferent(terms, _) => {
                let total = |&(var, offset): &(usize, i64)| at(var) + i128::from(offset);
                (0..terms.len()).all(|i| (0..i).all(|j| total(&terms[i]) != total(&terms[j])))
            }
            Self::Linear(terms, operator, constant) => operator.holds(
                terms.iter().map(|&(var, factor)| at(var) * i128::from(factor)).sum(),
                (*constant).into(),
            ),
            Self::Predicate(vars, seed) => arbitrary_relation(*seed, &gather(vars)),
            Self::Custom(vars) => gather(vars).is_sorted(),
            Self::Global(global) => global.holds(values),
            Self::AllOf(parts) => parts.iter().all(|part| part.holds(values)),
            Self::AnyOf(parts) => parts.iter().any(|part| part.holds(values)),
            Self::Not(parts) => !parts.iter().all(|part| part.holds(values)),
            Self::Implies(condition, consequence) => {
                !condition.holds(values) || consequence.holds(values)
            }
            Self::Reify(flag, inner) => values[*flag] == i64::from(inner.holds(values)),
        }
    }

    pub(super) fn post(&self, rules: &mut Constraints<Model>) {
        let post_all = |parts: &[Spec], rules: &mut Constraints<Model>| {
            parts.iter().for_each(|part| part.post(rules))
        };
        match self {
            Self::Compare(a, Operator::Equal, b) => rules.equal(a, b),
            Self::Compare(a, Operator::NotEqual, b) => rules.not_equal(a, b),
            Self::Compare(a, Operator::Less, b) => rules.less(a, b),
            Self::Compare(a, Operator::LessOrEqual, b) => rules.less_or_equal(a, b),
            Self::Compare(a, Operator::Greater, b) => rules.greater(a, b),
            Self::Compare(a, Operator::GreaterOrEqual, b) => rules.greater_or_equal(a, b),
            &Self::NotEqualOffset(a, b, offset) => rules.not_equal_offset(a, b, offset),
            Self::OneOf(var, allowed) if allowed.len() == 1 => rules.is(var, allowed[0]),
            Self::OneOf(var, allowed) => rules.is_one_of(var, allowed.iter().copied()),
            &Self::IsNot(var, value) => rules.is_not(var, value),
            Self::AllDifferent(terms, strength) => rules.all_of(|rules| {
                let posted = if terms.iter().all(|term| term.1 == 0) {
                    rules.all_different(terms.iter().map(|term| term.0))
                } else {
                    rules.all_different_offset(terms.iter().copied())
                };
                strength.iter().fold(posted, |posted, &strength| posted.strength(strength))
            }),
            &Self::Linear(ref terms, operator, constant) => {
                let sum: Expr<usize> =
                    terms.iter().map(|&(index, factor)| factor * var(index)).sum();
                rules.linear(match operator {
                    Operator::Equal => sum.equals(constant),
                    Operator::NotEqual => sum.differs_from(constant),
                    Operator::Less => (sum + 1).at_most(constant),
                    Operator::LessOrEqual => sum.at_most(constant),
                    Operator::Greater => (sum - 1).at_least(constant),
                    Operator::GreaterOrEqual => sum.at_least(constant),
                })
            }
            &Self::Predicate(ref vars, seed) => {
                rules.predicate(vars, move |values| arbitrary_relation(seed, values))
            }
            Self::Custom(vars) => rules.custom(vars, Ascending),
            Self::Global(global) => global.post(rules),
            Self::AllOf(parts) => rules.all_of(|rules| post_all(parts, rules)),
            Self::AnyOf(parts) => rules.any_of(|rules| post_all(parts, rules)),
            Self::Not(parts) => rules.not(|rules| post_all(parts, rules)),
            Self::Implies(condition, consequence) => {
                rules.implies(|rules| condition.post(rules), |rules| consequence.post(rules))
            }
            Self::Reify(flag, inner) => rules.reify(flag, |rules| inner.post(rules)),
        };
    }

    /// The consistency that the documentation promises for the constraint alone.
    pub(super) fn claim(&self) -> Claim {
        match self {
            Self::Compare(..) | Self::NotEqualOffset(..) | Self::OneOf(..) | Self::IsNot(..) => {
                Claim::Domain
            }
            Self::AllDifferent(terms, strength) if distinct(terms.iter().map(|term| term.0)) => {
                match strength {
                    Some(Strength::Bounds) => Claim::Bounds,
                    Some(Strength::Matching) => Claim::Domain,
                    _ => Claim::Nothing,
                }
            }
            Self::Linear(terms, Operator::Equal, _) if self.arity() > 2 => {
                // With other coefficients, bounds consistency is as hard as subset sum.
                let is_plain = terms.iter().all(|term| term.1.abs() <= 1)
                    && distinct(terms.iter().map(|term| term.0));
                if is_plain { Claim::Bounds } else { Claim::Nothing }
            }
            Self::Linear(..) => Claim::Domain,
            Self::Global(global) => global.claim(),
            Self::Predicate(..) if self.arity() <= 2 => Claim::Domain,
            _ => Claim::Nothing,
        }
    }

    fn arity(&self) -> usize {
        match self {
            Self::Linear(terms, ..) => terms.len(),
            Self::Predicate(vars, _) => vars.len(),
            _ => usize::MAX,
        }
    }
}
