//! The variables of a constraint.

use super::{Constraint, Total};
use crate::engine::{Scope, Var, scope_of};

impl Constraint {
    /// Its variables, ascending and each once.
    pub(crate) fn scope(&self) -> Scope {
        scope_of(self.variables())
    }

    /// Its variables as they were written, with any repeats.
    pub(crate) fn variables(&self) -> Scope {
        let mut found = Scope::new();
        self.list_variables(&mut found);
        found
    }

    fn list_variables(&self, found: &mut Scope) {
        match self {
            Self::Literal(literal) => found.push(literal.var()),
            Self::Among { var, .. } => found.push(*var),
            Self::Equal([a, b]) | Self::NotEqual([a, b]) => {
                found.extend_from_slice(&[a.var, b.var])
            }
            &(Self::Precedence { before: a, after: b, .. }
            | Self::Abs { signed: a, magnitude: b }
            | Self::Element { index: a, result: b, .. }) => found.extend_from_slice(&[a, b]),
            Self::Linear { terms, .. } => found.extend(terms.iter().map(weighted_variable)),
            Self::Operation { vars, .. } => found.extend_from_slice(vars),
            Self::AllDifferent { members, .. } => {
                found.extend(members.iter().map(|member| member.var))
            }
            Self::Parity { vars, .. }
            | Self::AllDifferentExcept { vars, .. }
            | Self::DistinctTuples { cells: vars, .. }
            | Self::Count { vars, total: Total::Within(..), .. }
            | Self::Cardinality { vars, .. }
            | Self::Circuit { successors: vars, .. }
            | Self::Accumulates { successors: vars, .. }
            | Self::Table { vars, .. }
            | Self::Regular { vars, .. }
            | Self::Custom { vars, .. } => found.extend_from_slice(vars),
            Self::Extremum { operands: vars, result, .. }
            | Self::Computes { inputs: vars, result, .. }
            | Self::Count { vars, total: Total::Variable(result), .. } => {
                found.extend_from_slice(vars);
                found.push(*result);
            }
            Self::ElementOf { items, index, result } => {
                found.extend_from_slice(items);
                found.extend_from_slice(&[*index, *result]);
            }
            Self::Inverse(sides) => sides.iter().for_each(|side| found.extend_from_slice(side)),
            Self::Lex { pairs, .. } => {
                pairs.iter().for_each(|&(a, b)| found.extend_from_slice(&[a, b]))
            }
            Self::NoOverlap(resource) | Self::Cumulative(resource) => {
                found.extend_from_slice(&resource.scope)
            }
            Self::Rectangles(sides) => {
                sides.iter().for_each(|side| found.extend_from_slice(&side.scope))
            }
            Self::BinPacking { items, loads } => {
                found.extend(items.iter().map(weighted_variable));
                found.extend_from_slice(loads);
            }
            Self::Clause(literals) => found.extend(literals.iter().map(|literal| literal.var())),
            Self::AllOf(parts) | Self::AnyOf(parts) => {
                parts.iter().for_each(|part| part.list_variables(found));
            }
            Self::Not(inner) => inner.list_variables(found),
            Self::Reified { flag, inner } => {
                found.push(flag.var());
                inner.list_variables(found);
            }
        }
    }
}

fn weighted_variable(&(var, _): &(Var, i128)) -> Var {
    var
}
