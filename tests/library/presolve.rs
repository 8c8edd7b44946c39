//! Models that are slow as they are written, and quick once they are restated.

use arcwise::{Optimum, Outcome, Solver, Task, Variables, sum};

#[test]
fn remainders_that_disagree_are_refuted_without_search() {
    for (rest, is_solvable) in [(1, false), (2, true)] {
        let mut variables = Variables::new();
        let [p, q] = [(); 2].map(|()| variables.add(1..=1_000_000_000));
        let solver = Solver::with_constraints(&variables, |rules| {
            rules.linear(((p - q) % 14).equals(rest));
            rules.linear((p % 2).equals(0));
            rules.linear((q % 2).equals(0));
        });
        let solver = solver.unwrap();
        let limit = if is_solvable { 1000 } else { 0 };
        match solver.search().node_limit(limit).solve().unwrap() {
            Outcome::Solved(found) => assert!(is_solvable && (found[p] - found[q]) % 14 == rest),
            other => assert!(!is_solvable && matches!(other, Outcome::Unsolvable), "{other:?}"),
        }
    }
}

#[test]
fn one_long_task_does_not_hide_the_energy_of_short_ones() {
    for (long_start, short_start) in [(0, 0), (0, 8), (2, 2)] {
        let mut variables = Variables::new();
        let (early, late) = (variables.add([long_start]), variables.add([short_start]));
        let lengths = variables.add_many(40, 0..=1);
        let solver = Solver::with_constraints(&variables, |rules| {
            let short = lengths.iter().map(|length| Task::new(late, length).demand(1));
            rules.cumulative_within(short.chain([Task::new(early, 9).demand(3)]), 10);
        });
        let best = solver.unwrap().search().node_limit(20_000).maximize(sum(&lengths)).unwrap();
        assert!(matches!(best, Optimum::Proved(_, 7)), "{best:?}");
    }
}

/// A square of four letters by four, whose rows and columns are distinct words.
#[test]
fn records_that_are_joined_by_lookups_are_searched_by_their_fields() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut words: Vec<[u8; 4]> = (0..3000).map(|_| [(); 4].map(|()| rng.u8(0..20))).collect();
    let planted = [(); 4].map(|()| [(); 4].map(|()| rng.u8(0..20)));
    words.extend(planted.into_iter().chain([0, 1, 2, 3].map(|at| planted.map(|row| row[at]))));
    let mut variables = Variables::new();
    let slots = variables.add_many(8, words);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.all_different(&slots);
        for (row, column) in (0..16).map(|cell| (cell / 4, cell % 4)) {
            let across = rules.lookup(slots[row], |word| word[column]);
            let down = rules.lookup(slots[4 + column], |word| word[row]);
            rules.linear(across.equals(down));
        }
    });
    let solver = solver.unwrap();
    let memory = allocation_counter::measure(|| {
        let fill = solver.search().solve().unwrap().solution().unwrap();
        let (rows, columns) = fill.values().split_at(4);
        assert!((0..16).all(|cell| rows[cell / 4][cell % 4] == columns[cell % 4][cell / 4]));
    });
    assert!(memory.bytes_max < 8 << 20, "{memory:?}");
}
