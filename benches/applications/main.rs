//! Runs six applications on public instances of real size, beside CP-SAT and the best known costs.
//!
//! ```text
//! pip install ortools
//! cargo bench --bench applications -- FOLDER --chart gap.svg
//! ```
//!
//! Each model is written as a new user would write it, and each has a check that does not use the solver.

#![expect(clippy::cast_possible_truncation, reason = "the numbers of these instances are small")]

mod cars;
#[path = "../common/mod.rs"]
mod common;
mod fleet;
mod instances;
mod job_shop;
mod nurse;
mod project;
mod run;
mod timetable;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

use common::chart::{Chart, Line};
use common::report::{print_table, time, with_commas};
use common::{Fault, finish, map_in_parallel};
use instances::KINDS;
use run::{Costs, Run};

/// Runs six applications on public instances, beside CP-SAT and the best known costs.
#[derive(Parser)]
struct Options {
    /// A folder with clones of the repositories that have the instances. If one is missing, the error says how
    /// to get it.
    folder: PathBuf,
    /// Runs only the instances whose path contains this.
    #[arg(long, default_value = "")]
    only: String,
    /// The time limit of each run.
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// The threads of each run.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    /// The seed of our search.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many instances to run at a time.
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    /// Leaves out CP-SAT.
    #[arg(long)]
    alone: bool,
    /// Where to write the chart, as SVG.
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

const SOLVERS: [&str; 2] = ["arcwise", "CP-SAT"];

/// The runs of each solver on one instance.
struct Row {
    name: &'static str,
    best: i64,
    runs: Vec<Costs>,
}

impl Row {
    /// The part of a solver's cost that the best known plan saves, in percent. No plan counts as 100. So that a
    /// best known cost near zero does not rule the mean, the divisor is at least 100.
    fn gap(&self, solver: usize, seconds: f64) -> f64 {
        let found = self.runs[solver].iter().rfind(|found| found.0 <= seconds);
        found.map_or(100.0, |&(_, cost)| {
            100.0 * (cost - self.best).max(0) as f64 / cost.max(100) as f64
        })
    }

    fn cells(&self) -> Vec<String> {
        let cost = |cost: i64| with_commas(cost.unsigned_abs());
        let first = self.runs[0].first().map_or("never".into(), |first| time(first.0));
        let costs =
            self.runs.iter().map(|run| run.last().map_or("no plan".into(), |last| cost(last.1)));
        [self.name.into(), first, cost(self.best)].into_iter().chain(costs).collect()
    }
}

fn main() -> ExitCode {
    finish(compare(&Options::parse()))
}

fn compare(options: &Options) -> Result<(), Fault> {
    let mut chosen = Vec::new();
    for kind in &KINDS {
        for &(name, path, best) in kind.instances.iter().filter(|it| it.1.contains(&options.only)) {
            chosen.push((kind, name, kind.read(&options.folder, path)?, best));
        }
    }
    if chosen.is_empty() {
        return Err(format!("no instance has {} in its path", options.only).into());
    }
    let start = || {
        Run::start(
            Duration::from_secs(options.seconds.into()),
            options.threads.into(),
            options.seed,
        )
    };
    let rows = map_in_parallel(&chosen, options.jobs, |&(kind, name, ref text, best)| {
        eprintln!("{name}");
        let mut runs = vec![(kind.solve)(text, &start())?];
        runs.extend((!options.alone).then(|| start().cp_sat(kind.name, text)).transpose()?);
        Ok(Row { name, best, runs })
    })?;

    let solvers = &SOLVERS[..rows[0].runs.len()];
    let mean_gap = |solver, seconds| {
        rows.iter().map(|row| row.gap(solver, seconds)).sum::<f64>() / rows.len() as f64
    };
    let last_gap = |solver| format!("{:.1}%", mean_gap(solver, f64::INFINITY));
    let mut table: Vec<_> = rows.iter().map(Row::cells).collect();
    table.push(
        ["Mean gap", "", ""]
            .map(String::from)
            .into_iter()
            .chain((0..solvers.len()).map(last_gap))
            .collect(),
    );
    print_table(&[&["Problem", "Our first plan", "Best known"], solvers].concat(), 1, &table);

    let limit = f64::from(options.seconds);
    let line = |(solver, name)| {
        let times = (0..=120).map(|step| limit * 0.95_f64.powi(120 - step));
        // A last cost may be reported just after the limit.
        let steps =
            times.map(|at| (at, mean_gap(solver, if at < limit { at } else { f64::INFINITY })));
        Line {
            label: format!("{name}: {}", last_gap(solver)),
            first: 100.0,
            steps: steps.collect(),
        }
    };
    let chart = Chart {
        title: format!("Cost over time, on {} plans of real size", rows.len()),
        note: "The mean gap to the best known cost, in percent. No plan counts as 100. Lower is better.",
        highest: 100,
        limit,
        lines: solvers.iter().enumerate().map(line).collect(),
    };
    options.chart.as_ref().map_or(Ok(()), |path| chart.write(path))
}
