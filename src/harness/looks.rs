//! Checks that nothing works for long without a look at its limits. It counts steps and not time, so
//! it repeats exactly.

use std::time::Duration;

use super::every_search::Case;
use super::large_models::{self, Large};

use crate::engine::odometer::longest_stretch;
use crate::{Compiler, Solver, Variables};

/// A step is one access to a domain, a list or a value. This allows some passes over the largest
/// model, and takes about ten milliseconds.
const LONGEST_STRETCH: usize = 3_000_000;

/// Without a limit, some looks would be skipped.
const FAR_AWAY: Duration = Duration::from_secs(100_000);

/// Compiles a model, and checks that compiling looks often enough, also when it is stopped early.
fn compiled(large: &Large) -> Solver<Variables<i64>> {
    let (compiler, mut solver) = (Compiler::new().time_limit(FAR_AWAY), None);
    let whole = longest_stretch(usize::MAX, || solver = large.compile(&compiler).ok());
    let stopped = longest_stretch(1000, || drop(large.compile(&compiler)));
    assert!(whole.max(stopped) <= LONGEST_STRETCH, "{}: {whole}, {stopped}", large.name);
    solver.expect("it is valid")
}

/// The wanted cases that work for too long without a look, when they may take `steps` in all.
fn late(large: &Large, steps: usize, is_wanted: impl Fn(&Case) -> bool) -> Vec<String> {
    let solver = compiled(large);
    let measure = |case: Case| (longest_stretch(steps, || case.ask(&solver, FAR_AWAY)), case);
    (Case::all().filter(is_wanted).map(measure))
        .filter(|&(stretch, _)| stretch > LONGEST_STRETCH)
        .map(|(stretch, case)| format!("{}: {}: {stretch}", large.name, case.name()))
        .collect()
}

#[test]
fn every_question_with_every_order_and_inference_heeds_its_limits() {
    let late: Vec<_> =
        large_models::shapes().iter().flat_map(|large| late(large, 200_000, |_| true)).collect();
    assert!(late.is_empty(), "{late:#?}");
}

#[test]
fn every_constraint_heeds_its_limits() {
    // What a constraint costs depends on what calls it: these reach each of its callers.
    let is_wanted = |case: &Case| match case.question.0 {
        "count" => case.choices() <= 1 && matches!(case.order.0, "default" | "Lcv" | "learning"),
        "maximize" | "anneal" | "explain" => case.choices() == 1,
        _ => false,
    };
    let late: Vec<_> =
        large_models::all().iter().flat_map(|large| late(large, 400_000, is_wanted)).collect();
    assert!(late.is_empty(), "{late:#?}");
}

#[test]
fn compiling_a_long_roster_heeds_its_limits() {
    compiled(&large_models::roster());
}
