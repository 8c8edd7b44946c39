//! Large models on which a solver can stall, at any size. The tests and a benchmark share them.

use arcwise::{Solver, Var, Variables, sum};
use fastrand::Rng;

type Compiled = Solver<Variables<i64>>;

/// The versions of a package. The value 0 is the newest, and this one means that it is left out.
pub(crate) const VERSIONS: i64 = 20;

/// Each version of a package needs some later packages within ranges of versions, by named rules.
/// All ranges admit a planted set of versions. The first `chain` packages also pass the newest
/// version down a line, so that pinning its two ends apart is a conflict of `chain - 1` rules.
pub(crate) fn packages(count: usize, needs: usize, chain: usize) -> (Compiled, Vec<Var>) {
    let mut variables = Variables::new();
    let all = variables.add_many(count, 0..=VERSIONS);
    let solver = Solver::with_constraints(&variables, |rules| {
        let mut rng = Rng::with_seed(1);
        let planted: Vec<i64> = (0..count).map(|_| rng.i64(0..VERSIONS)).collect();
        for rule in 0..needs {
            let (package, version) = (rng.usize(..count - 1), rng.i64(0..VERSIONS));
            let other = rng.usize((package + 1).max(chain)..count);
            let (newest, oldest) = (rng.i64(0..=planted[other]), rng.i64(planted[other]..VERSIONS));
            let within = |then: &mut arcwise::Constraints<_>| {
                then.linear(all[other].at_least(newest));
                then.linear(all[other].at_most(oldest));
            };
            rules
                .implies(|when| when.is(all[package], version), within)
                .named(format!("need {rule}"));
        }
        for link in (1..chain).rev() {
            let rule =
                rules.implies(|when| when.is(all[link - 1], 0), |then| then.is(all[link], 0));
            rule.named(format!("link {link}"));
        }
    });
    (solver.unwrap(), all)
}

/// Many bits, then two that fail in input order, then the sum of the many.
pub(crate) fn late_conflict(bits: usize) -> Compiled {
    let mut variables = Variables::new();
    let many = variables.add_many(bits, 0..=1);
    let [p, q] = [(); 2].map(|()| variables.add(0..=1));
    let total = variables.add(0..=i64::try_from(bits).unwrap());
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.linear(sum(&many).equals(total));
        for value in [1, 0] {
            rules.any_of(|either| {
                either.is(p, 1);
                either.is(q, value)
            });
        }
    });
    solver.unwrap()
}

/// Pairs in which `x < y`, and `y < x` unless a flag is set. One free bit is declared first.
pub(crate) fn contradictory_pairs(pairs: usize) -> Compiled {
    let mut variables = Variables::new();
    variables.add(0..=1);
    let triples: Vec<_> =
        (0..pairs).map(|_| [100_000, 100_000, 1].map(|most| variables.add(0..=most))).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        for &[x, y, flag] in &triples {
            rules.less(x, y);
            rules.implies(|when| when.is(flag, 0), |then| then.less(y, x));
        }
    });
    solver.unwrap()
}

/// Random clauses of three bits, each true in the assignment of all ones.
pub(crate) fn clauses(bits: usize, count: usize) -> Compiled {
    let mut variables = Variables::new();
    let all = variables.add_many(bits, 0..=1);
    let solver = Solver::with_constraints(&variables, |rules| {
        let mut rng = Rng::with_seed(1);
        for _ in 0..count {
            rules.any_of(|either| {
                for value in [1, rng.i64(0..2), rng.i64(0..2)] {
                    either.is(all[rng.usize(..bits)], value);
                }
            });
        }
    });
    solver.unwrap()
}

pub(crate) fn magic_square(side: usize) -> Compiled {
    let (mut variables, cells) = (Variables::new(), side * side);
    let all = variables.add_many(cells, 1..=i64::try_from(cells).unwrap());
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.all_different(&all);
        let lines = (0..side).flat_map(|at| [(at * side, 1), (at, side)]);
        for (first, step) in lines.chain([(0, side + 1), (side - 1, side - 1)]) {
            rules.linear(
                sum(all[first..].iter().step_by(step).take(side)).equals(side * (cells + 1) / 2),
            );
        }
    });
    solver.unwrap()
}

pub(crate) fn queens(side: usize) -> Compiled {
    let mut variables = Variables::new();
    let rows = variables.add_many(side, 0..i64::try_from(side).unwrap());
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.all_different(&rows);
        rules.all_different_offset(rows.iter().zip(0..));
        rules.all_different_offset(rows.iter().zip((0..).map(|column| -column)))
    });
    solver.unwrap()
}
