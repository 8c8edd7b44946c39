//! Measures the default search on planning problems of real size. See `docs/annealing.md`.
//!
//! ```text
//! cargo bench --bench planning            # about three minutes
//! cargo bench --bench planning -- moves   # one table: `plans`, `replan`, `moves` or `growth`
//! ```

mod annealer;
mod cars;
#[path = "../common/mod.rs"]
mod common;
mod models;
mod replan;
mod timetable;

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use fastrand::Rng;

use annealer::{Problem, anneal};
use cars::Line;
use common::report::{print_table, significant, time, with_commas};
use common::{Fault, finish};
use models::Model;
use timetable::Faculty;

const LIMIT: Duration = Duration::from_secs(5);

type Table = fn() -> Result<(), Fault>;

fn main() -> ExitCode {
    let tables: [(&str, Table); 4] =
        [("plans", plans), ("replan", replan), ("moves", moves), ("growth", growth)];
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let chosen: Vec<_> =
        tables.iter().filter(|it| wanted.as_ref().is_none_or(|name| name == it.0)).collect();
    finish(match chosen[..] {
        [] => Err("the tables are `plans`, `replan`, `moves` and `growth`".into()),
        _ => chosen.iter().try_for_each(|table| table.1()),
    })
}

/// What the default search did within the limit.
struct Run {
    /// The seconds after which each better cost was found.
    costs: Vec<(f64, i64)>,
    bound: Option<i64>,
    moves_per_second: f64,
}

impl Run {
    fn new(model: &Model) -> Result<Self, Fault> {
        let (start, mut costs) = (Instant::now(), Vec::new());
        let mut search = model.search().time_limit(LIMIT).on_improvement(|_, cost| {
            costs.push((start.elapsed().as_secs_f64(), cost));
            ControlFlow::Continue(())
        });
        _ = search.minimize_penalties()?;
        let (statistics, bound) = (search.statistics(), search.bound());
        drop(search);
        Ok(Self {
            costs,
            bound,
            moves_per_second: statistics.moves as f64 / statistics.elapsed.as_secs_f64(),
        })
    }

    fn cost_after(&self, limit: Duration) -> String {
        show(self.costs.iter().rfind(|it| it.0 <= limit.as_secs_f64()).map(|it| it.1))
    }
}

fn show(cost: Option<i64>) -> String {
    cost.map_or("none".into(), |cost| u64::try_from(cost).map_or(cost.to_string(), with_commas))
}

fn millions(rate: f64) -> String {
    significant(rate / 1e6, 2)
}

/// How the cost falls over time, on problems of many kinds.
fn plans() -> Result<(), Fault> {
    let mut rows = Vec::new();
    for (name, model) in models::ALL {
        eprintln!("{name}");
        let run = Run::new(&model(&mut Rng::with_seed(1)))?;
        let first = run.costs.first().map_or("never".into(), |first| time(first.0));
        rows.push(vec![
            name.into(),
            first,
            run.cost_after(LIMIT / 5),
            run.cost_after(Duration::MAX),
            show(run.bound),
        ]);
    }
    print_table(&["Problem", "First plan", "Cost at 1 s", "At 5 s", "Bound"], 1, &rows);
    Ok(())
}

/// How soon a roster is mended after a sick call, and with how many changes.
fn replan() -> Result<(), Fault> {
    let row = |(number, replan::Answer { seconds, changes, is_proved }): (usize, _)| {
        vec![
            number.to_string(),
            time(seconds),
            changes.to_string(),
            if is_proved { "yes" } else { "no" }.into(),
        ]
    };
    let rows: Vec<_> = (1..).zip(replan::calls(10)?).map(row).collect();
    print_table(&["Call", "First valid plan", "Changes after 1 s", "Proved fewest"], 1, &rows);
    Ok(())
}

/// The default search beside annealers that were written for one problem.
fn moves() -> Result<(), Fault> {
    fn compare(name: &str, problem: &impl Problem) -> Result<Vec<String>, Fault> {
        let (model, special) = (problem.model(), anneal(problem, LIMIT)?);
        let run = Run::new(&model)?;
        let share = format!("{:.0}%", 100.0 * run.moves_per_second / special.moves_per_second);
        let rates = [millions(run.moves_per_second), millions(special.moves_per_second), share];
        Ok([&[name.into()], &rates[..], &[run.cost_after(Duration::MAX), show(special.cost)]]
            .concat())
    }
    let rows = [
        compare("200 cars", &Line::new(200, &mut Rng::with_seed(1)))?,
        compare("130 courses", &Faculty::new(130, &mut Rng::with_seed(1)))?,
    ];
    print_table(
        &["Problem", "Million moves a second", "Special", "Share", "Cost", "Special"],
        1,
        &rows,
    );
    Ok(())
}

/// What a move costs when the model has ten times the size.
fn growth() -> Result<(), Fault> {
    fn compare<P: Problem>(
        name: &str,
        size: usize,
        new: fn(usize, &mut Rng) -> P,
    ) -> Result<Vec<String>, Fault> {
        let rate = |size| {
            Run::new(&new(size, &mut Rng::with_seed(1)).model()).map(|run| run.moves_per_second)
        };
        let (small, large) = (rate(size)?, rate(10 * size)?);
        Ok(vec![
            format!("{size} {name}"),
            time(1.0 / small),
            time(1.0 / large),
            significant(small / large, 2),
        ])
    }
    let rows = [compare("cars", 100, Line::new)?, compare("courses", 40, Faculty::new)?];
    print_table(&["Problem", "Time for a move", "At ten times the size", "Growth"], 1, &rows);
    Ok(())
}
