//! Solves Sudoku+: a Latin square whose cells also get colors, in the order of their numbers.
//!
//! ```text
//! cargo run --release --example sudoku_plus -- puzzles.txt
//! ```

mod common;

use std::process::ExitCode;

use arcwise::models::sudoku_plus::{Reader, Variable};
use arcwise::models::{Cell, Error, SudokuPlus};
use arcwise::{Relation, Solution};
use clap::Parser;

use common::console::{self, Screen};
use common::grid::{Grid, GridOptions};
use common::{Options, driver};

const BUILT_IN: &str = "
    5 3
    r g b y p
    1# *b *#
    *# 3r *#
    *g 1# *#";

/// Solves Sudoku+: a Latin square in which, of two cells that share a side, the one with the larger
/// number has the color of higher priority.
#[derive(Debug, Parser)]
#[command(name = "sudoku_plus")]
struct Arguments {
    #[command(flatten)]
    grid: GridOptions,
    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    let Arguments { grid, options } = Arguments::parse();
    driver::run_file(&options, grid.file.as_deref(), BUILT_IN, Reader::new, grid.decider())
}

impl Grid for SudokuPlus {
    fn cell_count(&self) -> usize {
        self.numbers().len()
    }

    fn blank(&self) -> Self {
        self.blank()
    }

    fn same_rules(&self, other: &Self) -> bool {
        self.same_rules(other)
    }

    fn givens(&self) -> impl Iterator<Item = (Variable, u8)> {
        self.givens()
    }

    fn filled(&self, solution: &Solution<Self>) -> Result<Self, Error> {
        self.filled(solution)
    }

    fn clash(&self) -> Option<String> {
        let (a, b) = self.clash()?;
        let shared = |layer: fn(Cell) -> Variable| {
            self.get(layer(a)).filter(|&value| self.get(layer(b)) == Some(value))
        };
        let reason = match (shared(Variable::Number), shared(Variable::Color)) {
            (Some(number), _) => format!("both are {number}"),
            (_, Some(rank)) => {
                format!("they share a side, and both are {}", self.color_name(rank)?)
            }
            _ => "the larger number has the color of lower priority".to_owned(),
        };
        Some(format!("The givens {a} and {b} clash: {reason}."))
    }

    fn phrase(&self, variable: &Variable, relation: Relation, value: u8) -> String {
        match (variable, self.color_name(value)) {
            (Variable::Color(_), Some(name)) => format!("{variable} {relation} {name}"),
            _ => format!("{variable} {relation} {value}"),
        }
    }

    fn line(&self) -> String {
        self.one_line().to_string()
    }

    fn picture(&self, answer: &Self) -> String {
        self.grid().answer(answer).ansi(console::screen() == Screen::Color).to_string()
    }

    fn svg(&self, answer: Option<&Self>) -> String {
        self.svg().answer(answer.unwrap_or(self)).to_string()
    }
}
