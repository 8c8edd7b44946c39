//! A grid as an SVG picture.

use std::fmt;

use super::paint::Paint;
use super::{SudokuPlus, Variable};
use crate::models::Cell;
use crate::models::canvas::{Canvas, INK};

/// An SVG document of a grid, from [`SudokuPlus::svg`].
///
/// Each cell is painted and names its color in a corner. Givens are bold, and a legend lists the
/// colors by priority.
///
/// ```
/// let puzzle: arcwise::models::SudokuPlus = "2 2\nr g\n2r *#\n*g 2#".parse()?;
/// assert!(puzzle.svg().title("Two by two").to_string().starts_with("<svg"));
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Svg<'a> {
    puzzle: &'a SudokuPlus,
    answer: Option<&'a SudokuPlus>,
    title: Option<&'a str>,
    marked: &'a [Cell],
}

impl SudokuPlus {
    /// The grid as an SVG document.
    pub fn svg(&self) -> Svg<'_> {
        Svg { puzzle: self, answer: None, title: None, marked: &[] }
    }
}

impl<'a> Svg<'a> {
    /// Fills the blanks from `answer`.
    pub fn answer(self, answer: &'a SudokuPlus) -> Self {
        Self { answer: Some(answer), ..self }
    }

    /// Puts a title above the grid. Characters such as `<` and `&` are escaped.
    pub fn title(self, title: &'a str) -> Self {
        Self { title: Some(title), ..self }
    }

    /// Draws a red ring in these cells. Any outside the grid are left out.
    ///
    /// ```
    /// # use arcwise::models::SudokuPlus;
    /// let puzzle: SudokuPlus = "2 2\nr g\n1# 1#\n*# *#".parse()?;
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
        let (puzzle, side) = (self.puzzle, self.puzzle.side);
        let paints = Paint::for_ranks(&puzzle.palette);
        let mut canvas = Canvas::begin(f, side, 1 + paints.len().div_ceil(side), self.title)?;
        for cell in puzzle.cells() {
            let (rank, given) = puzzle.shown(self.answer, Variable::Color(cell));
            if let Some(name) = puzzle.color_name(rank) {
                canvas.fill(cell, 0, &paints[usize::from(rank) - 1].hex())?;
                canvas.note(cell, given, name)?;
            }
            let (number, given) = puzzle.shown(self.answer, Variable::Number(cell));
            if number != 0 {
                canvas.value(cell, INK, given, &number.to_string())?;
            }
        }
        canvas.caption(side, "highest priority first")?;
        for (place, (name, paint)) in puzzle.colors().zip(paints.iter().rev()).enumerate() {
            let swatch = Cell::new(side + 1 + place / side, place % side);
            canvas.fill(swatch, 4, &paint.hex())?;
            canvas.value(swatch, INK, false, name)?;
        }
        canvas.mark(self.marked)?;
        canvas.finish((side, side))
    }
}
