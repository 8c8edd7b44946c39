//! Shortest tours, which the linear relaxation bounds.

use arcwise::{Optimum, Solver, Variables};
use fastrand::Rng;

fn distances(cities: usize, rng: &mut Rng) -> Vec<Vec<i64>> {
    let places: Vec<_> = (0..cities).map(|_| (rng.i64(0..1000), rng.i64(0..1000))).collect();
    let between =
        |a: &(i64, i64), b: &(i64, i64)| ((a.0 - b.0).pow(2) + (a.1 - b.1).pow(2)).isqrt();
    places.iter().map(|a| places.iter().map(|b| between(a, b)).collect()).collect()
}

fn shortest_tour(distances: &[Vec<i64>]) -> Optimum<()> {
    let mut variables = Variables::new();
    let next = variables.add_many(distances.len(), 0..=distances.len() as i64 - 1);
    let solver = Solver::with_constraints(&variables, |rules| rules.circuit(&next)).unwrap();
    let leg =
        |from: &arcwise::Var, &to: &i64| distances[from.index()][usize::try_from(to).unwrap()];
    solver.search().node_limit(300_000).minimize_costs(leg).unwrap().map(drop)
}

#[test]
fn a_tour_is_as_short_as_dynamic_programming_finds() {
    const CITIES: usize = 13;
    for seed in 0..4 {
        let distances = distances(CITIES, &mut Rng::with_seed(seed));
        // By the set of cities that a path from the first has visited, and its end.
        let mut paths = vec![[i64::MAX / 2; CITIES]; 1 << CITIES];
        paths[1][0] = 0;
        for set in 1..1 << CITIES {
            for next in (0..CITIES).filter(|next| set >> next & 1 == 0) {
                let lengths = (0..CITIES).map(|end| paths[set][end] + distances[end][next]);
                paths[set | 1 << next][next] = lengths.min().unwrap();
            }
        }
        let tours = (1..CITIES).map(|end| paths[(1 << CITIES) - 1][end] + distances[end][0]);
        assert_eq!(shortest_tour(&distances), Optimum::Proved((), tours.min().unwrap()));
    }
}

#[test]
fn a_tour_of_forty_cities_is_proved() {
    assert!(shortest_tour(&distances(40, &mut Rng::with_seed(1))).is_proved());
}
