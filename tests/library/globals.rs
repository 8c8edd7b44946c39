//! What the global constraints promise beyond their solutions.

use arcwise::order::{InputOrder, Plain};
use arcwise::{Constraints, Count, ModelErrorKind, Outcome, Solver, Var, Variables};

use crate::modes::{Mode, assert_solutions_in};
use crate::problems::{Integers, problem, uniform};

#[test]
fn many_permutations_may_share_two_members() {
    for others in [255, 270, 1000, 1100] {
        let solver = uniform(2 + others, 3, |rules, all| {
            all[2..].iter().for_each(|&other| _ = rules.all_different([all[0], all[1], other]));
        });
        for mode in Mode::propagating() {
            assert_eq!(mode.search(&solver).count(), Ok(Count::Exact(6)), "{others}, {mode:?}");
        }
    }
}

/// Checks that little search finds a constraint to hold on ten variables with these domains.
#[track_caller]
fn assert_known_to_hold(
    domain: impl Fn(i64) -> Vec<i64>,
    post: impl Fn(&mut Constraints<Integers>, &[Var]),
) {
    let mut variables = Variables::new();
    let flag = variables.add(0..=1);
    let all: Vec<_> = (0..10).map(|var| variables.add(domain(var))).collect();
    let reified = Solver::with_constraints(&variables, |rules| {
        rules.reify(flag, |rules| post(rules, &all));
    });
    let negated =
        Solver::with_constraints(&variables, |rules| _ = rules.not(|rules| post(rules, &all)));
    let (reified, negated) = (reified.unwrap(), negated.unwrap());
    for mode in Mode::propagating() {
        let solution = mode.search(&reified).node_limit(100).solve().unwrap().solution();
        assert_eq!(solution.map(|found| found[flag]), Some(1), "{mode:?}");
        let denied = mode.search(&reified).given(flag, 0);
        for search in [denied, mode.search(&negated)] {
            assert_eq!(search.node_limit(100).solve(), Ok(Outcome::Unsolvable), "{mode:?}");
        }
    }
}

#[test]
fn distinctness_on_disjoint_domains_is_known_to_hold() {
    for (stride, step) in [(10, 1), (1, 10)] {
        let own = |var: i64| Vec::from_iter((0..10).map(|value| var * stride + value * step));
        assert_known_to_hold(own, |rules, all| _ = rules.all_different(all));
        assert_known_to_hold(own, |rules, all| _ = rules.all_different_tuples(all.chunks(2)));
        let or_none = |var| [vec![-1], own(var)].concat();
        assert_known_to_hold(or_none, |rules, all| _ = rules.all_different_except(all, -1));
    }
}

#[test]
fn an_automaton_that_accepts_all_that_remains_is_known_to_hold() {
    // No two nines are next to each other, which only every other variable can take.
    let moves = || (0..9).flat_map(|digit| [(0, digit, 0), (1, digit, 0)]).chain([(0, 9, 1)]);
    let digits = |var| Vec::from_iter(0..9 + var % 2);
    assert_known_to_hold(digits, |rules, all| _ = rules.regular(all, 0, moves(), [0, 1]));
}

#[test]
fn a_settled_choice_is_known_to_hold_whatever_the_rest_is() {
    let two_fixed = |var| Vec::from_iter(if var < 2 { 9..10 } else { 0..10 });
    assert_known_to_hold(two_fixed, |rules, all| _ = rules.max(&all[1..], all[0]));
    let zeros_first = |var| Vec::from_iter(if var < 3 { 0..1 } else { 0..10 });
    assert_known_to_hold(zeros_first, |rules, all| _ = rules.element_of(&all[2..], all[0], all[1]));
}

#[test]
fn too_many_pairs_for_their_values_need_no_search() {
    let solver = uniform(2 * 26, 5, |rules, all| _ = rules.all_different_tuples(all.chunks(2)));
    assert_eq!(solver.search().node_limit(0).solve(), Ok(Outcome::Unsolvable));
}

