//! Annealing against brute force. In these tests it also checks its counts against a recount after
//! every move.

use proptest::collection::vec;
use proptest::prelude::*;

use super::generate::{any_model, value};
use super::model::{Model, Values};
use super::spec::Spec;
use crate::{Annealed, Stop};

/// Overlapping all-differents with few values to spare, so that moves rotate permutations.
fn permutations() -> impl Strategy<Value = Model> {
    let domain = prop_oneof![Just(Values::Range(0, 4)), vec(0_i64..5, 1..6).prop_map(Values::List)];
    let group = (proptest::sample::subsequence(vec![0, 1, 2, 3, 4], 3..=5), 0_i64..2).prop_map(
        |(vars, step)| {
            Spec::AllDifferent(vars.iter().map(|&var| (var, var as i64 % 2 * step)).collect(), None)
        },
    );
    (vec(domain, 5), vec(group, 1..4), vec(super::generate::atom(5), 0..3))
        .prop_map(|(domains, groups, others)| Model { domains, specs: [groups, others].concat() })
}

pub(super) fn model() -> impl Strategy<Value = Model> {
    prop_oneof![3 => any_model(), 1 => permutations()]
}

/// A model with values for some of its variables.
fn model_and_pairs() -> impl Strategy<Value = (Model, Vec<(usize, i64)>)> {
    model().prop_flat_map(|model| {
        let pairs = vec((0..model.domains.len(), value()), 0..2);
        (Just(model), pairs)
    })
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn the_answer_is_a_solution_or_lists_just_what_it_violates((model, givens) in model_and_pairs(), seed: u64, limit in 0..600_u64) {
        let solver = model.solver();
        let mut search = solver.search().givens(givens.clone()).seed(seed).node_limit(limit);
        let is_allowed = |row: &[i64]| {
            model.domains.iter().zip(row).all(|(values, value)| values.listed().contains(value))
                && givens.iter().all(|&(var, value)| row[var] == value)
        };
        let solutions: Vec<_> = model.brute_force().into_iter().filter(|row| is_allowed(row)).collect();
        let annealed = search.anneal().unwrap();
        match &annealed {
            Annealed::Solved(solution) => prop_assert!(solutions.iter().any(|row| row == solution.values())),
            Annealed::Stopped(Some(best), stop) => {
                let row = best.assignment().values();
                let violated = (0..model.specs.len()).filter(|&index| !model.specs[index].holds(row));
                let reported = best.violations().iter().map(|violation| violation.to_string());
                prop_assert!(is_allowed(row) && !best.violations().is_empty());
                prop_assert_eq!(reported.collect::<Vec<_>>(), violated.map(|index| index.to_string()).collect::<Vec<_>>());
                prop_assert!(*stop == Stop::NodeLimit || solutions.is_empty());
            }
            Annealed::Stopped(None, stop) => prop_assert!(*stop == Stop::Stuck && solutions.is_empty()),
        }
        let statistics = search.statistics();
        prop_assert!(statistics.expanded <= limit && statistics.expanded == statistics.tried + statistics.failures);
        prop_assert_eq!(search.anneal().unwrap(), annealed);
    }

    #[test]
    fn a_small_solvable_model_is_solved(model in model(), seed: u64) {
        if !model.brute_force().is_empty() {
            let annealed = model.solver().search().seed(seed).node_limit(1_000_000).anneal().unwrap();
            prop_assert!(annealed.solution().is_some());
        }
    }

    #[test]
    fn a_hint_that_is_a_solution_is_returned(model in model(), pick: usize) {
        let all = model.brute_force();
        if let Some(row) = all.get(pick % all.len().max(1)) {
            let annealed = model.solver().search().hint(row.iter().enumerate()).node_limit(0).anneal().unwrap();
            prop_assert_eq!(annealed.solution().map(|found| found.values().to_vec()), Some(row.clone()));
        }
    }
}
