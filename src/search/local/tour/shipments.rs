//! Inserts a pickup and its delivery together, as in Ropke and Pisinger, "An adaptive large neighborhood
//! search heuristic for the pickup and delivery problem with time windows", 2006.

use smallvec::SmallVec;

use super::insertion::BLINK;
use super::{Tour, arrive};
use crate::engine::fit;

/// A delivery follows its pickup by no more stops, so that an insertion stays linear.
const LONGEST_RIDE: usize = 64;

/// The stops that the pickup and the delivery would follow, and what that would cost.
struct Places {
    after: [u32; 2],
    cost: f32,
}

/// How far a vehicle has come with a shipment that is being tried out.
#[derive(Clone)]
struct Ride {
    stop: u32,
    /// Each quantity at that stop.
    levels: SmallVec<[i64; 4]>,
    /// What the way so far adds to the excess.
    excess: i64,
}

impl Tour<'_> {
    /// The pickup and the delivery of a stop's shipment, if both can move and neither may stay out.
    pub(super) fn shipment_of(&self, stop: u32) -> Option<[u32; 2]> {
        let is_plain =
            |&stop: &u32| self.map.is_loose[stop as usize] && !self.map.allows(stop, stop);
        self.route.shipments[stop as usize].filter(|stops| stops.iter().all(is_plain))
    }

    /// Puts both stops into one trip, where they cost least. The levels must be up to date.
    pub(super) fn insert_shipment(&mut self, stops: [u32; 2]) {
        let mut best = Places { after: [stops[0]; 2], cost: f32::INFINITY };
        for after in 0..fit(self.next.len()) {
            self.work += 1;
            if self.is_visited(after) && (best.cost == f32::INFINITY || !self.rng.one_in(BLINK)) {
                self.consider_pickup(stops, after, &mut best);
            }
        }
        for (stop, after) in stops.into_iter().zip(best.after) {
            let before = self.next(after);
            self.link(after, stop);
            self.link(stop, before);
        }
    }

    /// Considers a place for the pickup, with each later place of the trip for the delivery.
    fn consider_pickup(&mut self, [pickup, delivery]: [u32; 2], after: u32, best: &mut Places) {
        let mut next = self.next(after);
        let detour = self.detour(after, pickup, next);
        if detour >= best.cost {
            return;
        }
        let (count, price) = (self.route.quantities.len(), self.price.min(self.map.dearest));
        let levels = (0..count).map(|number| self.levels[self.slot(after, number)].least).collect();
        let mut ride = Ride { stop: after, levels, excess: 0 };
        self.drive(&mut ride, pickup);
        for _ in 0..LONGEST_RIDE {
            let cost = detour + self.detour(ride.stop, delivery, next);
            if cost + price * (ride.excess as f32) < best.cost || best.cost == f32::INFINITY {
                let mut ended = ride.clone();
                self.drive(&mut ended, delivery);
                self.drive(&mut ended, next);
                for (number, &level) in ended.levels.iter().enumerate() {
                    let there = self.levels[self.slot(next, number)];
                    ended.excess += (level - there.most).max(0) - (there.least - there.most).max(0);
                }
                let cost = cost + price * ended.excess as f32;
                if cost < best.cost || best.cost == f32::INFINITY {
                    *best = Places { after: [after, ride.stop], cost };
                }
            }
            if self.map.is_depot[next as usize] || detour + price * ride.excess as f32 >= best.cost
            {
                return;
            }
            self.drive(&mut ride, next);
            next = self.next(next);
        }
    }

    #[inline]
    fn drive(&mut self, ride: &mut Ride, to: u32) {
        for ((number, quantity), level) in
            self.route.quantities.iter().enumerate().zip(&mut ride.levels)
        {
            let (reached, excess) = arrive(quantity, ride.stop, *level, to);
            let before =
                if self.is_visited(to) { self.levels[self.slot(to, number)].excess } else { 0 };
            (*level, ride.excess) = (reached, ride.excess + excess - before);
        }
        ride.excess += i64::from(!self.map.allows(ride.stop, to));
        ride.stop = to;
        self.work += 1 + ride.levels.len();
    }
}
