//! Planning again: further constraints on a compiled model, old plans, advice, targets, and sub-models.

use proptest::collection::vec;
use proptest::prelude::*;

use super::generate::{any_model, value};
use super::generate_globals::busy_global;
use super::model::{Model, Row};
use super::modes::{EAGER, Mode, rows};
use super::reasons::{decide, unranked};
use crate::engine::{Engine, Limits, Meter, Rng, fit};
use crate::order::{Degree, Lcv};
use crate::presolve::{SubModel, Uses};
use crate::{Optimum, Stop};

fn price(salt: u64, var: usize, value: i64) -> i64 {
    Rng::new(salt ^ (var as u64) << 32 ^ value as u64).below(9) as i64
}

fn cost(salt: u64, row: &Row) -> i64 {
    row.iter().enumerate().map(|(var, &value)| price(salt, var, value)).sum()
}

/// A model whose values can each have a price.
fn listed_model() -> impl Strategy<Value = Model> {
    any_model().prop_map(|mut model| {
        model.domains.iter_mut().for_each(|it| *it = super::model::Values::List(it.listed()));
        model
    })
}

/// Makes random decisions, and compares each sub-model with the whole on assignments that remain.
fn check_sub_models(model: &Model, seed: u64) {
    let (solver, mut rng, limits) = (model.solver(), Rng::new(seed), Limits::default());
    let (network, mut meter) = (solver.network(), Meter::new(&limits));
    let (whole, mut engine) = (&network.stated.model, Engine::new(network));
    let uses = Uses::new(whole, &mut meter).unwrap();
    engine.reset(network, &limits);
    for _ in 0..4 {
        if network.contradictory || engine.propagate(network).is_err() {
            return;
        }
        let domains = &*engine.store;
        let part = SubModel::new(whole, &uses, domains, &mut meter).unwrap();
        for _ in 0..40 {
            let mut pick =
                |var| domains.values(var).nth(rng.below(fit(domains.size(var).min(99)))).unwrap();
            let values: Vec<_> = (0..fit(whole.declared.domains.len())).map(&mut pick).collect();
            let open = part.originals().iter().map(|&var| values[var as usize]);
            let constants = part.model.declared.domains[open.len()..].iter().map(|it| it.nth(0));
            let own: Vec<_> = open.chain(constants).collect();
            assert_eq!(
                part.model.statements().all(|statement| statement.holds(&own)),
                whole.statements().all(|statement| statement.holds(&values)),
                "{values:?}"
            );
        }
        decide(&mut engine.store, model.domains.len(), &mut rng);
    }
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn constraints_that_come_later_count_as_if_they_came_first(model in any_model(), cuts: [usize; 2], mode in Mode::any()) {
        let model = unranked(model);
        let mut cuts = cuts.map(|cut| cut % (model.specs.len() + 1));
        cuts.sort_unstable();
        let first = Model { specs: model.specs[..cuts[0]].to_vec(), ..model.clone() };
        let solver = first.solver();
        let second = solver.extended(|rules| model.specs[cuts[0]..cuts[1]].iter().for_each(|it| it.post(rules))).unwrap();
        let third = second.extended(|rules| model.specs[cuts[1]..].iter().for_each(|it| it.post(rules))).unwrap();
        let expected = model.brute_force();
        prop_assert_eq!(&rows(mode.search(&third)), &expected);
        prop_assert_eq!(rows(solver.search()), first.brute_force());
        if let Some(found) = third.search().node_limit(100).anneal().unwrap().solution() {
            prop_assert!(expected.iter().any(|row| row == found.values()));
        }
    }

    #[test]
    fn the_fewest_changes_from_any_plan_are_found(model in any_model(), old in vec(value(), 0..9), mode in Mode::any()) {
        let changes = |row: &Row| row.iter().zip(&old).map(|(new, old)| i64::from(new != old)).sum::<i64>();
        let solver = model.solver().extended(|rules| {
            let changes = rules.changes_from(old.iter().enumerate());
            rules.penalize(changes)
        });
        let optimum = mode.search(&solver.unwrap()).start_from(old.iter().enumerate()).minimize_penalties().unwrap();
        let fewest = model.brute_force().iter().map(changes).min();
        prop_assert_eq!(optimum.map(drop), fewest.map_or(Optimum::Unsolvable, |it| Optimum::Proved((), it)));
    }

    #[test]
    fn advice_changes_no_answer(model in listed_model(), salt: u64) {
        let (solver, all) = (model.solver(), model.brute_force());
        let mut search = solver.search().tuning(EAGER).advise_variable_order(Degree).advise_value_order(Lcv);
        let optimum = search.minimize_costs(|&var, &value| price(salt, var, value)).unwrap();
        let least = all.iter().map(|row| cost(salt, row)).min();
        prop_assert_eq!(optimum.map(drop), least.map_or(Optimum::Unsolvable, |it| Optimum::Proved((), it)));
        prop_assert_eq!(search.solve().unwrap().solution().is_some(), least.is_some());
        prop_assert_eq!(rows(search), all);
    }

    #[test]
    fn a_target_ends_a_search_only_if_it_is_reached(model in listed_model(), salt: u64, target in 0_i64..30, mode in Mode::any()) {
        let (solver, least) = (model.solver(), model.brute_force().iter().map(|row| cost(salt, row)).min());
        match mode.search(&solver).stop_at_target(target).minimize_costs(|&var, &value| price(salt, var, value)).unwrap() {
            Optimum::Unproved(_, cost, stop) => prop_assert!(cost <= target && stop == Stop::Target),
            Optimum::Proved(_, cost) => prop_assert_eq!(Some(cost), least),
            other => prop_assert_eq!((other, least), (Optimum::Unsolvable, None)),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4 * super::config().cases, ..super::config() })]

    #[test]
    fn a_sub_model_has_the_solutions_that_remain(model in prop_oneof![any_model(), busy_global()], seed: u64) {
        check_sub_models(&unranked(model), seed);
    }
}
