//! The inverse of a basis: sparse LU factors, and an eta vector for each later exchange.
//!
//! A basic column has the position of the row that it pivots on, so every solve works in place.

use super::Entry;

/// Smaller numbers are rounding noise.
pub(super) const NOISE: f64 = 1e-13;

/// A column with no entry above this depends on the others.
const LEAST_PIVOT: f64 = 1e-9;

/// A pivot is at least this share of its column's largest entry, which limits error growth.
const PIVOT_SHARE: f64 = 0.1;

/// Columns of this length or more count as equally long when a pivot is chosen.
const LONG_COLUMN: usize = if cfg!(test) { 4 } else { 32 };

/// Sparse vectors in one allocation, each with a row and a pivot.
#[derive(Default)]
struct Vectors {
    heads: Vec<Head>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Head {
    row: usize,
    inverse_pivot: f64,
    start: usize,
    end: usize,
}

impl Vectors {
    fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    fn push(&mut self, row: usize, pivot: f64, entries: impl Iterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.heads.push(Head { row, inverse_pivot: pivot.recip(), start, end: self.entries.len() });
    }

    /// Gives each of `pivots` the entries that name its row first.
    fn group(
        &mut self,
        rows: usize,
        pivots: impl Iterator<Item = Entry>,
        entries: impl Iterator<Item = (usize, Entry)> + Clone,
    ) {
        let mut next = vec![0; rows];
        entries.clone().for_each(|(row, _)| next[row] += 1);
        self.clear();
        let mut end = 0;
        for (row, pivot) in pivots {
            let start = end;
            end += std::mem::replace(&mut next[row], start);
            if start < end || pivot != 1.0 {
                self.heads.push(Head { row, inverse_pivot: pivot.recip(), start, end });
            }
        }
        self.entries.resize(end, (0, 0.0));
        for (row, entry) in entries {
            self.entries[next[row]] = entry;
            next[row] += 1;
        }
    }

    /// Applies each vector as a column operation, and returns the steps taken.
    #[inline]
    fn scatter(&self, x: &mut [f64]) -> usize {
        let mut steps = self.heads.len();
        for head in &self.heads {
            if x[head.row].abs() <= NOISE {
                x[head.row] = 0.0;
                continue;
            }
            let value = x[head.row] * head.inverse_pivot;
            x[head.row] = value;
            self.entries[head.start..head.end].iter().for_each(|&(at, a)| x[at] -= a * value);
            steps += 4 + head.end - head.start;
        }
        steps
    }

    /// Applies the transposed operations, last first.
    #[inline]
    fn gather(&self, x: &mut [f64]) -> usize {
        for head in self.heads.iter().rev() {
            let entries = self.entries[head.start..head.end].iter();
            let sum: f64 = entries.map(|&(at, a)| a * x[at]).sum();
            x[head.row] = (x[head.row] - sum) * head.inverse_pivot;
        }
        2 * self.heads.len() + self.entries.len()
    }
}

/// The part of the matrix that is still to be eliminated.
#[derive(Default)]
struct Remainder {
    columns: Vec<Vec<Entry>>,
    is_done: Vec<bool>,
    /// The columns of each row, with some that are done.
    rows: Vec<Vec<usize>>,
    row_lengths: Vec<usize>,
    /// Columns by length. An item is stale if the length has changed since.
    by_length: Vec<Vec<usize>>,
    single_rows: Vec<usize>,
    /// For each row, where it is in the column being updated.
    places: Vec<Option<usize>>,
}

impl Remainder {
    fn enlist(&mut self, column: usize) {
        self.by_length[self.columns[column].len().min(LONG_COLUMN)].push(column);
    }

    /// A column, with the row to pivot on unless it has none.
    fn choose(&mut self) -> Option<(usize, Option<Entry>)> {
        let largest = |entries: &[Entry]| entries.iter().fold(0.0, |most, e| e.1.abs().max(most));
        while let Some(row) = self.single_rows.pop() {
            let open = self.rows[row].iter().find(|&&column| !self.is_done[column]);
            let Some(&column) = open else { continue };
            let entries = &self.columns[column];
            // Such a pivot changes no other column, so a smaller one will do.
            let least = LEAST_PIVOT.max(largest(entries) * PIVOT_SHARE * PIVOT_SHARE);
            if let Some(&pivot) = entries.iter().find(|e| e.0 == row && e.1.abs() >= least) {
                return Some((column, Some(pivot)));
            }
        }
        for length in 0..=LONG_COLUMN {
            while let Some(column) = self.by_length[length].pop() {
                let entries = &self.columns[column];
                if !self.is_done[column] && entries.len().min(LONG_COLUMN) == length {
                    let least = LEAST_PIVOT.max(largest(entries) * PIVOT_SHARE);
                    let stable = entries.iter().copied().filter(|e| e.1.abs() >= least);
                    return Some((column, stable.min_by_key(|e| self.row_lengths[e.0])));
                }
            }
        }
        None
    }

    fn retire(&mut self, column: usize) {
        self.is_done[column] = true;
        for &(row, _) in &self.columns[column] {
            self.row_lengths[row] -= 1;
            if self.row_lengths[row] == 1 {
                self.single_rows.push(row);
            }
        }
    }

