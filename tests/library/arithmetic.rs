//! Nonlinear constraints on ranges too wide to cross one value at a time.

use std::ops::RangeInclusive;

use arcwise::{Constraints, Posted, Solver, Var, Variables};

const G: i64 = 1_000_000_000;

type Post = fn(&mut Constraints<Variables<i64>>, Var, Var, Var) -> Posted;

/// The greatest value of the first variable, which must be proved in a few nodes.
fn greatest(ranges: [RangeInclusive<i64>; 3], post: Post) -> Option<i64> {
    let mut variables = Variables::new();
    let [a, b, c] = ranges.map(|range| variables.add(range));
    let solver = Solver::with_constraints(&variables, |rules| post(rules, a, b, c)).unwrap();
    let mut search =
        solver.search().node_limit(20_000).time_limit(std::time::Duration::from_secs(20));
    match search.maximize(a).unwrap() {
        arcwise::Optimum::Proved(_, value) => Some(value),
        arcwise::Optimum::Unsolvable => None,
        other => panic!("no proof: {other:?}"),
    }
}

#[test]
fn bounds_jump_to_the_next_solution() {
    assert_eq!(greatest([-G..=G, 4..=4, -1..=-1], |r, a, b, c| r.remainder(a, b, c)), Some(-1));
    assert_eq!(greatest([-G..=G, 7..=7, 2..=3], |r, a, b, c| r.remainder(a, b, c)), Some(G - 3));
    assert_eq!(greatest([-G..=G, -9..=9, 5..=5], |r, a, b, c| r.quotient(a, b, c)), Some(53));
    assert_eq!(greatest([-G..=G, 3..=G, -G..=G], |r, a, b, c| r.power(a, b, c)), Some(1000));
}

#[test]
fn a_repeated_variable_does_not_creep() {
    assert_eq!(greatest([-G..=G, -G..=G, 0..=0], |r, a, b, _| r.remainder(a, b, b)), None);
    assert_eq!(greatest([-G..=G, 0..=0, 1..=G], |r, a, _, c| r.remainder(a, a, c)), None);
    assert_eq!(greatest([-G..=G, 0..=0, -G..=0], |r, a, _, c| r.quotient(a, a, c)), None);
}
