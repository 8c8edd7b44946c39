//! Plans the routes of delivery vans, with capacities and time windows.
//!
//! ```text
//! cargo run --release --example delivery
//! cargo run --release --example delivery -- X-n101-k25.vrp --timeout 10 --svg routes.svg
//! ```

#[path = "../common/mod.rs"]
mod common;
mod draw;
mod read;

use std::iter::once;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use arcwise::{Constraints, Csp, Domain, Optimum, Relation, Routes, Solution, Solver};
use clap::Parser;

use After::{Start, Stop};
use common::{Attempt, Fault, Options, Verdict, driver, joined, picture, progress};

/// Without `--timeout`, the search ends once its best plan has stood for this long.
const PATIENCE: Duration = Duration::from_secs(5);

/// Finds short routes on which vans serve every stop from one depot. Without --timeout, it ends after 5
/// seconds without a gain.
#[derive(Debug, Parser)]
#[command(name = "delivery")]
struct Arguments {
    /// A file in the format of CVRPLIB or of Solomon, or - for standard input [default: a small town]
    file: Option<PathBuf>,
    /// The most vans that may be used [default: as the file says, or else enough]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    vans: Option<u16>,
    /// Draw the routes in this file
    #[arg(long, help_heading = "Output", value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

/// Times are in the unit of the distances.
#[derive(Clone, Debug)]
struct Place {
    point: Option<(f64, f64)>,
    demand: i64,
    window: Option<RangeInclusive<i64>>,
    service: i64,
}

#[derive(Clone, Debug)]
struct Fleet {
    vans: usize,
    capacity: i64,
    /// The depot, and then the stops.
    places: Vec<Place>,
    distances: Vec<Vec<i64>>,
    /// Whether distances and times are in tenths of the file's unit.
    is_in_tenths: bool,
}

/// Where a van goes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum After {
    Start(usize),
    Stop(usize),
}

impl Fleet {
    fn routes(&self) -> Routes<After> {
        let routes = Routes::new((1..=self.vans).map(Start), (1..self.places.len()).map(Stop))
            .capacity(self.places.iter().map(|place| place.demand), self.capacity);
        let travel = |from: usize, to: usize| self.places[from].service + self.distances[from][to];
        match self.places.iter().map(|place| place.window.clone()).collect::<Option<Vec<_>>>() {
            Some(windows) => routes.time_windows(windows, travel),
            None => routes,
        }
    }

    /// A distance, in the unit of the file.
    fn show(&self, length: i64) -> String {
        if self.is_in_tenths {
            format!("{}.{}", length / 10, length % 10)
        } else {
            length.to_string()
        }
    }
}

impl Csp for Fleet {
    type Variable = After;
    type Value = usize;

    fn variables(&self) -> impl IntoIterator<Item = After> {
        (1..=self.vans).map(Start).chain((1..self.places.len()).map(Stop))
    }

    fn domain(&self, _: &After) -> Domain<usize> {
        (0..self.vans + self.places.len() - 1).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let routes = self.routes();
        rules.routes(&routes);
        let length = rules.total_length(&routes, |from, to| self.distances[from][to]);
        rules.penalize(length);
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Arguments { file, vans, options, .. } = &arguments;
    if options.count {
        common::console::fail(
            "'--count' does not apply to routes, which the model holds many times over",
        );
    }
    let read = |input| once(read::fleet(input, vans.map(usize::from)));
    let decide = |fleet: &Fleet, attempt: &mut Attempt<'_>| decide(fleet, attempt, &arguments);
    driver::run_file(options, file.as_deref(), include_str!("town.vrp"), read, decide)
}

fn decide(
    fleet: &Fleet,
    attempt: &mut Attempt<'_>,
    arguments: &Arguments,
) -> Result<Verdict, Fault> {
    if arguments.svg.is_some() && fleet.places[0].point.is_none() {
        return Err("'--svg' needs a file with coordinates".into());
    }
    let (solver, options) = (Solver::new(fleet)?, attempt.options);
    let report = |plan: Solution<Fleet>| report(fleet, &plan, arguments);
    if options.anneal {
        // Annealing ends at the first routes that keep to the rules.
        return Ok(match attempt.solve(solver.search(), &phrase)? {
            arcwise::Outcome::Solved(plan) => Verdict::Solved(report(plan)?),
            other => other.map(|_| String::new()).into(),
        });
    }
    let search = solver.search().on_improvement(|_, length| {
        progress::set_best(&format!("length {}", fleet.show(length)));
        ControlFlow::Continue(())
    });
    let search =
        if options.time_limit().is_none() { search.stop_when_stalled(PATIENCE) } else { search };
    let (optimum, bound) =
        attempt.ask(search, &phrase, |search| (search.minimize_penalties(), search.bound()));
    let vans = format!("at most {} van{}", fleet.vans, if fleet.vans == 1 { "" } else { "s" });
    Ok(match optimum? {
        Optimum::Proved(plan, _) => {
            Verdict::Optimal(report(plan)?, format!("no plan with {vans} is shorter."))
        }
        Optimum::Unproved(plan, _, stop) => {
            let bound = fleet.show(bound.unwrap_or(0));
            Verdict::Unproved(
                report(plan)?,
                stop,
                format!("No plan with {vans} is shorter than {bound}."),
            )
        }
        Optimum::Unsolvable if options.shard.is_some() => Verdict::Unsolvable(None),
        Optimum::Unsolvable => {
            Verdict::Unsolvable(Some(format!("No plan with {vans} serves every stop.")))
        }
        Optimum::Stopped(stop) => Verdict::Undecided(stop),
    })
}

/// Draws the routes, and words them as CVRPLIB does its solutions.
fn report(fleet: &Fleet, plan: &Solution<Fleet>, arguments: &Arguments) -> Result<String, Fault> {
    let mut tours = fleet.routes().read(|variable| plan[variable]);
    tours.retain(|tour| !tour.is_empty());
    tours.sort();
    let length = fleet.show(plan.penalties().iter().map(|penalty| penalty.cost()).sum());
    if let Some(path) = &arguments.svg {
        picture::save(path, arguments.file.as_deref(), draw::routes(fleet, &tours, &length))?;
    }
    let tours = tours.iter().map(|tour| joined(tour, " "));
    if arguments.options.line {
        return Ok(format!("{length}: {}", joined(tours, " | ")));
    }
    let lines = (1..).zip(tours).map(|(number, tour)| format!("Route #{number}: {tour}"));
    Ok(joined(lines.chain([format!("Cost {length}")]), "\n"))
}

fn phrase(after: &After, relation: Relation, next: &usize) -> String {
    match after {
        Start(van) => format!("first stop of van {van} {relation} {next}"),
        Stop(stop) => format!("stop after {stop} {relation} {next}"),
    }
}
