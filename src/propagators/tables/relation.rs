//! What all uses of the same rows on the same domains share.

use std::sync::Arc;

use super::live_rows::LiveRows;
use super::pair::Pair;
use super::short::{self, Short};
use crate::engine::{Declared, Meter, QuickMap};
use crate::model::Rows;

/// About what a relation takes for each value in each row, while it is built.
const BYTES_PER_CELL: usize = 48;

/// How a table is filtered.
pub(super) enum Form {
    Pair(Pair),
    Short(Box<dyn Short>),
    /// By compact-table, the only form that has state.
    Long,
}

/// Rows over *columns*: the distinct variables of a table, ascending.
pub(crate) struct Relation {
    pub(super) tuples: Rows,
    pub(super) rows: LiveRows,
    pub(super) form: Form,
}

impl Relation {
    fn new(tuples: Rows, domains: &[&Declared]) -> Self {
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

/// The relations made so far, so that uses of the same rows on the same domains share one.
#[derive(Default)]
pub(crate) struct Relations {
    /// Each holds its rows, so that no others take their address.
    known: QuickMap<Key, (Arc<Rows>, Arc<Relation>)>,
}

/// The address of the rows, and the column and the domain of each place in a row.
type Key = (usize, Vec<(usize, Declared)>);

impl Relations {
    pub(crate) fn len(&self) -> usize {
        self.known.len()
    }

    /// `columns` has the column of each place in a row, and `domains` the domain of each column.
    /// Once the meter has stopped, a new relation has no rows.
    pub(crate) fn get(
        &mut self,
        rows: &Arc<Rows>,
        columns: &[usize],
        domains: &[&Declared],
        meter: &mut Meter,
    ) -> Arc<Relation> {
        meter.add(domains.iter().map(|domain| domain.work()).sum::<usize>());
        let places = columns.iter().map(|&column| (column, domains[column].clone())).collect();
        let build = || {
            _ = meter.reserve(BYTES_PER_CELL * rows.len() * domains.len());
            let tuples = rows.projected(domains.len(), |given, row| {
                columns.iter().zip(given).for_each(|(&column, &value)| row[column] = value);
                let fits = |(&column, &value): (&usize, &i64)| {
                    row[column] == value && domains[column].has(value)
                };
                meter.charge(2 * given.len()).is_ok() && columns.iter().zip(given).all(fits)
            });
            let tuples = if meter.check().is_ok() { tuples } else { Rows::sorted(&[], 0) };
            (rows.clone(), Arc::new(Relation::new(tuples, domains)))
        };
        self.known.entry((Arc::as_ptr(rows).addr(), places)).or_insert_with(build).1.clone()
    }
}
