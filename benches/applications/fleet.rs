//! Vehicle routing with capacities and, if the file has them, time windows. Reads the VRPLIB format.
//! With time windows, distances are truncated to one decimal and the cost is in tenths.

use arcwise::{Constraints, Csp, Domain, Routes};

use crate::common::Fault;
use crate::run::{Costs, Run};

struct Fleet {
    vehicles: usize,
    capacity: i64,
    service: i64,
    demand: Vec<i64>,
    window: Vec<(i64, i64)>,
    distance: Vec<Vec<i64>>,
}

impl Fleet {
    /// There is a variable for each vehicle, and then one for each stop.
    fn size(&self) -> usize {
        self.vehicles + self.demand.len() - 1
    }

    fn routes(&self) -> Routes<usize> {
        let routes = Routes::new(0..self.vehicles, self.vehicles..self.size())
            .capacity(self.demand.iter().copied(), self.capacity);
        if self.window.is_empty() {
            return routes;
        }
        let travel = |from: usize, to: usize| {
            self.distance[from][to] + if from > 0 { self.service } else { 0 }
        };
        routes.time_windows(self.window.iter().map(|&(opens, closes)| opens..=closes), travel)
    }
}

impl Csp for Fleet {
    type Variable = usize;
    type Value = usize;

    fn variables(&self) -> impl IntoIterator<Item = usize> {
        0..self.size()
    }

    fn domain(&self, _: &usize) -> Domain<usize> {
        (0..self.size()).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let routes = self.routes();
        rules.routes(&routes);
        let length = rules.total_length(&routes, |from, to| self.distance[from][to]);
        rules.penalize(length);
    }
}

fn read(text: &str) -> Fleet {
    let field = |name: &str| {
        text.lines()
            .find(|l| l.starts_with(name))
            .map(|l| l.split(':').nth(1).unwrap().trim().parse::<i64>().unwrap())
    };
    let size = field("DIMENSION").unwrap() as usize;
    let section = |name: &str| -> Vec<Vec<i64>> {
        let rows = text.lines().skip_while(|l| !l.starts_with(name)).skip(1).take(size);
        rows.map(|l| l.split_whitespace().skip(1).map(|n| n.parse().unwrap()).collect()).collect()
    };
    let window: Vec<_> =
        section("TIME_WINDOW_SECTION").iter().map(|w| (10 * w[0], 10 * w[1])).collect();
    let points = section("NODE_COORD_SECTION");
    let length = |a: &Vec<i64>, b: &Vec<i64>| {
        let exact = ((a[0] - b[0]) as f64).hypot((a[1] - b[1]) as f64);
        (if window.is_empty() { exact.round() } else { (10.0 * exact).floor() }) as i64
    };
    let distance = points.iter().map(|a| points.iter().map(|b| length(a, b)).collect()).collect();
    let demand: Vec<i64> = section("DEMAND_SECTION").iter().map(|d| d[0]).collect();
    let capacity = field("CAPACITY").unwrap();
    // The X instances leave the fleet open: allow a quarter more than the load needs.
    let vehicles =
        field("VEHICLES").unwrap_or(demand.iter().sum::<i64>() * 5 / 4 / capacity + 2) as usize;
    Fleet {
        vehicles,
        capacity,
        service: 10 * field("SERVICE_TIME").unwrap_or(0),
        demand,
        window,
        distance,
    }
}

fn check(fleet: &Fleet, routes: &[Vec<usize>]) -> i64 {
    let (mut seen, mut cost) = (vec![0; fleet.demand.len()], 0);
    for route in routes {
        let (mut here, mut time) = (0, 0);
        for &there in route.iter().chain([&0]) {
            cost += fleet.distance[here][there];
            if let Some(&(opens, closes)) = fleet.window.get(there) {
                time = opens.max(time + fleet.distance[here][there]);
                assert!(time <= closes);
                time += fleet.service;
            }
            seen[there] += 1;
            here = there;
        }
        assert!(route.iter().map(|&stop| fleet.demand[stop]).sum::<i64>() <= fleet.capacity);
    }
    assert!(routes.len() <= fleet.vehicles);
    assert!(seen[1..].iter().all(|&visits| visits == 1));
    cost
}

pub(crate) fn solve(text: &str, run: &Run) -> Result<Costs, Fault> {
    let fleet = read(text);
    run.minimize_penalties(&fleet, |plan| {
        check(&fleet, &fleet.routes().read(|variable| plan[variable]))
    })
}
