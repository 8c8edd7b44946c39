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
use common::grid::{Clash, Grid, GridOptions};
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

    fn clash(&self) -> Option<Clash> {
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
        Some(Clash { cells: [a, b], sentence: format!("The givens {a} and {b} clash: {reason}.") })
    }

    fn cell(&(Variable::Number(cell) | Variable::Color(cell)): &Variable) -> Cell {
        cell
    }

    fn sentence(name: &str) -> Option<String> {
        let is_order = name.starts_with("order of ");
        is_order.then(|| format!("the {name} must be the same by color as by number"))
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
        let (grid, screen) = (self.grid().answer(answer), console::screen());
        grid.ansi(screen == Screen::Color).brackets(screen == Screen::Monochrome).to_string()
    }

    fn svg(&self, answer: &Self) -> String {
        self.svg().answer(answer).to_string()
    }

    fn marked_svg(&self, title: &str, cells: &[Cell]) -> String {
        self.svg().title(title).marked(cells).to_string()
    }
}
