//! Checks all that the linear relaxation prunes, and each of its reasons, against brute force, along
//! random searches that jump back and lower the cutoff.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::generate::{any_model, crowded_all_different};
use super::generate_globals::busy_global;
use super::globals::Global;
use super::model::{Model, Row, Values};
use super::permutations::Permutation;
use super::spec::{Operator, Spec};
use crate::engine::{Cause, Domains, Engine, Limits, Literal, Rng, Var, fit};
use crate::propagators::Network;
use crate::relaxation::Relaxation;

/// A model whose last variable is the cost, with its solutions.
struct Priced {
    model: Model,
    solutions: Vec<Row>,
}

/// Adds a cost that is a weighted sum or more, unless that can overflow.
fn priced(mut model: Model, mut solutions: Vec<Row>, weights: &[i64]) -> Option<Priced> {
    let (mut least, mut most) = (0_i64, 1_i64);
    for (values, &weight) in model.domains.iter().map(Values::listed).zip(weights) {
        let (a, b) = (values.first()?.checked_mul(weight)?, values.last()?.checked_mul(weight)?);
        (least, most) = (least.checked_add(a.min(b))?, most.checked_add(a.max(b))?);
    }
    let cost = model.domains.len();
    let terms = weights.iter().copied().take(cost).enumerate().chain([(cost, -1)]).collect();
    model.specs.push(Spec::Linear(terms, Operator::LessOrEqual, 0));
    model.domains.push(Values::Range(least, most));
    for (row, more) in solutions.iter_mut().zip([0, 0, 0, 1].into_iter().cycle()) {
        row.push(row.iter().zip(weights).map(|(value, weight)| value * weight).sum::<i64>() + more);
    }
    Some(Priced { model, solutions })
}

/// A solution with a value for each helper too, as domains.
fn completed(engine: &mut Engine, network: &Network, row: &Row) -> Option<Domains> {
    engine.reset(network, &Limits::default());
    (0..).zip(row).for_each(|(var, &value)| engine.store.fix(var, value).unwrap());
    engine.propagate(network).unwrap();
    for var in fit(row.len())..fit(network.initial.len()) {
        let max = engine.store.max(var);
        engine.store.fix(var, max).ok()?;
        engine.propagate(network).ok()?;
    }
    Some(engine.store.clone())
}

fn is_within(solution: &Domains, domains: &Domains) -> bool {
    domains.variables().all(|var| domains.contains(var, solution.min(var)))
}

/// Runs the relaxation once, and tells whether it changed anything, or `None` if it failed.
fn checked_run(
    relaxation: &mut Relaxation,
    engine: &mut Engine,
    wanted: &[Domains],
) -> Option<bool> {
    let before = Domains::clone(&engine.store);
    let first = engine.store.journal().unwrap().entries.len();
    let failed = relaxation.propagate(&mut engine.store).is_err();
    for solution in wanted.iter().filter(|solution| is_within(solution, &before)) {
        assert!(!failed && is_within(solution, &engine.store), "{solution:?} is lost");
    }
    let journal = engine.store.journal().unwrap();
    let changes = journal.entries[first..].iter().map(|entry| (entry.cause, Some(entry.literal)));
    let claims = changes.chain(failed.then_some((journal.cause, journal.refused)));
    for (cause, effect) in claims.filter(|_| engine.store.level() > 0) {
        assert_ne!(cause, Cause::Decision, "{effect:?} has no reason");
        let Cause::Stated { start, end } = cause else { continue };
        let reason = &journal.reasons[start as usize..end as usize];
        for solution in wanted {
            let holds = |&literal: &Literal| solution.entails(literal);
            let follows = !reason.iter().all(holds) || effect.iter().any(holds);
            assert!(follows, "{reason:?} does not imply {effect:?}, as {solution:?} shows");
        }
    }
    (!failed).then(|| engine.has_news())
}

fn random_literal(domains: &Domains, variables: usize, rng: &mut Rng) -> Option<Literal> {
    let open: Vec<Var> = (0..fit(variables)).filter(|&var| !domains.is_fixed(var)).collect();
    let var = *open.get(rng.below(open.len()))?;
    let value = domains.values(var).nth(rng.below(fit(domains.size(var) - 1)))?;
    Some(rng.pick(&[Literal::AtMost(var, value), Literal::AtLeast(var, value + 1)]))
}

