//! The global constraints where brute force cannot follow: bad arguments, huge ranges, large
//! scopes, and the pruning that is promised short of a consistency.

use std::ops::RangeInclusive;

use arcwise::{
    Constraints, Domain, ModelError, ModelErrorKind, Posts, Solver, Strength, Var, Variables, sum,
};

type Compiled = Result<Solver<Variables<i64>>, ModelError>;

const ANY: RangeInclusive<i64> = i64::MIN..=i64::MAX;

fn model<R: Posts>(
    domains: impl IntoIterator<Item: Into<Domain<i64>>>,
    post: impl Fn(&mut Constraints<Variables<i64>>, &[Var]) -> R,
) -> Compiled {
    let mut variables = Variables::new();
    let vars: Vec<_> = domains.into_iter().map(|domain| variables.add(domain)).collect();
    Solver::with_constraints(&variables, |rules| post(rules, &vars))
}

/// Sorted. The node limit turns an enumeration of a huge range into a failure.
fn solutions(compiled: Compiled) -> Vec<Vec<i64>> {
    let solver = compiled.unwrap();
    let mut found = solver.search().node_limit(100_000).solutions().unwrap();
    let mut rows: Vec<_> = found.by_ref().map(|solution| solution.values().to_vec()).collect();
    assert_eq!(found.progress().exact(), Some(rows.len() as u64));
    rows.sort_unstable();
    rows
}

/// The bounds that propagation alone leaves, or none if it fails.
fn bounds(compiled: Compiled) -> Vec<RangeInclusive<i64>> {
    let solver = compiled.unwrap();
    let left = solver.search().propagate().unwrap().remaining();
    left.map_or(Vec::new(), |left| {
        solver
            .variables()
            .iter()
            .map(|var| left.min(var).unwrap()..=left.max(var).unwrap())
            .collect()
    })
}

fn refusal<R: Posts>(post: impl Fn(&mut Constraints<Variables<i64>>, &[Var]) -> R) -> String {
    let error = model([0..=1, 0..=1], post).unwrap_err();
    assert_eq!(error.kind(), ModelErrorKind::InvalidArgument);
    error.to_string()
}

#[test]
fn a_bad_argument_is_an_error_that_names_it() {
    assert_eq!(
        refusal(|r, x| r.table(x, [vec![0, 1], vec![1]])),
        "constraint 1 (table): the row at index 1 has length 1, not 2"
    );
    assert_eq!(
        refusal(|r, x| r.forbidden_table(x, [[0, 1, 1]])),
        "constraint 1 (forbidden_table): the row at index 0 has length 3, not 2"
    );
    assert_eq!(
        refusal(|r, x| r.lex_less(x, [x[0]])),
        "constraint 1 (lex_less): the sequences have different lengths, 2 and 1"
    );
    assert_eq!(
        refusal(|r, x| r.no_overlap([(x[0], 1), (x[1], -2)])),
        "constraint 1 (no_overlap): the duration of Var(1) is negative: -2"
    );
    assert_eq!(
        refusal(|r, x| r.cumulative([(x[0], 1, -1)], 1)),
        "constraint 1 (cumulative): the demand of Var(0) is negative: -1"
    );
    assert_eq!(
        refusal(|r, x| r.cumulative([(x[0], 1, 1)], -1)),
        "constraint 1 (cumulative): the capacity is negative: -1"
    );
}

#[test]
fn a_table_may_name_a_variable_twice() {
    let rows = [[1, 2, 1], [2, 1, 1], [3, 3, 2]];
    assert_eq!(
        solutions(model([1..=3, 1..=2], |r, x| r.table([x[0], x[0], x[1]], rows))),
        [[3, 2]]
    );
}

#[test]
fn an_empty_table_allows_nothing_or_forbids_nothing() {
    let rows: [[i64; 2]; 0] = [];
    assert_eq!(solutions(model([0..=1, 0..=1], |r, x| r.table(x, rows))).len(), 0);
    assert_eq!(solutions(model([0..=1, 0..=1], |r, x| r.forbidden_table(x, rows))).len(), 4);
}

#[test]
fn an_index_out_of_range_is_pruned() {
    let found = solutions(model([-2..=5, 0..=9], |r, x| r.element([4, 7, 4], x[0], x[1])));
    assert_eq!(found, [[0, 4], [1, 7], [2, 4]]);
}

#[test]
fn a_value_that_no_variable_has_matches_nothing() {
    let mut variables = Variables::new();
    let x = variables.add_many(2, ["b", "d"]);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.table(&x, [["a", "b"], ["b", "d"], ["d", "d"], ["b", "c"]]);
        rules.global_cardinality(&x, [("a", 0..=0), ("c", 0..=2), ("d", 1..=1)]);
        rules.regular(&x, 0, [(0, "b", 1), (0, "e", 1), (1, "d", 2)], [2, 9]);
    });
    assert_eq!(solver.unwrap().search().count().unwrap().exact(), Some(1));
}

