//! Runs, sliding windows, setups and routes: as they are posted, as plain tests, and in models that keep
//! them busy.

use std::ops::RangeBounds;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::generate::{scope, value};
use super::generate_globals::{alone, times};
use super::globals::{Global, Times};
use super::model::{Model, Values};
use crate::{Constraints, Posted, Routes, Task};

#[derive(Clone, Debug)]
pub(super) enum Planning {
    Runs {
        vars: Vec<usize>,
        inside: Vec<i64>,
        lengths: Times,
        is_open: bool,
    },
    Sliding {
        vars: Vec<usize>,
        width: usize,
        inside: Vec<i64>,
        times: Times,
    },
    /// Each task has a start, a duration, and perhaps a variable that must be 1 for it to be present.
    Setups {
        tasks: Vec<(usize, i64, Option<usize>)>,
        gaps: Vec<Vec<i64>>,
    },
    Routes(Fleet),
}

/// Its lists are long enough for any number of vehicles and places.
#[derive(Clone, Debug)]
pub(super) struct Fleet {
    vehicles: Vec<usize>,
    stops: Vec<usize>,
    /// The demands of the stops, and the capacities.
    loads: Option<(Vec<i64>, Vec<i64>)>,
    /// When each place opens, and for how long.
    windows: Option<Vec<(i64, i64)>>,
    distances: Vec<Vec<i64>>,
    is_optional: Vec<bool>,
}

impl Fleet {
    fn routes(&self) -> Routes<usize> {
        let (stops, mut routes) = (self.stops.len(), Routes::new(&self.vehicles, &self.stops));
        if let Some((demands, capacities)) = &self.loads {
            let demands = [0].iter().chain(&demands[..stops]).copied();
            routes = routes.capacities(demands, capacities[..self.vehicles.len()].to_vec());
        }
        if let Some(windows) = &self.windows {
            let windows = windows[..=stops].iter().map(|&(opens, more)| opens..=opens + more);
            routes = routes.time_windows(windows, |from, to| self.distances[from][to]);
        }
        routes.optional((1..=stops).filter(|&stop| self.is_optional[stop]))
    }

    /// The stops of each vehicle, if the values form one tour through all that is not optional.
    fn tours(&self, values: &[i64]) -> Option<Vec<Vec<usize>>> {
        let (stops, vehicles) = (self.stops.len(), self.vehicles.len());
        let vars = [&self.vehicles[..1], &self.stops, &self.vehicles[1..]].concat();
        let next = |at: usize| usize::try_from(values[vars[at]]).ok().filter(|&to| to < vars.len());
        let (mut tours, mut is_seen) = (vec![Vec::new(); vehicles], vec![false; vars.len()]);
        let (mut at, mut vehicle) = (0, 0);
        while !std::mem::replace(&mut is_seen[at], true) {
            match at {
                _ if (1..=stops).contains(&at) => tours[vehicle].push(at),
                _ => vehicle = at.saturating_sub(stops),
            }
            at = next(at)?;
        }
        let is_left_out =
            |at: usize| (1..=stops).contains(&at) && self.is_optional[at] && next(at) == Some(at);
        (at == 0 && (0..vars.len()).all(|at| is_seen[at] || is_left_out(at))).then_some(tours)
    }

    /// The steps from the depot through the stops and back.
    fn legs(tour: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        let legs = [0].iter().chain(tour).copied().zip(tour.iter().copied().chain([0]));
        legs.filter(|(from, to)| from != to)
    }

    fn length(&self, tour: &[usize]) -> i64 {
        Self::legs(tour).map(|(from, to)| self.distances[from][to]).sum()
    }

    fn allows(&self, vehicle: usize, tour: &[usize]) -> bool {
        let is_light = self.loads.as_ref().is_none_or(|(demands, capacities)| {
            tour.iter().map(|stop| demands[stop - 1]).sum::<i64>() <= capacities[vehicle]
        });
        let is_on_time = self.windows.as_ref().is_none_or(|windows| {
            let drive = |time: i64, (from, to): (usize, usize)| {
                let arrival = windows[to].0.max(time + self.distances[from][to]);
                (arrival <= windows[to].0 + windows[to].1).then_some(arrival)
            };
            Self::legs(tour).try_fold(windows[0].0, drive).is_some()
        });
        is_light && is_on_time
    }
}

