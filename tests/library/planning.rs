//! Routes, setups, closures as costs, and planning again.

use std::time::{Duration, Instant};

use arcwise::order::{Candidates, VariableOrder, View};
use arcwise::{
    Constraints, ModelErrorKind, Optimum, Routes, Solver, Stop, Var, Variables, maximum, sum,
};

type Model = Variables<i64>;

#[test]
fn arguments_that_make_no_sense_are_named() {
    type Post = fn(&mut Constraints<Model>, &[Var]);
    fn two_stops(all: &[Var]) -> Routes<Var> {
        Routes::new(&all[..1], &all[1..])
    }
    let cases: [(Post, &str); 10] = [
        (|r, v| _ = r.routes(&Routes::new(&v[..0], v)), "there is no vehicle"),
        (|r, v| _ = r.routes(&two_stops(v).capacity([1, 1], 5)), "it needs 3 demands"),
        (
            |r, v| _ = r.routes(&two_stops(v).capacity([1, 1, 1], 5)),
            "the first demand is the depot's",
        ),
        (|r, v| _ = r.routes(&two_stops(v).capacity([0, -1, 1], 5)), "the demand of stop 1"),
        (|r, v| _ = r.routes(&two_stops(v).capacities([0, 1, 1], [5, 5])), "it needs 1 capacities"),
        (
            |r, v| _ = r.routes(&two_stops(v).time_windows([0..=9], |_, _| 1)),
            "it needs 3 time windows",
        ),
        (
            |r, v| _ = r.routes(&two_stops(v).time_windows(vec![0..=9; 3], |_, _| -1)),
            "the travel from place 0",
        ),
        (|r, v| _ = r.routes(&two_stops(v).optional([3])), "there is no stop 3"),
        (|r, v| _ = r.sliding_count(v, 0, [1], ..=1), "the width is zero"),
        (
            |r, v| _ = r.no_overlap_with_setups([(v[0], 1), (v[1], 1)], |_, _| -1),
            "the setup from task 0 to 1",
        ),
    ];
    let mut variables = Model::new();
    let all = variables.add_many(3, 0..3);
    for (post, cause) in cases {
        let error =
            Solver::with_constraints(&variables, |rules| post(rules, &all)).expect_err(cause);
        assert!(
            error.kind() == ModelErrorKind::InvalidArgument && error.to_string().contains(cause),
            "{error}"
        );
    }
}

/// Ten towns of ten stops each, where a van can serve just one town. Its stops must be taken in turn.
#[test]
fn a_large_fleet_keeps_its_windows_and_reaches_its_target() {
    let (town, turn) = (|stop: usize| (stop - 1) % 10, |stop: usize| (stop as i64 - 1) / 10);
    let distance =
        |a: usize, b: usize| if a.min(b) == 0 { 100 } else { 150 * i64::from(town(a) != town(b)) };
    let mut variables = Model::new();
    let (vans, stops) = (variables.add_many(14, 0..114), variables.add_many(100, 0..114));
    let windows = (1..=100).map(|stop| 200 * turn(stop) + 100..=200 * turn(stop) + 110);
    let routes = Routes::new(&vans, &stops)
        .capacity((0..=100).map(|place| i64::from(place > 0)), 10)
        .time_windows([0..=5000].into_iter().chain(windows), distance);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.routes(&routes);
        let length = rules.total_length(&routes, distance);
        rules.penalize(length)
    });
    let solver = solver.unwrap();
    let mut search = solver.search().stop_at_target(2000).time_limit(Duration::from_secs(300));
    let (plan, length) = search.minimize_penalties().unwrap().best().unwrap();
    assert_eq!((length, plan.value_of(routes.vehicles_used()).unwrap()), (2000, 10));
    for tour in routes.read(|van| plan[van]) {
        assert!(tour.windows(2).all(|two| two[1] == two[0] + 10), "{tour:?}");
    }
}

/// Only jobs of one color follow each other without cleaning, so the best plan has each color in one run.
#[test]
fn many_jobs_with_setups_are_grouped_by_color() {
    let mut variables = Model::new();
    let starts = variables.add_many(24, 0..10_000);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.no_overlap_with_setups(starts.iter().map(|&start| (start, 5)), |a, b| {
            20 * i64::from(a % 4 != b % 4)
        })
    });
    let (solver, least) = (solver.unwrap(), 23 * 5 + 3 * 20);
    let mut search = solver.search().stop_at_target(least).time_limit(Duration::from_secs(300));
    assert_eq!(search.minimize(maximum(&starts)).unwrap().best().map(|best| best.1), Some(least));
}

/// A cost that looks random, so that no search can prove its least value.
fn haystack() -> Solver<Model> {
    let mut variables = Model::new();
    let digits = variables.add_many(12, 0..10);
    let solver = Solver::with_constraints(&variables, |rules| {
        let cost = rules.compute(&digits, |digits| {
            let seed = digits.iter().fold(0, |number, digit| 10 * number + digit.unsigned_abs());
            fastrand::Rng::with_seed(seed).u32(1..)
        });
        rules.penalize(cost)
    });
    solver.unwrap()
}

#[test]
fn a_search_without_gains_stalls_and_its_bound_is_not_negative() {
    let (solver, patience, start) = (haystack(), Duration::from_millis(100), Instant::now());
    let mut search =
        solver.search().stop_when_stalled(patience).time_limit(Duration::from_secs(300));
    assert!(matches!(search.minimize_penalties().unwrap(), Optimum::Unproved(_, _, Stop::Stalled)));
    assert!(start.elapsed() >= patience);
    assert_eq!(search.bound(), Some(0));
}

#[test]
fn advice_is_asked_and_leaves_local_search_on() {
    #[derive(Default)]
    struct Counter(std::sync::atomic::AtomicUsize);

    impl VariableOrder<Model> for Counter {
        fn narrow(&self, _: &View<'_, Model>, _: &mut Candidates<'_>) {
            self.0.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        }
    }

    let (solver, counter) = (haystack(), Counter::default());
    let mut search = solver.search().advise_variable_order(&counter).node_limit(50_000);
    assert!(search.minimize_penalties().unwrap().best().is_some());
    assert!(search.statistics().moves > 0);
    drop(search);
    assert!(counter.0.into_inner() > 0);
}

#[test]
fn an_old_plan_serves_after_a_variable_has_left() {
    let mut variables = Model::new();
    let three = variables.add_many(3, 0..10);
    let solver =
        Solver::with_constraints(&variables, |rules| rules.linear(sum(&three).equals(12))).unwrap();
    let old = [(three[0], 4), (three[1], 5), (three[2], 3), (variables.clone().add(0..10), 1)];
    assert!(solver.search().hint(old).solve().is_err());
    let plan = solver.search().start_from(old).solve().unwrap().solution().unwrap();
    assert_eq!(plan.values(), [4, 5, 3]);
}
