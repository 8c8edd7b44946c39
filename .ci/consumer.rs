//! A dependent crate's `main.rs`, for `check-package`.

use std::error::Error;

use arcwise::Solver;
use arcwise::models::{Sudoku, SudokuPlus};

const SUDOKU: &str =
    "306508400520000000087000031003010080900863005050090600130000250000000074005206300";
const SUDOKU_PLUS: &str = "5 3\nr g b y p\n1# *b *#\n*# 3r *#\n*g 1# *#";

fn main() -> Result<(), Box<dyn Error>> {
    let puzzle: Sudoku = SUDOKU.parse()?;
    let solution = Solver::new(&puzzle)?.search().solve()?.solution().ok_or("no solution")?;
    let answer = puzzle.filled(&solution)?;
    assert!(puzzle.is_solved_by(&answer));
    println!("{}", answer.one_line());

    let puzzle: SudokuPlus = SUDOKU_PLUS.parse()?;
    let solution = Solver::new(&puzzle)?.search().solve()?.solution().ok_or("no solution")?;
    let answer = puzzle.filled(&solution)?;
    assert!(puzzle.is_solved_by(&answer));
    println!("{}", answer.one_line());
    Ok(())
}
