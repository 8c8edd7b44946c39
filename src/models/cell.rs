//! Positions in a square grid.

use std::fmt;

use super::{Error, ErrorKind};
use crate::{Constraints, Csp};

/// A position in a grid. Cells sort row by row.
///
/// Rows and columns count from 0. `Display` uses the notation of Sudoku players, which counts
/// from 1:
///
/// ```
/// assert_eq!(arcwise::models::Cell::new(0, 3).to_string(), "r1c4");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    row: u16,
    column: u16,
}

impl Cell {
    /// The cell in a row and a column. An index above 65,535, far outside any grid, is clamped.
    #[must_use]
    #[inline]
    pub fn new(row: usize, column: usize) -> Self {
        let clamp = |index| u16::try_from(index).unwrap_or(u16::MAX);
        Self { row: clamp(row), column: clamp(column) }
    }

    /// The row, from 0.
    #[must_use]
    #[inline]
    pub fn row(self) -> usize {
        self.row.into()
    }

    /// The column, from 0.
    #[must_use]
    #[inline]
    pub fn column(self) -> usize {
        self.column.into()
    }

    /// Every cell of a grid, row by row.
    pub(super) fn all(side: usize) -> impl Iterator<Item = Self> + Clone {
        (0..side).flat_map(move |row| (0..side).map(move |column| Self::new(row, column)))
    }

    /// Posts that the variable of each cell differs from the others in its row and column.
    pub(super) fn post_latin_square<C: Csp>(
        side: usize,
        rules: &mut Constraints<C>,
        variable: impl Fn(Self) -> C::Variable,
    ) {
        for row in 0..side {
            let cells = (0..side).map(|column| variable(Self::new(row, column)));
            rules.all_different(cells).named(format!("row {}", row + 1));
        }
        for column in 0..side {
            let cells = (0..side).map(|row| variable(Self::new(row, column)));
            rules.all_different(cells).named(format!("column {}", column + 1));
        }
    }

    #[inline]
    pub(super) fn from_index(index: usize, side: usize) -> Self {
        Self::new(index / side, index % side)
    }

    #[inline]
    pub(super) fn index(self, side: usize) -> Option<usize> {
        (self.row() < side && self.column() < side).then(|| self.row() * side + self.column())
    }

    pub(super) fn checked_index(self, side: usize) -> Result<usize, Error> {
        self.index(side).ok_or_else(|| {
            Error::new(ErrorKind::OutOfRange, format!("{self} is outside the {side}x{side} grid"))
        })
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "r{}c{}", self.row() + 1, self.column() + 1)
    }
}

/// Checks that `values` has one entry for each cell, none of them above `highest`.
pub(super) fn check_values(values: &[u8], side: usize, highest: usize) -> Result<(), Error> {
    if values.len() != side * side {
        let message =
            format!("a {side}x{side} grid needs {} values, not {}", side * side, values.len());
        return Err(Error::new(ErrorKind::WrongCount, message));
    }
    // The maximum vectorizes, which a search for the culprit does not.
    let largest = values.iter().copied().max().unwrap_or(0);
    let culprit = || values.iter().position(|&value| value == largest).unwrap_or(0);
    if usize::from(largest) > highest {
        return Err(out_of_range(Cell::from_index(culprit(), side), largest, highest));
    }
    Ok(())
}

/// The stored form of an optional value, which must be in `1..=highest`.
pub(super) fn stored_value(cell: Cell, value: Option<u8>, highest: usize) -> Result<u8, Error> {
    match value {
        None => Ok(0),
        Some(value) if (1..=highest).contains(&value.into()) => Ok(value),
        Some(value) => Err(out_of_range(cell, value, highest)),
    }
}

fn out_of_range(cell: Cell, value: u8, highest: usize) -> Error {
    let message = format!("{value} in {cell} is out of range: values run from 1 to {highest}");
    Error::new(ErrorKind::OutOfRange, message)
}

/// The cells that are not blank, with their values.
#[inline]
pub(super) fn filled_cells(values: &[u8], side: usize) -> impl Iterator<Item = (Cell, u8)> + Clone {
    let filled = values.iter().enumerate().filter(|&(_, &value)| value != 0);
    filled.map(move |(index, &value)| (Cell::from_index(index, side), value))
}

/// Whether `answer` has no blank and agrees with every value of `givens`.
pub(super) fn completes(givens: &[u8], answer: &[u8]) -> bool {
    givens.len() == answer.len()
        && givens
            .iter()
            .zip(answer)
            .all(|(&given, &value)| value != 0 && (given == 0 || given == value))
}

/// The first two cells that hold the same value in one of `side` units.
pub(super) fn repeat_within(
    values: &[u8],
    side: usize,
    unit_of: impl Fn(Cell) -> usize,
) -> Option<(Cell, Cell)> {
    let mut holders = vec![None; side * side];
    filled_cells(values, side).find_map(|(cell, value)| {
        let earlier = holders[unit_of(cell) * side + usize::from(value) - 1].replace(cell);
        earlier.map(|earlier| (earlier, cell))
    })
}

/// Two cells that hold the same value in a row or a column.
pub(super) fn latin_clash(values: &[u8], side: usize) -> Option<(Cell, Cell)> {
    repeat_within(values, side, Cell::row).or_else(|| repeat_within(values, side, Cell::column))
}
