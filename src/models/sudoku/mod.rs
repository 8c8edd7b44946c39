//! [`Sudoku`], its [`Reader`], its [`Generator`] and its pictures.

mod boxes;
mod csp;
mod generate;
mod print;
mod read;
mod svg;
mod symbols;

use std::fmt;
use std::str::FromStr;

pub use boxes::Boxes;
pub use generate::Generator;
pub use print::Boxed;
pub use read::Reader;
pub use svg::Svg;
pub use symbols::Symbols;

use super::error::check_size;
use super::{Cell, Error, ErrorKind, cell, text};

/// A Sudoku puzzle or a filled grid: each value once in every row, column and box.
///
/// Values are `1..=side`, whatever [`Symbols`] they are written in. The filled cells of a puzzle are its
/// *givens*. A grid whose givens clash is not an error, but it has no solution. `==` compares the symbols
/// too.
///
/// `Display` prints a line for each row, with no final line break. `FromStr` accepts all that a
/// [`Reader`] does, as long as it is one puzzle.
///
/// ```
/// use arcwise::models::{Cell, Sudoku};
///
/// let mut puzzle: Sudoku = "..34 3412 ..43 4321".parse()?;
/// assert_eq!((puzzle.side(), puzzle.box_shape()), (4, Some((2, 2))));
/// assert_eq!(puzzle.get(Cell::new(0, 2)), Some(3));
///
/// puzzle.set(Cell::new(0, 0), Some(1))?;
/// assert_eq!(puzzle.to_string(), "1 . 3 4\n3 4 1 2\n. . 4 3\n4 3 2 1");
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sudoku {
    side: usize,
    box_shape: Option<(usize, usize)>,
    symbols: Symbols,
    lowercase: bool,
    values: Vec<u8>,
}

impl Sudoku {
    /// The largest side.
    pub const MAX_SIDE: usize = 255;

    /// A blank grid with [standard](Boxes::Standard) boxes, written in decimal.
    ///
    /// # Errors
    ///
    /// If `side` is 0 or above [`MAX_SIDE`](Self::MAX_SIDE).
    pub fn new(side: usize) -> Result<Self, Error> {
        check_size("the side", side, Self::MAX_SIDE)?;
        Ok(Self {
            side,
            box_shape: Boxes::Standard.shape(side)?,
            symbols: Symbols::Decimal,
            lowercase: false,
            values: vec![0; side * side],
        })
    }

    /// This grid with other boxes.
    ///
    /// # Errors
    ///
    /// If a box would not have `side` cells.
    pub fn with_boxes(self, boxes: Boxes) -> Result<Self, Error> {
        Ok(Self { box_shape: boxes.shape(self.side)?, ..self })
    }

    /// This grid written in other symbols, with letters in uppercase.
    ///
    /// # Errors
    ///
    /// If there are fewer symbols than values.
    pub fn with_symbols(self, symbols: Symbols) -> Result<Self, Error> {
        if self.side > symbols.capacity() {
            let message =
                format!("there are too few symbols in `{symbols}` for a side of {}", self.side);
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        Ok(Self { symbols, lowercase: false, ..self })
    }

    /// A grid with the same rules and symbols and these values, row by row, 0 for a blank.
    ///
    /// ```
    /// use arcwise::models::Sudoku;
    ///
    /// let grid = Sudoku::new(2)?.with_values([1, 0, 0, 1])?;
    /// assert_eq!(grid.to_string(), "1 .\n. 1");
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is not one value for each cell, or a value is above the side.
    pub fn with_values(&self, values: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let values = values.into();
        cell::check_values(&values, self.side, self.side)?;
        Ok(Self { values, ..*self })
    }

    /// A grid with the same rules and symbols and no givens.
    #[must_use]
    pub fn blank(&self) -> Self {
        Self { values: vec![0; self.values.len()], ..*self }
    }

    /// Whether both grids have the same side and boxes.
    #[must_use]
    #[inline]
    pub fn same_rules(&self, other: &Self) -> bool {
        self.side == other.side && self.box_shape == other.box_shape
    }

    /// The number of rows, of columns and of values.
    #[must_use]
    #[inline]
    pub fn side(&self) -> usize {
        self.side
    }

    /// The rows and columns of one box, or `None` for a Latin square.
    #[must_use]
    pub fn box_shape(&self) -> Option<(usize, usize)> {
        self.box_shape
    }

    /// The symbols that this grid was written in, and prints in.
    #[must_use]
    pub fn symbols(&self) -> Symbols {
        self.symbols
    }

    /// How this grid writes a value: `.` for 0, and `?` for a value above the side.
    #[must_use]
    pub fn symbol(&self, value: u8) -> impl fmt::Display + use<> {
        self.symbols.spell(value, self.side, self.lowercase)
    }

    /// Every cell, row by row.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone + use<> {
        Cell::all(self.side)
    }

    /// Every cell's value, row by row, 0 for a blank.
    #[must_use]
    #[inline]
    pub fn values(&self) -> &[u8] {
        &self.values
    }

    /// The cells that are not blank, row by row, with their values.
    #[inline]
    pub fn givens(&self) -> impl Iterator<Item = (Cell, u8)> + Clone {
        cell::filled_cells(&self.values, self.side)
    }

    /// The value of a cell, or `None` if it is blank or outside the grid.
    #[must_use]
    pub fn get(&self, cell: Cell) -> Option<u8> {
        Some(self.values[cell.index(self.side)?]).filter(|&value| value != 0)
    }

    /// Fills a cell, or clears it with `None`.
    ///
    /// # Errors
    ///
    /// If the cell is outside the grid or the value outside `1..=side`.
    pub fn set(&mut self, cell: Cell, value: Option<u8>) -> Result<(), Error> {
        self.values[cell.checked_index(self.side)?] = cell::stored_value(cell, value, self.side)?;
        Ok(())
    }

    /// Two cells that hold the same value in a row, column or box, the earlier one first.
    ///
    /// ```
    /// use arcwise::models::{Cell, Sudoku};
    ///
    /// let puzzle: Sudoku = "1..1 .... .... ....".parse()?;
    /// assert_eq!(puzzle.clash(), Some((Cell::new(0, 0), Cell::new(0, 3))));
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    #[must_use]
    pub fn clash(&self) -> Option<(Cell, Cell)> {
        cell::latin_clash(&self.values, self.side).or_else(|| {
            let (rows, columns) = self.box_shape?;
            let box_of = |cell: Cell| cell.row() / rows * rows + cell.column() / columns;
            cell::repeat_within(&self.values, self.side, box_of)
        })
    }

    /// Whether `answer` is full, keeps these givens and obeys this grid's rules. No solver is used.
    #[must_use]
    pub fn is_solved_by(&self, answer: &Self) -> bool {
        cell::completes(&self.values, &answer.values)
            && Self { values: answer.values.clone(), ..*self }.clash().is_none()
    }

    /// What a picture shows in a cell, and whether that is a given.
    fn shown(&self, answer: Option<&Self>, cell: Cell) -> (u8, bool) {
        let given = self.get(cell);
        (given.or_else(|| answer?.get(cell)).unwrap_or(0), given.is_some())
    }
}

impl FromStr for Sudoku {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        text::only(Reader::new(text.as_bytes()), Reader::line)
    }
}
