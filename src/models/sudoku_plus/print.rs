//! A grid as text: the file form, its rows alone, one line, or in color for a terminal.

use std::fmt::{self, Write};

use super::paint::Paint;
use super::{SudokuPlus, Variable};
use crate::models::Cell;
use crate::models::text::push_number;

impl SudokuPlus {
    /// All cells on one line, with spaces between them.
    #[must_use]
    pub fn one_line(&self) -> impl fmt::Display {
        OneLine(self)
    }

    /// The rows without the header, plain or in color.
    pub fn grid(&self) -> Grid<'_> {
        Grid { puzzle: self, answer: None, ansi: false, brackets: false }
    }

    #[inline]
    fn push_cell(&self, text: &mut String, number: u8, rank: u8) {
        match number {
            0 => text.push('*'),
            _ => push_number(text, number),
        }
        let name = self.color_name(rank).unwrap_or("#");
        // Pushing one character is several times cheaper than copying a string.
        match *name.as_bytes() {
            [letter @ 0..=0x7F] => text.push(letter.into()),
            _ => text.push_str(name),
        }
    }
}

impl fmt::Display for SudokuPlus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colors: Vec<&str> = self.colors().collect();
        write!(f, "{} {}\n{}\n{}", colors.len(), self.side, colors.join(" "), self.grid())
    }
}

struct OneLine<'a>(&'a SudokuPlus);

impl fmt::Display for OneLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::with_capacity(4 * self.0.numbers.len());
        for (&number, &rank) in self.0.numbers.iter().zip(&self.0.ranks) {
            self.0.push_cell(&mut text, number, rank);
            text.push(' ');
        }
        f.write_str(text.trim_end())
    }
}

/// The rows of a grid, from [`SudokuPlus::grid`]. It prints with no final line break.
///
/// ```
/// let puzzle: arcwise::models::SudokuPlus = "2 2\nr g\n2r *#\n*g 2#".parse()?;
/// let answer = puzzle.with_values([2, 1, 1, 2], [2, 1, 1, 2])?;
/// assert_eq!(puzzle.grid().answer(&answer).to_string(), "2r 1g\n1g 2r");
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Grid<'a> {
    puzzle: &'a SudokuPlus,
    answer: Option<&'a SudokuPlus>,
    ansi: bool,
    brackets: bool,
}

impl<'a> Grid<'a> {
    /// Fills the blanks from `answer`.
    pub fn answer(self, answer: &'a SudokuPlus) -> Self {
        Self { answer: Some(answer), ..self }
    }

    /// Whether to use ANSI escape codes: each cell on its color, and givens bold and underlined.
    /// Off by default.
    pub fn ansi(self, ansi: bool) -> Self {
        Self { ansi, ..self }
    }

    /// Whether to put the givens in brackets, where there are no [escape codes](Self::ansi) to set them
    /// apart. Off by default, since that form cannot be parsed again.
    ///
    /// ```
    /// let puzzle: arcwise::models::SudokuPlus = "2 2\nr g\n2r *#\n*g 2#".parse()?;
    /// let answer = puzzle.with_values([2, 1, 1, 2], [2, 1, 1, 2])?;
    /// assert_eq!(puzzle.grid().answer(&answer).brackets(true).to_string(), "\
    /// [2][r]   1  g
    ///  1 [g]  [2] r");
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    pub fn brackets(self, brackets: bool) -> Self {
        Self { brackets, ..self }
    }

    fn shown(&self, cell: Cell) -> [(u8, bool); 2] {
        [Variable::Number(cell), Variable::Color(cell)]
            .map(|variable| self.puzzle.shown(self.answer, variable))
    }

    fn write_plain(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for cell in self.puzzle.cells() {
            let [(number, _), (rank, _)] = self.shown(cell);
            text.push(if cell.column() == 0 { '\n' } else { ' ' });
            self.puzzle.push_cell(&mut text, number, rank);
        }
        f.write_str(text.trim_start())
    }

    /// The widths of the longest number and of the longest color.
    fn widths(&self) -> (usize, usize) {
        let names = self.puzzle.colors().map(|name| name.chars().count());
        (self.puzzle.side.to_string().len(), names.max().unwrap_or(1))
    }

    fn write_bracketed(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number_width, name_width) = self.widths();
        let enclosed =
            |text: &str, given| if given { format!("[{text}]") } else { format!(" {text} ") };
        let mut rows = vec![String::new(); self.puzzle.side];
        for cell in self.puzzle.cells() {
            let [(number, number_given), (rank, rank_given)] = self.shown(cell);
            let number = if number == 0 { "*".to_owned() } else { number.to_string() };
            let name = enclosed(self.puzzle.color_name(rank).unwrap_or("#"), rank_given);
            let (number, row) = (enclosed(&number, number_given), &mut rows[cell.row()]);
            write!(row, "{number:>0$}{name:<1$}", number_width + 2, name_width + 4)?;
        }
        f.write_str(&rows.iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("\n"))
    }

    fn write_painted(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let puzzle = self.puzzle;
        let paints = Paint::for_ranks(&puzzle.palette);
        let (number_width, name_width) = self.widths();
        let emphasized = |text: &str, given| {
            if given { format!("\x1b[1;4m{text}\x1b[22;24m") } else { text.to_owned() }
        };
        for cell in puzzle.cells() {
            let [(number, number_given), (rank, rank_given)] = self.shown(cell);
            if cell.column() == 0 && cell.row() > 0 {
                f.write_char('\n')?;
            }
            if let Some(paint) = paints.get(usize::from(rank).wrapping_sub(1)) {
                write!(f, "\x1b[38;5;16;48;5;{}m", paint.ansi())?;
            }
            let number = if number == 0 { "*".to_owned() } else { number.to_string() };
            let name = puzzle.color_name(rank).unwrap_or("#");
            let before = 1 + number_width.saturating_sub(number.len());
            let after = 1 + name_width - name.chars().count();
            let (number, name) = (emphasized(&number, number_given), emphasized(name, rank_given));
            write!(f, "{:before$}{number}{name}{:after$}\x1b[0m", "", "")?;
        }
        Ok(())
    }
}

impl fmt::Display for Grid<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.ansi, self.brackets) {
            (true, _) => self.write_painted(f),
            (false, true) => self.write_bracketed(f),
            (false, false) => self.write_plain(f),
        }
    }
}
