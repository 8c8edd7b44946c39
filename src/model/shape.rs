//! The kinds of structure that searches look for in a model.

use super::{Constraint, Relation, Resource, WeightedSum};
use crate::engine::{Member, Var};

/// What a search can make of a constraint, beyond testing it.
pub(crate) enum Shape<'a> {
    /// It only keeps a [weighted sum](Constraint::weighted_sum) within a range.
    Sum,
    /// It only makes these terms differ.
    Distinct(&'a [Member]),
    /// Tasks compete for this resource.
    Resource(&'a Resource),
    /// These successors form a tour.
    Tour(&'a [Var]),
    Other,
}

impl Constraint {
    pub(crate) fn shape(&self) -> Shape<'_> {
        match self {
            Self::Equal(_)
            | Self::Precedence { .. }
            | Self::Linear { relation: Relation::Equal | Relation::AtMost, .. } => Shape::Sum,
            Self::NotEqual(members) => Shape::Distinct(members),
            Self::AllDifferent { members, .. } => Shape::Distinct(members),
            Self::NoOverlap(resource) | Self::Cumulative(resource) => Shape::Resource(resource),
            Self::Circuit { successors, .. } => Shape::Tour(successors),
            Self::Literal(_)
            | Self::Among { .. }
            | Self::Linear { relation: Relation::NotEqual, .. }
            | Self::Parity { .. }
            | Self::Operation { .. }
            | Self::Abs { .. }
            | Self::Extremum { .. }
            | Self::AllDifferentExcept { .. }
            | Self::DistinctTuples { .. }
            | Self::Count { .. }
            | Self::Cardinality { .. }
            | Self::Element { .. }
            | Self::ElementOf { .. }
            | Self::Inverse(_)
            | Self::Table { .. }
            | Self::Regular { .. }
            | Self::Lex { .. }
            | Self::Rectangles(_)
            | Self::BinPacking { .. }
            | Self::Accumulates { .. }
            | Self::Computes { .. }
            | Self::Custom { .. }
            | Self::Clause(_)
            | Self::AllOf(_)
            | Self::AnyOf(_)
            | Self::Not(_)
            | Self::Reified { .. } => Shape::Other,
        }
    }

    /// The terms that must differ pairwise, if that is all it says.
    pub(crate) fn distinct_members(&self) -> Option<&[Member]> {
        if let Shape::Distinct(members) = self.shape() { Some(members) } else { None }
    }

    /// The sum and its range, if it has that [shape](Shape::Sum).
    pub(crate) fn weighted_sum(&self) -> Option<WeightedSum> {
        let difference = |a: Var, b: Var| if a == b { Vec::new() } else { vec![(a, 1), (b, -1)] };
        let (terms, relation, most) = match *self {
            Self::Equal([a, b]) => (
                difference(a.var, b.var),
                Relation::Equal,
                i128::from(b.offset) - i128::from(a.offset),
            ),
            Self::Precedence { before, gap, after } => {
                (difference(before, after), Relation::AtMost, (-gap).into())
            }
            Self::Linear { ref terms, relation, constant } if relation != Relation::NotEqual => {
                (terms.to_vec(), relation, constant)
            }
            _ => return None,
        };
        Some(WeightedSum {
            terms,
            least: if relation == Relation::Equal { most } else { i128::MIN },
            most,
        })
    }
}
