//! Compares simulated annealing with the default search. See `docs/annealing.md`.
//!
//! ```text
//! cargo bench --bench annealing
//! ```

mod common;

use std::process::ExitCode;
use std::time::Duration;

use arcwise::models::{Sudoku, sudoku::Generator};
use arcwise::{Csp, ModelError, Outcome, Solver, Variables, sum};
use fastrand::Rng;

use common::report::{print_table, time};
use common::{Fault, finish, instances, median};

const LIMIT: Duration = Duration::from_secs(5);
const SEEDS: u64 = 3;

fn main() -> ExitCode {
    finish(run())
}

fn run() -> Result<(), Fault> {
    let graph =
        |vertices, edges, colors| instances::graph(vertices, edges, colors, &mut Rng::with_seed(1));
    let grid = |side| Sudoku::new(side).map(|blank| Generator::new(&blank, 1).puzzle());
    let rows = [
        race("100 queens", queens(100))?,
        race("2,000 queens", queens(2000))?,
        race("Magic square, side 10", magic_square(10))?,
        race("Magic square, side 20", magic_square(20))?,
        race(
            "8 colors, 10,000 vertices, 50,000 edges",
            Solver::new(&graph(10_000, 50_000, None)?.with_colors(8)),
        )?,
        race(
            "4 colors, 2,000 vertices, 7,400 edges",
            Solver::new(&graph(2000, 7400, None)?.with_colors(4)),
        )?,
        race(
            "4 colors, 100 vertices, 500 edges: unsolvable",
            Solver::new(&graph(100, 500, None)?.with_colors(4)),
        )?,
        race("Sudoku, 9x9", Solver::new(&grid(9)?))?,
        race("Sudoku, 16x16", Solver::new(&grid(16)?))?,
    ];
    print_table(&["Problem", "Default search", "Annealing", "Seeds solved"], 1, &rows);
    Ok(())
}

/// The time of the default search, and the median time of annealing over the seeds.
fn race(name: &str, solver: Result<Solver<impl Csp>, ModelError>) -> Result<Vec<String>, Fault> {
    eprintln!("{name}");
    let solver = solver?;
    let mut search = solver.search().time_limit(LIMIT);
    let is_stopped = matches!(search.solve()?, Outcome::Stopped(_));
    let complete =
        if is_stopped { f64::INFINITY } else { search.statistics().elapsed.as_secs_f64() };
    let mut annealing = Vec::new();
    for seed in 0..SEEDS {
        let mut search = solver.search().time_limit(LIMIT).seed(seed);
        let solution = search.anneal()?.solution();
        annealing
            .push(solution.map_or(f64::INFINITY, |_| search.statistics().elapsed.as_secs_f64()));
    }
    let solved = annealing.iter().filter(|seconds| seconds.is_finite()).count();
    let show = |seconds: f64| if seconds.is_finite() { time(seconds) } else { "undecided".into() };
    Ok(vec![name.into(), show(complete), show(median(annealing)), format!("{solved} of {SEEDS}")])
}

fn queens(count: usize) -> Result<Solver<Variables<usize>>, ModelError> {
    let mut variables = Variables::new();
    let columns = variables.add_many(count, 0..count);
    Solver::with_constraints(&variables, |rules| {
        for slope in [-1, 0, 1] {
            rules
                .all_different_offset((0..).zip(&columns).map(|(row, queen)| (queen, slope * row)));
        }
    })
}

fn magic_square(side: usize) -> Result<Solver<Variables<usize>>, ModelError> {
    let mut variables = Variables::new();
    let cells = variables.add_many(side * side, 1..=side * side);
    Solver::with_constraints(&variables, |rules| {
        rules.all_different(&cells);
        let rows = (0..side).map(|row| (row * side, 1));
        let columns = (0..side).map(|column| (column, side));
        for (first, step) in rows.chain(columns).chain([(0, side + 1), (side - 1, side - 1)]) {
            let line = cells[first..].iter().step_by(step).take(side);
            rules.linear(sum(line).equals(side * (side * side + 1) / 2));
        }
    })
}