/// Returns how often the relaxation pruned or failed above the root.
fn check_search(Priced { model, solutions }: &Priced, seed: u64) -> usize {
    let (solver, rng) = (model.solver(), &mut Rng::new(seed));
    let (network, cost) = (solver.network(), model.domains.len() - 1);
    if network.contradictory {
        return 0;
    }
    let mut engine = Engine::new(network);
    // The cheap solutions are those that a wrong bound would lose.
    let mut rows: Vec<_> = solutions.iter().collect();
    rows.sort_by_key(|row| row[cost]);
    let some = rows.iter().take(150).chain(rows.iter().skip(150).step_by(rows.len() / 150 + 1));
    let mut wanted: Vec<_> = some.filter_map(|row| completed(&mut engine, network, row)).collect();
    engine.reset(network, &Limits::default());
    engine.start_learning(network, 0);
    if engine.propagate(network).is_err() {
        return 0;
    }
    let (lowered, cost) = (&network.lowered, fit(cost));
    let clauses = lowered.clauses.iter().map(|clause| lowered.clauses.spell(clause).collect());
    let relaxation = Relaxation::new(&lowered.enforced, clauses, &mut engine.store, cost);
    let Some(mut relaxation) = relaxation else { return 0 };
    let mut prunings = 0;
    for _ in 0..80 {
        let level = engine.store.level();
        let outcome = engine.propagate(network).ok().and_then(|()| {
            let outcome = checked_run(&mut relaxation, &mut engine, &wanted);
            prunings += usize::from(level > 0 && outcome != Some(false));
            outcome
        });
        let store = &mut engine.store;
        let decision = match outcome {
            Some(true) => continue,
            Some(false) if rng.below(2) == 0 => relaxation.decision(store),
            Some(false) => random_literal(store, cost as usize, rng),
            None => None,
        };
        store.set_cause(Cause::Decision);
        if let Some(decision) = decision {
            assert!(!store.entails(decision) && !store.entails(decision.negated()));
            let value = relaxation.value(store, decision.var());
            assert!(value.is_none_or(|value| store.contains(decision.var(), value)));
            store.push_level();
            // With a cutoff near the optimum, most nodes have something to prune.
            if level == 0
                && let Some(cheap) = wanted.get(rng.below(wanted.len() / 4 + 1))
            {
                let most = cheap.min(cost).max(store.min(cost));
                if decision.var() != cost {
                    store.set_max(cost, most).unwrap();
                }
            }
            store.impose(decision).unwrap();
        } else if level == 0 {
            break;
        } else {
            store.pop_to(rng.below(level));
            let rank = rng.below(wanted.len()) / 3;
            if let Some(most) = wanted.get(rank).map(|solution| solution.min(cost)) {
                if store.level() == 0 {
                    wanted.retain(|solution| solution.min(cost) <= most);
                }
                let least = store.min(cost);
                store.set_max(cost, most.max(least)).unwrap();
            }
        }
    }
    prunings
}

/// Sums with uneven coefficients, some under a flag, and clauses: what rounding and cliques cut.
fn integer_program() -> impl Strategy<Value = Model> {
    const VARIABLES: usize = 7;
    let domain = prop_oneof![5 => Just(Values::Range(0, 1)), 2 => Just(Values::Range(-1, 2)), 1 => Just(Values::Range(0, 6))];
    let sum = || {
        (vec((0..VARIABLES, -6_i64..14), 2..8), 3_i64..25)
            .prop_map(|(terms, most)| Spec::Linear(terms, Operator::LessOrEqual, most))
    };
    let literal = || {
        (0..VARIABLES, 0_i64..3, 0..3).prop_map(|(var, value, kind)| match kind {
            0 => Spec::OneOf(var, vec![value]),
            1 => Spec::IsNot(var, value),
            _ => Spec::Linear(vec![(var, 1)], Operator::LessOrEqual, value),
        })
    };
    let spec = prop_oneof![
        5 => sum(),
        2 => (literal(), sum()).prop_map(|(a, b)| Spec::Implies(a.into(), b.into())),
        3 => vec(literal(), 2..4).prop_map(Spec::AnyOf),
        1 => (0..VARIABLES, literal()).prop_map(|(flag, inner)| Spec::Reify(flag, inner.into())),
        1 => (0..VARIABLES, 0..VARIABLES, -1_i64..2).prop_map(|(a, b, by)| Spec::Linear(vec![(a, 1), (b, -1)], Operator::Equal, by)),
    ];
    (vec(domain, VARIABLES), vec(spec, 2..8)).prop_map(|(domains, specs)| Model { domains, specs })
}

