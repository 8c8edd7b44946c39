//! Many variables and wide ranges cost no more than they must.

use arcwise::{Count, Optimum};

use crate::modes::{Mode, without_hanging};
use crate::problems::{problem, uniform};

const BILLION: i64 = 1_000_000_000;

#[test]
fn a_deep_search_fits_a_small_stack() {
    without_hanging(|| {
        let solver = uniform(100_000, 2, |_, _| {});
        // A chosen order looks at every variable at each node, which takes too long here.
        let scanning = [Mode::ForwardCheckingWithOrders, Mode::WeightedAndRandom];
        for mode in Mode::all().filter(|mode| !scanning.contains(mode)) {
            let solution = mode.search(&solver).solve().unwrap().solution();
            assert_eq!(solution.map(|found| found.values().len()), Some(100_000), "{mode:?}");
        }
        assert!(solver.search().anneal().unwrap().solution().is_some());
    });
}

#[test]
fn a_large_all_different_compiles_in_little_memory() {
    let permutation = uniform(10_000, 10_000, |rules, all| _ = rules.all_different(all));
    let memory = allocation_counter::measure(|| drop(permutation));
    // A single bit for each pair would be 12 MB.
    assert!(memory.bytes_max < 8 << 20, "{memory:?}");
}

#[test]
fn memory_follows_the_number_of_values_and_not_their_span() {
    let (sparse, _) =
        problem([[0, 1000 * BILLION]; 2], |rules, [x, y]| _ = rules.not_equal_offset(x, y, 0));
    let memory = allocation_counter::measure(|| {
        assert_eq!(sparse.search().count(), Ok(Count::Exact(2)));
    });
    assert!(memory.bytes_max < 1 << 18, "{memory:?}");
}

#[test]
fn optimizing_over_a_wide_range_takes_few_nodes() {
    without_hanging(|| {
        let (solver, [x, y]) = problem([0..=BILLION, 0..=BILLION], |rules, [x, y]| {
            rules.linear((x + y).at_most(BILLION));
            rules.linear((x + 2 * y).at_least(BILLION / 2));
        });
        for mode in Mode::propagating() {
            // From this hint, improving by one at a time would take a billion steps.
            let mut search = mode.search(&solver).hint([(x, 0), (y, BILLION)]).node_limit(100_000);
            let greatest = search.maximize(x).unwrap();
            assert!(matches!(greatest, Optimum::Proved(_, BILLION)), "{mode:?}: {greatest:?}");
            let least = search.minimize(y).unwrap();
            assert!(matches!(least, Optimum::Proved(_, 0)), "{mode:?}: {least:?}");
        }
    });
}
