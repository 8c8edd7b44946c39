//! Checks each learned nogood against the solutions that the search has yet to find.

use std::cell::Cell;
use std::ops::ControlFlow;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::generate::tight_model;
use super::model::{Model, Row};
use super::modes::{EAGER, Mode, Style};
use crate::engine::{Domains, Engine, Limits, Literal, Var};
use crate::search::{Tuning, audit};
use crate::{Expr, Solver, var};

/// A solution, with all the values that the helper variables can take in it.
fn extended(solver: &Solver<Model>, row: &Row) -> Domains {
    Domains::clone(&engine_at(solver, row).store)
}

fn engine_at(solver: &Solver<Model>, row: &Row) -> Engine {
    let mut engine = Engine::new(solver.network());
    engine.reset(solver.network(), &Limits::default());
    (0..).zip(row).for_each(|(var, value)| engine.store.fix(var, solver.code(value)).unwrap());
    engine.propagate(solver.network()).unwrap();
    engine
}

/// Whether the helpers can be as the claim says all at once. Each of two may be false, and not both.
fn helpers_agree(solver: &Solver<Model>, row: &Row, claim: &audit::Claim) -> bool {
    let mut engine = engine_at(solver, row);
    let helpers = row.len()..engine.store.len();
    let mut facts = claim.nogood.iter().filter(|fact| helpers.contains(&(fact.var() as usize)));
    facts.all(|&fact| engine.store.impose(fact).is_ok())
        && engine.propagate(solver.network()).is_ok()
}

/// Whether the claim rules out the solution, for some values of the helpers.
fn forbids(claim: &audit::Claim, solution: &Domains) -> bool {
    (0..crate::engine::fit::<Var, _>(solution.len())).all(|var| {
        solution.values(var).filter(|&value| claim.within.contains(var, value)).any(|value| {
            let mut facts = claim.nogood.iter().filter(|fact| fact.var() == var);
            facts.all(|&fact| match (fact, solution.normalized(Literal::Is(var, value))) {
                (Literal::Within(_, bits), Literal::Within(_, bit)) => bits & bit != 0,
                _ => solution.entails(fact),
            })
        })
    })
}

/// Whether the claim applies at this cost, which is the variable after those of the model. A search
/// with still more variables has rules of its own, and is checked by its answers alone.
fn covers_cost(claim: &audit::Claim, solution: &Domains, cost: i128) -> bool {
    let (var, extra) = (solution.variables().end, claim.within.len() - solution.len());
    let is_true = |cost: i64, literal: Literal| match (
        literal,
        claim.within.normalized(Literal::Is(var, cost)),
    ) {
        (Literal::Within(_, bits), Literal::Within(_, bit)) => bits & bit != 0,
        _ => literal.is_true_of(cost, 0),
    };
    let mut literals = claim.nogood.iter().filter(|literal| literal.var() == var);
    let applies = |cost| claim.within.contains(var, cost) && literals.all(|&it| is_true(cost, it));
    extra == 0 || extra == 1 && i64::try_from(cost).is_ok_and(applies)
}

/// Checks the nogoods learned since the last call, and returns how many there were.
fn audit_against(
    solver: &Solver<Model>,
    wanted: &[(Row, Domains)],
    cost: impl Fn(&Row) -> i128,
) -> usize {
    let claims = audit::take();
    for claim in &claims {
        let lost = wanted.iter().find(|(row, solution)| {
            forbids(claim, solution)
                && covers_cost(claim, solution, cost(row))
                && helpers_agree(solver, row, claim)
        });
        assert!(lost.is_none(), "{:?} rules out {:?}", claim.nogood, lost.map(|(row, _)| row));
    }
    claims.len()
}

fn audit_model(model: &Model, mode: Mode, factors: &[i64]) -> usize {
    let solver = model.solver();
    let all: Vec<_> =
        model.brute_force().into_iter().map(|row| (row.clone(), extended(&solver, &row))).collect();
    audit::take();

    let solved = mode.search(&solver).solve().unwrap().solution();
    assert_eq!(solved.is_some(), !all.is_empty());
    let mut audited = audit_against(&solver, &all, |_| 0);

    let mut unreported = all.clone();
    for solution in mode.search(&solver).solutions().unwrap() {
        audited += audit_against(&solver, &unreported, |_| 0);
        let place = unreported.iter().position(|(row, _)| row == solution.values());
        unreported.swap_remove(place.expect("a solution that is real and new"));
    }
    assert!(unreported.is_empty());

    let cost = |row: &Row| {
        row.iter()
            .zip(factors)
            .map(|(&value, &factor)| i128::from(value) * i128::from(factor))
            .sum::<i128>()
    };
    let objective: Expr<usize> =
        factors.iter().enumerate().map(|(index, &factor)| factor * var(index)).sum();
    let mut cheaper = all;
    audit::take();
    // A probe learns under a bound of its own.
    let search = mode.search(&solver).tuning(Tuning { improvements_per_probe: u64::MAX, ..EAGER });
    let optimum = search
        .on_improvement(|_, best| {
            audited += audit_against(&solver, &cheaper, cost);
            cheaper.retain(|(row, _)| cost(row) < best.into());
            ControlFlow::Continue(())
        })
        .minimize(objective);
    assert!(optimum.is_err() || cheaper.is_empty());
    audited
}

#[test]
fn no_nogood_rules_out_a_wanted_solution() {
    let config = ProptestConfig { cases: 2 * super::config().cases, ..super::config() };
    let (cases, audited) = (config.cases as usize, Cell::new(0));
    let inputs =
        (tight_model(), Mode::any(), prop_oneof![Just(Some(true)), Just(None)], vec(-2_i64..3, 7));
    let result = TestRunner::new(config).run(
        &inputs,
        |(model, Mode(_, variables, values), learning, factors)| {
            let mode = Mode(Style::TwoWay(learning, Some(true)), variables, values);
            audited.set(audited.get() + audit_model(&model, mode, &factors));
            Ok(())
        },
    );
    result.unwrap_or_else(|error| panic!("{error}"));
    assert!(audited.get() > cases, "only {} nogoods were learned", audited.get());
}
