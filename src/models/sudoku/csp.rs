//! Sudoku as a constraint problem.

use super::Sudoku;
use crate::models::fit;
use crate::models::{Cell, Error};
use crate::{Constraints, Csp, Domain, Solution};

/// A variable for each cell, row by row, and an all-different for each row, column and box, named
/// `row 1`, `column 1`, `box 1` and so on. A given has a domain of one value.
///
/// For many puzzles, compile the [`blank`](Sudoku::blank) grid once and pass each search the
/// [`givens`](Sudoku::givens).
impl Csp for Sudoku {
    type Variable = Cell;
    type Value = u8;

    fn variables(&self) -> impl IntoIterator<Item = Cell> {
        self.cells()
    }

    fn domain(&self, &cell: &Cell) -> Domain<u8> {
        self.get(cell).map_or(1..=fit(self.side), |given| given..=given).into()
    }

    #[inline]
    fn constraints(&self, rules: &mut Constraints<Self>) {
        let side = self.side;
        Cell::post_latin_square(side, rules, |cell| cell);
        let Some((rows, columns)) = self.box_shape else { return };
        for number in 0..side {
            let (top, left) = (number / rows * rows, number % rows * columns);
            let cells =
                (0..side).map(|place| Cell::new(top + place / columns, left + place % columns));
            rules.all_different(cells).named(format!("box {}", number + 1));
        }
    }
}

impl Sudoku {
    /// This grid, filled in from a solution.
    ///
    /// ```
    /// use arcwise::{Solver, models::Sudoku};
    ///
    /// let puzzle: Sudoku = "1... 3412 ..43 4321".parse()?;
    /// let solution = Solver::new(&puzzle)?.search().solve()?.solution().ok_or("unsolvable")?;
    /// assert_eq!(puzzle.filled(&solution)?.one_line().to_string(), "1234341221434321");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the solution is for a grid of another size.
    pub fn filled(&self, solution: &Solution<Self>) -> Result<Self, Error> {
        self.with_values(solution.values())
    }
}
