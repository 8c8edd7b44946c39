//! Routes for a fleet of vehicles.

mod lengths;
mod post;

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Arg, Expr, holds, resolve, sum};

/// Vehicles that leave one depot, share out some stops, and return. Post it with
/// [`Constraints::routes`](crate::Constraints::routes).
///
/// The depot and the stops are *places*. The depot is place 0, and the stops are numbered from 1. You
/// declare one variable for each vehicle and one for each stop, all with the values `0..vehicles + stops`.
/// A vehicle's variable names its first stop, and a stop's variable names the next. Any value that is not
/// the number of a stop means a return to the depot. [`read`](Self::read) turns the values of a solution
/// into a list of stops for each vehicle.
///
/// ```
/// use arcwise::{Routes, Solver, Variables};
///
/// // The depot and four stops lie along one road.
/// let mile: [i64; 5] = [0, 2, 3, -4, -5];
/// let mut variables = Variables::new();
/// let (vans, stops) = (variables.add_many(2, 0..6), variables.add_many(4, 0..6));
/// let routes = Routes::new(&vans, &stops).capacity([0, 3, 3, 2, 4], 6);
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.routes(&routes);
///     let miles = rules.total_length(&routes, |from, to| (mile[from] - mile[to]).abs());
///     rules.penalize(miles)
/// })?;
/// let (plan, miles) = solver.search().minimize_penalties()?.best().expect("two vans are enough");
/// assert_eq!(miles, 16);
/// let mut tours = routes.read(|variable| plan[variable]);
/// tours.iter_mut().for_each(|tour| tour.sort());
/// assert!(tours.contains(&vec![1, 2]) && tours.contains(&vec![3, 4]));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
///
/// Several values mean the depot, and each route ends with a different one. So with more than one
/// vehicle, a count of the solutions counts each set of routes more than once.
#[derive(Clone, Debug)]
#[must_use]
pub struct Routes<K> {
    /// The variable of each position: the first vehicle, the stops, and the other vehicles.
    successors: Vec<K>,
    vehicles: usize,
    loads: Vec<Load>,
    clocks: Vec<Clock>,
    optional: Vec<usize>,
}

#[derive(Clone, Debug)]
struct Load {
    demands: Vec<i64>,
    capacities: Vec<i64>,
}

#[derive(Clone, Debug)]
struct Clock {
    windows: Vec<RangeInclusive<i64>>,
    /// From each place to each position.
    travel: Vec<Arc<[i64]>>,
}

impl<K: Clone> Routes<K> {
    /// Routes that visit every stop once. There must be a vehicle, and not all need be used.
    pub fn new(
        vehicles: impl IntoIterator<Item: Arg<K>>,
        stops: impl IntoIterator<Item: Arg<K>>,
    ) -> Self {
        let mut vehicles = vehicles.into_iter().map(|it| resolve(&it).into_owned());
        let mut successors: Vec<K> = vehicles.next().into_iter().collect();
        let first = successors.len();
        successors.extend(stops.into_iter().map(|it| resolve(&it).into_owned()));
        let stops = successors.len() - first;
        successors.extend(vehicles);
        let vehicles = successors.len() - stops;
        Self { successors, vehicles, loads: Vec::new(), clocks: Vec::new(), optional: Vec::new() }
    }

    /// The demands of one route's stops add up to at most `capacity`.
    ///
    /// There is a demand for each place, so the first is the depot's and must be 0. Call this again for
    /// another kind of load, such as volume beside weight.
    pub fn capacity(self, demands: impl IntoIterator<Item = i64>, capacity: i64) -> Self {
        let capacities = vec![capacity; self.vehicles];
        self.capacities(demands, capacities)
    }

    /// Like [`capacity`](Self::capacity), with a capacity for each vehicle.
    pub fn capacities(
        mut self,
        demands: impl IntoIterator<Item = i64>,
        capacities: impl IntoIterator<Item = i64>,
    ) -> Self {
        let (demands, capacities) =
            (demands.into_iter().collect(), capacities.into_iter().collect());
        self.loads.push(Load { demands, capacities });
        self
    }

    /// A vehicle must reach each stop by the end of its window, and waits if it comes early.
    ///
    /// There is a window for each place. The first is the depot's: the vehicles leave when it opens, and
    /// must be back when it closes. `travel` gives the time from the start of the work at one place to
    /// the arrival at another, so it includes the time that the work takes.
    pub fn time_windows(
        mut self,
        windows: impl IntoIterator<Item = RangeInclusive<i64>>,
        mut travel: impl FnMut(usize, usize) -> i64,
    ) -> Self {
        let row = |from| self.row(from, &mut travel).into();
        let travel = (0..=self.stops()).map(row).collect();
        self.clocks.push(Clock { windows: windows.into_iter().collect(), travel });
        self
    }

    /// These stops may be left out. To make leaving one out cost something, use [`visits`](Self::visits)
    /// in a penalty.
    pub fn optional(mut self, stops: impl IntoIterator<Item = usize>) -> Self {
        self.optional.extend(stops);
        self
    }

    /// The expression that is 1 if a vehicle visits the place, and 0 if not. It is 0 for a number that is
    /// not a stop's, including the depot's 0.
    pub fn visits(&self, stop: usize) -> Expr<K> {
        if self.is_stop(stop) { 1 - holds(&self.successors[stop], stop) } else { 0.into() }
    }

    /// The number of vehicles that visit at least one stop.
    pub fn vehicles_used(&self) -> Expr<K> {
        let depots = || self.depots().map(|depot| &self.successors[depot]);
        let idle = self.depots().map(|depot| super::count_of(depots(), depot));
        Expr::from(self.vehicles) - sum(idle)
    }

    /// For each vehicle, the stops that it visits, in order. The closure gives the value of a variable, as
    /// in `|variable| plan[variable]`. If the values are not a solution, the lists are meaningless.
    #[must_use]
    pub fn read<I: TryInto<usize>>(&self, mut value: impl FnMut(&K) -> I) -> Vec<Vec<usize>> {
        let next: Vec<_> = self.successors.iter().map(|it| value(it).try_into().ok()).collect();
        let after = |&at: &usize| next[at].filter(|&next| self.is_stop(next));
        let route =
            |depot| std::iter::successors(after(&depot), after).take(self.stops()).collect();
        self.depots().map(route).collect()
    }
}

impl<K> Routes<K> {
    fn stops(&self) -> usize {
        self.successors.len() - self.vehicles
    }

    fn is_stop(&self, position: usize) -> bool {
        self.vehicles > 0 && (1..=self.stops()).contains(&position)
    }

    /// The position of each vehicle.
    fn depots(&self) -> impl Iterator<Item = usize> + use<K> {
        let stops = self.stops();
        (0..self.vehicles).map(move |vehicle| if vehicle == 0 { 0 } else { stops + vehicle })
    }

    fn place(&self, position: usize) -> usize {
        if self.is_stop(position) { position } else { 0 }
    }

    /// What the way from a place to each position measures. To stay at a place is 0.
    fn row(&self, from: usize, measure: &mut dyn FnMut(usize, usize) -> i64) -> Vec<i64> {
        let mut row: Vec<_> =
            (0..=self.stops()).map(|to| if to == from { 0 } else { measure(from, to) }).collect();
        row.resize(row.len().max(self.successors.len()), row[0]);
        row
    }
}
