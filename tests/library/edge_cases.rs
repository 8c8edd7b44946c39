//! Kinds of model on which constraint solvers are known to have gone wrong.

use arcwise::models::sudoku::Boxes;
use arcwise::models::{Cell, Sudoku};
use arcwise::{
    Annealed, Count, Domain, Optimum, Outcome, Propagation, Solver, Stop, Uniqueness, Variables,
};

use crate::modes::{Mode, assert_solutions, assert_solutions_in, without_hanging};
use crate::problems::{pigeons, problem, queens, uniform};

#[test]
fn a_variable_twice_in_a_scope() {
    let (twice, _) = problem([1..=3, 1..=3], |rules, [x, y]| {
        rules.all_different([x, y, x]);
    });
    assert_solutions(&twice, 0);
    let (closure, _) = problem([1..=3, 1..=2], |rules, [x, y]| {
        rules.predicate([x, x, y], |row| matches!(row, [1, 2, 1] | [2, 1, 1] | [3, 3, 2]));
    });
    assert_eq!(assert_solutions(&closure, 1), [[3, 2]]);
}

#[test]
fn an_empty_scope() {
    let (nothing, _) = problem([0..=2], |rules, _| {
        rules.linear(arcwise::Expr::default().at_least(1));
    });
    assert_solutions(&nothing, 0);
    let (canceled_out, _) = problem([0..=2], |rules, [x]| {
        rules.linear((x - x).equals(1));
    });
    assert_solutions(&canceled_out, 0);
}

#[test]
fn no_variables() {
    assert_eq!(assert_solutions(&uniform(0, 1, |_, _| {}), 1), [[0; 0]]);
}

#[test]
fn an_empty_domain_is_unsolvable_at_once() {
    let (min, max) = (5, 2);
    let (solver, _) = problem([0..=9, min..=max], |_, _| {});
    assert_solutions(&solver, 0);
    for mode in Mode::all() {
        assert_eq!(mode.search(&solver).node_limit(0).solve(), Ok(Outcome::Unsolvable), "{mode:?}");
    }
    assert_eq!(solver.search().anneal(), Ok(Annealed::Stopped(None, Stop::Stuck)));
}

#[test]
fn an_unconstrained_variable() {
    let (free, _) = problem([0..=2, 0..=1], |rules, [x, _]| {
        rules.is_not(x, 1);
    });
    assert_solutions(&free, 4);
}

#[test]
fn a_zero_coefficient() {
    let (zero, _) = problem([0..=2, 0..=3], |rules, [x, y]| {
        rules.linear((0 * x + 2 * y).equals(4));
    });
    assert_solutions(&zero, 3);
}

#[test]
fn negative_values() {
    let (negative, _) = problem([-3..=3, -3..=3], |rules, [x, y]| {
        rules.linear((2 * x - 3 * y).equals(1));
    });
    assert_eq!(assert_solutions(&negative, 2), [[-1, -1], [2, 1]]);
}

#[test]
fn a_sum_prunes_no_solution() {
    let (six, _) = problem([2..=4, 2..=4, 6..=6], |rules, [a, b, c]| {
        rules.linear((a + b).equals(c));
    });
    assert_solutions(&six, 3);
}

#[test]
fn huge_coefficients_do_not_overflow() {
    const HUGE: i64 = 1 << 62;
    // The second pair has no common divisor that would make it small.
    for other in [HUGE, HUGE - 1] {
        let (huge, _) = problem([0..=2, 0..=2], move |rules, [x, y]| {
            rules.linear((HUGE * x + other * y).at_most(0));
        });
        assert_eq!(assert_solutions(&huge, 1), [[0, 0]]);
    }
}

#[test]
fn extreme_values() {
    let ends = vec![i64::MIN, i64::MAX];
    let (extreme, _) = problem([ends.clone(), ends, vec![i64::MIN, 0, i64::MAX]], |rules, all| {
        rules.all_different(all);
    });
    assert_solutions(&extreme, 2);
}

#[test]
fn a_sparse_domain() {
    let (sparse, _) = problem([[0, 1_000_000_000_000]; 2], |rules, [x, y]| {
        rules.not_equal_offset(x, y, 0);
    });
    assert_solutions(&sparse, 2);
}

#[test]
fn a_wide_domain() {
    const BILLION: i64 = 1_000_000_000;
    without_hanging(|| {
        let (wide, _) = problem([0..=BILLION, 0..=BILLION], |rules, [x, y]| {
            rules.linear((x + y).equals(BILLION));
            rules.linear((x - y).equals(BILLION - 2));
        });
        assert_eq!(assert_solutions_in(Mode::propagating(), &wide, 1), [[BILLION - 1, 1]]);
    });
}

