//! Checks each reason that a lone constraint states against all of its solutions.
//!
//! A wrong reason seldom survives into a wrong nogood on a small model, so this looks at them
//! directly, along random dives.

use proptest::prelude::*;

use super::generate::{crowded_all_different, lone_constraint, plain_sum};
use super::generate_globals::busy_global;
use super::model::{Model, Row, Values};
use super::nogoods::Plain;
use crate::engine::{Cause, Domains, Engine, Journal, Limits, Literal, Rng, Var};

/// With a range among the domains, the engine's codes are the values themselves.
fn unranked(mut model: Model) -> Model {
    model.domains.push(Values::Range(0, 0));
    model
}

fn is_true(fact: Literal, row: &Row, domains: &Domains) -> bool {
    let value = row[fact.var() as usize];
    match (fact, domains.normalized(Literal::Is(fact.var(), value))) {
        (Literal::Within(_, bits), Literal::Within(_, bit)) => bits & bit != 0,
        (Literal::AtLeast(_, bound), _) => value >= bound,
        (Literal::AtMost(_, bound), _) => value <= bound,
        (Literal::Is(_, other), _) => value == other,
        (Literal::IsNot(_, other), _) => value != other,
        (Literal::Within(..), _) => panic!("{fact:?} is about a wide variable"),
    }
}

fn check_dives(model: &Model, seed: u64) {
    let (solver, solutions, mut rng) = (model.solver(), model.brute_force(), Rng::new(seed));
    let (network, variables) = (solver.network(), model.domains.len());
    let mut engine = Engine::new(network);
    for _ in 0..if network.contradictory { 0 } else { 8 } {
        engine.reset(network, &Limits::default());
        engine.store.journal = Some(Box::new(Journal::new(engine.store.len())));
        let failed = loop {
            if engine.propagate(network, &mut Plain).is_err() {
                break true;
            }
            let store = &mut engine.store;
            if (0..variables).all(|var| store.is_fixed(var as Var)) {
                break false;
            }
            // Several changes at once reach states that filtering would have prevented.
            store.blame(Cause::Decision);
            for _ in 0..=rng.below(3) {
                let var = rng.below(variables) as Var;
                let value = store.values(var).nth(rng.below(store.size(var) as usize)).unwrap();
                let fact =
                    [Literal::Is, Literal::IsNot, Literal::AtLeast, Literal::AtMost][rng.below(4)];
                if !store.is_fixed(var) {
                    store.impose(fact(var, value)).unwrap();
                }
            }
        };
        let journal = engine.store.journal.as_ref().unwrap();
        let changes = journal.entries.iter().map(|entry| (entry.cause, Some(entry.fact)));
        for (cause, effect) in changes.chain(failed.then_some((journal.cause, journal.refused))) {
            let Cause::Stated { start, end } = cause else { continue };
            let reason = &journal.reasons[start as usize..end as usize];
            if reason.iter().chain(&effect).any(|fact| fact.var() as usize >= variables) {
                continue;
            }
            for row in &solutions {
                let holds = |&fact: &Literal| is_true(fact, row, &engine.store);
                let follows = !reason.iter().all(holds) || effect.iter().any(holds);
                assert!(follows, "{reason:?} does not imply {effect:?}, as {row:?} shows");
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8 * super::config().cases, ..super::config() })]

    #[test]
    fn each_stated_reason_implies_its_change(
        model in prop_oneof![3 => lone_constraint(), 1 => plain_sum(), 1 => crowded_all_different(), 4 => busy_global()], seed: u64,
    ) {
        check_dives(&unranked(model), seed);
    }

    #[test]
    fn a_violation_is_zero_exactly_for_a_solution(model in prop_oneof![lone_constraint(), busy_global()]) {
        let model = unranked(model);
        let solver = model.solver();
        let rows = Model { specs: Vec::new(), ..model.clone() }.brute_force();
        for rule in &solver.network().tests().rules {
            for row in rows.iter().step_by(rows.len() / 50 + 1) {
                prop_assert_eq!(rule.violation(row) == 0, rule.holds(row), "{:?}", row);
            }
        }
    }
}
