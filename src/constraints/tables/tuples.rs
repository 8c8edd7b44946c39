//! The rows of a table, reduced to those that its variables can take.

use crate::engine::{Declared, Var};

/// Above this many rows, finding the nearest would slow local search more than it guides it.
const MOST_ROWS_TO_COMPARE: usize = if cfg!(test) { 16 } else { 512 };

pub(super) struct Tuples {
    width: usize,
    /// Ascending and distinct rows, one after another, with a value for each column.
    cells: Vec<i64>,
    count: usize,
    /// A hash table of row numbers, at most half full.
    slots: Vec<Option<usize>>,
}

fn declares(domain: &Declared, value: i64) -> bool {
    match domain {
        Declared::Range(min, max) => (*min..=*max).contains(&value),
        Declared::List(values) => values.binary_search(&value).is_ok(),
    }
}

impl Tuples {
    /// `cells` holds `count` rows, with a value for each of `columns`, which index `domains`.
    pub(super) fn new(
        columns: &[usize],
        domains: &[&Declared],
        cells: &[i64],
        count: usize,
    ) -> Self {
        let (width, mut projected, mut kept) = (domains.len(), Vec::new(), 0);
        for number in 0..count {
            let given = &cells[number * columns.len()..][..columns.len()];
            projected.resize((kept + 1) * width, 0);
            let row = &mut projected[kept * width..];
            columns.iter().zip(given).for_each(|(&column, &value)| row[column] = value);
            kept +=
                usize::from(columns.iter().zip(given).all(|(&column, &value)| {
                    row[column] == value && declares(domains[column], value)
                }));
        }
        let mut rows: Vec<_> =
            (0..kept).map(|number| &projected[number * width..][..width]).collect();
        rows.sort_unstable();
        rows.dedup();
        let slots = vec![None; (2 * rows.len()).next_power_of_two()];
        let mut tuples = Self { width, cells: rows.concat(), count: rows.len(), slots };
        for (number, row) in rows.iter().enumerate() {
            let slot = tuples.slot(row.iter().copied());
            tuples.slots[slot] = Some(number);
        }
        tuples
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(super) fn row(&self, number: usize) -> &[i64] {
        &self.cells[number * self.width..][..self.width]
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = i64> {
        self.cells.iter().copied().skip(column).step_by(self.width)
    }

    /// The slot that holds the row, or else the empty one where it belongs.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "any bits serve as a hash")]
    fn slot(&self, row: impl Iterator<Item = i64> + Clone) -> usize {
        let hash = row.clone().fold(0, |hash: u64, value| {
            let product = u128::from(hash ^ value as u64) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        });
        let mut slot = hash as usize & (self.slots.len() - 1);
        while self.slots[slot].is_some_and(|other| self.row(other).iter().copied().ne(row.clone()))
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// Whether an assignment, indexed by variable, is one of the rows.
    pub(super) fn contains(&self, scope: &[Var], values: &[i64]) -> bool {
        self.slots[self.slot(scope.iter().map(|&var| values[var as usize]))].is_some()
    }

    /// How many variables must change to reach a row. For a long table it is at most 1.
    pub(super) fn distance(&self, scope: &[Var], values: &[i64]) -> u64 {
        if self.contains(scope, values) {
            return 0;
        }
        let changes = |number| {
            let pairs = scope.iter().zip(self.row(number));
            pairs.filter(|&(&var, &value)| values[var as usize] != value).count() as u64
        };
        let compared = if self.count <= MOST_ROWS_TO_COMPARE { self.count } else { 0 };
        (0..compared).map(changes).min().unwrap_or(1)
    }
}
