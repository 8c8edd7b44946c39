//! The rows of a table.

use std::cmp::Ordering;

use crate::engine::{Var, odometer};

/// Above this many rows, finding the nearest would slow local search more than it guides it.
const MOST_ROWS_TO_COMPARE: usize = if cfg!(test) { 16 } else { 512 };

/// Distinct rows of one length.
#[derive(Debug)]
pub(crate) struct Rows {
    width: usize,
    count: usize,
    cells: Vec<i64>,
}

impl Rows {
    /// `cells` holds `count` rows, one after another. They are sorted, and repeats are dropped.
    pub(crate) fn sorted(cells: &[i64], count: usize) -> Self {
        let width = cells.len() / count.max(1);
        let mut rows: Vec<_> = (0..count).map(|number| &cells[number * width..][..width]).collect();
        rows.sort_unstable();
        rows.dedup();
        Self { width, count: rows.len(), cells: rows.concat() }
    }

    /// The rows that `convert` fills in and accepts, each of the given width. It must keep them
    /// distinct. If it changes their order, the result cannot be searched.
    pub(crate) fn projected(
        &self,
        width: usize,
        mut convert: impl FnMut(&[i64], &mut [i64]) -> bool,
    ) -> Self {
        let (mut cells, mut count) = (Vec::new(), 0);
        for number in 0..self.count {
            cells.resize((count + 1) * width, 0);
            count += usize::from(convert(self.row(number), &mut cells[count * width..]));
        }
        cells.truncate(count * width);
        cells.shrink_to_fit();
        Self { width, count, cells }
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn row(&self, number: usize) -> &[i64] {
        odometer::tick(1);
        &self.cells[number * self.width..][..self.width]
    }

    pub(crate) fn column(&self, column: usize) -> impl Iterator<Item = i64> {
        self.cells.iter().copied().skip(column).step_by(self.width.max(1))
    }

    /// Whether the values of the variables are one of the rows, which must be sorted.
    pub(super) fn contains(&self, vars: &[Var], values: &[i64]) -> bool {
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            match self.row(middle).iter().cmp(vars.iter().map(|&var| &values[var as usize])) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return true,
                Ordering::Greater => high = middle,
            }
        }
        false
    }

    /// How many of the variables must change to reach a row. For a long table it is at most 1.
    pub(super) fn distance(&self, vars: &[Var], values: &[i64]) -> u64 {
        if self.contains(vars, values) {
            return 0;
        }
        let changes = |number| {
            let pairs = vars.iter().zip(self.row(number));
            pairs.filter(|&(&var, &value)| values[var as usize] != value).count() as u64
        };
        let compared = if self.count <= MOST_ROWS_TO_COMPARE { self.count } else { 0 };
        (0..compared).map(changes).min().unwrap_or(1)
    }
}
