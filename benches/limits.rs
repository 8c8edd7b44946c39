//! How long compiling and searching run past a time limit, on large models.
//!
//! ```text
//! cargo bench --bench limits [-- PART_OF_A_NAME]
//! ```

mod common;
#[path = "../src/harness/every_search.rs"]
mod every_search;
#[path = "../src/harness/large_models.rs"]
mod large_models;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use arcwise::Compiler;

use common::report::print_table;
use common::{Fault, finish};
use every_search::Case;
use large_models::Large;

/// The short one falls into the first propagation, and the long one into the search.
const LIMITS: [Duration; 2] = [Duration::from_millis(5), Duration::from_millis(60)];
const LONGEST_OVERRUN: Duration = Duration::from_millis(50);

/// The longest overrun so far, and what caused it.
type Worst = (Duration, String);

fn main() -> ExitCode {
    finish(run())
}

fn run() -> Result<(), Fault> {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let crossed = large_models::shapes().into_iter().map(|large| (large, true));
    let others = large_models::all().into_iter().chain([large_models::roster()]);
    let models = crossed.chain(others.map(|large| (large, false)));
    let (mut rows, mut late) = (Vec::new(), Vec::new());
    for (large, is_crossed) in models.filter(|(large, _)| large.name.contains(&wanted)) {
        let (compiling, (searching, search)) = (compiling(&large), searching(&large, is_crossed));
        let [first, second] =
            [compiling, searching].map(|it| format!("{:.1} ms", it.as_secs_f64() * 1e3));
        rows.push(vec![large.name.to_owned(), search, first, second]);
        late.extend((compiling.max(searching) > LONGEST_OVERRUN).then_some(large.name));
    }
    print_table(&["Model", "Latest search", "Compiling", "Searching"], 2, &rows);
    if late.is_empty() {
        return Ok(());
    }
    Err(format!("over {LONGEST_OVERRUN:?} late: {}", late.join(", ")).into())
}

/// Stops compiling at each eighth of the time that it takes.
fn compiling(large: &Large) -> Duration {
    let start = Instant::now();
    let (_solver, whole) = (large.solver(), start.elapsed());
    let compile = |limit| large.compile(&Compiler::new().time_limit(limit));
    (1..8).map(|eighths| overrun(whole * eighths / 8, compile)).max().unwrap_or_default()
}

/// Tries each question, order and inference, and with `is_crossed` each combination of them.
fn searching(large: &Large, is_crossed: bool) -> Worst {
    let start = Instant::now();
    let (solver, compiling) = (large.solver(), start.elapsed());
    // A model that is slow to compile is also slow to reach its search.
    let longer = Some(compiling).filter(|&time| time > 10 * LIMITS[1]);
    let mut worst = Worst::default();
    for case in Case::all().filter(|case| is_crossed || case.choices() <= 1) {
        for limit in LIMITS.into_iter().chain(longer) {
            worst = worst.max((overrun(limit, |limit| case.ask(&solver, limit)), case.name()));
        }
    }
    worst
}

fn overrun<T>(limit: Duration, compute: impl Fn(Duration) -> T) -> Duration {
    let once = || {
        let start = Instant::now();
        let _answer = compute(limit);
        start.elapsed().saturating_sub(limit)
    };
    // A busy machine delays one run, and a fault both.
    let first = once();
    if first <= LONGEST_OVERRUN / 2 {
        return first;
    }
    // The model of the first run may still be being freed.
    std::thread::sleep(Duration::from_millis(300));
    first.min(once())
}
