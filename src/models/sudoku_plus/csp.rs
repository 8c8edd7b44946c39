//! Sudoku+ as a constraint problem.

use super::Variable::{Color, Number};
use super::{SudokuPlus, Variable};
use crate::models::fit;
use crate::models::{Cell, Error};
use crate::{Constraints, Csp, Domain, Solution};

/// The variables are the cells' numbers, row by row, and then their colors, whose values are ranks. The
/// constraints are named `row 1`, `column 1` and, for two cells that share a side,
/// `order of r1c1 and r1c2`.
///
/// For many puzzles, compile the [`blank`](SudokuPlus::blank) grid once and pass each search the
/// [`givens`](SudokuPlus::givens).
impl Csp for SudokuPlus {
    type Variable = Variable;
    type Value = u8;

    fn variables(&self) -> impl IntoIterator<Item = Variable> {
        self.cells().map(Number).chain(self.cells().map(Color))
    }

    fn domain(&self, &variable: &Variable) -> Domain<u8> {
        let highest = match variable {
            Number(_) => self.side,
            Color(_) => self.color_count(),
        };
        self.get(variable).map_or(1..=fit(highest), |given| given..=given).into()
    }

    #[inline]
    fn constraints(&self, rules: &mut Constraints<Self>) {
        Cell::post_latin_square(self.side, rules, Number);
        for a in self.cells() {
            let neighbors =
                [Cell::new(a.row(), a.column() + 1), Cell::new(a.row() + 1, a.column())];
            for b in neighbors.into_iter().filter(|b| b.row().max(b.column()) < self.side) {
                rules
                    .all_of(|rules| order_rule(rules, a, b))
                    .named(format!("order of {a} and {b}"));
            }
        }
    }
}

/// One cell is above the other in both number and color. With the disequalities, every value that
/// the filters leave has support.
#[inline]
fn order_rule(rules: &mut Constraints<SudokuPlus>, a: Cell, b: Cell) {
    rules.not_equal(Color(a), Color(b));
    rules.any_of(|either| {
        for (low, high) in [(a, b), (b, a)] {
            either.all_of(|both| {
                both.less(Number(low), Number(high));
                both.less(Color(low), Color(high));
            });
        }
    });
}

impl SudokuPlus {
    /// This grid, filled in from a solution.
    ///
    /// ```
    /// use arcwise::{Solver, models::SudokuPlus};
    ///
    /// let puzzle: SudokuPlus = "2 2\nr g\n2# *#\n*# *#".parse()?;
    /// let solution = Solver::new(&puzzle)?.search().solve()?.solution().ok_or("unsolvable")?;
    /// assert_eq!(puzzle.filled(&solution)?.one_line().to_string(), "2r 1g 1g 2r");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the solution is for a grid of another size, or has more colors.
    pub fn filled(&self, solution: &Solution<Self>) -> Result<Self, Error> {
        let (numbers, ranks) = solution.values().split_at(solution.values().len() / 2);
        self.with_values(numbers, ranks)
    }
}
