//! What the terms of one model share: hidden variables with the same meaning, and equal lists.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::Test;
use super::sum::{Part, Table};
use crate::engine::{QuickMap, Var, fit};
use crate::model::Mapping;
use crate::problem::expr::Operator;

/// What a hidden variable stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Among(Var, Vec<i64>),
    Count(Arc<[Var]>, i64),
    Linear(Vec<(Var, i128)>, i128),
    Passes(Vec<(Part, i128)>, i128, Vec<Var>, Test),
    Apply(Operator, Vec<Var>),
    /// What the shared mapping at this address gives for the variable.
    Mapped(usize, Var),
}

#[derive(Clone, Default)]
struct Layer {
    /// A map of the meanings themselves would stall for long each time that it grows.
    variables: Vec<(Meaning, Var)>,
    /// For each hash of a meaning, its place in `variables`. If that hash is taken, it gets the next.
    places: QuickMap<u64, u32>,
    tables: QuickMap<Table, ()>,
    /// By the hash of their pairs. Of two with the same hash, only the first is shared.
    mappings: QuickMap<u64, Arc<Mapping>>,
}

impl Layer {
    /// The variable with this meaning, or else the hash under which to add it.
    fn find(&self, meaning: &Meaning) -> Result<Var, u64> {
        let mut hash = self.places.hasher().hash_one(meaning);
        loop {
            match &self.variables[*self.places.get(&hash).ok_or(hash)? as usize] {
                (known, var) if known == meaning => return Ok(*var),
                _ => hash = hash.wrapping_add(1),
            }
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Shared {
    /// That of the model which this one extends. It is never copied.
    inherited: Arc<Layer>,
    own: Arc<Layer>,
    latest_mapping: Option<Arc<Mapping>>,
    /// Room to test a constraint on one variable.
    pub(super) trial: Vec<i64>,
}

impl Shared {
    /// What a question starts from.
    pub(in crate::problem) fn extension(&self) -> Self {
        Self { inherited: self.own.clone(), ..Self::default() }
    }

    pub(super) fn variable(&self, meaning: &Meaning) -> Option<Var> {
        self.own.find(meaning).or_else(|_| self.inherited.find(meaning)).ok()
    }

    pub(super) fn add_variable(&mut self, meaning: Meaning, var: Var) {
        let layer = Arc::make_mut(&mut self.own);
        if let Err(hash) = layer.find(&meaning) {
            layer.places.insert(hash, fit(layer.variables.len()));
            layer.variables.push((meaning, var));
        }
    }

    /// The one copy of a table.
    pub(super) fn table(&mut self, entries: &[(i64, i128)]) -> Table {
        let tables = &mut Arc::make_mut(&mut self.own).tables;
        tables.get_key_value(entries).map(|(table, ())| table.clone()).unwrap_or_else(|| {
            let table = Table::from(entries);
            tables.insert(table.clone(), ());
            table
        })
    }

    /// The one mapping with these pairs, whose keys ascend.
    pub(in crate::problem) fn mapping(&mut self, pairs: Vec<(i64, i64)>) -> Arc<Mapping> {
        let is_same = |known: &&Arc<Mapping>| known.pairs == pairs;
        // The same table is often used many times in a row, and comparing is quicker than hashing.
        if let Some(latest) = self.latest_mapping.as_ref().filter(is_same) {
            return latest.clone();
        }
        let hash = self.own.mappings.hasher().hash_one(&pairs);
        let known = [&self.inherited, &self.own]
            .into_iter()
            .filter_map(|it| it.mappings.get(&hash))
            .find(is_same);
        let mapping = known.cloned().unwrap_or_else(|| Arc::new(Mapping::new(pairs)));
        Arc::make_mut(&mut self.own).mappings.entry(hash).or_insert_with(|| mapping.clone());
        self.latest_mapping.insert(mapping).clone()
    }
}
