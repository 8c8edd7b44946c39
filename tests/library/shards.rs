//! Shards divide the solutions among them, however each of them searches.

use std::time::Duration;

use arcwise::order::{Degree, Random};
use arcwise::{Event, Inference, Observer, Optimum, Search, Solver, Stop, Var, Variables, sum};

type Model = Variables<i64>;

struct Idle;

impl Observer<Model> for Idle {
    fn observe(&mut self, _: Event<'_, Var, i64>, _: usize) {}
}

const SETTINGS: [for<'a> fn(Search<'a, Model>) -> Search<'a, Model>; 8] = [
    |search| search,
    |search| search.learning(true),
    |search| search.learning(false).restarts(true),
    |search| search.value_order(Random).seed(7),
    |search| search.variable_order(Degree),
    |search| search.observer(Idle),
    |search| search.inference(Inference::ForwardChecking),
    |search| search.inference(Inference::None),
];

#[test]
fn no_setting_changes_what_a_shard_holds() {
    let mut model = Model::new();
    let (x, y) = (model.add(0..=199), model.add(0..=199));
    let solver = Solver::with_constraints(&model, |rules| rules.linear((x + y).at_most(300)));
    let solver = solver.unwrap();
    let cost = || (x - 90).abs() + (y - 91).abs();
    let answers = SETTINGS.map(|set| {
        [1, 2].map(|index| {
            let mut search = set(solver.search().shard(index, 2));
            let best = search.minimize(cost()).unwrap().best().unwrap().1;
            (best, search.count().unwrap().exact().unwrap())
        })
    });
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
    let [(one, few), (two, others)] = answers[0];
    assert_eq!((one.min(two), few + others), (0, 200 * 200 - 98 * 99 / 2));
}

#[test]
fn a_shard_has_a_bound_and_stops_at_its_gap() {
    let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(1));
    let take = model.add_many(100, 0..=1);
    let sacks = [(); 10].map(|()| take.iter().map(|_| rng.i64(1..=1000)).collect::<Vec<_>>());
    let weight = |item: usize| sacks.iter().map(|sack| sack[item]).sum::<i64>();
    let worth = sum((0..100).map(|item| take[item] * (weight(item) / 10 + rng.i64(0..500))));
    let solver = Solver::with_constraints(&model, |rules| {
        for sack in &sacks {
            let load = sum(take.iter().zip(sack).map(|(x, weight)| x * weight));
            rules.linear(load.at_most(sack.iter().sum::<i64>() / 2));
        }
    });
    let solver = solver.unwrap();
    for (index, count) in [(1, 1), (2, 3)] {
        let search = solver.search().shard(index, count);
        let mut search = search.stop_at_gap(0.05).time_limit(Duration::from_secs(60));
        let Optimum::Unproved(_, value, Stop::Gap) = search.maximize(worth.clone()).unwrap() else {
            panic!("shard {index} of {count} did not stop at its gap");
        };
        assert!((value..=value + value / 18).contains(&search.bound().unwrap()));
    }
}
