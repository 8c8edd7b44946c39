//! Checks that nothing works for long without a look at its limits. It counts steps and not time, so
//! it repeats exactly.

use std::time::Duration;

use super::every_search::Case;
use super::large_models::{self, Large};

use crate::Compiler;
use crate::engine::odometer::longest_stretch;

/// A step is one access to a domain, a list or a value. This allows some passes over the largest
/// model, and takes about ten milliseconds.
const LONGEST_STRETCH: usize = 3_000_000;

/// Without a limit, some looks would be skipped.
const FAR_AWAY: Duration = Duration::from_secs(100_000);

/// The wanted cases that work for too long without a look, when they may take `steps` in all.
fn late(large: &Large, steps: usize, is_wanted: impl Fn(&Case) -> bool) -> Vec<String> {
    let solver = large.solver();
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
fn compiling_heeds_its_limits() {
    let compiler = Compiler::new().time_limit(FAR_AWAY);
    for large in
        large_models::all().iter().chain(&large_models::shapes()).chain([&large_models::roster()])
    {
        let whole = longest_stretch(usize::MAX, || assert!(large.compile(&compiler).is_ok()));
        let stopped = longest_stretch(1000, || drop(large.compile(&compiler)));
        assert!(whole.max(stopped) <= LONGEST_STRETCH, "{}: {whole}, {stopped}", large.name);
    }
}
