//! The same constraint on other variables.

use std::sync::Arc;

use super::{Amount, Constraint, Resource, Task, Total};
use crate::engine::{Literal, Member, Var, scope_of};

/// Gives each variable the one that takes its place.
pub(crate) type Renaming<'a> = &'a mut dyn FnMut(Var) -> Var;

fn each(vars: &[Var], new: Renaming<'_>) -> Arc<[Var]> {
    vars.iter().map(|&var| new(var)).collect()
}

fn literal(literal: Literal, new: Renaming<'_>) -> Literal {
    let var = new(literal.var());
    match literal {
        Literal::Is(_, value) => Literal::Is(var, value),
        Literal::IsNot(_, value) => Literal::IsNot(var, value),
        Literal::AtLeast(_, bound) => Literal::AtLeast(var, bound),
        Literal::AtMost(_, bound) => Literal::AtMost(var, bound),
        Literal::Within(..) => unreachable!("a model has no such literal"),
    }
}

impl Constraint {
    /// Two variables may become one, except in a [`Linear`](Self::Linear).
    pub(crate) fn renamed(&self, new: Renaming<'_>) -> Self {
        let mut renamed = self.clone();
        match &mut renamed {
            Self::Literal(only) => *only = literal(*only, new),
            Self::Among { var, .. } => *var = new(*var),
            Self::Equal(members) | Self::NotEqual(members) => {
                members.iter_mut().for_each(|member| member.var = new(member.var));
            }
            Self::Precedence { before: a, after: b, .. }
            | Self::Abs { signed: a, magnitude: b }
            | Self::Element { index: a, result: b, .. } => (*a, *b) = (new(*a), new(*b)),
            Self::Linear { terms, .. } => {
                *terms = terms.iter().map(|&(var, by)| (new(var), by)).collect();
            }
            Self::Operation { vars, .. } => *vars = vars.map(new),
            Self::AllDifferent { members, .. } => {
                *members = members.iter().map(|&it| Member { var: new(it.var), ..it }).collect();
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
            | Self::Custom { vars, .. } => *vars = each(vars, new),
            Self::Extremum { operands: vars, result, .. }
            | Self::Computes { inputs: vars, result, .. }
            | Self::Count { vars, total: Total::Variable(result), .. } => {
                (*vars, *result) = (each(vars, new), new(*result));
            }
            Self::ElementOf { items, index, result } => {
                (*items, *index, *result) = (each(items, new), new(*index), new(*result));
            }
            Self::Inverse(sides) => sides.iter_mut().for_each(|side| *side = each(side, new)),
            Self::Lex { pairs, strict } => {
                return Self::lex(pairs.iter().map(|&(a, b)| (new(a), new(b))), *strict);
            }
            Self::NoOverlap(resource) | Self::Cumulative(resource) => {
                *resource = Arc::new(resource.renamed(new));
            }
            Self::Rectangles(sides) => {
                *sides = Arc::new([sides[0].renamed(new), sides[1].renamed(new)]);
            }
            Self::BinPacking { items, loads } => {
                *items = items.iter().map(|&(var, size)| (new(var), size)).collect();
                *loads = each(loads, new);
            }
            Self::Clause(all) => *all = all.iter().map(|&it| literal(it, new)).collect(),
            Self::AllOf(parts) | Self::AnyOf(parts) => {
                *parts = parts.iter().map(|part| part.renamed(new)).collect();
            }
            Self::Not(inner) => *inner = Arc::new(inner.renamed(new)),
            Self::Reified { flag, inner } => {
                (*flag, *inner) = (literal(*flag, new), Arc::new(inner.renamed(new)));
            }
        }
        renamed
    }
}

impl Resource {
    /// The same resource with other tasks, which must reach no further than its own.
    pub(crate) fn with(&self, tasks: Vec<Task>, capacity: Amount, signed: Vec<Var>) -> Self {
        let others = signed.iter().copied().chain(capacity.var());
        let scope = scope_of(tasks.iter().flat_map(Task::variables).chain(others));
        Self { tasks, capacity, signed, scope, ..*self }
    }

    fn renamed(&self, new: Renaming<'_>) -> Self {
        let amount = |amount: Amount, new: Renaming<'_>| {
            amount.var().map_or(amount, |var| Amount::Variable(new(var)))
        };
        let task = |task: &Task| Task {
            start: new(task.start),
            duration: amount(task.duration, new),
            demand: amount(task.demand, new),
            presence: task.presence.map(|(var, value)| (new(var), value)),
        };
        let tasks = self.tasks.iter().map(task).collect();
        self.with(tasks, amount(self.capacity, new), each(&self.signed, new).to_vec())
    }
}
