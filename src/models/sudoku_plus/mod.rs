//! [`SudokuPlus`], its [`Reader`] and its pictures.

mod csp;
mod paint;
mod palette;
mod print;
mod read;
mod row;
mod svg;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub use print::Grid;
pub use read::Reader;
pub use svg::Svg;

use self::palette::Palette;
use super::error::check_size;
use super::{Cell, Error, cell, text};

/// One of the two things to decide about a cell of a [`SudokuPlus`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Variable {
    /// The cell's number, in `1..=side`.
    Number(Cell),
    /// The cell's color, as a rank: 1 for the lowest priority, up to the number of colors.
    Color(Cell),
}

impl Variable {
    /// The cell that this variable belongs to.
    #[must_use]
    #[inline]
    pub fn cell(self) -> Cell {
        let (Self::Number(cell) | Self::Color(cell)) = self;
        cell
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(cell) => write!(f, "number of {cell}"),
            Self::Color(cell) => write!(f, "color of {cell}"),
        }
    }
}

/// A Sudoku+ puzzle or a filled grid: every cell gets a number and a color.
///
/// The numbers are a Latin square, with no boxes. Of two cells that share a side, the one with the
/// larger number has the color of higher priority. A color is held as its rank, from 1 for the
/// lowest priority, so numbers and ranks rise together.
///
/// `Display` prints the whole file form below, with no final line break: the number of colors and
/// the side; the colors, highest priority first; and the rows, with `*` for no number and `#` for
/// no color. `FromStr` accepts all that a [`Reader`] does, as long as it is one puzzle.
///
/// ```
/// use arcwise::models::{Cell, SudokuPlus, sudoku_plus::Variable};
///
/// let puzzle: SudokuPlus = "5 3\nr g b y p\n1# *b *#\n*# 3r *#\n*g 1# *#".parse()?;
/// assert_eq!(puzzle.get(Variable::Color(Cell::new(1, 1))), Some(5));
/// assert_eq!(puzzle.color_name(5), Some("r"));
///
/// let answer: SudokuPlus = "5 3\nr g b y p\n1y 2b 3g\n2b 3r 1p\n3g 1y 2g".parse()?;
/// assert!(puzzle.is_solved_by(&answer));
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SudokuPlus {
    side: usize,
    palette: Arc<Palette>,
    numbers: Vec<u8>,
    ranks: Vec<u8>,
}

impl SudokuPlus {
    /// The largest side.
    pub const MAX_SIDE: usize = 255;
    /// The largest number of colors.
    pub const MAX_COLORS: usize = 255;

    /// A blank grid with these colors, highest priority first.
    ///
    /// # Errors
    ///
    /// If the side or the number of colors is 0 or above its limit, if a name is not 1 to 32
    /// letters, or if two names are the same but for case.
    pub fn new(
        side: usize,
        colors: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        check_size("the side", side, Self::MAX_SIDE)?;
        let mut palette = Palette::default();
        colors.into_iter().try_for_each(|name| palette.push(name.as_ref()))?;
        check_size("the number of colors", palette.len(), Self::MAX_COLORS)?;
        Ok(Self::unfilled(side, Arc::new(palette)))
    }

    fn unfilled(side: usize, palette: Arc<Palette>) -> Self {
        Self { side, palette, numbers: vec![0; side * side], ranks: vec![0; side * side] }
    }

    /// A grid with the same side and colors and these numbers and ranks, row by row, 0 for a blank.
    ///
    /// # Errors
    ///
    /// If there is not one number and one rank for each cell, or one of them is out of range.
    pub fn with_values(
        &self,
        numbers: impl Into<Vec<u8>>,
        ranks: impl Into<Vec<u8>>,
    ) -> Result<Self, Error> {
        let (numbers, ranks) = (numbers.into(), ranks.into());
        cell::check_values(&numbers, self.side, self.side)?;
        cell::check_values(&ranks, self.side, self.color_count())?;
        Ok(Self { side: self.side, palette: Arc::clone(&self.palette), numbers, ranks })
    }

    /// A grid with the same side and colors and no givens.
    #[must_use]
    pub fn blank(&self) -> Self {
        Self::unfilled(self.side, Arc::clone(&self.palette))
    }

    /// Whether both grids have the same side and number of colors, whatever their names.
    #[must_use]
    #[inline]
    pub fn same_rules(&self, other: &Self) -> bool {
        self.side == other.side && self.color_count() == other.color_count()
    }

