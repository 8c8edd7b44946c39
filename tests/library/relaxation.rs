//! Optimization whose bound comes from counting and linear constraints.

use arcwise::{Expr, Optimum, Solver, Var, Variables};
use fastrand::Rng;

use crate::modes::{Mode, rows};
use crate::problems::{Integers, uniform};

/// A variable for each person and day. The value 0 is a day off, 1 a day shift and 2 a night.
fn roster(people: usize, days: usize, rng: &mut Rng) -> Solver<Integers> {
    let cover: Vec<_> = (0..days).map(|_| rng.usize(1..=people / 3)).collect();
    let most_nights = rng.usize(1..=2).max(days / 3);
    uniform(people * days, 3, |rules, all| {
        for (day, &least) in cover.iter().enumerate() {
            rules.global_cardinality(
                all[day..].iter().step_by(days),
                [(1, least..=people), (2, 1..=1)],
            );
        }
        for person in all.chunks(days) {
            rules.count(person, 0, 1..);
            rules.count(person, 2, ..=most_nights);
            person.windows(2).for_each(|pair| _ = rules.forbidden_table(pair, [[2, 1]]));
        }
    })
}

fn prices(variables: usize, values: usize, rng: &mut Rng) -> Vec<Vec<i64>> {
    let row = |_| (0..values as i64).map(|value| value.min(1) * rng.i64(1..9)).collect();
    (0..variables).map(row).collect()
}

#[track_caller]
fn assert_optima(solver: &Solver<Integers>, prices: &[Vec<i64>]) {
    let total = |row: &Vec<i64>| {
        row.iter().zip(prices).map(|(&at, of)| of[usize::try_from(at).unwrap()]).sum()
    };
    let totals: Vec<i64> = rows(solver.search()).iter().map(total).collect();
    let price =
        |variable: &Var, &value: &i64| prices[variable.index()][usize::try_from(value).unwrap()];
    for mode in Mode::propagating() {
        let least = mode.search(solver).minimize_costs(price).unwrap().best();
        assert_eq!(least.map(|best| best.1), totals.iter().copied().min(), "{mode:?}");
        let most = mode.search(solver).maximize_costs(price).unwrap().best();
        assert_eq!(most.map(|best| best.1), totals.iter().copied().max(), "{mode:?}");
    }
}

#[test]
fn optima_are_those_of_the_listed_solutions() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        assert_optima(&roster(4, 3, rng), &prices(12, 3, rng));

        let (items, totals) = ([(); 4].map(|()| rng.i64(0..7)), rng.usize(..4));
        let mixed = uniform(7, 7, |rules, all| {
            rules.all_different(&all[..5]);
            rules.element(items, all[0], all[5]);
            rules.count_equals(&all[1..6], totals as i64, all[6]);
            rules.linear((all[1] + 2 * all[2] - all[3]).at_least(totals + 6));
        });
        assert_optima(&mixed, &prices(7, 7, rng));
    }
}

#[test]
fn a_roster_is_proved_although_a_day_off_is_cheapest() {
    let rng = &mut Rng::with_seed(1);
    let (solver, prices) = (roster(8, 7, rng), prices(56, 3, rng));
    let price =
        |variable: &Var, &value: &i64| prices[variable.index()][usize::try_from(value).unwrap()];
    assert!(solver.search().node_limit(5000).minimize_costs(price).unwrap().is_proved());
}

#[test]
fn a_knapsack_of_a_hundred_items_is_proved() {
    const CAPACITY: usize = 15_000;
    let mut rng = Rng::with_seed(1);
    let items: Vec<_> = (0..100).map(|_| (rng.usize(10..1000), rng.i64(10..1000))).collect();
    let mut best_within = vec![0; CAPACITY + 1];
    for &(weight, worth) in &items {
        for room in (weight..=CAPACITY).rev() {
            best_within[room] = best_within[room].max(best_within[room - weight] + worth);
        }
    }

    let mut variables = Variables::new();
    let taken = variables.add_many(items.len(), 0..=1);
    let weight: Expr<_> = taken.iter().zip(&items).map(|(&is, item)| is * item.0).sum();
    let worth: Expr<_> = taken.iter().zip(&items).map(|(&is, item)| is * item.1).sum();
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.linear(weight.clone().at_most(CAPACITY))
    });
    let optimum = solver.unwrap().search().node_limit(20_000).maximize(worth).unwrap();
    assert_eq!(optimum.map(drop), Optimum::Proved((), best_within[CAPACITY]));
}
