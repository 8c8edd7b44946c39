//! What annealing solves within a number of moves, and how it ends when it does not.

use std::collections::BTreeSet;

use arcwise::models::{Sudoku, SudokuPlus};
use arcwise::{Annealed, Attempt, Constraint, Csp, Search, Solution, Solver, Stop, Var, sum};

use crate::modes::without_hanging;
use crate::problems::{
    Integers, TEXTBOOK_PUZZLE, are_peaceful, creeping_bounds, pigeons, problem, queens, uniform,
};

#[track_caller]
fn assert_solved<C: Csp>(
    solver: &Solver<C>,
    moves: u64,
    is_solution: impl Fn(&Solution<C>) -> bool,
) {
    for seed in 0..3 {
        let mut search = solver.search().seed(seed).node_limit(moves);
        let solution = search.anneal().unwrap().solution();
        assert!(solution.is_some_and(|found| is_solution(&found)), "seed {seed}");
        assert_eq!(search.statistics().solutions, 1);
    }
}

#[track_caller]
fn stopped(search: &mut Search<'_, Integers>) -> (Attempt<Solution<Integers>, Var>, Stop) {
    match search.anneal().unwrap() {
        Annealed::Stopped(Some(best), stop) => (best, stop),
        other => panic!("expected an attempt, and got {other:?}"),
    }
}

#[test]
fn a_thousand_queens() {
    assert_solved(&queens(1000), 100_000, |found| are_peaceful(found.values()));
}

#[test]
fn sudoku_and_sudoku_plus() {
    for puzzle in [TEXTBOOK_PUZZLE.parse().unwrap(), Sudoku::new(16).unwrap()] {
        assert_solved(&Solver::new(&puzzle).unwrap(), 200_000, |found| {
            puzzle.is_solved_by(&puzzle.filled(found).unwrap())
        });
    }
    let puzzle: SudokuPlus =
        format!("5 5\nr g b y p\n{}", "*# *# *# *# *#\n".repeat(5)).parse().unwrap();
    assert_solved(&Solver::new(&puzzle).unwrap(), 500_000, |found| {
        puzzle.is_solved_by(&puzzle.filled(found).unwrap())
    });
}

#[test]
fn a_magic_square() {
    let lines = || {
        let rows = (0..8).map(|row| (8 * row, 1));
        let lines = rows.chain((0..8).map(|column| (column, 8))).chain([(0, 9), (7, 7)]);
        lines.map(|(first, step)| (0..8).map(move |place| first + step * place))
    };
    let square = uniform(64, 64, move |rules, cells| {
        rules.all_different(cells);
        for line in lines() {
            rules.linear(sum(line.map(|cell| cells[cell])).equals(252));
        }
    });
    assert_solved(&square, 2_000_000, |found| {
        let cells = found.values();
        cells.iter().collect::<BTreeSet<_>>().len() == 64
            && lines().all(|line| line.map(|cell| cells[cell]).sum::<i64>() == 252)
    });
}

#[test]
fn closures_alone() {
    let board = uniform(20, 20, |rules, rows| {
        for (a, b) in (0..20).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let attacks = [0, (a - b) as u64];
            rules
                .predicate([rows[a], rows[b]], move |at| !attacks.contains(&at[0].abs_diff(at[1])));
        }
    });
    assert_solved(&board, 100_000, |found| are_peaceful(found.values()));
}

#[test]
fn equations_over_the_widest_ranges() {
    let (wide, _) = problem([(); 4].map(|()| i64::MIN..=i64::MAX), |rules, all @ [a, b, c, d]| {
        rules.all_different(all);
        rules.linear((a + b - c).equals(123_456_789));
        rules.linear((c + d).equals(-5));
    });
    assert_solved(&wide, 100_000, |found| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| i128::from(found.values()[index]));
        (a + b - c, c + d) == (123_456_789, -5)
    });
}

#[test]
fn a_degree_of_violation_leads_the_way() {
    /// One assignment in 10^30 passes, so the test alone would be no guide.
    struct AllSevens;

    impl Constraint<i64> for AllSevens {
        fn holds(&self, values: &[i64]) -> bool {
            self.violation(values) == 0
        }

        fn violation(&self, values: &[i64]) -> u64 {
            values.iter().filter(|&&value| value != 7).count() as u64
        }
    }

    let lock = uniform(30, 10, |rules, digits| _ = rules.custom(digits, AllSevens));
    assert_solved(&lock, 100_000, |found| found.values() == [7; 30]);
}

