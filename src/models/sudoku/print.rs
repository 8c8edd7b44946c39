//! A grid as text: plain rows, one line, or boxed for a terminal.

use std::fmt::{self, Write};

use super::Sudoku;
use crate::models::Cell;
use crate::models::fit;

impl Sudoku {
    /// The grid on one line, whatever its symbols: digits run together up to a side of 9, and
    /// else numbers with spaces. A blank is 0.
    ///
    /// ```
    /// let puzzle: arcwise::models::Sudoku = "..34 3412 ..43 4321".parse()?;
    /// assert_eq!(puzzle.one_line().to_string(), "0034341200434321");
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    #[must_use]
    pub fn one_line(&self) -> impl fmt::Display {
        OneLine(&self.values)
    }

    /// The grid with its boxes drawn, for a terminal.
    pub fn boxed(&self) -> Boxed<'_> {
        Boxed { puzzle: self, answer: None, ansi: false }
    }

    fn symbol_width(&self) -> usize {
        self.symbol(fit(self.side)).to_string().len()
    }
}

impl fmt::Display for Sudoku {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.symbol_width();
        for (index, &value) in self.values.iter().enumerate() {
            if index > 0 {
                f.write_char(if index.is_multiple_of(self.side) { '\n' } else { ' ' })?;
            }
            write!(f, "{:>width$}", self.symbol(value))?;
        }
        Ok(())
    }
}

struct OneLine<'a>(&'a [u8]);

impl fmt::Display for OneLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One write for the whole line: a write for each digit would rival the time to solve it.
        if let Some(digits) = [0; 81].get_mut(..self.0.len()) {
            digits.iter_mut().zip(self.0).for_each(|(digit, value)| *digit = b'0' + value);
            return f.write_str(std::str::from_utf8(digits).map_err(|_| fmt::Error)?);
        }
        let mut text = String::with_capacity(4 * self.0.len());
        for &value in self.0 {
            crate::models::text::push_number(&mut text, value);
            text.push(' ');
        }
        f.write_str(text.trim_end())
    }
}

/// A grid with its boxes drawn, from [`Sudoku::boxed`]. It prints with no final line break.
///
/// Next to an [answer](Self::answer) the givens stand in brackets, or in bold with [`ansi`](Self::ansi).
/// Either way the output can be parsed again.
///
/// ```
/// use arcwise::models::Sudoku;
///
/// let puzzle: Sudoku = "..34 3412 ..43 4321".parse()?;
/// let answer: Sudoku = "1234 3412 2143 4321".parse()?;
/// assert_eq!(puzzle.boxed().answer(&answer).to_string(), "\
/// ┌──────┬──────┐
/// │ 1  2 │[3][4]│
/// │[3][4]│[1][2]│
/// ├──────┼──────┤
/// │ 2  1 │[4][3]│
/// │[4][3]│[2][1]│
/// └──────┴──────┘");
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Boxed<'a> {
    puzzle: &'a Sudoku,
    answer: Option<&'a Sudoku>,
    ansi: bool,
}

impl<'a> Boxed<'a> {
    /// Fills the blanks from `answer`.
    pub fn answer(self, answer: &'a Sudoku) -> Self {
        Self { answer: Some(answer), ..self }
    }

    /// Whether to use ANSI escape codes: givens in bold, the answer in color. Off by default.
    pub fn ansi(self, ansi: bool) -> Self {
        Self { ansi, ..self }
    }

    fn uses_brackets(&self) -> bool {
        self.answer.is_some() && !self.ansi
    }

    fn write_cell(&self, f: &mut fmt::Formatter<'_>, cell: Cell, width: usize) -> fmt::Result {
        let (value, given) = self.puzzle.shown(self.answer, cell);
        let (before, after) = match (self.ansi, self.uses_brackets(), given) {
            (true, _, true) => (" \x1b[1m", "\x1b[0m"),
            (true, _, false) if value != 0 => (" \x1b[36m", "\x1b[0m"),
            (_, true, true) => ("[", "]"),
            (_, true, false) => (" ", " "),
            _ => (" ", ""),
        };
        write!(f, "{before}{:>width$}{after}", self.puzzle.symbol(value))
    }
}

impl fmt::Display for Boxed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (side, width) = (self.puzzle.side, self.puzzle.symbol_width());
        let (rows, columns) = self.puzzle.box_shape.unwrap_or((side, side));
        let (box_width, wall) = if self.uses_brackets() {
            (columns * (width + 2), "│")
        } else {
            (columns * (width + 1) + 1, " │")
        };
        let rule = |joint: &str| vec!["─".repeat(box_width); side / columns].join(joint);

        writeln!(f, "┌{}┐", rule("┬"))?;
        for row in 0..side {
            if row > 0 && row.is_multiple_of(rows) {
                writeln!(f, "├{}┤", rule("┼"))?;
            }
            f.write_char('│')?;
            for column in 0..side {
                self.write_cell(f, Cell::new(row, column), width)?;
                if (column + 1).is_multiple_of(columns) {
                    f.write_str(wall)?;
                }
            }
            f.write_char('\n')?;
        }
        write!(f, "└{}┘", rule("┴"))
    }
}
