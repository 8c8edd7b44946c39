//! Fills an N x N square with 1 to N² so that all rows, columns and both diagonals have one sum.
//!
//! ```text
//! cargo run --release --example magic_square -- 5
//! ```

mod common;

use std::process::ExitCode;

use arcwise::models::Cell;
use arcwise::{Constraints, Csp, Domain, Search, Solver, Strength, sum};
use clap::Parser;

use common::{Attempt, Fault, Options, Verdict, driver, joined};

// The model's own choices. They change its speed, never its solutions.
const STRENGTH: Strength = Strength::Counting;

fn tune(search: Search<'_, MagicSquare>) -> Search<'_, MagicSquare> {
    search
}

/// Fills an N x N square with 1 to N² so that all rows, columns and both diagonals have one sum.
#[derive(Debug, Parser)]
#[command(name = "magic_square")]
struct Arguments {
    /// The side, up to 64
    #[arg(default_value_t = 4, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=64))]
    n: u8,
    #[command(flatten)]
    options: Options,
}

/// No symmetry is broken: the rotations and reflections of a square all count.
struct MagicSquare {
    side: usize,
}

impl Csp for MagicSquare {
    type Variable = Cell;
    type Value = usize;

    fn variables(&self) -> impl IntoIterator<Item = Cell> {
        (0..self.side).flat_map(|row| (0..self.side).map(move |column| Cell::new(row, column)))
    }

    fn domain(&self, _cell: &Cell) -> Domain<usize> {
        (1..=self.side * self.side).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let n = self.side;
        let magic = n * (n * n + 1) / 2;
        for line in 0..n {
            rules.linear(sum((0..n).map(|column| Cell::new(line, column))).equals(magic));
            rules.linear(sum((0..n).map(|row| Cell::new(row, line))).equals(magic));
        }
        rules.linear(sum((0..n).map(|row| Cell::new(row, row))).equals(magic));
        rules.linear(sum((0..n).map(|row| Cell::new(row, n - 1 - row))).equals(magic));
        rules.all_different(self.variables()).strength(STRENGTH);
    }
}

fn main() -> ExitCode {
    let Arguments { n, options } = Arguments::parse();
    driver::run_one(&options, MagicSquare { side: n.into() }, decide)
}

fn decide(square: &MagicSquare, attempt: &mut Attempt<'_>) -> Result<Verdict, Fault> {
    let (solver, options) = (Solver::new(square)?, attempt.options);
    attempt.decide(
        options.tuned(solver.search(), tune),
        &|cell, relation, number| format!("{cell} {relation} {number}"),
        |cells| if options.line { joined(cells.values(), " ") } else { rows(cells.values()) },
    )
}

fn rows(numbers: &[usize]) -> String {
    let width = numbers.len().to_string().len();
    let row = |row: &[usize]| joined(row.iter().map(|number| format!("{number:>width$}")), " ");
    joined(numbers.chunks(numbers.len().isqrt()).map(row), "\n")
}
