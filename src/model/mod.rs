//! A model as plain data: variables, constraints on them, and the definitions of hidden variables.
//!
//! Everything that solves reads this data by exhaustive matches on [`Constraint`], so the compiler
//! lists what a new kind of constraint still lacks.

mod accumulation;
mod automaton;
mod constraint;
mod custom;
mod definitions;
mod evaluate;
mod incidence;
mod linear;
mod list;
mod logic;
mod mapping;
mod objective;
mod operator;
mod rename;
mod resource;
mod rows;
mod shape;
mod task;
mod variables;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use accumulation::{Accumulation, GREATEST_AMOUNT};
pub(crate) use automaton::Automaton;
pub use constraint::Strength;
pub(crate) use constraint::{Constraint, Quota, Total};
pub(crate) use custom::{Formula, Probe, TestFilter, UserConstraint};
pub(crate) use definitions::Definitions;
pub(crate) use incidence::Incidence;
pub(crate) use linear::{Relation, WeightedSum, linear, merge_terms, reach};
pub(crate) use list::ConstraintList;
pub(crate) use mapping::Mapping;
pub(crate) use objective::Term;
pub(crate) use operator::{Operator, saturating_power};
pub(crate) use resource::Resource;
pub(crate) use rows::Rows;
pub(crate) use shape::Shape;
pub(crate) use task::{Amount, Task};

use crate::engine::Declarations;

/// A clone shares the constraints and the definitions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) declared: Declarations,
    pub(crate) constraints: Arc<ConstraintList>,
    pub(crate) definitions: Arc<Definitions>,
}

impl Model {
    /// The constraints, and then the definitions.
    pub(crate) fn statements(&self) -> impl Iterator<Item = Cow<'_, Constraint>> {
        self.constraints.iter().chain(self.definitions.constraints().iter().map(Cow::Borrowed))
    }

    /// Those of the [`statements`](Self::statements) that need no unpacking, each with its place.
    pub(crate) fn statements_but_clauses(&self) -> impl Iterator<Item = (usize, &Constraint)> {
        let count = self.constraints.len();
        let whole =
            (0..count).filter_map(|place| Some((place, self.constraints.unless_clause(place)?)));
        whole.chain((count..).zip(self.definitions.constraints()))
    }
}
