//! The default search on plans that are too large for a tree search, each with a known optimum.

use std::ops::ControlFlow;
use std::time::Duration;

use arcwise::{Search, Solver, Var, Variables, count_of, element, maximum, minimum, sum};
use fastrand::Rng;

const TOWNS: usize = 12;
const STOPS_PER_TOWN: usize = 8;
const TO_TOWN: i64 = 100;
const BETWEEN_TOWNS: i64 = 150;

#[cfg(feature = "parallel")]
fn with_threads(search: Search<'_, Variables<i64>>, threads: usize) -> Search<'_, Variables<i64>> {
    search.threads(threads)
}

#[cfg(not(feature = "parallel"))]
fn with_threads(search: Search<'_, Variables<i64>>, _: usize) -> Search<'_, Variables<i64>> {
    search
}

/// The costs that a search passes through on its way to the optimum, which it need not prove.
fn costs_until(
    optimum: i64,
    solver: &Solver<Variables<i64>>,
    givens: &[(Var, i64)],
    threads: usize,
) -> Vec<i64> {
    let mut costs = Vec::new();
    let search = with_threads(solver.search(), threads).givens(givens.iter().copied());
    let mut search = search.time_limit(Duration::from_secs(300)).on_improvement(|_, cost| {
        costs.push(cost);
        if cost <= optimum { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let best = search.minimize_penalties().unwrap().best().map(|best| best.1);
    assert_eq!(best, Some(optimum));
    assert!(search.statistics().moves > 0);
    drop(search);
    costs
}

/// Each vehicle can serve just one town, and the stops of the towns are numbered in turn. The first
/// stops are the vehicles' copies of the depot.
fn fleet() -> (Solver<Variables<i64>>, Vec<Var>) {
    let (mut variables, count) = (Variables::new(), TOWNS + TOWNS * STOPS_PER_TOWN);
    let nexts = variables.add_many(count, 0..count as i64);
    let loads = variables.add_many(count, 0..=STOPS_PER_TOWN as i64);
    let distance = |from: usize, to: usize| match (from < TOWNS, to < TOWNS) {
        (true, true) => 0,
        (false, false) => BETWEEN_TOWNS * i64::from(from % TOWNS != to % TOWNS),
        _ => TO_TOWN,
    };
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.circuit(&nexts);
        for (stop, &next) in nexts.iter().enumerate() {
            rules.penalize(element((0..count).map(|to| distance(stop, to)), next));
            if stop >= TOWNS {
                rules.linear(element(&loads, next).at_least(loads[stop] + 1));
            }
        }
    });
    (solver.unwrap(), nexts)
}

const SHORTEST_ROUTES: i64 = 2 * TO_TOWN * TOWNS as i64;

#[test]
fn a_fleet_gets_its_shortest_routes_the_same_way_each_time() {
    let (solver, _) = fleet();
    assert_eq!(
        costs_until(SHORTEST_ROUTES, &solver, &[], 1),
        costs_until(SHORTEST_ROUTES, &solver, &[], 1)
    );
}

#[test]
fn a_fleet_keeps_the_legs_that_are_given() {
    let (solver, nexts) = fleet();
    let legs: Vec<_> =
        (TOWNS..TOWNS + 3).map(|stop| (nexts[stop], (stop + TOWNS) as i64)).collect();
    costs_until(SHORTEST_ROUTES, &solver, &legs, 1);
}

/// The demands and the workloads are those of a hidden roster, which so costs nothing.
fn roster(nurses: usize, days: usize) -> Solver<Variables<i64>> {
    const SHIFTS: i64 = 4;
    const NIGHT: i64 = SHIFTS - 1;
    let (mut variables, mut rng) = (Variables::new(), Rng::with_seed(1));
    let duties: Vec<_> = (0..nurses).map(|_| variables.add_many(days, 0..SHIFTS)).collect();
    let mut row = || {
        let mut duties = vec![0; days];
        for day in 1..days {
            duties[day] = if duties[day - 1] == NIGHT { 0 } else { rng.i64(0..SHIFTS) };
        }
        duties
    };
    let hidden: Vec<_> = (0..nurses).map(|_| row()).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        for (row, planted) in duties.iter().zip(&hidden) {
            rules.linear(sum(row).equals(planted.iter().sum::<i64>()));
            for pair in row.windows(2) {
                rules.predicate(pair, |duties| duties[0] != NIGHT || duties[1] == 0);
            }
        }
        for (day, shift) in (0..days).flat_map(|day| (1..SHIFTS).map(move |shift| (day, shift))) {
            let demand = hidden.iter().map(|row| i64::from(row[day] == shift)).sum::<i64>();
            rules.penalize((demand - count_of(duties.iter().map(|row| row[day]), shift)).max(0));
        }
    });
    solver.unwrap()
}

#[test]
fn a_roster_with_closures_meets_every_demand() {
    let solver = roster(24, 14);
    for threads in [1, 2] {
        costs_until(0, &solver, &[], threads);
    }
}

/// No shift divides evenly among the nurses, so the least spread of each is 1. Dozens of nurses are tied at
/// each extreme, and no single exchange lowers the cost.
#[test]
fn the_shifts_of_a_large_roster_are_shared_evenly() {
    let mut variables = Variables::new();
    let nurses: Vec<_> = (0..120).map(|_| variables.add_many(14, 0..4_i64)).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        for day in 0..14 {
            let cover = [(1, 30..=30), (2, 30..=30), (3, 20..=20)];
            rules.global_cardinality(nurses.iter().map(|days| days[day]), cover);
        }
        for shift in 0..4_i64 {
            let counts: Vec<_> = nurses.iter().map(|days| count_of(days, shift)).collect();
            rules.penalize(maximum(&counts) - minimum(&counts));
        }
    });
    let solver = solver.unwrap();
    let mut search = solver.search().stop_at_target(4).time_limit(Duration::from_secs(300));
    assert_eq!(search.minimize_penalties().unwrap().best().map(|best| best.1), Some(4));
    let moves = search.statistics().moves;
    assert!((1..40_000).contains(&moves), "{moves} moves");
}

