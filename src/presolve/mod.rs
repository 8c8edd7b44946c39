//! Maps a model to one that is easier to search.
//!
//! [`Presolved`] restates it in a form that propagates better. The variables and the solutions stay as
//! they are, so counts and explanations need no way back, and hold for any givens. A [`SubModel`] is what
//! is left of it once most variables are fixed.

mod fold;
mod lookups;
mod sub_model;

pub(crate) use sub_model::{SubModel, Uses};

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use crate::engine::{Meter, Stop, Var};
use crate::model::{Constraint, Model};

/// A model with some of its statements replaced. It costs nothing where none is.
pub(crate) struct Presolved<'a> {
    model: &'a Model,
    /// Places among the model's [statements](Model::statements).
    dropped: FixedBitSet,
    added: Vec<Constraint>,
    /// A search does well to branch on the variables before this: the user's, and the hidden ones by
    /// which tables are joined.
    pub(crate) decisions: usize,
}

impl<'a> Presolved<'a> {
    pub(crate) fn new(model: &'a Model, meter: &mut Meter) -> Result<Self, Stop> {
        let (dropped, decisions) = (FixedBitSet::new(), model.declared.visible);
        let mut presolved = Self { model, dropped, added: Vec::new(), decisions };
        presolved.tabulate_joined_lookups(meter)?;
        Ok(presolved)
    }

    /// All that a solution must satisfy.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = Cow<'_, Constraint>> {
        let kept = self.model.statements().enumerate().filter(|it| !self.dropped.contains(it.0));
        kept.map(|it| it.1).chain(self.added.iter().map(Cow::Borrowed))
    }

    /// The variables of more than a word that one table and otherwise only disequalities read.
    pub(crate) fn keys(&self, meter: &mut Meter) -> Result<FixedBitSet, Stop> {
        let (declared, mut keys) = (&self.model.declared, FixedBitSet::new());
        let is_wide =
            |var: &&Var| declared[**var].word_base().is_none() && !declared[**var].is_interval();
        for constraint in self.model.statements_but_clauses().map(|it| it.1).chain(&self.added) {
            if let Constraint::Table { vars, allowed: true, .. } = constraint {
                meter.charge(vars.len())?;
                vars.iter().filter(is_wide).for_each(|&var| keys.grow_and_insert(var as usize));
            }
        }
        if keys.is_empty() {
            return Ok(keys);
        }
        let mut is_read = FixedBitSet::with_capacity(keys.len());
        for constraint in self.constraints().filter(|it| it.distinct_members().is_none()) {
            let scope = constraint.scope();
            meter.charge(4 + scope.len())?;
            for var in scope.iter().map(|&var| var as usize) {
                if keys.contains(var) && is_read.put(var) {
                    keys.remove(var);
                }
            }
        }
        Ok(keys)
    }
}