#[test]
fn lookups_cover_the_whole_of_i64() {
    let (min, max) = (i64::MIN, i64::MAX);
    let rows = [[min, max], [0, 0], [max, min]];
    assert_eq!(solutions(model([ANY, ANY], |r, x| r.table(x, rows))), rows);
    let found = solutions(model([ANY, ANY], |r, x| r.element([max, min, 5], x[0], x[1])));
    assert_eq!(found, [[0, max], [1, min], [2, 5]]);
    let domains = [min..=min, max..=max, ANY, ANY];
    let found = solutions(model(domains, |r, x| r.element_of(&x[..2], x[2], x[3])));
    assert_eq!(found, [[min, max, 0, min], [min, max, 1, max]]);
    let moves = [(0, min, 1), (1, max, 0), (1, 7, 0)];
    let found = solutions(model([ANY, ANY], |r, x| r.regular(x, 0, moves, [0])));
    assert_eq!(found, [[min, 7], [min, max]]);
    assert_eq!(solutions(model([ANY; 4], |r, x| r.circuit(x))).len(), 6);
    let ends = [[min, 0], [max, 0], [max - 1, 0]];
    assert_eq!(
        bounds(model([ANY, 0..=0], |r, x| r.forbidden_table(x, ends)))[0],
        min + 1..=max - 2
    );
}

#[test]
fn arithmetic_covers_the_whole_of_i64() {
    let (min, max) = (i64::MIN, i64::MAX);
    let product = |domains| model(domains, |r, x| r.product(x[0], x[1], x[2]));
    assert_eq!(solutions(product([ANY, ANY, 6..=6])).len(), 8);
    assert_eq!(solutions(product([ANY, -1..=1, min..=min])), [[min, 1, min]]);
    let square = model([ANY, ANY], |r, x| r.product(x[0], x[0], x[1]));
    assert_eq!(bounds(square), [-max.isqrt()..=max.isqrt(), 0..=max.isqrt().pow(2)]);
    assert_eq!(bounds(model([ANY, ANY], |r, x| r.abs(x[0], x[1]))), [-max..=max, 0..=max]);
    let found = solutions(model([ANY, ANY, min..=min], |r, x| r.max(&x[..2], x[2])));
    assert_eq!(found, [[min; 3]]);
    let found = solutions(model([ANY, ANY, max..=max], |r, x| r.min(&x[..2], x[2])));
    assert_eq!(found, [[max; 3]]);
}

#[test]
fn counts_and_orders_cover_the_whole_of_i64() {
    let (min, max) = (i64::MIN, i64::MAX);
    assert_eq!(solutions(model([ANY, ANY], |r, x| r.count(x, max, 2..))), [[max; 2]]);
    assert_eq!(bounds(model([ANY; 3], |r, x| r.count_equals(&x[..2], 0, x[2])))[2], 0..=2);
    let quotas = [(min, 1..), (max, 1..)];
    let found = solutions(model([ANY, ANY], |r, x| r.global_cardinality(x, quotas.clone())));
    assert_eq!(found, [[min, max], [max, min]]);
    let lex = model([ANY, max..=max, ANY, ANY], |r, x| r.lex_less(&x[..2], &x[2..]));
    assert_eq!(bounds(lex), [min..=max - 1, max..=max, min + 1..=max, ANY]);
    for strength in [Strength::Bounds, Strength::Matching] {
        let domains = [min..=min + 1, min..=min + 1, max - 1..=max, max - 1..=max, ANY];
        let left = bounds(model(domains, |r, x| r.all_different(x).strength(strength)));
        assert_eq!(left[4], min + 2..=max - 2);
    }
}

#[test]
fn tasks_may_be_as_long_as_i64_allows() {
    let (min, max) = (i64::MIN, i64::MAX);
    let found = solutions(model([ANY; 3], |r, x| r.no_overlap(x.iter().map(|x| (x, max)))));
    assert_eq!(found.len(), 6 * 4);
    let domains = [min..=min, min..=min, ANY];
    let tasks = model(domains, |r, x| r.cumulative(x.iter().map(|x| (x, max, max / 2)), max));
    assert_eq!(bounds(tasks)[2], -1..=max);
    assert_eq!(bounds(model([ANY], |r, x| r.no_overlap([(x[0], 1), (x[0], 1)]))), []);
    assert_eq!(bounds(model([ANY], |r, x| r.cumulative([(x[0], 1, 3)], 2))), []);
}

#[test]
fn arithmetic_on_wide_ranges_narrows_at_once() {
    let abs = |signed, magnitude| bounds(model([signed, magnitude], |r, x| r.abs(x[0], x[1])));
    assert_eq!(abs(-50..=90_000, 100..=80_000), [100..=80_000, 100..=80_000]);
    assert_eq!(abs(-90_000..=50, 100..=80_000), [-80_000..=-100, 100..=80_000]);
    let product =
        model([-90_000..=90_000, -20..=-10, 1000..=9000], |r, x| r.product(x[0], x[1], x[2]));
    assert_eq!(bounds(product)[0], -900..=-50);
    let not_less = model([0..=90_000, 500..=99_000], |r, x| r.not(|r| r.less(x[0], x[1])));
    assert_eq!(bounds(not_less), [500..=90_000, 500..=90_000]);
}