impl Planning {
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let marks = |vars: &[usize], inside: &[i64]| -> Vec<bool> {
            vars.iter().map(|&var| inside.contains(&values[var])).collect()
        };
        match self {
            Self::Runs { vars, inside, lengths, is_open } => {
                let marks = marks(vars, inside);
                let runs: Vec<_> = marks.chunk_by(bool::eq).collect();
                runs.iter().enumerate().filter(|(_, run)| run[0]).all(|(at, run)| {
                    let may_be_short = *is_open && (at == 0 || at + 1 == runs.len());
                    let least = if may_be_short { std::ops::Bound::Unbounded } else { lengths.0 };
                    (least, lengths.1).contains(&run.len())
                })
            }
            Self::Sliding { vars, width, inside, times } => marks(vars, inside)
                .windows(*width)
                .all(|window| times.contains(&window.iter().filter(|&&mark| mark).count())),
            Self::Setups { tasks, gaps } => {
                let runs =
                    |&at: &usize| tasks[at].1 > 0 && tasks[at].2.is_none_or(|it| values[it] == 1);
                let start = |at: usize| i128::from(values[tasks[at].0]);
                let precedes =
                    |a: usize, b: usize| start(a) + i128::from(tasks[a].1 + gaps[a][b]) <= start(b);
                let running = |below: usize| (0..below).filter(runs);
                running(tasks.len()).all(|b| running(b).all(|a| precedes(a, b) || precedes(b, a)))
            }
            Self::Routes(fleet) => fleet.tours(values).is_some_and(|tours| {
                tours.iter().enumerate().all(|(vehicle, tour)| fleet.allows(vehicle, tour))
            }),
        }
    }

    pub(super) fn post(self, rules: &mut Constraints<Model>) -> Posted {
        match self {
            Self::Runs { vars, inside, lengths, is_open: false } => {
                rules.runs(vars, inside, lengths)
            }
            Self::Runs { vars, inside, lengths, .. } => rules.open_runs(vars, inside, lengths),
            Self::Sliding { vars, width, inside, times } => {
                rules.sliding_count(vars, width, inside, times)
            }
            Self::Setups { tasks, gaps } => {
                let task = |(start, duration, presence): (usize, i64, Option<usize>)| {
                    let task = Task::new(start, duration);
                    presence.into_iter().fold(task, |task, var| task.present_if(var, 1))
                };
                rules.no_overlap_with_setups(tasks.into_iter().map(task), |a, b| gaps[a][b])
            }
            Self::Routes(fleet) => rules.routes(&fleet.routes()),
        }
    }
}

/// The first variables are the vehicles'.
fn fleet(vars: impl Strategy<Value = Vec<usize>>) -> impl Strategy<Value = Fleet> {
    let loads = proptest::option::weighted(0.7, (vec(0_i64..5, 8), vec(3_i64..10, 3)));
    let windows = proptest::option::weighted(0.6, vec((-2_i64..8, 2_i64..20), 8));
    let is_optional = prop_oneof![3 => Just(vec![false; 8]), 2 => vec(any::<bool>(), 8), 1 => Just(vec![true; 8])];
    (vars, 1..4_usize, loads, windows, vec(vec(0_i64..6, 8), 8), is_optional).prop_map(
        |(mut vehicles, count, loads, windows, distances, is_optional)| {
            vehicles.resize(vehicles.len().max(1), 0);
            let stops = vehicles.split_off(count.min(vehicles.len().div_ceil(2)));
            Fleet { vehicles, stops, loads, windows, distances, is_optional }
        },
    )
}

fn setups(n: usize) -> impl Strategy<Value = Planning> {
    let tasks = vec((0_i64..3, proptest::option::weighted(0.2, 0..n)), 4);
    (scope(n, 4), tasks, vec(vec(0_i64..3, 4), 4)).prop_map(|(starts, tasks, gaps)| {
        let tasks = starts.into_iter().zip(tasks).map(|(start, own)| (start, own.0, own.1));
        Planning::Setups { tasks: tasks.collect(), gaps }
    })
}

fn sequence(n: usize) -> impl Strategy<Value = Planning> {
    let parts = (scope(n, 7), vec(value(), 0..4), times(), 1..4_usize, 0..3);
    parts.prop_map(|(vars, inside, times, width, kind)| match kind {
        0 => Planning::Sliding { vars, width, inside, times },
        _ => {
            let longer = |length: usize| length.saturating_add(width - 1);
            let lengths = (times.0.map(longer), times.1.map(longer));
            Planning::Runs { vars, inside, lengths, is_open: kind == 1 }
        }
    })
}

