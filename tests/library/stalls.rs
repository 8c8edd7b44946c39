//! Small models, written the obvious way, on which a solver can stall.

use std::ops::{ControlFlow, RangeInclusive};
use std::time::Duration;

use arcwise::order::InputOrder;
use arcwise::{
    Comparison, Constraints, Count, Csp, Expr, Optimum, Outcome, Posted, Search, Solver, Var,
    Variables, sum,
};

use crate::modes::Mode;
use crate::problems::{Integers, are_peaceful, pigeons, problem, uniform};
use crate::stalling;

const G: i64 = 1_000_000_000;

/// Far more than any of these needs, and far less than a stall takes.
fn briefly<C: Csp>(search: Search<'_, C>) -> Search<'_, C> {
    search.time_limit(Duration::from_secs(60))
}

#[track_caller]
fn solution(search: Search<'_, Integers>) -> Vec<i64> {
    briefly(search).solve().unwrap().solution().expect("it is solvable").values().to_vec()
}

#[track_caller]
fn assert_unsolvable(solver: &Solver<Integers>) {
    for mode in Mode::propagating() {
        assert_eq!(
            briefly(mode.search(solver)).node_limit(1000).count(),
            Ok(Count::Exact(0)),
            "{mode:?}"
        );
    }
}

#[test]
fn a_cycle_is_found_through_an_ordering_that_an_equation_implies() {
    let (solver, _) = problem([0..=G, 1..=G, 0..=G], |rules, [start, length, end]| {
        rules.linear((start + length).equals(end));
        rules.less(start, end);
        rules.less(end, start);
    });
    assert_unsolvable(&solver);
}

#[test]
fn a_cycle_under_a_flag_refutes_the_flag() {
    let (solver, _) = problem([0..=G, 0..=G, 0..=1], |rules, [x, y, flag]| {
        rules.less(y, x);
        rules.implies(|when| when.is(flag, 0), |then| then.less(x, y));
    });
    let memory = allocation_counter::measure(|| {
        for mode in [Mode::Default, Mode::Plain, Mode::Learning] {
            assert_eq!(solution(mode.search(&solver))[2], 1, "{mode:?}");
        }
    });
    assert!(memory.bytes_max < 4 << 20, "{memory:?}");
}

#[test]
fn a_cycle_of_three_flags_blames_them_all() {
    let (solver, [.., f, g, h]) =
        problem([G, G, G, 1, 1, 1].map(|most| 0..=most), |rules, [x, y, z, f, g, h]| {
            for (flag, before, after) in [(f, x, y), (g, y, z), (h, z, x)] {
                rules.implies(|when| when.is(flag, 1), |then| then.less(before, after));
            }
        });
    let givens = [(f, 1), (g, 1), (h, 1)];
    let conflict = briefly(solver.search()).givens(givens).explain().unwrap().conflict().unwrap();
    assert!(conflict.is_minimal() && conflict.givens() == givens);
}

#[test]
fn bounds_do_not_creep_through_any_arithmetic() {
    let (sums, _) = problem([0..=G, 0..=G, -G..=G], |rules, [a, b, c]| {
        rules.linear(b.equals(c + a - G));
        rules.linear(b.equals(c + 1));
    });
    let (scaled, _) = problem([0..=G, 0..=G, 0..=G], |rules, [a, b, c]| {
        rules.linear((3 * a + 1).at_most(2 * b + c));
        rules.linear((2 * b + c).at_most(3 * a));
    });
    let (magnitude, _) = problem([-G..=G, -G..=G], |rules, [x, m]| {
        rules.abs(x, m);
        rules.linear(x.equals(m + 1));
    });
    let (least, _) = problem([0..=G, 0..=G, G..=G], |rules, [a, b, most]| {
        rules.min([most, a], b);
        rules.not_equal(b, a);
    });
    let (greatest, _) = problem([0..=G, 0..=G, 0..=G], |rules, [a, b, most]| {
        rules.max([a, b], most);
        rules.less(most, a);
    });
    [sums, magnitude, least, greatest].iter().for_each(assert_unsolvable);
    assert_eq!(briefly(scaled.search()).solve(), Ok(Outcome::Unsolvable));
}

#[test]
fn bounds_do_not_creep_through_a_choice_or_an_operation() {
    type Link = fn(&mut Constraints<Integers>, [Var; 3]) -> Posted;
    // With `by` in its range, each keeps `to` at or below `from`.
    let links: [(RangeInclusive<i64>, Link); 8] = [
        (1..=1, |rules, [from, by, to]| rules.element_of([by, from], by, to)),
        (0..=1, |rules, [from, by, to]| rules.product(from, by, to)),
        (1..=G, |rules, [from, by, to]| rules.product(by, to, from)),
        (1..=G, |rules, [from, by, to]| rules.quotient(from, by, to)),
        (1..=G, |rules, [from, by, to]| rules.remainder(from, by, to)),
        (0..=G, |rules, [from, by, to]| rules.remainder(by, from, to)),
        (1..=2, |rules, [from, by, to]| rules.power(to, by, from)),
        (0..=1, |rules, [from, by, to]| rules.lex_less_or_equal([by, to], [by, from])),
    ];
    for (range, link) in links {
        let (solver, _) = problem([0..=G, range, 0..=G], |rules, [from, by, to]| {
            link(rules, [from, by, to]);
            rules.less(from, to);
        });
        assert_unsolvable(&solver);
    }
    let (halved, _) = problem([0..=G, 2..=2, 0..=G], |rules, [whole, two, half]| {
        rules.quotient(whole, two, half);
        rules.linear(whole.at_least(2 * half + 2));
    });
    let (signed, _) = problem([-G..=G, -3..=-3, -G..=G], |rules, [a, by, product]| {
        rules.product(a, by, product);
        rules.linear(product.at_least(3 - 3 * a));
    });
    [halved, signed].iter().for_each(assert_unsolvable);
}

#[test]
fn bounds_do_not_creep_through_several_candidates() {
    type Choice = fn(&mut Constraints<Integers>, [Var; 4]) -> Posted;
    let choices: [Choice; 2] = [
        |rules, [a, b, _, result]| rules.max([a, b], result),
        |rules, [a, b, index, result]| rules.element_of([a, b], index, result),
    ];
    for choice in choices {
        let (solver, _) =
            problem([0..=G, 0..=G, 0..=1, 0..=G], |rules, all @ [a, b, _, result]| {
                choice(rules, all);
                rules.less(a, result);
                rules.less(b, result);
            });
        assert_unsolvable(&solver);
    }
    let (solver, _) = problem([-G..=G, 0..=G], |rules, [signed, magnitude]| {
        rules.abs(signed, magnitude);
        rules.less(signed, magnitude);
        rules.linear((signed + magnitude).at_least(1));
    });
    assert_unsolvable(&solver);
}

/// Each distance is the least over the roads into its town, or `G` if none leads from town 0.
#[test]
fn distances_that_define_each_other_are_found_on_any_range() {
    const TOWNS: usize = 60;
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        // Short roads stay within a cluster of six, and a few long ones join the clusters.
        let mut road = |to: usize| match rng.u8(..12) {
            0 => (rng.usize(..TOWNS), to, rng.i64(G / 100..G / 10)),
            _ => (to / 6 * 6 + rng.usize(..6), to, rng.i64(1..5)),
        };
        let roads: Vec<_> = (3..3 * TOWNS).map(|number| road(number / 3)).collect();
        let mut expected = [G; TOWNS];
        expected[0] = 0;
        for &(from, to, length) in roads.iter().cycle().take(TOWNS * roads.len()) {
            expected[to] = expected[to].min(expected[from] + length);
        }

        let mut variables = Variables::new();
        let towns =
            Vec::from_iter((0..TOWNS).map(|town| variables.add(0..=G * i64::from(town > 0))));
        let solver = Solver::with_constraints(&variables, |rules| {
            for into in roads.chunks(3) {
                let ways = into.iter().map(|&(from, _, length)| towns[from] + length);
                rules.linear(ways.reduce(Expr::min).unwrap().min(G).equals(towns[into[0].1]));
            }
        });
        let solver = solver.unwrap();
        for mode in Mode::propagating() {
            let found = briefly(mode.search(&solver)).solve().unwrap().solution();
            assert_eq!(found.expect("it is solvable").values(), expected, "{seed} {mode:?}");
        }
    }
}

