//! Reading, printing and drawing the bundled models.

mod coloring;
mod coloring_columns;
mod coloring_formats;
mod encodings;
mod pictures;
mod properties;
mod sudoku_forms;
mod sudoku_pasted;
mod sudoku_plus;
mod sudoku_refusals;
mod sudoku_rules;
mod sudoku_symbols;
mod support;
