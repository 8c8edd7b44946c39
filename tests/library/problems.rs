//! Problems that several tests share.

use arcwise::{Constraints, Domain, Solver, Var, Variables};

pub(crate) type Integers = Variables<i64>;

/// A Sudoku with one solution, on which the textbook's counts are known.
pub(crate) const TEXTBOOK_PUZZLE: &str =
    "306508400520000000087000031003010080900863005050090600130000250000000074005206300";

/// A problem with a variable for each domain, and those variables.
pub(crate) fn problem<const N: usize>(
    domains: [impl Into<Domain<i64>>; N],
    post: impl Fn(&mut Constraints<Integers>, [Var; N]),
) -> (Solver<Integers>, [Var; N]) {
    let mut variables = Variables::new();
    let handles = domains.map(|domain| variables.add(domain));
    (Solver::with_constraints(&variables, |rules| post(rules, handles)).unwrap(), handles)
}

/// A problem with `count` variables in `0..values`.
pub(crate) fn uniform(
    count: usize,
    values: i64,
    post: impl Fn(&mut Constraints<Integers>, &[Var]),
) -> Solver<Integers> {
    let mut variables = Variables::new();
    let handles = variables.add_many(count, 0..values);
    Solver::with_constraints(&variables, |rules| post(rules, &handles)).unwrap()
}

pub(crate) fn post_queens(rules: &mut Constraints<Integers>, rows: &[Var]) {
    rules.all_different(rows);
    rules.all_different_offset(rows.iter().zip(0..));
    rules.all_different_offset(rows.iter().zip((0..).map(|column| -column)));
}

pub(crate) fn queens(side: usize) -> Solver<Integers> {
    uniform(side, side as i64, post_queens)
}

pub(crate) fn are_peaceful(rows: &[i64]) -> bool {
    let attack = |a: usize, b: usize| [0, (a - b) as u64].contains(&rows[a].abs_diff(rows[b]));
    (0..rows.len()).all(|a| (0..a).all(|b| !attack(a, b)))
}

/// One pigeon too many, stated in pairs, so that only a long search can refute it.
pub(crate) fn pigeons(holes: usize) -> Solver<Integers> {
    uniform(holes + 1, holes as i64, |rules, pigeons| {
        for (index, a) in pigeons.iter().enumerate() {
            for b in &pigeons[..index] {
                rules.not_equal(a, b);
            }
        }
    })
}

/// `x < y < x` over a range so wide that the bounds would creep for hours.
pub(crate) fn creeping_bounds() -> Solver<Integers> {
    uniform(2, 1_000_000_000_001, |rules, pair| {
        rules.less(pair[0], pair[1]);
        rules.less(pair[1], pair[0]);
    })
}
