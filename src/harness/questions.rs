//! Each question that a search answers, in any mode, against brute force.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use proptest::collection::vec;
use proptest::prelude::*;

use super::generate::{any_model, value};
use super::model::{Model, Row, Values};
use super::modes::{Mode, rows};
use crate::{
    Count, Explanation, Expr, ModelErrorKind, Optimum, Outcome, Search, Solution, Uniqueness, var,
};

/// Some variables with values, for a model of any size.
fn pairs() -> impl Strategy<Value = Vec<(usize, i64)>> {
    vec((0..7_usize, value()), 0..3)
}

fn within(model: &Model, pairs: &[(usize, i64)]) -> Vec<(usize, i64)> {
    pairs.iter().map(|&(var, value)| (var % model.domains.len(), value)).collect()
}

fn solutions_given(model: &Model, givens: &[(usize, i64)]) -> Vec<Row> {
    let mut rows = model.brute_force();
    rows.retain(|row| givens.iter().all(|&(var, value)| row[var] == value));
    rows
}

fn on_threads(search: Search<'_, Model>, threads: usize) -> Search<'_, Model> {
    #[cfg(feature = "parallel")]
    let search = search.threads(threads);
    let _ = threads;
    search
}

fn threads() -> impl Strategy<Value = usize> {
    prop_oneof![3 => Just(1), 1 => 2..4_usize]
}

fn check_optimum(
    optimum: Optimum<Solution<Model>>,
    solutions: &[Row],
    cost: impl Fn(&[i64]) -> i128,
    sign: i128,
) {
    match optimum {
        Optimum::Proved(solution, value) => {
            assert!(solutions.iter().any(|row| row == solution.values()));
            assert_eq!(cost(solution.values()), value.into());
            assert_eq!(
                solutions.iter().map(|row| sign * cost(row)).min(),
                Some(sign * i128::from(value))
            );
        }
        other => assert_eq!((other, solutions.len()), (Optimum::Unsolvable, 0)),
    }
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn solving_and_counting_under_givens_and_hints(
        model in any_model(), mode in Mode::any(), givens in pairs(), hints in pairs(), threads in threads(), limit in 0..6_u64,
    ) {
        let (solver, givens) = (model.solver(), within(&model, &givens));
        let expected = solutions_given(&model, &givens);
        let count = expected.len() as u64;
        let mut search = on_threads(mode.search(&solver), threads).givens(givens).hint(within(&model, &hints));
        match search.solve().unwrap() {
            Outcome::Solved(solution) => prop_assert!(expected.iter().any(|row| row == solution.values())),
            other => prop_assert_eq!((other, count), (Outcome::Unsolvable, 0)),
        }
        prop_assert_eq!(search.count().unwrap(), Count::Exact(count));
        let limited = if count >= limit { Count::AtLeast(limit) } else { Count::Exact(count) };
        prop_assert_eq!(search.count_up_to(limit).unwrap(), limited);
        match search.uniqueness().unwrap() {
            Uniqueness::Unique(only) => prop_assert_eq!(&expected, &[only.values()]),
            Uniqueness::Multiple(a, b) => prop_assert!(a != b && count > 1),
            other => prop_assert_eq!((other, count), (Uniqueness::Unsolvable, 0)),
        }
        let mut visited = Vec::new();
        let _ = search.for_each_solution(|solution| {
            visited.push(solution.values().to_vec());
            ControlFlow::Continue(())
        });
        visited.sort_unstable();
        prop_assert_eq!(&visited, &expected);
        match search.propagate().unwrap().remaining() {
            Some(left) => prop_assert!(expected.iter().all(|row| row.iter().enumerate().all(|(var, value)| left.contains(var, value)))),
            None => prop_assert_eq!(count, 0),
        }
    }

    #[test]
    fn a_hint_that_is_a_solution_comes_first(model in any_model(), mode in Mode::any(), pick: usize) {
        let (solver, all) = (model.solver(), model.brute_force());
        if let Some(row) = all.get(pick % all.len().max(1)) {
            let found = mode.search(&solver).hint(row.iter().enumerate()).solve().unwrap().solution().unwrap();
            prop_assert_eq!(found.values(), row);
        }
    }

    #[test]
    fn a_node_limit_is_never_taken_for_proof(model in any_model(), mode in Mode::any(), limit in 0..12_u64, threads in threads()) {
        let (solver, expected) = (model.solver(), model.brute_force().len() as u64);
        let mut search = on_threads(mode.search(&solver), threads).node_limit(limit);
        match search.count().unwrap() {
            Count::Stopped(found, crate::Stop::NodeLimit) => prop_assert!(found <= expected),
            other => prop_assert_eq!(other, Count::Exact(expected)),
        }
        prop_assert!(search.statistics().expanded <= limit);
        prop_assert!(expected == 0 || search.solve().unwrap() != Outcome::Unsolvable);
    }

    #[test]
    fn solutions_distinct_on_some_variables(model in any_model(), mode in Mode::any(), chosen in pairs(), threads in threads()) {
        let (solver, all) = (model.solver(), model.brute_force());
        let chosen: Vec<usize> = within(&model, &chosen).iter().map(|pair| pair.0).collect();
        let project = |row: &Row| chosen.iter().map(|&var| row[var]).collect::<Row>();
        let expected: BTreeSet<Row> = all.iter().map(project).collect();
        let found = rows(mode.search(&solver).distinct_on(&chosen));
        prop_assert!(found.iter().all(|row| all.contains(row)) && found.len() == expected.len());
        prop_assert_eq!(&found.iter().map(project).collect::<BTreeSet<_>>(), &expected);
        let in_shard = |index| on_threads(mode.search(&solver), threads).distinct_on(&chosen).shard(index, 2).count().unwrap().found();
        prop_assert_eq!(in_shard(1) + in_shard(2), expected.len() as u64);
    }

    #[test]
    fn shards_are_disjoint_and_cover_the_space(model in any_model(), mode in Mode::any(), count in 1..5_usize, threads in threads()) {
        let (solver, mut found) = (model.solver(), Vec::new());
        for index in 1..=count {
            let own = rows(mode.search(&solver).shard(index, count));
            let mut search = on_threads(mode.search(&solver), threads).shard(index, count);
            prop_assert_eq!(search.count().unwrap(), Count::Exact(own.len() as u64));
            let first = search.solve().unwrap().solution();
            prop_assert!(first.map_or(own.is_empty(), |first| own.iter().any(|row| row == first.values())));
            found.extend(own);
        }
        found.sort_unstable();
        prop_assert_eq!(found, model.brute_force());
    }

    #[test]
    fn linear_optima(model in any_model(), mode in Mode::any(), factors in vec(-3_i64..4, 7), constant in value(), threads in threads()) {
        let (solver, all) = (model.solver(), model.brute_force());
        let terms = factors.iter().enumerate().take(model.domains.len());
        let objective = terms.map(|(index, &factor)| factor * var(index)).sum::<Expr<usize>>() + constant;
        let cost = |row: &[i64]| row.iter().zip(&factors).fold(i128::from(constant), |sum, (&a, &b)| sum + i128::from(a) * i128::from(b));
        let mut search = on_threads(mode.search(&solver), threads);
        match search.minimize(objective.clone()) {
            Ok(least) => {
                check_optimum(least, &all, cost, 1);
                check_optimum(search.maximize(objective).unwrap(), &all, cost, -1);
            }
            Err(error) => {
                let is_extreme = |values: &Values| values.listed().iter().any(|value| value.unsigned_abs() > 1 << 62);
                prop_assert!(error.kind() == ModelErrorKind::Overflow && model.domains.iter().any(is_extreme));
            }
        }
    }

    #[test]
    fn optima_of_listed_costs(mut model in any_model(), mode in Mode::any(), salt: u64, threads in threads()) {
        model.domains.iter_mut().for_each(|values| *values = Values::List(values.listed()));
        let (solver, all) = (model.solver(), model.brute_force());
        let price = |&var: &usize, &value: &i64| crate::engine::Rng::new(salt ^ (var as u64) << 32 ^ value as u64).below(9) as i64 - 3;
        let cost = |row: &[i64]| row.iter().enumerate().map(|(var, value)| i128::from(price(&var, value))).sum();
        let mut seen = Vec::new();
        let watch = |_: &Solution<Model>, value| {
            seen.push(value);
            ControlFlow::Continue(())
        };
        let least = on_threads(mode.search(&solver), threads).on_improvement(watch).minimize_costs(price).unwrap();
        prop_assert!(seen.is_sorted_by(|a, b| a > b) && seen.last().copied() == least.clone().best().map(|best| best.1));
        check_optimum(least, &all, cost, 1);
        check_optimum(mode.search(&solver).maximize_costs(price).unwrap(), &all, cost, -1);
    }

    #[test]
    fn a_conflict_is_unsolvable_and_minimal(model in any_model(), mode in Mode::any(), givens in pairs()) {
        let givens = within(&model, &givens);
        match mode.search(&model.solver()).givens(givens.clone()).explain().unwrap() {
            Explanation::Conflict(conflict) => {
                let blamed: Vec<usize> = conflict.constraints().iter().map(|name| name.parse().unwrap()).collect();
                let is_solvable = |blamed: &[usize], givens: &[(usize, i64)]| {
                    let specs = blamed.iter().map(|&index| model.specs[index].clone()).collect();
                    !solutions_given(&Model { specs, ..model.clone() }, givens).is_empty()
                };
                let kept = conflict.givens();
                prop_assert!(conflict.is_minimal() && kept.iter().all(|given| givens.contains(given)));
                prop_assert!(!is_solvable(&blamed, kept));
                prop_assert!((0..blamed.len()).all(|i| is_solvable(&[&blamed[..i], &blamed[i + 1..]].concat(), kept)));
                prop_assert!((0..kept.len()).all(|i| is_solvable(&blamed, &[&kept[..i], &kept[i + 1..]].concat())));
            }
            Explanation::Solved(solution) => prop_assert!(solutions_given(&model, &givens).iter().any(|row| row == solution.values())),
            Explanation::Stopped(stop) => prop_assert!(false, "stopped: {stop}"),
        }
    }
}
