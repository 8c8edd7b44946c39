//! The logical operators on constraints.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Constraint, Relation, Total};
use crate::engine::Literal;

impl Constraint {
    pub(crate) fn all_of(parts: &[Self]) -> Self {
        if let [only] = parts { only.clone() } else { Self::AllOf(parts.into()) }
    }

    /// A disjunction of literals becomes a clause, which takes far less memory.
    pub(crate) fn any_of(alternatives: &[Self]) -> Self {
        if let [only] = alternatives {
            return only.clone();
        }
        let mut literals = SmallVec::<[Literal; 8]>::new();
        for alternative in alternatives {
            match alternative {
                Self::Literal(literal) => literals.push(*literal),
                Self::Clause(more) => literals.extend_from_slice(more),
                _ => return Self::AnyOf(alternatives.into()),
            }
        }
        Self::Clause(literals.as_slice().into())
    }

    /// The constraint that holds exactly where this one does not.
    pub(crate) fn negated(&self) -> Self {
        let each = |parts: &[Self]| parts.iter().map(Self::negated).collect::<SmallVec<[_; 4]>>();
        match self.clone() {
            Self::Literal(literal) => Self::Literal(literal.negated()),
            Self::Among { var, values, inside } => Self::Among { var, values, inside: !inside },
            Self::Equal(members) => Self::NotEqual(members),
            Self::NotEqual(members) => Self::Equal(members),
            Self::Precedence { before, gap, after } => {
                Self::Precedence { before: after, gap: 1 - gap, after: before }
            }
            Self::Linear { terms, relation: Relation::Equal, constant } => {
                Self::Linear { terms, relation: Relation::NotEqual, constant }
            }
            Self::Linear { terms, relation: Relation::NotEqual, constant } => {
                Self::Linear { terms, relation: Relation::Equal, constant }
            }
            Self::Linear { terms, relation: relation @ Relation::AtMost, constant } => {
                let terms = terms.iter().map(|&(var, coefficient)| (var, -coefficient)).collect();
                Self::Linear { terms, relation, constant: -constant - 1 }
            }
            Self::Parity { vars, is_odd } => Self::Parity { vars, is_odd: !is_odd },
            Self::Count { vars, value, total: Total::Within(min, max) } => {
                let within = |min, max| Self::Count {
                    vars: vars.clone(),
                    value,
                    total: Total::Within(min, max),
                };
                let fewer = (min > 0).then(|| within(0, min - 1));
                let more = max.checked_add(1).map(|more| within(more, i64::MAX));
                Self::any_of(&fewer.into_iter().chain(more).collect::<Vec<_>>())
            }
            Self::Table { vars, rows, allowed } => Self::Table { vars, rows, allowed: !allowed },
            Self::Lex { pairs, strict } => Self::lex(pairs.iter().map(|&(a, b)| (b, a)), !strict),
            Self::Clause(literals) => Self::AllOf(
                literals.iter().map(|literal| Self::Literal(literal.negated())).collect(),
            ),
            Self::AllOf(parts) => Self::any_of(&each(&parts)),
            Self::AnyOf(alternatives) => Self::all_of(&each(&alternatives)),
            Self::Not(inner) => Self::clone(&inner),
            Self::Reified { flag, inner } => Self::Reified { flag: flag.negated(), inner },
            whole @ (Self::Operation { .. }
            | Self::Abs { .. }
            | Self::Extremum { .. }
            | Self::AllDifferent { .. }
            | Self::AllDifferentExcept { .. }
            | Self::DistinctTuples { .. }
            | Self::Count { total: Total::Variable(_), .. }
            | Self::Cardinality { .. }
            | Self::Element { .. }
            | Self::ElementOf { .. }
            | Self::Inverse(_)
            | Self::Circuit { .. }
            | Self::Regular { .. }
            | Self::NoOverlap(_)
            | Self::Cumulative(_)
            | Self::Rectangles(_)
            | Self::BinPacking { .. }
            | Self::Accumulates { .. }
            | Self::Computes { .. }
            | Self::Custom { .. }) => Self::Not(Arc::new(whole)),
        }
    }

    /// The two implications that together say that the flag is true exactly when `inner` holds.
    pub(crate) fn implications(flag: Literal, inner: &Self) -> [Self; 2] {
        [(flag, inner.negated()), (flag.negated(), inner.clone())]
            .map(|(unless, then)| Self::any_of(&[Self::Literal(unless), then]))
    }
}
