//! A grid as an SVG picture.

use std::fmt;

use super::Sudoku;
use crate::models::Cell;
use crate::models::canvas::{Canvas, INK};

const GIVEN_BACKGROUND: &str = "#e9edf1";
const ANSWER_INK: &str = "#0b5cd5";

/// An SVG document of a grid, from [`Sudoku::svg`]. Givens are bold on gray; the answer is blue.
///
/// ```
/// let puzzle: arcwise::models::Sudoku = "..34 3412 ..43 4321".parse()?;
/// let picture = puzzle.svg().title("Tom & Ann").to_string();
/// assert!(picture.starts_with("<svg") && picture.contains("Tom &amp; Ann"));
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Svg<'a> {
    puzzle: &'a Sudoku,
    answer: Option<&'a Sudoku>,
    title: Option<&'a str>,
    marked: &'a [Cell],
}

impl Sudoku {
    /// The grid as an SVG document.
    pub fn svg(&self) -> Svg<'_> {
        Svg { puzzle: self, answer: None, title: None, marked: &[] }
    }
}

impl<'a> Svg<'a> {
    /// Fills the blanks from `answer`.
    pub fn answer(self, answer: &'a Sudoku) -> Self {
        Self { answer: Some(answer), ..self }
    }

    /// Puts a title above the grid. Characters such as `<` and `&` are escaped.
    pub fn title(self, title: &'a str) -> Self {
        Self { title: Some(title), ..self }
    }

    /// Draws a red ring in these cells. Any outside the grid are left out.
    ///
    /// ```
    /// # use arcwise::models::Sudoku;
    /// let puzzle: Sudoku = "1..1 .... .... ....".parse()?;
    /// let clash: [_; 2] = puzzle.clash().unwrap().into();
    /// assert_eq!(puzzle.svg().marked(&clash).to_string().matches("<circle").count(), 2);
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    pub fn marked(self, cells: &'a [Cell]) -> Self {
        Self { marked: cells, ..self }
    }
}

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = self.puzzle.side;
        let mut canvas = Canvas::begin(f, side, 0, self.title)?;
        for cell in self.puzzle.cells() {
            let (value, given) = self.puzzle.shown(self.answer, cell);
            if given {
                canvas.fill(cell, 0, GIVEN_BACKGROUND)?;
            }
            if value != 0 {
                let ink = if given { INK } else { ANSWER_INK };
                canvas.value(cell, ink, given, &self.puzzle.symbol(value).to_string())?;
            }
        }
        canvas.mark(self.marked)?;
        canvas.finish(self.puzzle.box_shape.unwrap_or((side, side)))
    }
}
