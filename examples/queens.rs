//! Places N queens on an N x N board so that none attacks another.
//!
//! ```text
//! cargo run --release --example queens -- 12 --count
//! ```

mod common;

use std::process::ExitCode;

use arcwise::{Constraints, Csp, Domain, Search, Solver, Strength};
use clap::Parser;

use common::{Attempt, Fault, Options, Verdict, driver, joined};

// The model's own choices. They change its speed, never its solutions.
const STRENGTH: Strength = Strength::Value;

fn tune(search: Search<'_, Queens>) -> Search<'_, Queens> {
    search
}

/// Places N queens on an N x N board so that none attacks another.
#[derive(Debug, Parser)]
#[command(name = "queens")]
struct Arguments {
    /// The number of queens, up to 10,000
    #[arg(default_value_t = 8, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=10_000))]
    n: u16,
    #[command(flatten)]
    options: Options,
}

/// A variable for each row, whose value is its queen's column. Both count from 1.
struct Queens(u16);

impl Csp for Queens {
    type Variable = u16;
    type Value = u16;

    fn variables(&self) -> impl IntoIterator<Item = u16> {
        1..=self.0
    }

    fn domain(&self, _row: &u16) -> Domain<u16> {
        (1..=self.0).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        rules.all_different(self.variables()).strength(STRENGTH);
        for slope in [1, -1] {
            let diagonals = (1..=self.0).map(|row| (row, slope * i64::from(row - 1)));
            rules.all_different_offset(diagonals).strength(STRENGTH);
        }
    }
}

fn main() -> ExitCode {
    let Arguments { n, options } = Arguments::parse();
    driver::run_one(&options, Queens(n), decide)
}

fn decide(queens: &Queens, attempt: &mut Attempt<'_>) -> Result<Verdict, Fault> {
    let (solver, options) = (Solver::new(queens)?, attempt.options);
    attempt.decide(
        options.tuned(solver.search(), tune),
        &|row, relation, column| format!("column of queen {row} {relation} {column}"),
        |columns| {
            if options.line { joined(columns.values(), " ") } else { board(columns.values()) }
        },
    )
}

fn board(columns: &[u16]) -> String {
    let row = |&column: &u16| {
        let column = usize::from(column);
        format!("{}Q{}", ". ".repeat(column - 1), " .".repeat(columns.len() - column))
    };
    joined(columns.iter().map(row), "\n")
}
