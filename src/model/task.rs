//! A task of a scheduling constraint.

use super::{Constraint, Relation, linear};
use crate::engine::{Declarations, Declared, Domains, Literal, Var};

/// A duration, a demand or a capacity. A constant is never negative, and a variable may not be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    Constant(i64),
    Variable(Var),
}

impl Amount {
    /// The variable, or its value if it has only one that is allowed.
    pub(crate) fn of(var: Var, declared: &Declarations) -> Self {
        let (min, max) = (declared[var].min(), declared[var].max());
        if min == max && min >= 0 { Self::Constant(min) } else { Self::Variable(var) }
    }

    pub(crate) fn var(self) -> Option<Var> {
        match self {
            Self::Constant(_) => None,
            Self::Variable(var) => Some(var),
        }
    }

    pub(crate) fn value(self, values: &[i64]) -> i64 {
        match self {
            Self::Constant(amount) => amount,
            Self::Variable(var) => values[var as usize],
        }
    }

    #[inline]
    pub(crate) fn bounds(self, domains: &Domains) -> (i64, i64) {
        match self {
            Self::Constant(amount) => (amount, amount),
            Self::Variable(var) => domains.bounds(var),
        }
    }

    /// The least declared value above zero, if any, and the greatest.
    pub(crate) fn positive_range<'a>(
        self,
        declared: impl Fn(Var) -> &'a Declared,
    ) -> Option<(i64, i64)> {
        let (least, most) = match self {
            Self::Constant(amount) => (amount, amount),
            Self::Variable(var) => match declared(var) {
                Declared::Range(min, max) => (*min.max(&1), *max),
                list @ Declared::List(_) => (list.values().find(|&value| value > 0)?, list.max()),
            },
        };
        (most > 0).then_some((least, most))
    }
}

/// It occupies the times `start..start + duration`, if it is present and has a demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) start: Var,
    pub(crate) duration: Amount,
    pub(crate) demand: Amount,
    /// It is present only if this variable has this value.
    pub(crate) presence: Option<(Var, i64)>,
}

impl Task {
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        let flag = self.presence.map(|(var, _)| var);
        [Some(self.start), self.duration.var(), self.demand.var(), flag].into_iter().flatten()
    }

    pub(crate) fn presence_literal(&self) -> Option<Literal> {
        self.presence.map(|(var, value)| Literal::Is(var, value))
    }

    /// Whether its start is all that there is to decide.
    pub(crate) fn is_plain(&self) -> bool {
        self.variables().count() == 1
    }

    /// The start, the end and the demand in a full assignment, unless it occupies nothing.
    pub(crate) fn usage(&self, values: &[i64]) -> Option<(i128, i128, i128)> {
        let (duration, demand) = (self.duration.value(values), self.demand.value(values));
        let is_present = self.presence.is_none_or(|(var, value)| values[var as usize] == value);
        let start = i128::from(values[self.start as usize]);
        (is_present && duration > 0 && demand > 0)
            .then(|| (start, start + i128::from(duration), demand.into()))
    }

    /// The ways in which it can occupy nothing.
    pub(crate) fn absences(&self, declared: &Declarations) -> Vec<Constraint> {
        let zero = |size: Amount| match size {
            Amount::Constant(size) => (size == 0).then(|| Constraint::all_of(&[])),
            Amount::Variable(var) => {
                (declared[var].min() <= 0).then(|| Constraint::among(var, [0], true))
            }
        };
        let away = self.presence.map(|(var, value)| Constraint::among(var, [value], false));
        [zero(self.duration), zero(self.demand), away].into_iter().flatten().collect()
    }

    /// The constraint that it ends at least `gap` before another starts.
    pub(crate) fn precedes(&self, other: &Self, gap: i64, declared: &Declarations) -> Constraint {
        let (mut terms, mut lag) = (vec![(self.start, 1), (other.start, -1)], i128::from(gap));
        match self.duration {
            Amount::Constant(length) => lag += i128::from(length),
            Amount::Variable(var) => terms.push((var, 1)),
        }
        linear(terms, Relation::AtMost, -lag, declared)
            .expect("three terms of 64 bits are far from overflow")
    }

    /// A known literal by which it occupies nothing.
    pub(crate) fn absence(&self, domains: &Domains) -> Option<Literal> {
        let flag = self.presence.map(|(var, value)| Literal::IsNot(var, value));
        let sizes = [self.duration, self.demand].map(|size| Some(Literal::AtMost(size.var()?, 0)));
        sizes.into_iter().chain([flag]).flatten().find(|&literal| domains.entails(literal))
    }
}