    /// The number of rows, of columns and of numbers.
    #[must_use]
    #[inline]
    pub fn side(&self) -> usize {
        self.side
    }

    /// The number of colors, which is also the highest rank.
    #[must_use]
    #[inline]
    pub fn color_count(&self) -> usize {
        self.palette.len()
    }

    /// The names of the colors, highest priority first.
    pub fn colors(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.palette.names()
    }

    /// The name of the color with this rank.
    #[must_use]
    pub fn color_name(&self, rank: u8) -> Option<&str> {
        self.palette.name(rank)
    }

    /// The rank of the color with this name, in either case.
    #[must_use]
    pub fn color_rank(&self, name: &str) -> Option<u8> {
        self.palette.rank(name)
    }

    /// Every cell, row by row.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone + use<> {
        Cell::all(self.side)
    }

    /// Every cell's number, row by row, 0 for a blank.
    #[must_use]
    pub fn numbers(&self) -> &[u8] {
        &self.numbers
    }

    /// The rank of every cell's color, row by row, 0 for a blank.
    #[must_use]
    pub fn ranks(&self) -> &[u8] {
        &self.ranks
    }

    /// The given numbers row by row, then the given colors.
    #[inline]
    pub fn givens(&self) -> impl Iterator<Item = (Variable, u8)> + Clone {
        let numbers = cell::filled_cells(&self.numbers, self.side);
        let ranks = cell::filled_cells(&self.ranks, self.side);
        let numbers = numbers.map(|(cell, number)| (Variable::Number(cell), number));
        numbers.chain(ranks.map(|(cell, rank)| (Variable::Color(cell), rank)))
    }

    /// A number or a rank, or `None` if it is blank or outside the grid.
    #[must_use]
    pub fn get(&self, variable: Variable) -> Option<u8> {
        let values = match variable {
            Variable::Number(_) => &self.numbers,
            Variable::Color(_) => &self.ranks,
        };
        Some(values[variable.cell().index(self.side)?]).filter(|&value| value != 0)
    }

    /// Sets a number or a rank, or clears it with `None`.
    ///
    /// # Errors
    ///
    /// If the cell is outside the grid or the value is out of range.
    pub fn set(&mut self, variable: Variable, value: Option<u8>) -> Result<(), Error> {
        let (values, highest) = match variable {
            Variable::Number(_) => (&mut self.numbers, self.side),
            Variable::Color(_) => (&mut self.ranks, self.palette.len()),
        };
        let cell = variable.cell();
        values[cell.checked_index(self.side)?] = cell::stored_value(cell, value, highest)?;
        Ok(())
    }

    /// Two cells whose givens break a rule between them, the earlier one first: the same number in
    /// a row or column, or neighbors with the same color or with colors in the wrong order.
    #[must_use]
    pub fn clash(&self) -> Option<(Cell, Cell)> {
        let (side, numbers, ranks) = (self.side, &self.numbers, &self.ranks);
        cell::latin_clash(numbers, side).or_else(|| {
            let across = (1..ranks.len()).filter(|b| !b.is_multiple_of(side)).map(|b| (b - 1, b));
            let down = (side..ranks.len()).map(|b| (b - side, b));
            let order = |values: &[u8], a: usize, b: usize| {
                (values[a] != 0 && values[b] != 0).then(|| values[a].cmp(&values[b]))
            };
            let (a, b) = across.chain(down).find(|&(a, b)| {
                order(ranks, a, b).is_some_and(|colors| {
                    colors.is_eq() || order(numbers, a, b).is_some_and(|numbers| numbers != colors)
                })
            })?;
            Some((Cell::from_index(a, side), Cell::from_index(b, side)))
        })
    }

    /// Whether `answer` is full, keeps these givens and obeys the rules. No solver is used.
    #[must_use]
    pub fn is_solved_by(&self, answer: &Self) -> bool {
        self.same_rules(answer)
            && cell::completes(&self.numbers, &answer.numbers)
            && cell::completes(&self.ranks, &answer.ranks)
            && answer.clash().is_none()
    }

    /// What a picture shows for a variable, and whether that is a given.
    fn shown(&self, answer: Option<&Self>, variable: Variable) -> (u8, bool) {
        let given = self.get(variable);
        (given.or_else(|| answer?.get(variable)).unwrap_or(0), given.is_some())
    }
}

impl FromStr for SudokuPlus {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        text::only(Reader::new(text.as_bytes()), Reader::line)
    }
}
