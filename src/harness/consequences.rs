//! Checks what a lone constraint says of the current domains: that it is entailed, or that some
//! inequalities follow from it. A search seldom asks for either on a small model.

use proptest::prelude::*;
use proptest::sample::select;

use super::generate::lone_constraint;
use super::generate_globals::busy_global;
use super::globals::Global;
use super::model::{Model, Row, Values};
use super::reasons::{decide, is_true, unranked};
use super::spec::Spec;
use crate::engine::{Engine, Inequality, Limits, Literal, Rng, SearchStore};
use crate::model::Constraint;
use crate::propagators::Filter;

fn check_claims(
    constraint: &Constraint,
    filter: &dyn Filter,
    store: &mut SearchStore,
    rows: &[Row],
) {
    let mut inequalities = Vec::new();
    filter.scope().iter().for_each(|&var| filter.inequalities(store, var, &mut inequalities));
    let bounds = filter.scope().iter().flat_map(|&var| [(var, false), (var, true)]);
    let alternatives = bounds.map(|bound| filter.alternatives(store, bound));
    let choices: Vec<Vec<_>> = alternatives
        .filter(|choice| !choice.is_empty())
        .chain(inequalities.into_iter().map(|only| vec![only]))
        .collect();
    store.truncate_premises(0);
    let is_entailed = filter.is_entailed(store);
    let obeys = |premises: &[Literal], row| premises.iter().all(|&it| is_true(it, row, store));
    let cited = &store.journal().unwrap().premises;
    for row in rows {
        if !constraint.holds(row) {
            assert!(!(is_entailed && obeys(cited, row)), "{cited:?} allow {row:?}");
            continue;
        }
        for choice in choices.iter().filter(|it| it.iter().all(|it| obeys(&it.premises, row))) {
            let holds = |inequality: &Inequality| {
                let terms = inequality.terms.iter();
                terms.map(|&(var, by)| by * i128::from(row[var as usize])).sum::<i128>()
                    <= inequality.most
            };
            assert!(choice.iter().any(holds), "{row:?} breaks {choice:?}");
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
    let mut builder = network.builder(&Limits::default()).unwrap();
    let stated = network
        .lowered
        .unconditional()
        .filter(|it| it.variables().iter().all(|&var| (var as usize) < model.domains.len()));
    let filters: Vec<_> = stated.map(|it| (it, builder.filter_for(it))).collect();
    let network = &network.extended(builder).unwrap();
    let mut engine = Engine::new(network);
    engine.reset(network, &Limits::default());
    engine.start_learning(network, 0);
    for _ in 0..2 * model.domains.len() {
        decide(&mut engine.store, model.domains.len(), &mut rng);
        for (constraint, filter) in &filters {
            check_claims(constraint, &**filter, &mut engine.store, &rows);
        }
    }
}

/// A choice on domains so small that it is often settled.
fn small_choice() -> impl Strategy<Value = Model> {
    let choices = [
        Global::Min(vec![0, 1], 2),
        Global::Max(vec![0, 1], 2),
        Global::ElementOf(vec![0, 1], 3, 2),
    ];
    select(choices.to_vec()).prop_map(|choice| Model {
        domains: vec![Values::Range(0, 2); 4],
        specs: vec![Spec::Global(choice)],
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8 * super::config().cases, ..super::config() })]

    #[test]
    fn entailment_and_inequalities_follow_from_their_premises(
        model in prop_oneof![4 => lone_constraint(), 4 => busy_global(), 1 => small_choice()], seed: u64,
    ) {
        check(&unranked(model), seed);
    }
}
