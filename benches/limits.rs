//! How long a search runs past its time limit, with each constraint at a large size.
//!
//! ```text
//! cargo bench --bench limits [-- PART_OF_A_NAME]
//! ```

mod common;
#[path = "../tests/library/large_models.rs"]
mod large_models;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use arcwise::{Solver, Variables, sum};

use common::report::print_table;
use common::{Fault, finish};

/// The short one falls into the first propagation, and the long one into the search.
const LIMITS: [Duration; 2] = [Duration::from_millis(5), Duration::from_millis(100)];
const LONGEST_OVERRUN: Duration = Duration::from_millis(50);
const QUESTIONS: [&str; 4] = ["Count", "Learning", "Maximize", "Anneal"];

fn main() -> ExitCode {
    finish(run())
}

fn run() -> Result<(), Fault> {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let (mut rows, mut late) = (Vec::new(), Vec::new());
    for large in large_models::all().iter().filter(|large| large.name.contains(&wanted)) {
        let solver = large.solver();
        let mut row = vec![large.name.to_owned()];
        for question in QUESTIONS {
            let mut worst = Duration::ZERO;
            for limit in LIMITS {
                let mut least = overrun(&solver, question, limit)?;
                // A busy machine delays one run, and a fault both.
                if least > LONGEST_OVERRUN / 2 {
                    least = least.min(overrun(&solver, question, limit)?);
                }
                worst = worst.max(least);
            }
            row.push(format!("{:.1} ms", worst.as_secs_f64() * 1e3));
            late.extend((worst > LONGEST_OVERRUN).then(|| format!("{} ({question})", large.name)));
        }
        rows.push(row);
    }
    print_table(&[&["Constraint"], &QUESTIONS[..]].concat(), 1, &rows);
    if late.is_empty() {
        return Ok(());
    }
    Err(format!("over {LONGEST_OVERRUN:?} late: {}", late.join(", ")).into())
}

fn overrun(
    solver: &Solver<Variables<i64>>,
    question: &str,
    limit: Duration,
) -> Result<Duration, Fault> {
    let (mut search, total) = (solver.search().time_limit(limit), sum(solver.variables()));
    let start = Instant::now();
    match question {
        "Count" => _ = search.count()?,
        "Learning" => _ = search.learning(true).count()?,
        "Maximize" => _ = search.maximize(total)?,
        _ => _ = search.anneal()?,
    }
    Ok(start.elapsed().saturating_sub(limit))
}
