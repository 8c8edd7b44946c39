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
use criterion::{Criterion, SamplingMode};

use common::report::{print_table, significant, time, with_commas};
use common::{Fault, finish};
use method::Method;
use workload::Workload;

const TIME_FOR_TURNS: Duration = Duration::from_secs(10);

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
    let (sets, patience) = match env::var_os("ARCWISE_PUZZLES") {
        Some(path) => (vec![sets::from_file(path.as_ref())?], Duration::from_secs(30)),
        None => (sets::generated()?, Duration::from_secs(3)),
    };
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(10_000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(1500))
        .configure_from_args();
    let mut all = Vec::new();
    for (set, workload) in sets {
        let mut pairings = Vec::new();
        for method in Method::ALL {
            pairings.extend(measure(&mut criterion, &set, &*workload, method, patience)?);
        }
        if pairings.iter().any(|pairing| pairing.result.is_some()) {
            take_turns(&*workload, &mut pairings);
            all.push(Results { set, pairings });
        }
    }
    if !all.is_empty() {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("heuristics.svg");
        fs::write(&path, chart::draw(&all))?;
        println!("\nThe chart is in {}.", path.display());
        println!("Figures are for a whole set. What cannot finish it in {patience:?} is left out.");
        print_results(&all);
    }
    Ok(())
}

/// `None` if the command line leaves the pairing out.
fn measure(
    criterion: &mut Criterion,
    set: &str,
    workload: &dyn Workload,
    method: Method,
    patience: Duration,
) -> Result<Option<Pairing>, Fault> {
    let Some(effort) = workload.verify(method, patience)? else {
        println!("{set}/{method}: left out, as it did not finish in {patience:?}\n");
        return Ok(Some(Pairing { method, result: None }));
    };
    let mut samples = Vec::new();
    let mut group = criterion.benchmark_group(set);
    group.sampling_mode(SamplingMode::Flat).bench_function(method.to_string(), |bencher| {
        bencher.iter_custom(|passes| {
            let elapsed = workload.time(method, passes);
            samples.push(elapsed.as_secs_f64() / passes as f64);
            elapsed
        });
    });
    group.finish();
    // The work is the same in every sample, and a busy machine only ever adds to it.
    let fastest = samples.into_iter().min_by(f64::total_cmp);
    Ok(fastest.map(|seconds| Pairing { method, result: Some((seconds, effort)) }))
}

/// Times the methods in turn, so that a slow spell of the machine cannot fall on one of them alone.
fn take_turns(workload: &dyn Workload, pairings: &mut [Pairing]) {
    let start = Instant::now();
    while start.elapsed() < TIME_FOR_TURNS {
        for Pairing { method, result } in &mut *pairings {
            if let Some((fastest, _)) = result {
                *fastest = fastest.min(workload.time(*method, 1).as_secs_f64());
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
