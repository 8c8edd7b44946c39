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

/// Three long domains of strings, under closures that each join two of them.
#[test]
fn closures_on_long_domains_have_their_solutions_and_copy_few_values() {
    let words: Vec<String> = (100..300).map(|number| number.to_string()).collect();
    let follows = |a: &String, b: &String| a[1..] == b[..2];
    let mut variables = Variables::new();
    let chain = variables.add_many(3, words.clone());
    let solver = Solver::with_constraints(&variables, |rules| {
        for pair in chain.windows(2) {
            rules.predicate(pair, move |two| follows(&two[0], &two[1]));
        }
    });
    let solver = solver.unwrap();
    let chains_through = |middle| {
        let before = words.iter().filter(|first| follows(first, middle)).count();
        before * words.iter().filter(|last| follows(middle, last)).count()
    };
    let expected = words.iter().map(chains_through).sum::<usize>() as u64;
    for learning in [false, true] {
        assert_eq!(solver.search().learning(learning).count().unwrap().exact(), Some(expected));
        let first = solver.search().learning(learning).solve().unwrap().solution().unwrap();
        assert!(first.values().windows(2).all(|two| follows(&two[0], &two[1])));
    }
    // Arc consistency tests some 100,000 pairs.
    let memory = allocation_counter::measure(|| assert!(solver.search().propagate().is_ok()));
    assert!(memory.count_total < 10_000, "{memory:?}");
}
