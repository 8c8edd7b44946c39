//! Local search on a cost, against brute force. In tests, each move that is made or taken back is
//! followed by an evaluation from scratch, with which every incremental value must agree.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::annealing::model;
use super::model::Values;
use crate::model::Term;
use crate::search::Cheapest;
use crate::{Csp, Expr, Solver, Var, Variables, element, maximum, minimum, sum};

/// The moves in which a search should find the optimum of a tiny model, and those if there is none.
pub(super) const MOVES: u64 = 1000;
const MOVES_IN_VAIN: u64 = 100;
/// Of so many models with a solution, it may miss the optimum of one.
const CASES_PER_MISS: u32 = 15;

/// A fleet, stated with one tour through all stops. The first stops are depots.
#[derive(Clone, Debug)]
struct Fleet {
    depots: usize,
    distances: Vec<Vec<i64>>,
    /// For each stop, what it adds to the load, when it opens, and for how long.
    stops: Vec<(i64, i64, i64)>,
    capacity: i64,
    forbidden_arcs: Vec<(usize, usize)>,
    may_skip: bool,
    is_load_exact: bool,
    /// The load counts down from the capacity if this is -1.
    sign: i64,
    /// What each unit of the time at which the first depot is reached costs.
    haste: i64,
    /// Whether the last two stops are a pickup and its delivery. No distance is zero then, and no stop is skipped.
    has_shipment: bool,
}

fn fleet() -> impl Strategy<Value = Fleet> {
    (4_usize..7).prop_flat_map(|count| {
        let data = (
            vec(vec(0_i64..9, count), count),
            vec((0_i64..5, 0_i64..12, 4_i64..40), count),
            4_i64..14,
        );
        let variants = (1_usize..3, vec((0..count, 0..count), 0..4), any::<[bool; 4]>(), 0_i64..2);
        (data, variants).prop_map(
            |(
                (mut distances, stops, capacity),
                (depots, forbidden_arcs, [may_skip, is_load_exact, falls, ships], haste),
            )| {
                let sign = if falls { -1 } else { 1 };
                let has_shipment = ships && !may_skip;
                distances.iter_mut().flatten().for_each(|it| *it += i64::from(has_shipment));
                Fleet {
                    has_shipment,
                    depots,
                    distances,
                    stops,
                    capacity,
                    forbidden_arcs,
                    may_skip,
                    is_load_exact,
                    sign,
                    haste,
                }
            },
        )
    })
}

impl Fleet {
    /// The model, whose first variable is the cost.
    fn solver(&self) -> Solver<Variables<i64>> {
        let (mut variables, count) = (Variables::new(), self.stops.len());
        let (cost, nexts) = (variables.add(0..1000), variables.add_many(count, 0..count as i64));
        let loads = variables.add_many(count, 0..=self.capacity);
        let times: Vec<Var> =
            self.stops.iter().map(|stop| variables.add(stop.1..=stop.1 + stop.2)).collect();
        let vans =
            variables.add_many(if self.has_shipment { count } else { 0 }, 0..self.depots as i64);
        let solver = Solver::with_constraints(&variables, |rules| {
            _ = if self.may_skip { rules.subcircuit(&nexts) } else { rules.circuit(&nexts) };
            self.forbidden_arcs
                .iter()
                .for_each(|&(from, to)| _ = rules.is_not(nexts[from], to as i64));
            for (stop, (&next, &van)) in nexts.iter().zip(&vans).enumerate() {
                let own = if stop < self.depots { (stop as i64).into() } else { crate::var(van) };
                rules.linear(element(&vans, next).equals(own));
            }
            if let [.., pickup, delivery] = vans[..] {
                rules.equal(pickup, delivery);
                rules.less(times[count - 2], times[count - 1]);
            }
            let mut legs = Vec::new();
            for (stop, (&next, row)) in nexts.iter().zip(&self.distances).enumerate() {
                let (leg, step) = (element(row.iter().copied(), next), self.stops[stop].0);
                legs.push(leg.clone());
                if stop < self.depots {
                    rules.is_not(next, stop as i64);
                    rules.linear(element(&times, next).at_least(leg));
                    continue;
                }
                let gain = self.sign * (element(&loads, next) - loads[stop]);
                let load = if self.is_load_exact { gain.equals(step) } else { gain.at_least(step) };
                for link in [load, element(&times, next).at_least(times[stop] + leg)] {
                    match self.may_skip {
                        true => rules.any_of(|rules| {
                            rules.is(next, stop as i64);
                            rules.linear(link);
                        }),
                        false => rules.linear(link),
                    };
                }
            }
            rules.linear(cost.equals(sum(legs) + self.haste * times[0]));
        });
        solver.expect("the model is valid")
    }

