//! Runs MiniZinc instances on any installed solvers, and charts how many each completes over time.
//!
//! ```text
//! cargo bench --bench contest -- FOLDER --solver arcwise --solver gecode --chart completed.svg
//! ```

#[path = "../common/mod.rs"]
mod common;
mod instances;
mod run;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use common::chart::{Chart, Line};
use common::report::print_table;
use common::{Fault, finish, map_in_parallel};
use run::{Answer, Solver};

/// Runs MiniZinc instances on installed solvers, with free search. Flattening is not timed.
#[derive(Parser)]
struct Options {
    /// A folder, searched at any depth. A model is run on each data file beside it, or alone if
    /// there is none.
    folder: PathBuf,
    /// Runs only these instances. Each line has a folder under FOLDER, a tab, and its files with
    /// spaces between them. Further columns, and lines that begin with `#`, are ignored.
    #[arg(long)]
    list: Option<PathBuf>,
    /// A solver's name or configuration file, as `minizinc --solver` takes it. `CP-SAT` is the better of
    /// two settings of the Python package `ortools`, and needs MiniZinc 2.8.
    #[arg(long = "solver", default_value = "arcwise")]
    solvers: Vec<String>,
    /// The time limit of each run.
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// The threads of each run.
    #[arg(long, default_value_t = 1)]
    threads: usize,
    /// How many instances to run at a time.
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    /// Where to write the chart, as SVG.
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    finish(contest(&Options::parse()))
}

fn contest(options: &Options) -> Result<(), Fault> {
    let instances = match &options.list {
        Some(list) => instances::listed(&options.folder, list)?,
        None => instances::found(&options.folder)?,
    };
    if instances.is_empty() {
        return Err(format!("there is no MiniZinc model in {}", options.folder.display()).into());
    }
    let solvers: Vec<_> = options.solvers.iter().map(|name| Solver::new(name)).collect();
    let table: Vec<Vec<Answer>> = map_in_parallel(&instances, options.jobs, |instance| {
        eprintln!("{}", instance.name);
        solvers
            .iter()
            .map(|solver| solver.run(instance, options.seconds, options.threads))
            .collect()
    })?;
    let clashes = instances.iter().zip(&table).filter(|(_, answers)| {
        answers.iter().any(|proof| answers.iter().any(|other| other.refutes(proof)))
    });
    let clashes: Vec<_> = clashes.map(|(instance, _)| instance.name.as_str()).collect();

    let row = |title: &str, cell: &dyn Fn(usize) -> String| {
        [title.into()].into_iter().chain((0..solvers.len()).map(cell)).collect::<Vec<_>>()
    };
    let column = |solver: usize| table.iter().map(move |answers| &answers[solver]);
    let count = |title, test: fn(&Answer) -> bool| {
        row(title, &|solver| column(solver).filter(|answer| test(answer)).count().to_string())
    };
    let results = instances.iter().zip(&table);
    let mut rows: Vec<_> = results
        .map(|(instance, answers)| row(&instance.name, &|solver| answers[solver].to_string()))
        .collect();
    rows.push(count("Answered", Answer::is_given));
    rows.push(count("Completed", |answer| answer.completed.is_some()));
    let points = |own: usize, other: usize| -> f64 {
        table.iter().map(|answers| answers[own].points_against(&answers[other])).sum()
    };
    rows.push(row("The first solver's share of the points against it", &|solver| {
        let (won, lost) = (points(0, solver), points(solver, 0));
        let is_contest = solver > 0 && won + lost > 0.0;
        if is_contest { format!("{:.0}%", 100.0 * won / (won + lost)) } else { String::new() }
    }));
    let names = solvers.iter().map(|solver| solver.name.as_str());
    print_table(&["Instance"].into_iter().chain(names.clone()).collect::<Vec<_>>(), 1, &rows);

    let line = |(solver, name)| {
        let mut times: Vec<_> = column(solver).filter_map(|answer| answer.completed).collect();
        times.sort_by(f64::total_cmp);
        let label = format!("{name}: {}", times.len());
        Line { label, first: 0.0, steps: times.into_iter().zip((1..).map(f64::from)).collect() }
    };
    let chart = Chart {
        title: format!("Instances completed, of {}", instances.len()),
        note: "Solved, or proved optimal or unsolvable, within the time for each. Logarithmic scale.",
        highest: instances.len(),
        limit: options.seconds.into(),
        lines: names.enumerate().map(line).collect(),
    };
    options.chart.as_ref().map_or(Ok(()), |path| chart.write(path))?;
    if clashes.is_empty() {
        Ok(())
    } else {
        Err(format!("a solution contradicts a proof on {}", clashes.join(", ")).into())
    }
}