#[test]
fn equations_that_no_integers_satisfy_together_do_not_creep() {
    type Clash = fn([Var; 3]) -> [Comparison<Var>; 2];
    let clashes: [Clash; 5] = [
        |[x, a, b]| [x.equals(2 * a), x.equals(2 * b + 1)],
        |[x, a, b]| [x.equals(6 * a + 1), (x + 2).equals(4 * b)],
        |[x, ..]| [(x % 7).equals(3), (x % 14).equals(4)],
        |[x, ..]| [(x % 2).equals(0), ((x + 1) % 2).equals(0)],
        |[x, a, ..]| [(x % 10).equals(5), x.equals(4 * a)],
    ];
    for clash in clashes {
        let (solver, _) = problem([0..=G, 0..=G, 0..=G], |rules, all| {
            clash(all).into_iter().for_each(|equation| _ = rules.linear(equation));
        });
        assert_unsolvable(&solver);
    }
    // Only the last choice of a remainder fits, and the search must learn no more than that.
    let (solver, _) = problem([0..=3, 0..=G, 0..=G], |rules, [rest, x, a]| {
        rules.linear((x % 4).equals(rest));
        rules.linear(x.equals(8 * a + 3));
    });
    for mode in Mode::propagating() {
        assert_eq!(solution(mode.search(&solver))[0], 3, "{mode:?}");
    }
}

