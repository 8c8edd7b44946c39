//! Your own variable order and value order, in the problem's own terms, against the textbook's.
//!
//! Queens near the middle of the board attack the most squares, so they are best placed early.
//!
//! ```text
//! cargo run --example custom_heuristic
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::order::{
    Candidates, InputOrder, Mrv, ValueOrder, Values, VariableId, VariableOrder, View,
};
use arcwise::{Constraints, Csp, Domain, Outcome, Search, Solver};

const SIDE: i64 = 200;

/// A variable for each row, whose value is the column of its queen.
struct Queens;

impl Csp for Queens {
    type Variable = i64;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = i64> {
        0..SIDE
    }

    fn domain(&self, _row: &i64) -> Domain<i64> {
        (0..SIDE).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        // Diagonals one way, columns, and diagonals the other way.
        for slope in [-1, 0, 1] {
            rules.all_different_offset((0..SIDE).map(|row| (row, slope * row)));
        }
    }
}

struct MiddleFirst;

/// A variable order keeps the candidates that it likes best.
impl VariableOrder<Queens> for MiddleFirst {
    fn narrow(&self, view: &View<'_, Queens>, rows: &mut Candidates<'_>) {
        rows.keep_min_by_key(|row| view.variable(row).abs_diff(SIDE / 2));
    }
}

/// A value order rearranges the values that remain.
impl ValueOrder<Queens> for MiddleFirst {
    fn arrange(&self, _: &View<'_, Queens>, _row: VariableId, columns: &mut Values<'_, i64>) {
        columns.sort_by_key(|column| column.abs_diff(SIDE / 2));
    }
}

fn report(label: &str, search: Search<'_, Queens>) -> Result<(), Box<dyn Error>> {
    let mut search = search.node_limit(2_000);
    let result = if let Outcome::Solved(_) = search.solve()? { "solved" } else { "gave up" };
    say(&format!("{label:<34} {result} after {} nodes", search.statistics().expanded))?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new(&Queens)?;
    say(&format!("{SIDE} queens:"))?;
    report("Row by row", solver.search().variable_order(InputOrder))?;
    report("Fewest columns left", solver.search().variable_order(Mrv))?;

    // `then` breaks the ties of one order with another.
    let ours = solver.search().variable_order(Mrv.then(MiddleFirst)).value_order(MiddleFirst);
    report("Fewest columns left, middle first", ours)
}

/// Prints a line. On a closed pipe, where `println!` would panic, the program ends quietly.
fn say(line: &str) -> io::Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        result => result,
    }
}
