//! The lengths of routes, as terms.

use std::sync::Arc;

use super::Routes;
use crate::engine::Var;
use crate::model::Formula;
use crate::problem::{Constraints, Csp, Expr};
use crate::value::Integer;

/// The length of the route that leaves one depot. The inputs are the successors.
struct Length {
    depot: usize,
    /// From each place to each position.
    distances: Arc<[Vec<i64>]>,
}

impl Formula for Length {
    /// Values that are no routes give the length of no more steps than a route can have.
    fn value(&self, inputs: &[Var], values: &[i64]) -> i64 {
        let (mut at, mut place, mut length) = (self.depot, 0, 0_i64);
        for _ in 0..self.distances.len() {
            let next = usize::try_from(values[inputs[at] as usize]).ok();
            let Some(next) = next.filter(|&next| next < inputs.len()) else { break };
            length += self.distances[place][next];
            if !(1..self.distances.len()).contains(&next) {
                break;
            }
            (at, place) = (next, next);
        }
        length
    }
}

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// The length of all the [routes](Routes) together. `distance(from, to)` is called for each pair of
    /// different places, and may measure anything: miles, minutes or tolls.
    ///
    /// A vehicle that is not used and a stop that is left out add nothing.
    pub fn total_length(
        &mut self,
        routes: &Routes<C::Variable>,
        mut distance: impl FnMut(usize, usize) -> i64,
    ) -> Expr<C::Variable> {
        self.need_arithmetic();
        self.term("total_length", |this| {
            let (successors, home) = (this.vars(&routes.successors)?, routes.row(0, &mut distance));
            let (mut hidden, mut total) = (this.lowering().hidden, Default::default());
            for (at, &var) in successors.iter().enumerate() {
                hidden.meter.count_callback()?;
                let own = routes.is_stop(at).then(|| routes.row(at, &mut distance));
                hidden.add_listed(&mut total, var, own.as_ref().unwrap_or(&home))?;
            }
            Ok(total)
        })
    }

    /// For each vehicle, the length of its route, measured as for [`total_length`](Self::total_length).
    ///
    /// Use these to balance the routes. They are slower than the total, and do not help the search to
    /// prove a lower bound on the cost. To limit the length of each route, give the distances to
    /// [`Routes::time_windows`] instead.
    pub fn route_lengths(
        &mut self,
        routes: &Routes<C::Variable>,
        mut distance: impl FnMut(usize, usize) -> i64,
    ) -> Vec<Expr<C::Variable>> {
        self.need_arithmetic();
        let distances: Arc<[_]> =
            (0..=routes.stops()).map(|from| routes.row(from, &mut distance)).collect();
        let steps =
            || distances.iter().flatten().map(|&step| i128::from(step) * distances.len() as i128);
        let range = (steps().min().unwrap_or(0), steps().max().unwrap_or(0));
        let length = |depot| {
            self.term("route_lengths", |this| {
                let formula = Arc::new(Length { depot, distances: distances.clone() });
                let inputs = this.vars(&routes.successors)?;
                this.lowering().hidden.computed(inputs, formula, range)
            })
        };
        routes.depots().map(length).collect()
    }
}
