//! Ready-made problems, with their file formats and pictures.
//!
//! Each model parses from a string, prints in a form that parses back, and checks an answer
//! without a solver. Its module has a `Reader` that streams many puzzles from a file.
//!
//! ```
//! use arcwise::models::Sudoku;
//!
//! let puzzle: Sudoku = "..34 3412 ..43 4321".parse()?;
//! let answer: Sudoku = "1234 3412 2143 4321".parse()?;
//! assert!(puzzle.is_solved_by(&answer));
//! # Ok::<(), arcwise::models::Error>(())
//! ```

// The functions that instantiate a reader or a solver for one of these models are `#[inline]`. So they
// are compiled only in a program that calls them, and not in every build of the library.
pub mod coloring;
pub mod sudoku;
pub mod sudoku_plus;

mod canvas;
mod cell;
mod error;
mod text;

pub use cell::Cell;
pub use coloring::GraphColoring;
pub use error::{Error, ErrorKind};
pub use sudoku::Sudoku;
pub use sudoku_plus::SudokuPlus;

/// Narrows a number that a model's limits keep in range. It panics where a cast would wrap.
#[inline]
#[track_caller]
fn fit<T: TryFrom<usize>>(number: usize) -> T {
    T::try_from(number).ok().expect("the model's limits keep the number in range")
}