#[test]
fn counting_fixes_the_only_variable_with_a_value() {
    let domains = [0..=2, 0..=2, 0..=2, 0..=3];
    let left = bounds(model(domains, |r, x| r.all_different(x).strength(Strength::Counting)));
    assert_eq!(left[3], 3..=3);
}

/// Rows at the same place in different words must not cancel each other out.
#[test]
fn a_table_keeps_values_whose_rows_lie_whole_words_apart() {
    for first_values in [2, 4, 8, 16, 24, 32] {
        let rows = (0..first_values).flat_map(|a| (0..64).map(move |n| vec![a, n / 8, n % 8]));
        let rows: Vec<_> = rows.collect();
        let domains = [0..first_values, 0..8, 0..8];
        assert_eq!(solutions(model(domains, |r, x| r.table(x, &rows))), rows);
    }
}

#[test]
fn no_overlap_sees_more_than_pairs() {
    let tasks = |windows: [RangeInclusive<i64>; 3], durations: [i64; 3]| {
        bounds(model(windows, |r, x| r.no_overlap(x.iter().zip(durations))))
    };
    assert_eq!(tasks([0..=3, 0..=3, 0..=3], [2, 2, 2]), [], "overload");
    assert_eq!(tasks([1..=6, 1..=6, 0..=30], [4, 4, 3])[2], 9..=30, "edge finding");
    assert_eq!(tasks([0..=14, 1..=17, 14..=30], [11, 10, 5])[2], 21..=30, "detectable precedence");
}

#[test]
fn cumulative_fits_tasks_around_what_is_sure() {
    let tasks = model([2..=4, 1..=20, -9..=6], |r, x| {
        r.cumulative([(x[0], 6, 3), (x[1], 4, 2), (x[2], 3, 2)], 4);
    });
    assert_eq!(bounds(tasks), [2..=4, 8..=20, -9..=1]);
}

#[test]
fn a_circuit_must_stay_open_and_connected() {
    let chain = model([1..=1, 0..=3, 0..=3, 0..=3], |r, x| r.circuit(x));
    assert_eq!(bounds(chain)[1], 2..=3);
    let islands = [0..=2, 0..=2, 0..=2, 3..=5, 3..=5, 3..=5];
    assert_eq!(bounds(model(islands, |r, x| r.circuit(x))), []);
}

#[test]
fn hall_sets_may_be_larger_than_a_word() {
    for strength in [Strength::Bounds, Strength::Matching] {
        let domains = std::iter::repeat_n(0..=199, 200).chain([5..=300]);
        let left = bounds(model(domains, |r, x| r.all_different(x).strength(strength)));
        assert_eq!((&left[0], &left[200]), (&(0..=199), &(200..=300)));
    }
}

#[test]
fn a_table_of_any_length_has_just_its_rows_as_solutions() {
    // The columns share one word, need two, and include one that is too wide for any.
    for [a, b, c] in [[20, 20, 20], [50, 40, 4], [100, 10, 8]] {
        for length in [100, 200, 500, 1000, 1500, 5000] {
            let row = |number: i64| vec![number / (b * c), number / c % b, number % c];
            let is_listed = |number: &i64| number * 2741 % 8000 < length;
            let listed: Vec<_> = (0..8000).filter(is_listed).map(row).collect();
            let others: Vec<_> = (0..8000).filter(|number| !is_listed(number)).map(row).collect();
            let domains = || [0..a, 0..b, 0..c];
            assert_eq!(solutions(model(domains(), |r, x| r.table(x, &listed))), listed);
            assert_eq!(solutions(model(domains(), |r, x| r.forbidden_table(x, &listed))), others);
        }
    }
}

#[test]
fn one_machine_runs_the_shortest_task_first() {
    let durations = [5, 3, 8, 1, 4, 2, 6];
    for (learning, as_cumulative) in [(false, false), (false, true), (true, false), (true, true)] {
        let solver = model([const { 0..=100 }; 7], |r, x| {
            let tasks = x.iter().zip(durations);
            if as_cumulative {
                r.cumulative(tasks.map(|(start, duration)| (start, duration, 2)), 3);
            } else {
                r.no_overlap(tasks);
            }
        });
        let solver = solver.unwrap();
        let optimum = solver.search().learning(learning).minimize(sum(solver.variables())).unwrap();
        assert_eq!(optimum.best().unwrap().0.values(), [10, 3, 21, 0, 6, 1, 15]);
    }
}

#[test]
fn the_last_three_terms_of_a_sum_see_holes() {
    let domains = [vec![1, 5, 9], vec![2, 6], vec![3, 4, 9, 11, 14], vec![7]];
    let left =
        bounds(model(domains, |rules, x| rules.linear((x[0] + x[1] + x[3]).equals(x[2] + 7))));
    assert_eq!(left, [1..=9, 2..=6, 3..=11, 7..=7]);
}