const MACHINES: usize = 10;
const JOBS: usize = 17;
const PLANTED_MAKESPAN: i64 = 1000;

/// The steps are cut from a hidden schedule in which no machine is ever idle, and each job follows some of
/// them in time. With `is_pooled`, any machine can run any step.
fn shop(is_pooled: bool) -> Solver<Variables<i64>> {
    let (mut variables, mut rng, mut steps) = (Variables::new(), Rng::with_seed(1), Vec::new());
    for machine in 0..MACHINES {
        let mut time = 0;
        while time < PLANTED_MAKESPAN {
            let length = rng.i64(1..60).min(PLANTED_MAKESPAN - time);
            steps.push((time, length, machine));
            time += length;
        }
    }
    steps.sort_unstable();
    let starts = variables.add_many(steps.len(), 0..20 * PLANTED_MAKESPAN);
    let solver = Solver::with_constraints(&variables, |rules| {
        let (mut latest, mut resources) = ([None::<usize>; JOBS], vec![Vec::new(); MACHINES]);
        for (step, &(time, length, machine)) in steps.iter().enumerate() {
            let has_ended = |it: usize| steps[it].0 + steps[it].1 <= time;
            let free: Vec<_> = latest.iter_mut().filter(|it| it.is_none_or(has_ended)).collect();
            if let Some(earlier) = rng.choice(free).unwrap().replace(step) {
                rules.linear((starts[earlier] + steps[earlier].1).at_most(starts[step]));
            }
            resources[machine].push((starts[step], length));
        }
        if is_pooled {
            rules.cumulative(resources.concat(), MACHINES as i64);
        } else {
            resources.into_iter().for_each(|tasks| _ = rules.no_overlap(tasks));
        }
        rules.penalize(maximum(starts.iter().zip(&steps).map(|(&start, step)| start + step.1)));
    });
    solver.unwrap()
}

#[test]
fn a_shop_and_a_project_leave_no_machine_idle() {
    for is_pooled in [false, true] {
        costs_until(PLANTED_MAKESPAN, &shop(is_pooled), &[], 1);
    }
}