#[test]
fn the_seed_decides_the_solution_and_givens_hold() {
    let solver = queens(30);
    let anneal = |seed| {
        let annealed =
            solver.search().given(solver.variables()[0], 11).seed(seed).anneal().unwrap();
        annealed.solution().unwrap().values().to_vec()
    };
    let found: BTreeSet<_> = (0..5).map(anneal).collect();
    assert_eq!(found, (0..5).map(anneal).collect());
    assert!(found.len() == 5 && found.iter().all(|rows| rows[0] == 11 && are_peaceful(rows)));
}

#[test]
fn a_hint_is_mended_where_it_is_wrong() {
    let solver = uniform(500, 3, |rules, all| {
        all.windows(2).for_each(|pair| _ = rules.not_equal(pair[0], pair[1]));
    });
    let mut hint: Vec<i64> = (0..500).map(|index| index % 2).collect();
    hint[250] = 1;
    let annealed = solver.search().hint(solver.variables().iter().zip(&hint)).anneal().unwrap();
    let found = annealed.solution().unwrap();
    let changed = found.values().iter().zip(&hint).filter(|(a, b)| a != b).count();
    assert!((1..20).contains(&changed), "{changed}");
}

#[test]
fn a_limit_leaves_the_best_assignment_and_what_it_violates() {
    let solver = pigeons(6);
    let mut search = solver.search().node_limit(20_000);
    let (best, stop) = stopped(&mut search);
    let [violation] = best.violations() else { panic!("one pair is the least: {best:?}") };
    let &[a, b] = violation.variables() else { panic!("it is a pair: {violation:?}") };
    assert_eq!(best.assignment()[a], best.assignment()[b]);
    assert_eq!((stop, violation.name()), (Stop::NodeLimit, None));
    assert_eq!(violation.to_string(), format!("a constraint on [{a:?}, {b:?}]"));
    let statistics = search.statistics();
    assert_eq!((statistics.expanded, statistics.solutions), (20_000, 0));
    assert!(statistics.tried > 0 && statistics.failures > 0 && statistics.restarts > 0);
}

#[test]
fn it_ends_when_what_is_violated_cannot_move() {
    without_hanging(|| {
        let (solver, [a, b, c]) = problem([0..9, 0..9, 0..9], |rules, [a, b, c]| {
            rules.less(a, c).named("can be met");
            rules.all_of(|both| _ = both.not_equal(b, a)).named("a and b differ");
        });
        let (best, stop) = stopped(&mut solver.search().given(a, 7).given(b, 7));
        let [violation] = best.violations() else { panic!("{best:?}") };
        assert_eq!(
            (violation.name(), violation.variables()),
            (Some("a and b differ"), &[a, b][..])
        );
        assert_eq!((best.assignment()[c], stop), (8, Stop::Stuck));
    });
}

#[test]
fn it_ends_without_a_limit_where_propagation_fails() {
    without_hanging(|| {
        let solver = uniform(2, 3, |rules, all| _ = rules.linear(sum(all).equals(9)));
        let (best, stop) = stopped(&mut solver.search());
        assert_eq!((best.assignment().values(), stop), (&[2, 2][..], Stop::Stuck));
    });
}

#[test]
fn creeping_bounds_do_not_hold_it_up() {
    without_hanging(|| {
        let solver = creeping_bounds();
        assert_eq!(stopped(&mut solver.search().node_limit(1000)).1, Stop::NodeLimit);
    });
}

#[test]
fn a_permutation_stays_whole_among_sums_that_would_gain_by_a_clash() {
    let (mut variables, side) = (arcwise::Variables::new(), 12);
    let cells = variables.add_many(side * side, 1..=side * side);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.all_different(&cells);
        for (first, step) in (0..side).flat_map(|line| [(line * side, 1), (line, side)]) {
            let line = cells[first..].iter().step_by(step).take(side);
            rules.linear(arcwise::sum(line).equals(side * (side * side + 1) / 2));
        }
    });
    let solver = solver.unwrap();
    for seed in 0..3 {
        assert!(
            solver.search().seed(seed).node_limit(500_000).anneal().unwrap().solution().is_some()
        );
    }
}