pub(super) fn planning(n: usize) -> impl Strategy<Value = Global> {
    prop_oneof![3 => sequence(n), 1 => setups(n), 1 => fleet(scope(n, 5)).prop_map(Planning::Routes)]
        .prop_map(Global::Planning)
}

/// A fleet whose variables have all the values that they need.
fn whole_fleet() -> impl Strategy<Value = (Model, Fleet)> {
    fleet((1..6_usize).prop_map(|count| (0..count).collect())).prop_map(|fleet| {
        let count = fleet.vehicles.len() + fleet.stops.len();
        let domains = vec![Values::Range(0, count as i64 - 1); count];
        (alone(domains, Global::Planning(Planning::Routes(fleet.clone()))), fleet)
    })
}

pub(super) fn busy_planning() -> impl Strategy<Value = Model> {
    let few = subsequence(vec![0, 1, 2], 1..=3).prop_map(Values::List);
    let window = (0_i64..5, 1_i64..7).prop_map(|(min, more)| Values::Range(min, min + more));
    let on = |(domains, case)| alone(domains, Global::Planning(case));
    prop_oneof![
        2 => whole_fleet().prop_map(|case| case.0),
        2 => (vec(few, 7), sequence(7)).prop_map(on),
        1 => (vec(window, 4), setups(4)).prop_map(on),
    ]
}

/// Routes with a cost for their length, for each vehicle and for each stop that is left out. The first
/// variable after the fleet's is the cost. With it comes the least cost, by brute force.
pub(super) fn priced_fleet() -> impl Strategy<Value = (crate::Solver<Model>, Option<i64>)> {
    (whole_fleet(), 0_i64..4, 0_i64..9).prop_map(|((mut model, fleet), rent, prize)| {
        let cost = |row: &Vec<i64>| {
            let price = |tour: &Vec<usize>| {
                fleet.length(tour) + rent * i64::from(!tour.is_empty()) - prize * tour.len() as i64
            };
            fleet.tours(row).unwrap().iter().map(price).sum::<i64>()
        };
        let (least, total) = (model.brute_force().iter().map(cost).min(), model.domains.len());
        model.domains.push(Values::Range(-100, 100));
        let solver = crate::Solver::with_constraints(&model, |rules| {
            let routes = fleet.routes();
            let length = rules.total_length(&routes, |from, to| fleet.distances[from][to]);
            let visits = crate::sum((1..=fleet.stops.len()).map(|stop| routes.visits(stop)));
            rules.linear(
                (length + rent * routes.vehicles_used() - prize * visits).equals(crate::var(total)),
            )
        });
        (solver.unwrap(), least)
    })
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn the_terms_of_routes_measure_the_tours((model, fleet) in whole_fleet()) {
        let (routes, mut terms) = (fleet.routes(), Default::default());
        let solver = crate::Solver::with_constraints(&model, |rules| {
            let distance = |from: usize, to: usize| fleet.distances[from][to];
            terms = (rules.total_length(&routes, distance), rules.route_lengths(&routes, distance));
        });
        let (solver, mut count) = (solver.unwrap(), 0);
        for plan in solver.search().solutions().unwrap() {
            let tours = fleet.tours(plan.values()).unwrap();
            let lengths: Vec<_> = tours.iter().map(|tour| fleet.length(tour)).collect();
            prop_assert_eq!(&routes.read(|var| plan[var]), &tours);
            prop_assert_eq!(plan.value_of(&terms.0).unwrap(), lengths.iter().sum::<i64>());
            prop_assert!(terms.1.iter().map(|term| plan.value_of(term).unwrap()).eq(lengths));
            count += 1;
        }
        prop_assert_eq!(count, model.brute_force().len());
    }

    #[test]
    fn the_cheapest_routes_are_proved((solver, least) in priced_fleet(), mode in super::modes::Mode::any()) {
        let optimum = mode.search(&solver).minimize(crate::var(solver.variables().len() - 1)).unwrap();
        prop_assert_eq!(optimum.map(drop), least.map_or(crate::Optimum::Unsolvable, |least| crate::Optimum::Proved((), least)));
    }
}