    fn subtract(&mut self, column: usize, multipliers: &[Entry], factor: f64) {
        let entries = &mut self.columns[column];
        entries.iter().enumerate().for_each(|(place, e)| self.places[e.0] = Some(place));
        for &(row, multiplier) in multipliers {
            if let Some(place) = self.places[row] {
                entries[place].1 -= multiplier * factor;
            } else {
                entries.push((row, -multiplier * factor));
                self.rows[row].push(column);
                self.row_lengths[row] += 1;
            }
        }
        entries.iter().for_each(|e| self.places[e.0] = None);
    }
}

#[derive(Default)]
pub(super) struct Factors {
    lower: Vectors,
    upper_by_column: Vectors,
    upper_by_row: Vectors,
    exchanges: Vectors,
    remainder: Remainder,
    /// Arithmetic steps since the owner last took them.
    pub(super) steps: usize,
}

impl Factors {
    /// Factors the unit columns of the rows that have a slack, with as many of `columns` as are
    /// independent of them. Returns the row of each that is used. Other rows get their unit column.
    /// It uses no more columns once it has taken `most_steps`.
    pub(super) fn factor(
        &mut self,
        has_slack: &[bool],
        columns: &[&[Entry]],
        most_steps: usize,
    ) -> Vec<Option<usize>> {
        let (rest, height) = (&mut self.remainder, has_slack.len());
        let reset = |lists: &mut Vec<Vec<usize>>, count| {
            lists.resize_with(count, Vec::new);
            lists.iter_mut().for_each(Vec::clear);
        };
        reset(&mut rest.rows, height);
        reset(&mut rest.by_length, LONG_COLUMN + 1);
        rest.columns.resize_with(columns.len(), Vec::new);
        (rest.is_done, rest.places) = (vec![false; columns.len()], vec![None; height]);
        let mut upper = Vec::new();
        let mut steps = 12 * height;
        for (column, entries) in columns.iter().enumerate() {
            rest.columns[column].clear();
            for &(row, a) in *entries {
                if has_slack[row] {
                    upper.push((row, column, a));
                } else {
                    rest.columns[column].push((row, a));
                    rest.rows[row].push(column);
                }
            }
            rest.enlist(column);
            steps += 40 + 12 * entries.len();
        }
        rest.row_lengths = rest.rows.iter().map(Vec::len).collect();
        rest.single_rows = (0..height).filter(|&row| rest.row_lengths[row] == 1).collect();

        self.lower.clear();
        self.exchanges.clear();
        let mut pivots: Vec<Entry> =
            (0..height).filter(|&row| has_slack[row]).map(|row| (row, 1.0)).collect();
        let mut row_of = vec![None; columns.len()];
        while let Some((column, pivot)) = rest.choose().filter(|_| steps < most_steps) {
            rest.retire(column);
            let Some((row, pivot)) = pivot else { continue };
            row_of[column] = Some(row);
            pivots.push((row, pivot));
            let start = self.lower.entries.len();
            if rest.columns[column].len() > 1 {
                let others =
                    rest.columns[column].iter().filter(|e| e.0 != row && e.1.abs() > NOISE);
                self.lower.push(row, 1.0, others.map(|&(at, a)| (at, a / pivot)));
            }
            let multipliers = &self.lower.entries[start..];
            while let Some(other) = rest.rows[row].pop() {
                if rest.is_done[other] {
                    continue;
                }
                let entries = &mut rest.columns[other];
                let Some(place) = entries.iter().position(|e| e.0 == row) else { continue };
                let factor = entries.swap_remove(place).1;
                steps += 8 + 3 * (entries.len() + multipliers.len());
                if factor.abs() > NOISE {
                    upper.push((row, other, factor));
                    if !multipliers.is_empty() {
                        rest.subtract(other, multipliers, factor);
                    }
                }
                rest.enlist(other);
            }
        }
        let placed = upper.iter().filter_map(|&(row, column, a)| Some((row, row_of[column]?, a)));
        let by_row = placed.clone().map(|(row, column, a)| (row, (column, a)));
        self.upper_by_row.group(height, pivots.iter().copied(), by_row);
        let by_column = placed.map(|(row, column, a)| (column, (row, a)));
        self.upper_by_column.group(height, pivots.iter().rev().copied(), by_column);
        self.steps += steps;
        row_of
    }

    /// Multiplies by the inverse of the basis.
    pub(super) fn solve(&mut self, x: &mut [f64]) {
        for part in [&self.lower, &self.upper_by_column, &self.exchanges] {
            self.steps += part.scatter(x);
        }
    }

    /// Multiplies by the transposed inverse.
    pub(super) fn solve_transposed(&mut self, x: &mut [f64]) {
        self.steps += self.exchanges.gather(x);
        self.steps += self.upper_by_row.scatter(x);
        self.steps += self.lower.gather(x);
    }

    /// Puts a column at the position `row`, given the entries of its [solution](Self::solve).
    pub(super) fn exchange(&mut self, row: usize, pivot: f64, solved: &[Entry]) {
        self.exchanges.push(row, pivot, solved.iter().copied().filter(|e| e.0 != row));
    }

    pub(super) fn exchange_count(&self) -> usize {
        self.exchanges.heads.len()
    }

    /// What the exchanges add to the steps of a solve.
    pub(super) fn exchange_size(&self) -> usize {
        self.exchanges.entries.len()
    }

    /// Takes back all but the first `count` exchanges.
    pub(super) fn keep_exchanges(&mut self, count: usize) {
        self.exchanges.heads.truncate(count);
        self.exchanges.entries.truncate(self.exchanges.heads.last().map_or(0, |head| head.end));
    }
}
