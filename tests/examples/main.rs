//! The examples, run as programs.

mod coloring;
mod flags;
#[cfg(unix)]
mod interrupts;
mod modeling;
mod number_puzzles;
mod short;
mod streams;
mod sudoku;
mod sudoku_plus;
mod support;
