//! An expression over the engine's variables. Counts and tables stay as they are, so that each use
//! can choose its own form for them.

use std::sync::Arc;

use super::too_large;
use crate::engine::{Scope, SharedSort, Var, scope_of};
use crate::problem::ModelError;

/// Each declared value of a variable, ascending, with a number.
pub(super) type Table = Arc<[(i64, i128)]>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Part {
    Value(Var),
    /// How many of the variables take the value. They are ascending, and each is declared with it.
    Count(Arc<[Var]>, i64),
    Table(Var, Table),
}

impl Part {
    pub(super) fn variables(&self) -> &[Var] {
        match self {
            Self::Value(var) | Self::Table(var, _) => std::slice::from_ref(var),
            Self::Count(vars, _) => vars,
        }
    }

    fn value(&self, value_of: impl Fn(Var) -> i64) -> i128 {
        match self {
            Self::Value(var) => value_of(*var).into(),
            Self::Count(vars, code) => {
                vars.iter().filter(|&&var| value_of(var) == *code).count() as i128
            }
            Self::Table(var, table) => entry(table, value_of(*var)),
        }
    }
}

/// The number for a declared value.
fn entry(table: &[(i64, i128)], code: i64) -> i128 {
    table[table.partition_point(|&(other, _)| other < code)].1
}

#[derive(Clone, Default)]
pub(crate) struct Sum {
    pub(super) parts: Vec<(Part, i128)>,
    pub(super) constant: i128,
    /// The flags that are 1 where the expression has a value.
    pub(super) conditions: Vec<Var>,
}

impl Sum {
    pub(crate) fn constant(constant: i128) -> Self {
        Self { constant, ..Self::default() }
    }

    pub(super) fn of(part: Part) -> Self {
        Self { parts: vec![(part, 1)], ..Self::default() }
    }

    pub(super) fn variable(var: Var) -> Self {
        Self::of(Part::Value(var))
    }

    pub(crate) fn add(&mut self, other: &Self, factor: i128) -> Result<(), ModelError> {
        let times = |number: i128| number.checked_mul(factor).ok_or_else(too_large);
        for (part, coefficient) in &other.parts {
            self.parts.push((part.clone(), times(*coefficient)?));
        }
        self.constant = self.constant.checked_add(times(other.constant)?).ok_or_else(too_large)?;
        self.conditions.extend(&other.conditions);
        Ok(())
    }

    /// Makes each part and each condition occur once, and drops the parts that cancel.
    pub(super) fn merged(mut self) -> Result<Self, ModelError> {
        self.parts.shared_sort();
        let total = |same: &[(Part, i128)]| {
            let total = same.iter().try_fold(0_i128, |total, part| total.checked_add(part.1));
            total.map(|total| (same[0].0.clone(), total)).ok_or_else(too_large)
        };
        self.parts = self.parts.chunk_by(|a, b| a.0 == b.0).map(total).collect::<Result<_, _>>()?;
        self.parts.retain(|&(_, coefficient)| coefficient != 0);
        self.conditions.sort_unstable();
        self.conditions.dedup();
        Ok(self)
    }

    pub(crate) fn conditions(&self) -> &[Var] {
        &self.conditions
    }

    pub(crate) fn scope(&self) -> Scope {
        scope_of(self.parts.iter().flat_map(|(part, _)| part.variables()).copied())
    }

    /// `values` is indexed by variable. `None` on overflow.
    pub(crate) fn value(&self, values: &[i64]) -> Option<i128> {
        self.value_by(|var| values[var as usize])
    }

    pub(super) fn value_by(&self, value_of: impl Fn(Var) -> i64) -> Option<i128> {
        self.parts.iter().try_fold(self.constant, |total, (part, coefficient)| {
            total.checked_add(part.value(&value_of).checked_mul(*coefficient)?)
        })
    }
}