#[test]
fn a_common_divisor_is_seen_at_once() {
    let (solver, _) = problem([-G..=G, -G..=G, 0..=1], |rules, [a, b, c]| {
        rules.linear((2 * a + 2 * b + c).equals(1));
    });
    for mode in Mode::propagating() {
        let values = solution(mode.search(&solver).node_limit(1000));
        assert_eq!((values[0] + values[1], values[2]), (0, 1), "{mode:?}");
    }
}

#[test]
fn many_cycles_are_refuted_one_by_one() {
    let values = solution(stalling::contradictory_pairs(200).search());
    assert!(values[1..].chunks(3).all(|triple| triple[0] < triple[1] && triple[2] == 1));
}

#[test]
fn learning_keeps_its_progress_past_a_long_sum() {
    let solver = stalling::late_conflict(8000);
    let values =
        solution(solver.search().variable_order(InputOrder).learning(true).node_limit(20_000));
    assert_eq!((values[8000], values[8002]), (1, values[..8000].iter().sum()));
}

#[test]
fn many_implications_are_solved_and_explained_as_a_chain() {
    let (solver, all) = stalling::packages(400, 10_000, 12);
    assert_eq!(solution(solver.search().given(all[0], 0))[..12], [0; 12]);

    let mut search = briefly(solver.search()).given(all[0], 0).given(all[11], 3);
    let conflict = search.explain().unwrap().conflict().unwrap();
    let links: Vec<_> = (1..12).map(|link| format!("link {link}")).collect();
    assert!(conflict.is_minimal() && conflict.chain().eq(&links), "{conflict}");
    assert!(
        conflict.constraints().iter().eq(links.iter().rev()),
        "these stay in the order of posting"
    );
    assert!(conflict.to_string().ends_with(&links.join("; ")));
}

#[test]
fn a_clause_of_three_takes_under_a_hundred_bytes() {
    let bytes = |count| {
        let memory = allocation_counter::measure(|| {
            assert!(stalling::clauses(500, count).search().node_limit(0).solve().is_ok());
        });
        memory.bytes_max
    };
    let each = (bytes(60_000) - bytes(10_000)) / 50_000;
    assert!((20..100).contains(&each), "{each} bytes");
}

