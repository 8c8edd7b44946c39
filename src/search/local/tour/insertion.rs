//! Builds a tour, and puts stops back into it where they cost least.

use super::{Level, Tour, arrive};
use crate::engine::{SharedSort, Stop, Var, fit};
use crate::search::local::graph::REACH;
use crate::search::local::state::State;

/// One place in so many is passed over, so that the same stops do not always go back to the same places.
pub(super) const BLINK: usize = 64;
/// A stop looks at the places beside so many neighbors and depots. If none fits, it looks at all.
const NEIGHBORS_SEEN: usize = if cfg!(test) { 1 } else { 16 };
const DEPOTS_SEEN: usize = 2;

/// The best place so far for a stop.
struct Place {
    /// The stop that it would follow, which is itself if it stays out.
    after: u32,
    cost: f32,
    fits: bool,
}

impl Tour<'_> {
    /// Makes a tour that has as many of the wanted arcs as it can, and presets the state to it.
    pub(in crate::search::local) fn build(
        &mut self,
        wanted: &dyn Fn(Var) -> Option<i64>,
        state: &mut State<'_>,
    ) -> Result<(), Stop> {
        self.clear();
        let (onward, mut paths) = self.paths(wanted);
        // Paths and depots make the frame of the tour. The other stops are then inserted.
        self.taken.clear();
        let is_single =
            |stop: u32| onward[stop as usize].is_none() && self.map.is_loose[stop as usize];
        self.taken.extend(paths.iter().filter(|&&first| is_single(first)));
        paths.retain(|&first| !is_single(first));
        let mut order = Vec::new();
        while !paths.is_empty() {
            state.meter.charge(4 * paths.len())?;
            let cost = |first: u32| order.last().map_or(0.0, |&last| self.cost_of_arc(last, first));
            let best = (0..paths.len())
                .min_by(|&a, &b| cost(paths[a]).total_cmp(&cost(paths[b])))
                .unwrap_or(0);
            order.extend(std::iter::successors(Some(paths.remove(best)), |&stop| {
                onward[stop as usize]
            }));
        }
        // One stop alone is no tour.
        self.rng.shuffle(&mut self.taken);
        while order.len() < 2
            && let Some(stop) = self.taken.pop()
        {
            order.push(stop);
        }
        order.iter().zip(order.iter().cycle().skip(1)).for_each(|(&from, &to)| self.link(from, to));
        self.price = f32::MAX;
        self.sort_taken(true);
        while let Some(stop) = self.taken.pop() {
            self.insert(stop, true);
            self.end_move(true);
            state.meter.charge(std::mem::take(&mut self.work))?;
        }
        self.end_move(true);
        (0..fit(self.next.len()))
            .for_each(|stop| self.tell_arc(stop, &mut |var, value| state.preset(var, value)));
        state.preset(self.nodes.0, self.excess.min(REACH));
        Ok(())
    }

    /// Checks the tour against one that is built from its arcs.
    #[cfg(test)]
    pub(in crate::search::local) fn assert_equals_recount(&self) {
        let mut fresh = self.clone();
        fresh.clear();
        (0..).zip(&self.next).for_each(|(from, &to)| fresh.link(from, to));
        fresh.refresh();
        assert_eq!((&self.previous, self.length), (&fresh.previous, fresh.length));
        let visited = (0..fit(self.next.len())).filter(|&stop| self.is_visited(stop));
        // A quantity that is carried all the way around can settle at more than one level.
        let are_levels_unique = self.length == 0
            || self.route.quantities.iter().all(|quantity| {
                visited.clone().any(|stop: u32| !quantity.links[stop as usize].carries)
            });
        assert!(self.excess == fresh.excess || !are_levels_unique);
        for stop in visited {
            let slots = self.slot(stop, 0)..self.slot(stop + 1, 0);
            if are_levels_unique {
                assert_eq!(self.levels[slots.clone()], fresh.levels[slots]);
            }
            let around = std::iter::successors(Some(self.next(stop)), |&at| {
                (at != stop).then(|| self.next(at))
            });
            assert_eq!(around.take(self.next.len() + 1).count(), self.length);
        }
    }

    /// Leaves every stop out.
    fn clear(&mut self) {
        let stops = 0..fit::<u32, _>(self.route.successors.len());
        (self.next, self.previous) = (stops.clone().collect(), stops.clone().collect());
        (self.excess, self.length) =
            (fit(stops.clone().filter(|&stop| !self.map.allows(stop, stop)).count()), 0);
        for stop in stops {
            for (number, quantity) in self.route.quantities.iter().enumerate() {
                let ((least, most), slot) =
                    (quantity.windows[stop as usize], self.slot(stop, number));
                self.levels[slot] = Level { least, most, excess: 0 };
            }
            self.link(stop, stop);
        }
        self.end_move(true);
    }

    /// The wanted arcs as paths: the successor of each stop on its path, and the first stop of each path.
    /// A stop that is wanted out is on none.
    fn paths(&self, wanted: &dyn Fn(Var) -> Option<i64>) -> (Vec<Option<u32>>, Vec<u32>) {
        let (count, space): (u32, _) = (fit(self.next.len()), &self.ground.space);
        let (mut onward, mut is_reached) =
            (vec![None; count as usize], vec![false; count as usize]);
        // For each end of a path, the other end.
        let mut ends: Vec<u32> = (0..count).collect();
        for is_fixed in [true, false] {
            for (from, &successor) in (0..)
                .zip(self.route.successors.iter())
                .filter(|it| space.is_fixed(*it.1) == is_fixed)
            {
                let to = space
                    .value(successor)
                    .or_else(|| wanted(successor))
                    .and_then(|to| u32::try_from(to).ok());
                let Some(to) = to.filter(|&to| {
                    to < count && !is_reached[to as usize] && self.map.allows(from, to)
                }) else {
                    continue;
                };
                let (first, last) = (ends[from as usize], ends[to as usize]);
                if from == to || first != to {
                    (onward[from as usize], is_reached[to as usize]) = (Some(to), true);
                    (ends[first as usize], ends[last as usize]) = (last, first);
                }
            }
        }
        (onward, (0..count).filter(|&stop| !is_reached[stop as usize]).collect())
    }

    /// The cost of an arc, with that of the least excess that it brings.
    fn cost_of_arc(&self, from: u32, to: u32) -> f32 {
        let excess = self
            .route
            .quantities
            .iter()
            .map(|it| arrive(it, from, it.windows[from as usize].0, to).1);
        self.arc(from, to)
            + self.map.dearest
                * (excess.sum::<i64>() + i64::from(!self.map.allows(from, to))) as f32
    }

    #[inline(always)]
    pub(super) fn arc(&self, from: u32, to: u32) -> f32 {
        self.route.costs[from as usize * self.next.len() + to as usize]
    }

    /// What a stop adds to the cost of the arc between two others.
    #[inline(always)]
    pub(super) fn detour(&self, after: u32, stop: u32, before: u32) -> f32 {
        self.arc(after, stop) + self.arc(stop, before) - self.arc(after, before)
    }

    /// Puts the stops that are to be inserted first at the end: the largest, the farthest, or any.
    pub(super) fn sort_taken(&mut self, is_first_tour: bool) {
        let (mut taken, quantities) = (std::mem::take(&mut self.taken), &self.route.quantities);
        self.rng.shuffle(&mut taken);
        if !quantities.is_empty() {
            let (quantity, depot) =
                (&quantities[self.rng.below(quantities.len())], self.rng.pick(&self.map.depots));
            let rule = if is_first_tour { 4 } else { self.rng.below(8) };
            let urgency = |&stop: &u32| match rule {
                0 | 1 => quantity.links[stop as usize].step(depot as usize).unwrap_or(0) as f32,
                2 => (quantity.windows[stop as usize].0 - quantity.windows[stop as usize].1) as f32,
                3 => -self.arc(depot, stop),
                4 => self.arc(depot, stop),
                _ => 0.0,
            };
            taken.shared_sort_by(|a, b| urgency(a).total_cmp(&urgency(b)));
        }
        self.work += 8 * taken.len();
        self.taken = taken;
    }

    /// Puts a stop where it costs least. With `may_stay_out`, that may be nowhere.
    pub(super) fn insert(&mut self, stop: u32, may_stay_out: bool) {
        // An empty tour begins with two stops, of which one may still have been waiting.
        if self.is_visited(stop) {
            return;
        }
        self.refresh();
        let is_waiting =
            |stops: &[u32; 2]| self.length > 1 && stops.iter().all(|&it| !self.is_visited(it));
        if let Some(stops) = self.shipment_of(stop).filter(is_waiting) {
            return self.insert_shipment(stops);
        }
        let (map, mut best) = (self.map, Place { after: stop, cost: f32::INFINITY, fits: false });
        if may_stay_out && map.allows(stop, stop) && !self.quantities_forbid_leaving_out(stop) {
            (best.cost, best.fits) = (self.arc(stop, stop), true);
        }
        for &near in map.near[stop].iter().take(NEIGHBORS_SEEN) {
            self.consider_both_sides(stop, near, &mut best);
        }
        for _ in 0..DEPOTS_SEEN.min(map.depots.len()) {
            let depot = self.rng.pick(&map.depots);
            self.consider_both_sides(stop, depot, &mut best);
        }
        if !best.fits {
            for after in 0..fit(self.next.len()) {
                if self.is_visited(after) || self.length == 0 && after != stop {
                    self.consider(stop, after, &mut best);
                }
            }
        }
        let before = self.next(best.after);
        self.link(best.after, stop);
        self.link(stop, before);
    }

    fn quantities_forbid_leaving_out(&self, stop: u32) -> bool {
        (0..self.route.quantities.len())
            .any(|number| self.levels[self.slot(stop, number)].excess > 0)
    }

    #[inline]
    fn consider_both_sides(&mut self, stop: u32, near: u32, best: &mut Place) {
        if self.is_visited(near) && !self.rng.one_in(BLINK) {
            self.consider(stop, near, best);
            self.consider(stop, self.previous(near), best);
        }
    }

    #[inline(always)]
    fn consider(&mut self, stop: u32, after: u32, best: &mut Place) {
        let (before, map) = (self.next(after), self.map);
        let detour = self.detour(after, stop, before);
        let was_allowed = map.allows(after, before);
        self.work += 1;
        if detour >= best.cost && was_allowed {
            return;
        }
        let mut excess = i64::from(was_allowed) + 1
            - i64::from(map.allows(after, stop))
            - i64::from(map.allows(stop, before));
        for (number, quantity) in self.route.quantities.iter().enumerate() {
            let (level, there) = (
                self.levels[self.slot(after, number)].least,
                self.levels[self.slot(before, number)],
            );
            let (here, on_arrival) = arrive(quantity, after, level, stop);
            let (onward, on_leaving) = arrive(quantity, stop, here, before);
            let beyond = |level: i64| (level - there.most).max(0);
            excess += on_arrival + on_leaving + beyond(onward) - there.excess - beyond(there.least);
            self.work += 1;
        }
        // An infinite price would make all places that do not fit look alike.
        let cost = detour + self.price.min(map.dearest) * excess as f32;
        if cost < best.cost || best.cost == f32::INFINITY {
            *best = Place { after, cost, fits: excess <= 0 };
        }
    }
}
