//! Finds the shipments of a route: pairs of stops that one vehicle must visit, the pickup before the delivery.

use super::{Dataflow, Route};
use crate::engine::{Meter, QuickMap, Stop, Var, fit};

impl Route {
    /// A shipment shows as an inequality between a quantity at two stops, such as the time. With several
    /// vehicles, an equation must also hold between another at the same two, such as the vehicle's number.
    pub(super) fn find_shipments(
        &mut self,
        flow: &Dataflow<'_>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut places = QuickMap::<Var, (usize, u32)>::default();
        for (number, quantity) in self.quantities.iter().enumerate() {
            meter.charge(4 * quantity.vars.len())?;
            places
                .extend((0..).zip(quantity.vars.iter()).map(|(stop, &var)| (var, (number, stop))));
        }
        let (mut ordered, mut together) = (Vec::new(), QuickMap::<[u32; 2], ()>::default());
        for (_, constraint) in flow.checks().filter(|_| !places.is_empty()) {
            let sum = constraint.weighted_sum();
            meter.charge(4 + sum.as_ref().map_or(0, |sum| sum.terms.len()))?;
            let Some(sum) = sum else { continue };
            let ([(a, 1), (b, -1)] | [(b, -1), (a, 1)]) = sum.terms[..] else { continue };
            let (Some(&(number, a)), Some(&(other, b))) = (places.get(&a), places.get(&b)) else {
                continue;
            };
            if number == other && (sum.least, sum.most) == (0, 0) {
                together.extend([([a, b], ()), ([b, a], ())]);
            } else if number == other && sum.least < sum.most && sum.most <= 0 {
                ordered.push(if self.quantities[number].sign > 0 { [a, b] } else { [b, a] });
            }
        }
        let count = self.successors.len();
        let is_alone = (0..count).filter(|&stop| self.is_depot(stop)).count() == 1;
        self.shipments = vec![None; count];
        for stops in ordered.into_iter().filter(|stops| is_alone || together.contains_key(stops)) {
            let places: [usize; 2] = stops.map(fit);
            if places.iter().all(|&stop| self.shipments[stop].is_none() && !self.is_depot(stop)) {
                places.into_iter().for_each(|stop| self.shipments[stop] = Some(stops));
            }
        }
        Ok(())
    }

    /// Whether some quantity starts anew at a stop.
    pub(crate) fn is_depot(&self, stop: usize) -> bool {
        self.quantities.iter().any(|it| !it.links[stop].carries)
    }
}
