//! What each arc of a route costs, as far as that can be read from sums over the arcs.

use super::{Dataflow, Route};
use crate::engine::{Meter, QuickMap, Stop, Var};
use crate::model::Term;

impl Route {
    /// Fills in the costs of the arcs. Where the objective has none, the limits on sums over the arcs tell
    /// what is near, or else the quantities do.
    pub(super) fn price(
        &mut self,
        flow: &Dataflow<'_>,
        objective: &[Term],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let count = self.successors.len();
        meter.reserve(2 * size_of::<f32>() * count * count)?;
        self.costs = vec![0.0; count * count];
        let stops: QuickMap<Var, usize> = self.successors.iter().copied().zip(0..).collect();
        let mut factors = vec![0.0_f64; flow.len()];
        for term in objective {
            meter.charge(2)?;
            match term {
                &Term::Linear(var, by) => factors[var as usize] += by as f64,
                Term::Table(var, costs) => {
                    let Some(stop) = stops.get(var) else { continue };
                    meter.charge(costs.len())?;
                    for &(next, cost) in costs {
                        let next = usize::try_from(next).ok().filter(|&next| next < count);
                        next.into_iter()
                            .for_each(|next| self.costs[stop * count + next] += cost as f32);
                    }
                }
            }
        }
        self.add_costs(flow, &stops, factors, meter)?;
        let rows = || self.costs.chunks(count).enumerate();
        let is_flat = |(stop, row): (usize, &[f32])| {
            (0..count).all(|next| next == stop || row[next] == row[(stop + 1) % count])
        };
        meter.charge(count * count / 4)?;
        if !rows().all(is_flat) {
            return Ok(());
        }
        // The whole of a limit is taken to be worth half of what all the stops are.
        let worth: f32 =
            rows().map(|(stop, row)| (row[stop] - row[(stop + 1) % count]).abs() / 2.0).sum();
        let (before, mut factors) = (self.costs.clone(), vec![0.0; flow.len()]);
        for (_, constraint) in flow.checks() {
            let sum = constraint.weighted_sum().filter(|sum| sum.least < sum.most && sum.most > 0);
            meter.charge(2 + sum.as_ref().map_or(0, |sum| sum.terms.len()))?;
            for (sum, &(var, by)) in
                sum.iter().flat_map(|sum| sum.terms.iter().map(move |term| (sum, term)))
            {
                factors[var as usize] += f64::from(worth.max(1.0)) * by as f64 / sum.most as f64;
            }
        }
        self.add_costs(flow, &stops, factors, meter)?;
        if self.costs == before {
            for (stop, row) in self.costs.chunks_mut(count).enumerate() {
                meter.charge(count * self.quantities.len())?;
                for (next, cost) in row.iter_mut().enumerate() {
                    let steps = self.quantities.iter().filter_map(|it| {
                        Some(
                            it.links[stop].step(next)? as f32
                                / (1 + it.windows[next].1.abs()) as f32,
                        )
                    });
                    *cost += worth.max(1.0) * steps.sum::<f32>();
                }
            }
        }
        Ok(())
    }

    /// Adds what each arc gives to a sum that has a factor for each variable.
    #[expect(clippy::cast_possible_truncation, reason = "the costs only guide the moves")]
    fn add_costs(
        &mut self,
        flow: &Dataflow<'_>,
        stops: &QuickMap<Var, usize>,
        mut factors: Vec<f64>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (count, mut scratch) = (self.successors.len(), flow.least_values());
        for &var in flow.order.iter().rev().chain(self.successors.iter()) {
            meter.charge(2)?;
            let factor = std::mem::take(&mut factors[var as usize]);
            let chain = flow.chain(var, &|_| true);
            if factor == 0.0 {
            } else if let Some(stop) = stops.get(&chain.source) {
                meter.charge(2 * count)?;
                let (min, max) = flow.range(chain.source);
                for (next, cost) in (0_i64..).zip(&mut self.costs[stop * count..][..count]) {
                    *cost += (factor
                        * flow.along(&chain, next.clamp(min, max), &mut scratch) as f64)
                        as f32;
                }
            } else if let Some((terms, _)) = flow.sum(var) {
                meter.charge(terms.len())?;
                terms.iter().for_each(|&(input, by)| factors[input as usize] += factor * by as f64);
            }
        }
        Ok(())
    }
}
