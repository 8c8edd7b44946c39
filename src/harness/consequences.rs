//! Checks what a lone constraint says of the current domains: that it is entailed, or that some
//! inequalities follow from it. A search seldom asks for either on a small model.

use proptest::prelude::*;

use super::generate::lone_constraint;
use super::generate_globals::busy_global;
use super::model::{Model, Row};
use super::reasons::{decide, is_true, unranked};
use crate::engine::{Engine, Limits, Literal, Rng, Rule, Store};

fn check_claims(rule: &dyn Rule, store: &mut Store, rows: &[Row]) {
    let mut inequalities = Vec::new();
    rule.scope().iter().for_each(|&var| rule.inequalities(store, var, &mut inequalities));
    store.retract(0);
    let is_entailed = rule.is_entailed(store);
    let obeys = |premises: &[Literal], row| premises.iter().all(|&it| is_true(it, row, store));
    let cited = &store.journal.as_ref().unwrap().premises;
    for row in rows {
        if !rule.holds(row) {
            assert!(!(is_entailed && obeys(cited, row)), "{cited:?} allow {row:?}");
            continue;
        }
        for inequality in inequalities.iter().filter(|it| obeys(&it.premises, row)) {
            let terms =
                inequality.terms.iter().map(|&(var, by)| by * i128::from(row[var as usize]));
            assert!(terms.sum::<i128>() <= inequality.most, "{row:?} breaks {inequality:?}");
        }
    }
}

fn check(model: &Model, seed: u64) {
    let (solver, mut rng) = (model.solver(), Rng::new(seed));
    let (network, rows) =
        (solver.network(), Model { specs: Vec::new(), ..model.clone() }.brute_force());
    if network.contradictory {
        return;
    }
    let mut engine = Engine::new(network);
    engine.reset(network, &Limits::default());
    engine.start_learning(network, 0);
    for _ in 0..2 * model.domains.len() {
        decide(&mut engine.store, model.domains.len(), &mut rng);
        network.plain_rules().for_each(|rule| check_claims(&*rule, &mut engine.store, &rows));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8 * super::config().cases, ..super::config() })]

    #[test]
    fn entailment_and_inequalities_follow_from_their_premises(
        model in prop_oneof![lone_constraint(), busy_global()], seed: u64,
    ) {
        check(&unranked(model), seed);
    }
}