#[test]
fn what_the_relaxation_prunes_follows_from_its_reasons() {
    let models = prop_oneof![2 => any_model(), 3 => busy_global(), 1 => crowded_all_different(), 2 => super::resources::busy(), 6 => integer_program()];
    let config = ProptestConfig { cases: 4 * super::config().cases, ..super::config() };
    let (cases, prunings) = (config.cases as usize, Cell::new(0));
    let check = |(model, weights, seed): (Model, Vec<i64>, u64)| {
        let solutions = model.brute_force();
        if let Some(priced) = priced(model, solutions, &weights) {
            prunings.set(prunings.get() + check_search(&priced, seed));
        }
        Ok(())
    };
    TestRunner::new(config).run(&(models, vec(-9_i64..6, 16), any::<u64>()), check).unwrap();
    assert!(prunings.get() > cases / 8, "only {} prunings", prunings.get());
}

/// The successors along each cycle that goes on from a path, through all the nodes or any of them.
fn cycles(path: &mut Vec<usize>, nodes: usize, may_skip: bool, found: &mut Vec<Row>) {
    if may_skip || path.len() == nodes {
        let mut successors: Row = (0..fit(nodes)).collect();
        let arcs = path.iter().zip(path.iter().cycle().skip(1));
        arcs.for_each(|(&tail, &head)| successors[tail] = fit(head));
        found.push(successors);
    }
    for next in path[0] + 1..nodes {
        if !path.contains(&next) {
            path.push(next);
            cycles(path, nodes, may_skip, found);
            path.pop();
        }
    }
}

/// Two clusters make subtours tempting, and cheap arcs across them blossoms.
fn priced_tour(may_skip: bool, rng: &mut Rng) -> Priced {
    let nodes = 6 + rng.below(2);
    let mut lengths = vec![vec![0; nodes]; nodes];
    for (a, b) in (0..nodes).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        let usual = if a == b {
            20
        } else if a == b + 3 {
            0
        } else if (a < 3) == (b < 3) {
            9
        } else {
            30
        };
        let length: i64 = usual + fit::<i64, _>(rng.below(8));
        (lengths[a][b], lengths[b][a]) = (length, length + rng.pick(&[0, 0, 1]));
    }
    let successors = (0..nodes).collect();
    let circuit = if may_skip {
        Global::Permutation(Permutation::Subcircuit(successors))
    } else {
        Global::Circuit(successors)
    };
    let legs = (0..nodes).map(|node| Global::Element(lengths[node].clone(), node, nodes + node));
    let domains = [Values::List((0..fit(nodes)).collect()), Values::Range(0, 40)];
    let model = Model {
        domains: domains.into_iter().flat_map(|values| vec![values; nodes]).collect(),
        specs: legs.chain([circuit]).map(Spec::Global).collect(),
    };
    let mut rows = Vec::new();
    (0..nodes).for_each(|first| cycles(&mut vec![first], nodes, may_skip, &mut rows));
    for row in &mut rows {
        (0..nodes).for_each(|node| row.push(lengths[node][fit::<usize, _>(row[node])]));
    }
    priced(model, rows, &[vec![0; nodes], vec![1; nodes]].concat()).unwrap()
}

#[test]
fn cuts_for_a_circuit_keep_every_tour() {
    let check = |seed| check_search(&priced_tour(seed % 3 == 0, &mut Rng::new(seed)), seed);
    let cases = super::config().cases / 4;
    let prunings: usize = (0..cases.into()).map(check).sum();
    assert!(prunings > cases as usize, "only {prunings} prunings");
}