    /// The least cost among the tours that go on from these successors.
    fn brute_force(&self, nexts: &mut Vec<usize>) -> Option<i64> {
        let (stop, mut best) = (nexts.len(), None::<i64>);
        if stop == self.stops.len() {
            return self.cost(nexts);
        }
        for next in
            (0..self.stops.len()).filter(|&next| !self.forbidden_arcs.contains(&(stop, next)))
        {
            if !nexts.contains(&next) && (next != stop || self.may_skip && stop >= self.depots) {
                nexts.push(next);
                best = best.into_iter().chain(self.brute_force(nexts)).min();
                nexts.pop();
            }
        }
        best
    }

    fn cost(&self, nexts: &[usize]) -> Option<i64> {
        let (mut stop, mut load, mut time, mut visited) = (0, 0, 0, 0);
        let mut is_loaded = false;
        while stop != 0 || visited == 0 {
            let is_delivery = stop + 1 == nexts.len();
            (!self.has_shipment || is_loaded || !is_delivery).then_some(())?;
            is_loaded = stop + 2 == nexts.len() || is_loaded && stop >= self.depots;
            (load, time) =
                if stop < self.depots { (0, 0) } else { (load + self.stops[stop].0, time) };
            let (_, opens, duration) = self.stops[nexts[stop]];
            time = opens.max(time + self.distances[stop][nexts[stop]]);
            (load <= self.capacity && time <= opens + duration).then_some(())?;
            (stop, visited) = (nexts[stop], visited + 1);
        }
        let skipped = (0..nexts.len()).filter(|&stop| nexts[stop] == stop).count();
        let length: i64 = self.distances.iter().zip(nexts).map(|(row, &next)| row[next]).sum();
        (visited + skipped == nexts.len()).then_some(length + self.haste * time)
    }
}

