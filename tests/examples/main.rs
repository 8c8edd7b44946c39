//! The examples, run as programs.

mod coloring;
mod delivery;
mod flags;
#[cfg(unix)]
mod interrupts;
#[cfg(target_os = "linux")]
mod memory;
mod modeling;
mod number_puzzles;
mod short;
mod streams;
mod sudoku;
mod sudoku_plus;
mod support;