#[test]
fn helper_variables_repeat_no_solution() {
    let (conditional, _) = problem([0..=1, 0..=2, 0..=2], |rules, [b, x, y]| {
        rules.implies(|when| _ = when.is(b, 1), |then| _ = then.linear((x + y).equals(3)));
    });
    assert_solutions(&conditional, 11);
}

#[test]
fn reifying_what_always_holds() {
    let (reified, _) = problem([0..=3, 0..=1], |rules, [x, b]| {
        rules.reify(b, |rules| _ = rules.linear((2 * x).differs_from(3)));
    });
    assert_eq!(assert_solutions(&reified, 4), [[0, 1], [1, 1], [2, 1], [3, 1]]);
}

#[test]
fn backtracking_restores_everything() {
    let cycle = uniform(5, 3, |rules, vertices| {
        for index in 0..5 {
            rules.not_equal(vertices[index], vertices[(index + 1) % 5]);
        }
    });
    assert_solutions(&cycle, 30);
}

#[test]
fn restarts_while_enumerating_lose_and_repeat_nothing() {
    assert_solutions(&queens(6), 4);
    // The restart interval is not a setting, so it takes a larger board to reach it.
    let solver = queens(10);
    for learning in [false, true] {
        let mut search = solver.search().learning(learning).restarts(true);
        assert_eq!(search.count(), Ok(Count::Exact(724)));
    }
    let solver = pigeons(7);
    let mut search = solver.search().learning(false).restarts(true);
    assert_eq!(search.count(), Ok(Count::Exact(0)));
    assert!(search.statistics().restarts > 0);
}

#[test]
fn a_solver_is_reusable_after_optimizing() {
    let (solver, [x]) = problem([2..=6], |_, _| {});
    for mode in Mode::all() {
        let mut search = mode.search(&solver);
        assert!(matches!(search.maximize(x), Ok(Optimum::Proved(_, 6))), "{mode:?}");
        assert!(matches!(search.minimize(x), Ok(Optimum::Proved(_, 2))), "{mode:?}");
        assert_eq!(search.count(), Ok(Count::Exact(5)), "{mode:?}");
    }
}

#[test]
fn clashing_givens_are_both_named() {
    let puzzle: Sudoku = "1..1 .... .... ....".parse().unwrap();
    assert_solutions(&Solver::new(&puzzle).unwrap(), 0);
    let solver = Solver::new(&puzzle.blank()).unwrap();
    for mode in Mode::all() {
        let explanation = mode.search(&solver).givens(puzzle.givens()).explain().unwrap();
        let conflict = explanation.conflict().unwrap();
        assert_eq!(conflict.givens(), [(Cell::new(0, 0), 1), (Cell::new(0, 3), 1)], "{mode:?}");
        assert_eq!(conflict.constraints(), ["row 1"], "{mode:?}");
    }
}

#[test]
fn a_puzzle_that_is_not_unique() {
    let puzzle: Sudoku = "..34 3412 ..43 4321".parse().unwrap();
    assert_solutions(&Solver::new(&puzzle).unwrap(), 2);
    let solver = Solver::new(&puzzle).unwrap();
    for mode in Mode::all() {
        let uniqueness = mode.search(&solver).uniqueness().unwrap();
        assert!(matches!(uniqueness, Uniqueness::Multiple(a, b) if a != b), "{mode:?}");
    }
}

#[test]
fn blank_grids() {
    let blank = Sudoku::new(4).unwrap();
    assert_solutions(&Solver::new(&blank).unwrap(), 288);
    assert_solutions(&Solver::new(&blank.with_boxes(Boxes::None).unwrap()).unwrap(), 576);
}

#[test]
fn a_given_outside_the_domain() {
    for domain in [Domain::from(1..=3), Domain::from([1, 2, 3])] {
        let mut variables = Variables::new();
        let x = variables.add(domain);
        let solver = Solver::new(&variables).unwrap();
        for mode in Mode::all() {
            let mut search = mode.search(&solver).given(x, 7);
            assert_eq!(search.solve(), Ok(Outcome::Unsolvable), "{mode:?}");
            assert_eq!(search.count(), Ok(Count::Exact(0)), "{mode:?}");
            assert_eq!(search.explain().unwrap().conflict().unwrap().givens(), [(x, 7)]);
        }
        let mut search = solver.search().given(x, 7);
        assert!(matches!(search.propagate(), Ok(Propagation::Unsolvable)));
        assert_eq!(search.anneal(), Ok(Annealed::Stopped(None, Stop::Stuck)));
    }
}
