//! The bound of an optimization, and stopping near it.

use std::ops::ControlFlow;

use arcwise::{Expr, ModelErrorKind, Optimum, Solver, Stop, Var, Variables, count_of, sum};

use crate::modes::{Mode, rows};
use crate::problems::{Integers, pigeons, queens};

fn weighted(solver: &Solver<Integers>) -> Expr<Var> {
    solver.variables().iter().map(|&row| row * row.index().pow(2)).sum()
}

#[test]
fn bounds_tighten_up_to_the_optimum_and_never_pass_it() {
    let solver = queens(7);
    let score =
        |row: &Vec<i64>| row.iter().zip(0..).map(|(value, at)| value * at * at).sum::<i64>();
    let scores: Vec<_> = rows(solver.search()).iter().map(score).collect();
    for (mode, sign) in Mode::all().flat_map(|mode| [(mode, 1), (mode, -1)]) {
        let (optimum, mut seen) =
            (scores.iter().map(|score| sign * score).min().unwrap() * sign, Vec::new());
        let mut search = mode.search(&solver).on_bound(|bound| seen.push(sign * bound));
        let found = if sign > 0 {
            search.minimize(weighted(&solver))
        } else {
            search.maximize(weighted(&solver))
        };
        assert_eq!(
            (found.unwrap().map(drop), search.bound()),
            (Optimum::Proved((), optimum), Some(optimum))
        );
        drop(search);
        assert!(
            seen.is_sorted_by(|a, b| a < b) && seen.last() == Some(&(sign * optimum)),
            "{mode:?}: {seen:?}"
        );
    }
}

#[test]
fn a_stopped_search_has_a_bound_and_an_unsolvable_one_has_none() {
    let solver = queens(10);
    let optimum = solver.search().maximize(weighted(&solver)).unwrap().best().unwrap().1;
    let mut search = solver.search().on_improvement(|_, _| ControlFlow::Break(()));
    assert_eq!(search.bound(), None);
    let first = search.maximize(weighted(&solver)).unwrap().best().unwrap().1;
    assert!(first <= optimum && search.bound() >= Some(optimum));

    let solver = pigeons(3);
    let mut search = solver.search();
    assert_eq!(
        (search.minimize(sum(solver.variables())), search.bound()),
        (Ok(Optimum::Unsolvable), None)
    );
}

#[test]
fn a_gap_ends_the_search_early() {
    let solver = queens(24);
    let mut search = solver.search().stop_at_gap(0.25).node_limit(1_000_000);
    let Ok(Optimum::Unproved(_, value, Stop::Gap)) = search.maximize(weighted(&solver)) else {
        panic!("it did not stop at the gap");
    };
    assert!(search.bound().is_some_and(|bound| value < bound && 4 * (bound - value) <= value));
    for gap in [-0.1, f64::NAN] {
        let error = solver.search().stop_at_gap(gap).minimize(0).unwrap_err();
        assert_eq!(error.kind(), ModelErrorKind::InvalidArgument);
    }
}

/// Each flag alone can be 0, so the ranges of the terms put the bound at -300.
#[test]
fn penalties_that_cannot_be_negative_have_a_bound_of_zero_at_once() {
    let mut variables = Variables::new();
    let courses: Vec<_> = (0..100).map(|_| variables.add_many(3, 0..5)).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        for lectures in &courses {
            let in_use = (0..5).map(|room| count_of(lectures, room).at_least(1).holds());
            rules.penalize(3 * (sum(in_use) - 1));
        }
        // A reward is negative in earnest.
        rules.penalize(-7 * count_of(&courses[0], 4).at_least(2).holds());
    });
    let solver = solver.unwrap();
    let mut search = solver.search().node_limit(0);
    _ = search.minimize_penalties().unwrap();
    assert_eq!(search.bound(), Some(-7));
    assert!(matches!(solver.search().minimize_penalties(), Ok(Optimum::Proved(_, -7))));
}