/// Runs cases that tell the cost that was found and the optimum. A heuristic may miss it, but seldom.
pub(super) fn nearly_always_finds_the_optimum<S: Strategy>(
    cases: S,
    run: impl Fn(S::Value) -> Result<(Option<i64>, Option<i64>), TestCaseError>,
) {
    let (solvable, missed) = (Cell::new(0), Cell::new(0));
    let result = TestRunner::new(super::config()).run(&cases, |case| {
        let (found, optimum) = run(case)?;
        prop_assert!(found.is_none_or(|found| optimum.is_some_and(|optimum| optimum <= found)));
        solvable.set(solvable.get() + u32::from(optimum.is_some()));
        missed.set(missed.get() + u32::from(found != optimum));
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(CASES_PER_MISS * missed.get() < solvable.get(), "missed {missed:?} of {solvable:?}");
}

pub(super) fn is_solution(solver: &Solver<impl Csp<Value = i64>>, values: &[i64]) -> bool {
    let givens = solver.variables().iter().zip(values);
    solver.search().givens(givens).solve().unwrap().solution().is_some()
}

#[test]
fn it_finds_the_cheapest_solution() {
    let cases = (model(), vec(-3_i64..4, 8), any::<bool>(), any::<u64>());
    nearly_always_finds_the_optimum(cases, |(mut model, factors, has_table, seed)| {
        // With a range among the domains, the values are their own codes.
        model.domains.push(Values::Range(0, 0));
        let price = |var: usize, value: i64| match var {
            0 if has_table => value.rem_euclid(3) * factors[0],
            _ => value * factors[var % factors.len()],
        };
        let can_be_priced = |&var: &usize| {
            let domain = &model.domains[var];
            domain.listed().iter().all(|value| value.unsigned_abs() < 1000)
                && (var > 0 || !domain.is_interval())
        };
        let priced: Vec<_> = (0..model.domains.len()).filter(can_be_priced).collect();
        let costs =
            |values: Vec<i64>| values.into_iter().map(|value| (value, price(0, value).into()));
        let term = |&var: &usize| match var {
            0 => Term::table(0, costs(model.domains[0].listed()).collect()),
            _ => Term::Linear(var.try_into().unwrap(), price(var, 1).into()),
        };
        let objective: Vec<_> = priced.iter().map(term).filter(|term| !term.is_zero()).collect();
        let cost_of = |row: &Vec<i64>| priced.iter().map(|&var| price(var, row[var])).sum::<i64>();
        let solutions = model.brute_force();
        let moves = if solutions.is_empty() { MOVES_IN_VAIN } else { MOVES };
        let found =
            model.solver().search().seed(seed).node_limit(moves).minimize_locally(&objective);
        if let Some(Cheapest { values: row, cost, .. }) = &found {
            prop_assert!(solutions.contains(row) && cost_of(row) == *cost, "{row:?} costs {cost}");
        }
        Ok((found.map(|found| found.cost), solutions.iter().map(cost_of).min()))
    });
}

#[test]
fn it_finds_the_cheapest_routes_of_the_constraint() {
    let cases = (super::planning::priced_fleet(), any::<u64>());
    nearly_always_finds_the_optimum(cases, |((solver, optimum), seed)| {
        let moves = if optimum.is_none() { MOVES_IN_VAIN } else { MOVES };
        let cost = Term::Linear((solver.variables().len() - 1).try_into().unwrap(), 1);
        let found = solver.search().seed(seed).node_limit(moves).minimize_locally(&[cost]);
        if let Some(Cheapest { values: row, .. }) = &found {
            prop_assert!(is_solution(&solver, row));
        }
        Ok((found.map(|found| found.cost), optimum))
    });
}

#[test]
fn it_finds_the_shortest_routes() {
    nearly_always_finds_the_optimum((fleet(), any::<u64>()), |(fleet, seed)| {
        let (solver, optimum) = (fleet.solver(), fleet.brute_force(&mut Vec::new()));
        let moves = if optimum.is_none() { MOVES_IN_VAIN } else { MOVES };
        let found =
            solver.search().seed(seed).node_limit(moves).minimize_locally(&[Term::Linear(0, 1)]);
        if let Some(Cheapest { values: row, cost, .. }) = &found {
            prop_assert!(row[0] == *cost && is_solution(&solver, row));
        }
        Ok((found.map(|found| found.cost), optimum))
    });
}

/// A cost on two variables: the two, its kind, and numbers for it.
type PairCost = (usize, usize, u8, Vec<i64>);

/// The costs whose variables become partners in the graph, each as a term and as a number.
fn pair_cost(
    (_, _, kind, numbers): &PairCost,
    [a, b]: [Var; 2],
    [x, y]: [i64; 2],
) -> (Expr<Var>, i64) {
    let (entry, limit) = (|at: i64| numbers[usize::try_from(at).unwrap()], numbers[0].abs());
    match kind {
        0 => (element(numbers.iter().copied(), 4 * a + b), entry(4 * x + y)),
        1 => (element(numbers.iter().copied(), (a - b).abs()), entry((x - y).abs())),
        2 => (numbers[0] * a.equals(b).holds(), numbers[0] * i64::from(x == y)),
        3 => (100_000 * (a + 2 * b - limit).max(0), 100_000 * (x + 2 * y - limit).max(0)),
        _ => ((a - b).abs().at_most(limit).holds(), ((x - y).abs() <= limit).into()),
    }
}

#[test]
fn it_finds_the_cheapest_values_for_costs_on_pairs() {
    let costs = vec((0..4_usize, 0..4_usize, 0..5_u8, vec(-4_i64..5, 16)), 1..7);
    let cases = (costs, vec((0..4_usize, 0..4_usize, 0_i64..3, 0_i64..3), 0..3), any::<u64>());
    nearly_always_finds_the_optimum(cases, |(costs, gaps, seed): (Vec<PairCost>, _, _)| {
        let mut variables = Variables::new();
        let (vars, total) = (variables.add_many(4, 0..4), variables.add(-1000..10_000_000));
        let cost = |it: &PairCost, row: &[i64]| {
            pair_cost(it, [vars[it.0], vars[it.1]], [row[it.0], row[it.1]])
        };
        let solver = Solver::with_constraints(&variables, |rules| {
            for &(a, b, before, after) in &gaps {
                rules.any_of(|rules| {
                    rules.linear((vars[a] + before).at_most(vars[b]));
                    rules.linear((vars[b] + after).at_most(vars[a]));
                });
            }
            rules.linear(total.equals(sum(costs.iter().map(|it| cost(it, &[0; 4]).0))));
        });
        let price = |row: &[i64]| {
            let is_apart = |&(a, b, before, after): &(usize, usize, i64, i64)| {
                row[a] + before <= row[b] || row[b] + after <= row[a]
            };
            gaps.iter().all(is_apart).then(|| costs.iter().map(|it| cost(it, row).1).sum::<i64>())
        };
        let optimum =
            (0..256).filter_map(|code| price(&[0, 2, 4, 6].map(|shift| code >> shift & 3))).min();
        let (solver, objective) = (solver.unwrap(), [Term::Linear(4, 1)]);
        let found = solver.search().seed(seed).node_limit(MOVES).minimize_locally(&objective);
        prop_assert!(found.as_ref().is_none_or(|it| price(&it.values) == Some(it.cost)));
        Ok((found.map(|found| found.cost), optimum))
    });
}

#[test]
fn it_finds_the_cheapest_values_for_costs_in_closures() {
    // Each is a table on two variables with its weight, either as a number or as a predicate.
    let costs = vec((0..4_usize, 0..4_usize, vec(0_u8..3, 16), -3_i64..4, any::<bool>()), 2..9);
    let cut_short = [Cell::new(0), Cell::new(0)];
    nearly_always_finds_the_optimum((costs, any::<u64>()), |(costs, seed)| {
        let entry = |table: &[u8], a: i64, b: i64| table[usize::try_from(4 * a + b).unwrap()];
        let mut variables = Variables::new();
        let (vars, total) = (variables.add_many(4, 0..4), variables.add(-1000..1000));
        let solver = Solver::with_constraints(&variables, |rules| {
            let mut terms = Vec::new();
            for (a, b, table, weight, is_predicate) in costs.clone() {
                let (scope, number) =
                    ([vars[a], vars[b]], move |two: &[i64]| entry(&table, two[0], two[1]));
                let term = match is_predicate {
                    true => rules.holds(|rules| rules.predicate(scope, move |it| number(it) > 0)),
                    false => rules.compute(scope, number),
                };
                terms.push(weight * term);
            }
            rules.linear(total.equals(sum(terms)));
        });
        let price = |row: &[i64]| -> i64 {
            let paid = costs.iter().map(|(a, b, table, weight, is_predicate)| {
                let number = entry(table, row[*a], row[*b]);
                weight * i64::from(if *is_predicate { number.min(1) } else { number })
            });
            paid.sum()
        };
        let optimum = (0..256).map(|code| price(&[0, 2, 4, 6].map(|it| code >> it & 3))).min();
        let (solver, objective) = (solver.unwrap(), [Term::Linear(4, 1)]);
        let found = solver.search().seed(seed).node_limit(MOVES).minimize_locally(&objective);
        prop_assert!(found.as_ref().is_none_or(|it| price(&it.values) == it.cost));
        if costs.iter().all(|it| it.4 == costs[0].4) {
            let count = &cut_short[usize::from(costs[0].4)];
            count.set(count.get() + found.as_ref().map_or(0, |it| it.cut_short));
        }
        Ok((found.map(|found| found.cost), optimum))
    });
    assert!(cut_short.iter().all(|count| count.get() > 0), "{cut_short:?}");
}

#[test]
fn it_finds_the_cheapest_values_for_costs_on_extremes() {
    // A term is a factor and two variables. A cost is a price, whether it is on the maximum, and its terms.
    let terms = vec((prop_oneof![-3_i64..4, Just(1000)], 0..4_usize, 0..4_usize), 1..6);
    let cases = (vec((-3_i64..4, any::<bool>(), terms), 2..5), any::<u64>());
    nearly_always_finds_the_optimum(cases, |(costs, seed)| {
        let mut variables = Variables::new();
        let (vars, total) = (variables.add_many(4, 0..4), variables.add(-100_000..100_000));
        let solver = Solver::with_constraints(&variables, |rules| {
            let extremes = costs.iter().map(|(price, is_maximum, terms)| {
                let terms = terms.iter().map(|&(by, a, b)| by * vars[a] + vars[b]);
                *price * if *is_maximum { maximum(terms) } else { minimum(terms) }
            });
            rules.linear(total.equals(sum(extremes)));
        });
        let price = |row: &[i64]| -> i64 {
            let extremes = costs.iter().map(|(price, is_maximum, terms)| {
                let values = terms.iter().map(|&(by, a, b)| by * row[a] + row[b]);
                price * if *is_maximum { values.max() } else { values.min() }.unwrap()
            });
            extremes.sum()
        };
        let optimum =
            (0..256).map(|code| price(&[0, 2, 4, 6].map(|shift| code >> shift & 3))).min();
        let (solver, objective) = (solver.unwrap(), [Term::Linear(4, 1)]);
        let found = solver.search().seed(seed).node_limit(MOVES).minimize_locally(&objective);
        prop_assert!(found.as_ref().is_none_or(|it| price(&it.values) == it.cost));
        Ok((found.map(|found| found.cost), optimum))
    });
}
