//! What all uses of the same rows on the same domains share.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::live_rows::LiveRows;
use super::pair::Pair;
use super::short::{self, Short};
use super::tuples::Tuples;
use crate::engine::Declared;

/// How a table is filtered.
pub(super) enum Form {
    Pair(Pair),
    Short(Box<dyn Short>),
    /// By compact-table, the only form that has state.
    Long,
}

/// Rows over *columns*: the distinct variables of a table, ascending.
pub(crate) struct Relation {
    pub(super) tuples: Tuples,
    pub(super) rows: LiveRows,
    pub(super) form: Form,
}

impl Relation {
    fn new(tuples: Tuples, domains: &[&Declared]) -> Self {
        let form = Pair::new(&tuples, domains)
            .map(Form::Pair)
            .or_else(|| short::new(&tuples, domains).map(Form::Short));
        Self { rows: LiveRows::new(&tuples, domains), form: form.unwrap_or(Form::Long), tuples }
    }

    /// The state that each use needs.
    pub(crate) fn initial_state(&self) -> impl Iterator<Item = u64> {
        let words = if matches!(self.form, Form::Long) { &self.rows.initial[..] } else { &[] };
        words.iter().copied()
    }
}

/// A declared domain as a key: its bounds, and its values if it lists them.
type DomainKey = (i64, i64, Option<Arc<[i64]>>);

fn key_of(domain: &Declared) -> DomainKey {
    let listed = if let Declared::List(values) = domain { Some(values.clone()) } else { None };
    (domain.min(), domain.max(), listed)
}

/// Rows as they were given, with the relations that have been made of them.
pub(crate) struct Rows {
    cells: Vec<i64>,
    count: usize,
    /// By the column and the domain of each place in a row.
    relations: BTreeMap<Vec<(usize, DomainKey)>, Arc<Relation>>,
}

impl Rows {
    /// `cells` holds `count` rows of one length.
    pub(crate) fn new(cells: Vec<i64>, count: usize) -> Self {
        Self { cells, count, relations: BTreeMap::new() }
    }

    /// `columns` has the column of each place in a row, and `domains` the domain of each column.
    pub(crate) fn relation(&mut self, columns: &[usize], domains: &[&Declared]) -> Arc<Relation> {
        let key = columns.iter().map(|&column| (column, key_of(domains[column]))).collect();
        let build =
            || Relation::new(Tuples::new(columns, domains, &self.cells, self.count), domains);
        self.relations.entry(key).or_insert_with(|| Arc::new(build())).clone()
    }

    /// An upper limit on the rows in all of its relations.
    pub(crate) fn stored(&self) -> usize {
        self.relations.len().saturating_mul(self.count)
    }
}
