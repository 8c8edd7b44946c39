//! Checks each reason that a lone constraint states against all of its solutions.
//!
//! A wrong reason seldom survives into a wrong nogood on a small model, so this looks at them
//! directly, along random dives.

use proptest::prelude::*;

use super::generate::{crowded_all_different, lone_constraint, plain_sum, small_model};
use super::generate_globals::busy_global;
use super::model::{Model, Row, Values};

use crate::engine::{Antecedent, Cause, Domains, Engine, Limits, Literal, Rng, SearchStore, fit};
use crate::propagators::Network;

/// With a range among the domains, the engine's codes are the values themselves.
pub(super) fn unranked(mut model: Model) -> Model {
    model.domains.push(Values::Range(0, 0));
    model
}

pub(super) fn is_true(fact: Literal, row: &Row, domains: &Domains) -> bool {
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

/// Whether a row makes all the antecedents true.
fn obeys(antecedents: &[Antecedent], row: &Row, domains: &Domains) -> bool {
    antecedents.iter().all(|&antecedent| match antecedent {
        Antecedent::Lost(var, bits) => is_true(Literal::Within(var, !bits), row, domains),
        Antecedent::Entry(_, literal) => is_true(literal, row, domains),
    })
}

/// Opens a level with a few random decisions.
pub(super) fn decide(store: &mut SearchStore, variables: usize, rng: &mut Rng) {
    store.push_level();
    // Several changes at once reach states that propagation would have prevented.
    store.set_cause(Cause::Decision);
    for _ in 0..=rng.below(3) {
        let var = fit(rng.below(variables));
        let value = store.values(var).nth(rng.below(fit(store.size(var)))).unwrap();
        let kinds = [Literal::AtLeast, Literal::AtMost, Literal::Is, Literal::IsNot];
        let literal = kinds[rng.below(if store.is_interval(var) { 3 } else { 4 })];
        if !store.is_fixed(var) {
            store.impose(literal(var, value)).unwrap();
        }
    }
}

/// Makes random decisions until the user's variables are fixed, and tells whether one failed.
fn dive(engine: &mut Engine, network: &Network, variables: usize, rng: &mut Rng) -> bool {
    while (0..variables).any(|var| !engine.store.is_fixed(fit(var))) {
        decide(&mut engine.store, variables, rng);
        if engine.propagate(network).is_err() {
            return true;
        }
    }
    false
}

pub(super) fn check_dives(model: &Model, seed: u64) {
    let (solver, solutions, mut rng) = (model.solver(), model.brute_force(), Rng::new(seed));
    let (network, variables) = (solver.network(), model.domains.len());
    let mut engine = Engine::new(network);
    for _ in 0..if network.contradictory { 0 } else { 8 } {
        engine.reset(network, &Limits::default());
        engine.start_learning(network, 0);
        engine.store.may_save_effort = rng.below(2) == 0;
        if engine.propagate(network).is_err() {
            return assert!(solutions.is_empty());
        }
        let failed = dive(&mut engine, network, variables, &mut rng);
        let past = engine.past(network).unwrap();
        let check = |reason: &[Antecedent], effect: Option<Literal>| {
            let mut mentioned = reason.iter().map(|it| it.var()).chain(effect.map(Literal::var));
            if mentioned.all(|var| (var as usize) < variables) {
                for row in solutions.iter().filter(|row| obeys(reason, row, past.domains)) {
                    let follows = effect.is_some_and(|effect| is_true(effect, row, past.domains));
                    assert!(follows, "{reason:?} does not imply {effect:?}, as {row:?} shows");
                }
            }
        };
        for (index, entry) in (0..).zip(&past.journal.entries) {
            // A reason must also serve for any weaker literal, which is what analysis asks for.
            let weaker = match entry.literal {
                Literal::Within(var, _) => Literal::Within(var, !entry.removed),
                Literal::AtLeast(var, _) => Literal::AtLeast(var, entry.removed.cast_signed() + 1),
                Literal::AtMost(var, _) => Literal::AtMost(var, entry.removed.cast_signed() - 1),
                other => other,
            };
            for wanted in
                [entry.literal, weaker].into_iter().filter(|_| entry.cause != Cause::Decision)
            {
                let mut reason = Vec::new();
                past.before(index).explain_entry(wanted, &mut reason);
                let is_earlier = |it: &Antecedent| match *it {
                    Antecedent::Lost(var, bits) => past.last_removal(var, bits) < Some(index),
                    Antecedent::Entry(earlier, _) => earlier < index,
                };
                assert!(reason.iter().all(is_earlier), "{reason:?} comes after {entry:?}");
                check(&reason, Some(wanted));
            }
        }
        if failed {
            let mut reason = Vec::new();
            past.explain_failure(&mut reason);
            check(&reason, None);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8 * super::config().cases, ..super::config() })]

    #[test]
    fn each_stated_reason_implies_its_change(
        model in prop_oneof![3 => lone_constraint(), 1 => plain_sum(), 1 => crowded_all_different(), 4 => busy_global(), 2 => small_model()], seed: u64,
    ) {
        check_dives(&unranked(model), seed);
    }

    #[test]
    fn a_violation_is_zero_exactly_for_a_solution(model in prop_oneof![lone_constraint(), busy_global()]) {
        let model = unranked(model);
        let solver = model.solver();
        let rows = Model { specs: Vec::new(), ..model.clone() }.brute_force();
        let stated = &solver.network().stated.model;
        for rule in stated.constraints.iter() {
            for row in rows.iter().step_by(rows.len() / 50 + 1) {
                let hidden = stated.declared.domains[row.len()..].iter().map(|domain| domain.nth(0));
                let row: Vec<_> = row.iter().copied().chain(hidden).collect();
                prop_assert_eq!(rule.violation(&row) == 0, rule.holds(&row), "{:?}", row);
            }
        }
    }
}