#[test]
fn a_hint_on_the_decisions_is_completed_first() {
    const STOPS: usize = 12;
    let distance = |from: usize, to: usize| i64::try_from((from * 7 + to * 13) % 31 + 1).unwrap();
    let mut variables = Variables::new();
    // These come first and have the fewest values, so that the default would decide them first.
    let is_long = variables.add_many(STOPS, 0..=1);
    let legs = variables.add_many(STOPS, 0..=31);
    let next = variables.add_many(STOPS, 0..12);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.circuit(&next);
        for stop in 0..STOPS {
            rules.element((0..STOPS).map(|to| distance(stop, to)), next[stop], legs[stop]);
            rules.reify(is_long[stop], |long| long.linear(legs[stop].at_least(10)));
        }
    });
    let (solver, mut first) = (solver.unwrap(), None);
    let tour = (0..STOPS).map(|stop| (stop + 5) % STOPS);
    let search =
        solver.search().hint(next.iter().zip(tour.clone().map(|to| i64::try_from(to).unwrap())));
    let remember = |_: &_, cost| {
        first.get_or_insert(cost);
        ControlFlow::Continue(())
    };
    let (_, best) =
        briefly(search).on_improvement(remember).minimize(sum(&legs)).unwrap().best().unwrap();
    let hinted = tour.enumerate().map(|(from, to)| distance(from, to)).sum();
    assert!(first == Some(hinted) && best < hinted, "{first:?}, {hinted}, {best}");
}

#[test]
fn an_objective_that_is_a_constraint_is_proved() {
    let (solver, all) = problem([(); 3].map(|()| 0..=100_000), |rules, all| {
        rules.linear(sum(all).at_most(100_000));
    });
    let optimum = briefly(solver.search()).node_limit(100_000).maximize(sum(all)).unwrap();
    assert_eq!(optimum.map(drop), Optimum::Proved((), 100_000));
}

#[test]
fn switched_counts_are_proved() {
    let mut variables = Variables::new();
    let site =
        |_| (variables.add(0..=1), variables.add_many(3, 0..=5), variables.add_many(3, 0..=1));
    let sites: Vec<(Var, _, _)> = (0..10).map(site).collect();
    let post = |rules: &mut Constraints<Integers>| {
        for (flag, counts, bits) in &sites {
            rules.linear(sum(counts).at_most(5 * *flag));
            rules.linear(sum(bits).at_most(*flag));
        }
        rules.linear(sum(sites.iter().map(|site| site.0)).at_least(3));
    };
    let solver = Solver::with_constraints(&variables, post).unwrap();
    let total: Expr<Var> = sum(sites.iter().flat_map(|site| &site.1));
    let optimum = briefly(solver.search()).node_limit(100_000).maximize(5 * total).unwrap();
    assert_eq!(optimum.map(drop), Optimum::Proved((), 250));
}

#[test]
fn distinct_values_bound_their_sum() {
    assert_unsolvable(&uniform(14, 14, |rules, all| {
        rules.all_different(all);
        rules.linear(sum(all).at_most(90));
    }));
}

#[test]
fn annealing_gets_turns_where_complete_search_finds_nothing() {
    assert!(are_peaceful(&solution(stalling::queens(300).search())));
    let cells = solution(stalling::magic_square(9).search());
    assert!(cells.chunks(9).all(|row| row.iter().sum::<i64>() == 369));
}

#[test]
fn a_search_told_not_to_restart_does_not() {
    let solver = pigeons(8);
    let mut search = solver.search().restarts(false);
    assert_eq!((search.solve(), search.statistics().restarts), (Ok(Outcome::Unsolvable), 0));
    assert_eq!((search.count(), search.statistics().restarts), (Ok(Count::Exact(0)), 0));
    assert!(search.statistics().learned > 0);
}