#[test]
fn lists_of_different_lengths_are_errors() {
    let mut variables = Variables::new();
    let all = variables.add_many(3, 0..3);
    let tuples =
        Solver::with_constraints(&variables, |r| _ = r.all_different_tuples(all.chunks(2)));
    let inverse = Solver::with_constraints(&variables, |r| _ = r.inverse(&all[..1], &all[1..]));
    for (result, cause) in [(tuples, "index 1 has length 1, not 2"), (inverse, "lengths, 1 and 2")]
    {
        let error = result.map(drop).unwrap_err();
        assert_eq!(error.kind(), ModelErrorKind::InvalidArgument);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_tour_visits_the_far_side_of_a_narrow_pass_in_one_go() {
    // Nodes 1 and 2 have no way out but to node 0, and neither have 3 and 4.
    let edges: [&[i64]; 5] = [&[1, 2, 3, 4], &[0, 2], &[0, 1], &[0, 4], &[0, 3]];
    let (solver, _) = problem(edges, |rules, all| _ = rules.circuit(all));
    assert_solutions_in(Mode::all(), &solver, 0);
    assert_eq!(solver.search().node_limit(0).solve(), Ok(Outcome::Unsolvable));
}

#[test]
fn a_table_blames_only_the_columns_that_matter() {
    // Two tables disagree on the parity of three bits, whatever their other columns hold.
    for (free, values) in [(4, 3), (7, 3), (2, 70)] {
        let mut variables = Variables::new();
        let idle = variables.add_many(free, 0..values);
        let bits = variables.add_many(3, 0..2);
        let solver = Solver::with_constraints(&variables, |rules| {
            for parity in [0, 1] {
                let mut rows = vec![Vec::new()];
                for size in idle.iter().map(|_| values).chain([2; 3]) {
                    let longer = |row: &Vec<i64>, value| [row, &[value][..]].concat();
                    rows = rows.iter().flat_map(|r| (0..size).map(move |v| longer(r, v))).collect();
                }
                rows.retain(|row| row[free..].iter().sum::<i64>() % 2 == parity);
                rules.table(idle.iter().chain(&bits), rows);
            }
        });
        let solver = solver.unwrap();
        let search = solver.search().variable_order(InputOrder).value_order(Plain);
        // Blaming the idle variables would take a refutation for each of their 81 or more choices.
        let outcome = search.learning(true).node_limit(60).solve();
        assert_eq!(outcome, Ok(Outcome::Unsolvable), "{free} of {values} values");
    }
}

#[test]
fn equal_tables_are_stored_once() {
    const TILES: i64 = 40;
    let fit = |a: i64, b: i64| (a * 7 + b * 3) % 4 == 0 || a == b;
    let pairs = (0..TILES).flat_map(|a| (0..TILES).map(move |b| [a, b]));
    let rows: Vec<_> = pairs.filter(|&[a, b]| fit(a, b)).collect();
    let uses = 2000;
    let memory = allocation_counter::measure(|| {
        let solver = uniform(uses + 1, TILES, |rules, all| {
            all.windows(2).for_each(|two| _ = rules.table(two, rows.iter().copied()));
        });
        let level = solver.search().solve().unwrap().solution().unwrap();
        assert!(level.values().windows(2).all(|two| fit(two[0], two[1])));
    });
    // The rows alone take 7 KB.
    assert!(memory.bytes_max < 1500 * uses as u64, "{memory:?}");
}

#[test]
fn a_magnitude_keeps_just_the_values_with_a_partner_in_any_kind_of_domain() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        // A word, a longer bitset, and with the outlier a sparse list.
        let mut domain = |least: i64| {
            let (min, span) = (rng.i64(least..60), rng.choice([20, 63, 64, 300]).unwrap());
            let outlier = (rng.u8(..3) == 0).then_some(1 << 40);
            let holey = (min..=min + span).filter(|&value| value == min || rng.bool());
            Vec::from_iter(holey.chain(outlier))
        };
        let (values, sizes) = (domain(-200), domain(-3));
        let mut variables = Variables::new();
        let [signed, magnitude] = [&values, &sizes].map(|domain| variables.add(domain.clone()));
        let solver = Solver::with_constraints(&variables, |rules| _ = rules.abs(signed, magnitude));
        let remaining = solver.unwrap().search().propagate().unwrap().remaining();
        let left = |var| Vec::from_iter(remaining.iter().flat_map(|left| left.values(var)));
        let is_reached = |size: &i64| values.iter().any(|value| value.abs() == *size);
        let has_size = |value: &i64| sizes.contains(&value.abs());
        assert_eq!(left(signed), Vec::from_iter(values.iter().copied().filter(has_size)));
        assert_eq!(left(magnitude), Vec::from_iter(sizes.iter().copied().filter(is_reached)));
    }
}
