//! Solves, counts and generates Sudoku puzzles and Latin squares of any size.
//!
//! ```text
//! cargo run --release --example sudoku -- puzzles.txt
//! ```

mod common;

use std::io::Read;
use std::process::ExitCode;

use arcwise::models::sudoku::{Boxes, Generator, Reader, Symbols};
use arcwise::models::{Cell, Error, ErrorKind, Sudoku};
use arcwise::{Relation, Solution, Solver};
use clap::Parser;
use clap::builder::RangedU64ValueParser;

use common::console::{self, Screen};
use common::grid::{Clash, Grid, GridOptions};
use common::{Fault, Options, Verdict, driver};

const BUILT_IN: &str = "
    3 . 6 5 . 8 4 . .
    5 2 . . . . . . .
    . 8 7 . . . . 3 1
    . . 3 . 1 . . 8 .
    9 . . 8 6 3 . . 5
    . 5 . . 9 . 6 . .
    1 3 . . . . 2 5 .
    . . . . . . . 7 4
    . . 5 2 . 6 3 . .";

/// Solves, counts and generates Sudoku puzzles and Latin squares of any size.
#[derive(Debug, Parser)]
#[command(name = "sudoku")]
struct Arguments {
    /// Boxes of R rows and C columns [default: as drawn in the file, or else the squarest]
    #[arg(long = "box", value_name = "RxC")]
    boxes: Option<Boxes>,
    /// No boxes: a Latin square
    #[arg(long, conflicts_with = "boxes")]
    no_boxes: bool,
    /// The number of rows, for a file that reads two ways or for --generate
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=Sudoku::MAX_SIDE as u64))]
    side: Option<usize>,
    /// How values are written: decimal, decimal-from-0, 1-9A-G, 0-F or letters
    #[arg(long, value_name = "NAME")]
    symbols: Option<Symbols>,
    /// Print N new puzzles with one solution each: 9x9, unless --side or --box says otherwise
    #[arg(long, value_name = "N", conflicts_with_all = [
        "file", "inference", "variables", "values", "learning", "restarts", "threads",
        "shard", "anneal", "count", "stats", "trace", "explain",
    ])]
    generate: Option<usize>,
    #[command(flatten)]
    grid: GridOptions,
    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Arguments { grid, options, .. } = &arguments;
    if let Some(total) = arguments.generate {
        return arguments.generate(total).unwrap_or_else(|fault| console::fail(fault));
    }
    let read = |input| arguments.reader(input).map(|puzzle| puzzle.map_err(with_remedy));
    driver::run_file(options, grid.file.as_deref(), BUILT_IN, read, grid.decider())
}

impl Arguments {
    fn boxes(&self) -> Option<Boxes> {
        self.boxes.or(self.no_boxes.then_some(Boxes::None))
    }

    fn reader<R: Read>(&self, input: R) -> Reader<R> {
        let mut reader = Reader::new(input);
        if let Some(boxes) = self.boxes() {
            reader = reader.boxes(boxes);
        }
        if let Some(side) = self.side {
            reader = reader.side(side);
        }
        if let Some(symbols) = self.symbols {
            reader = reader.symbols(symbols);
        }
        reader
    }

    fn generate(&self, total: usize) -> Result<ExitCode, Fault> {
        let side = self.side.unwrap_or(match self.boxes {
            Some(Boxes::Shape { rows, columns }) => rows.saturating_mul(columns),
            _ => 9,
        });
        let blank = Sudoku::new(side)?
            .with_boxes(self.boxes().unwrap_or_default())?
            .with_symbols(self.symbols.unwrap_or_default())?;
        // The generator panics where its model does not fit in memory; this returns an error.
        Solver::new(&blank)?;
        let mut generator = Generator::new(&blank, self.options.seed.unwrap_or(0));
        Ok(driver::run_maker(&self.options, total, |index, limit, token| {
            let puzzle = match generator.puzzle_within(limit, token) {
                Ok(puzzle) => puzzle,
                Err(stop) => {
                    self.grid.draw(index, || blank.marked_svg("Undecided", &[]))?;
                    return Ok(Verdict::Undecided(stop));
                }
            };
            self.grid.draw(index, || puzzle.svg().to_string())?;
            Ok(Verdict::Solved(match console::screen() {
                _ if self.options.line => puzzle.one_line().to_string(),
                Screen::None => puzzle.to_string(),
                screen => puzzle.boxed().ansi(screen == Screen::Color).to_string(),
            }))
        }))
    }
}

/// Names the flag that settles an ambiguous file.
fn with_remedy(error: Error) -> String {
    match error.kind() {
        ErrorKind::AmbiguousSymbols => format!("{error} with --symbols"),
        ErrorKind::AmbiguousSide => format!("{error} with --side"),
        _ => error.to_string(),
    }
}

impl Grid for Sudoku {
    fn cell_count(&self) -> usize {
        self.values().len()
    }

    fn blank(&self) -> Self {
        self.blank()
    }

    fn same_rules(&self, other: &Self) -> bool {
        self.same_rules(other)
    }

    fn givens(&self) -> impl Iterator<Item = (Cell, u8)> {
        self.givens()
    }

    fn filled(&self, solution: &Solution<Self>) -> Result<Self, Error> {
        self.filled(solution)
    }

    fn clash(&self) -> Option<Clash> {
        let (a, b) = self.clash()?;
        let value = self.symbol(self.get(a)?);
        let mut sentence = format!("The givens {a} and {b} clash: both are {value}.");
        // Rows and columns are checked first, so this grid has no clash but in its boxes.
        if a.row() != b.row() && a.column() != b.column() {
            let (rows, columns) = self.box_shape()?;
            let number = a.row() / rows * rows + a.column() / columns + 1;
            sentence += &format!(" They share box {number}; for a Latin square, use --no-boxes.");
        }
        Some(Clash { cells: [a, b], sentence })
    }

    fn cell(cell: &Cell) -> Cell {
        *cell
    }

    fn phrase(&self, cell: &Cell, relation: Relation, value: u8) -> String {
        format!("{cell} {relation} {}", self.symbol(value))
    }

    fn line(&self) -> String {
        self.one_line().to_string()
    }

    fn picture(&self, answer: &Self) -> String {
        match console::screen() {
            Screen::None => answer.to_string(),
            screen => self.boxed().answer(answer).ansi(screen == Screen::Color).to_string(),
        }
    }

    fn svg(&self, answer: &Self) -> String {
        self.svg().answer(answer).to_string()
    }

    fn marked_svg(&self, title: &str, cells: &[Cell]) -> String {
        self.svg().title(title).marked(cells).to_string()
    }
}
