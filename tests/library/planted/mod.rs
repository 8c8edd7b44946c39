//! Random models of hundreds to thousands of variables around a planted solution.
//!
//! The harness inside the crate shrinks the engine's thresholds so that brute force can follow. This
//! one leaves them as they are. `PROPTEST_CASES` raises the number of models and their size, and
//! `PROPTEST_RNG_SEED` varies them.

mod kinds;
mod model;
mod numeric;

use arcwise::{Expr, Optimum, Outcome, Solver, Var};
use fastrand::Rng;

use self::model::Model;
use crate::modes::{Mode, rows};
use crate::problems::Integers;

/// Brute force tries up to three values for each of so many variables.
const ENUMERATED: usize = 7;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

/// The planted values of all variables but the free ones.
fn givens(model: &Model, free: &[usize]) -> Vec<(Var, i64)> {
    let kept = (0..model.planted.len()).filter(|var| !free.contains(var));
    kept.map(|var| (model.handles[var], model.planted[var])).collect()
}

fn brute_force(model: &Model, free: &[usize]) -> Vec<Vec<i64>> {
    let mut found = vec![model.planted.clone()];
    for &var in free {
        let with = |row: &Vec<i64>, &value| [&row[..var], &[value], &row[var + 1..]].concat();
        let options = &model.options[&var];
        found = found.iter().flat_map(|row| options.iter().map(move |v| with(row, v))).collect();
    }
    let concerned = model.rules.iter().filter(|rule| rule.scope.iter().any(|v| free.contains(v)));
    concerned.for_each(|rule| found.retain(|row| (rule.holds)(row)));
    found.sort();
    found
}

/// Every mode lists just what brute force finds. Returns how many that is.
fn check_enumeration(model: &Model, solver: &Solver<Integers>, free: &[usize]) -> usize {
    let (expected, givens) = (brute_force(model, free), givens(model, free));
    assert!(expected.contains(&model.planted));
    for mode in Mode::propagating() {
        let found = rows(mode.search(solver).givens(givens.clone()));
        assert!(found == expected, "{mode:?}: {} solutions, not {}", found.len(), expected.len());
    }
    expected.len()
}

/// No mode proves more than another finds. Returns how many proved their optimum.
fn check_optimization(model: &Model, solver: &Solver<Integers>, rng: &mut Rng) -> usize {
    let free: Vec<_> = model.options.keys().copied().collect();
    let weights: Vec<_> = free.iter().map(|&var| (var, rng.i64(-9..10))).collect();
    let cost = |row: &[i64]| weights.iter().map(|&(var, weight)| weight * row[var]).sum::<i64>();
    let objective: Expr<Var> = weights.iter().map(|&(var, w)| w * model.handles[var]).sum();
    let (mut least, mut proved) = (cost(&model.planted), Vec::new());
    for mode in Mode::propagating() {
        let mut search = mode.search(solver).givens(givens(model, &free)).node_limit(400);
        let optimum = search.minimize(objective.clone()).unwrap();
        assert!(!matches!(optimum, Optimum::Unsolvable), "{mode:?} misses the planted solution");
        let is_proved = optimum.is_proved();
        if let Some((solution, value)) = optimum.best() {
            model.assert_holds(solution.values(), mode);
            assert_eq!(value, cost(solution.values()), "{mode:?}");
            least = least.min(value);
            proved.extend(is_proved.then_some((mode, value)));
        }
    }
    assert!(proved.iter().all(|&(_, value)| value == least), "{proved:?}, but {least} is possible");
    proved.len()
}

/// With many variables free, no mode finds a wrong solution or none.
fn check_search(model: &Model, solver: &Solver<Integers>, rng: &mut Rng) {
    let free = rng.choose_multiple(0..model.planted.len(), model.planted.len() / 4);
    for mode in [Mode::Default, Mode::Plain, Mode::Learning] {
        match mode.search(solver).givens(givens(model, &free)).node_limit(400).solve().unwrap() {
            Outcome::Solved(solution) => model.assert_holds(solution.values(), mode),
            other => assert!(other != Outcome::Unsolvable, "{mode:?} misses the planted solution"),
        }
    }
}

#[test]
fn the_modes_agree_with_the_plain_definitions() {
    let (cases, first) = (setting("PROPTEST_CASES", 256), setting("PROPTEST_RNG_SEED", 1) << 32);
    let (models, mut solutions, mut proofs) = (cases.div_ceil(32), 0, 0);
    for (seed, number) in (first..first + models).zip(0..) {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let size = rng.usize(300..600) * if number % 8 == 7 { 4 + number / 200 } else { 1 };
        let model = Model::random(size, &mut rng);
        model.assert_holds(&model.planted, Mode::Default);
        let solver = model.solver();
        let free = rng.choose_multiple(model.options.keys().copied(), ENUMERATED);
        solutions += check_enumeration(&model, &solver, &free) as u64;
        proofs += check_optimization(&model, &solver, &mut rng) as u64;
        check_search(&model, &solver, &mut rng);
    }
    assert!(solutions > models && proofs > models, "{solutions} solutions, {proofs} proofs");
}
