//! Compares MRV, MRV+Degree and MRV+LCV under forward checking. See `docs/heuristics.md`.
//!
//! ```text
//! cargo bench
//! cargo bench -- 'Hard 9x9'
//! ARCWISE_PUZZLES=puzzles.txt cargo bench
//! ```

mod chart;
#[path = "../common/mod.rs"]
mod common;
mod method;
mod sets;
mod workload;

use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use arcwise::Statistics;
use clap::Parser;

use common::report::{print_table, significant, time, with_commas};
use common::{Fault, finish};
use method::Method;
use workload::Workload;

const TIME_FOR_TURNS: Duration = Duration::from_secs(10);

/// Compares MRV, MRV+Degree and MRV+LCV under forward checking.
#[derive(Parser)]
struct Options {
    /// Measure only the pairings with this text in their name, which is `SET/METHOD`.
    filter: Option<String>,
    /// Cargo passes this flag.
    #[arg(long, hide = true)]
    bench: bool,
}

/// One method on one set.
struct Pairing {
    method: Method,
    /// The seconds and the effort for the whole set, if it finished.
    result: Option<(f64, Statistics)>,
}

/// The pairings of one set that the command line selected.
struct Results {
    set: String,
    pairings: Vec<Pairing>,
}

impl Results {
    /// The time of a pairing over that of MRV, if both finished.
    fn ratio(&self, pairing: &Pairing) -> Option<f64> {
        let mrv = self.pairings.iter().find(|other| other.method == Method::Mrv)?;
        Some(pairing.result?.0 / mrv.result?.0)
    }
}

fn main() -> ExitCode {
    finish(run())
}

fn run() -> Result<(), Fault> {
    let filter = Options::parse().filter.unwrap_or_default();
    let (sets, patience) = match env::var_os("ARCWISE_PUZZLES") {
        Some(path) => (vec![sets::from_file(path.as_ref())?], Duration::from_secs(30)),
        None => (sets::generated()?, Duration::from_secs(3)),
    };
    let mut all = Vec::new();
    for (set, workload) in sets {
        let is_wanted = |method: &Method| format!("{set}/{method}").contains(&filter);
        let methods: Vec<_> = Method::ALL.into_iter().filter(is_wanted).collect();
        if methods.is_empty() {
            continue;
        }
        println!("Measuring {set}...");
        let mut pairings = Vec::new();
        for method in methods {
            let effort = workload.verify(method, patience)?;
            pairings.push(Pairing { method, result: effort.map(|it| (f64::INFINITY, it)) });
        }
        take_turns(&*workload, &mut pairings);
        all.push(Results { set, pairings });
    }
    if all.is_empty() {
        return Err(format!("no set or method has {filter:?} in its name").into());
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("heuristics.svg");
    fs::write(&path, chart::draw(&all))?;
    println!("\nThe chart is in {}.", path.display());
    println!("Figures are for a whole set. What cannot finish it in {patience:?} is left out.");
    print_results(&all);
    Ok(())
}

/// Times the methods in turn, so that a slow spell of the machine cannot fall on one of them alone.
/// The fastest pass counts, since the work is the same in each and a busy machine only adds to it.
fn take_turns(workload: &dyn Workload, pairings: &mut [Pairing]) {
    let start = Instant::now();
    while start.elapsed() < TIME_FOR_TURNS && pairings.iter().any(|it| it.result.is_some()) {
        for Pairing { method, result } in &mut *pairings {
            if let Some((fastest, _)) = result {
                *fastest = fastest.min(workload.time(*method).as_secs_f64());
            }
        }
    }
}

fn print_results(all: &[Results]) {
    let mut rows = Vec::new();
    for results in all {
        for (place, pairing) in results.pairings.iter().enumerate() {
            let set = if place == 0 { results.set.clone() } else { String::new() };
            let ratio =
                results.ratio(pairing).map_or_else(String::new, |ratio| significant(ratio, 2));
            let figures = match pairing.result {
                Some((seconds, effort)) => {
                    [time(seconds), ratio, with_commas(effort.expanded), with_commas(effort.tried)]
                }
                None => ["left out".into(), String::new(), String::new(), String::new()],
            };
            rows.push([set, pairing.method.to_string()].into_iter().chain(figures).collect());
        }
    }
    print_table(&["Set", "Method", "Time", "Ratio to MRV", "Nodes", "Values tried"], 2, &rows);
}
