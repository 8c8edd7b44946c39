//! A route as a linked list of stops, with the least quantity that each stop can have.
//!
//! A quantity that passes the end of a stop's window is set back to that end, and the difference counts
//! as *excess*. This is the time warp of Nagata, Bräysy and Dullaert, "A penalty-based edge assembly
//! memetic algorithm for the vehicle routing problem with time windows", 2010. A forbidden arc counts 1.

mod insertion;
mod map;
mod moves;
mod shipments;

pub(super) use map::Map;
pub(super) use moves::KINDS;

use super::Ground;
use super::graph::{Node, REACH};
use super::state::State;
use crate::engine::{Meter, Rng, Var, fit};
use crate::structure::{Quantity, Route};

/// One quantity at one stop.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
struct Level {
    /// The least that the stops before allow, and the most that those after allow.
    least: i64,
    most: i64,
    /// That of the arrival here.
    excess: i64,
}

/// An arc that a move has made, with what it replaced.
#[derive(Clone, Copy)]
struct Relinked {
    from: u32,
    to: u32,
    next: u32,
    previous: u32,
}

#[cfg_attr(test, derive(Clone))]
pub(super) struct Tour<'a> {
    ground: &'a Ground<'a>,
    route: &'a Route,
    map: &'a Map,
    /// The source that holds the excess, and the check on it.
    nodes: (Node, Node),
    /// A stop that is not on the tour is its own successor.
    next: Vec<u32>,
    previous: Vec<u32>,
    /// For each stop, one for each quantity.
    levels: Vec<Level>,
    excess: i64,
    /// How many stops are on the tour.
    length: usize,
    /// The last two as of the last accepted move.
    accepted: (i64, usize),
    relinked: Vec<Relinked>,
    /// The levels are up to date with so many of those arcs.
    refreshed: usize,
    old_levels: Vec<(usize, Level)>,
    /// The stops that a move has taken out or is moving.
    taken: Vec<u32>,
    /// The cost that a unit of excess is worth.
    price: f32,
    work: usize,
    rng: Rng,
}

/// The quantity at `to` and the excess there, if it is `level` at `from`.
#[inline(always)]
fn arrive(quantity: &Quantity, from: u32, level: i64, to: u32) -> (i64, i64) {
    let (link, (mut least, mut most)) =
        (&quantity.links[from as usize], quantity.windows[to as usize]);
    if let Some(window) = link.window {
        (least, most) = (least.max(window.0), most.min(window.1));
    }
    let Some(step) = link.step(to as usize) else {
        return (least.min(most), (least - most).max(0));
    };
    let arrival = if link.carries { level + step } else { step };
    let early = if link.is_exact { (least - arrival).max(0) } else { 0 };
    (arrival.max(least).min(most), early + (arrival.max(least) - most).max(0))
}

impl<'a> Tour<'a> {
    /// It has no stops until it is [built](Self::build).
    pub(super) fn new(ground: &'a Ground<'a>, number: usize, seed: u64) -> Self {
        let route = &ground.structure.routes[number];
        let count = route.successors.len();
        Self {
            ground,
            route,
            map: &ground.maps[number],
            nodes: ground.graph.excesses[number],
            next: Vec::new(),
            previous: Vec::new(),
            levels: vec![Level::default(); count * route.quantities.len()],
            excess: 0,
            length: 0,
            accepted: (0, 0),
            relinked: Vec::new(),
            refreshed: 0,
            old_levels: Vec::new(),
            taken: Vec::new(),
            price: f32::MAX,
            work: 0,
            rng: Rng::new(seed),
        }
    }

    #[inline(always)]
    fn next(&self, stop: u32) -> u32 {
        self.next[stop as usize]
    }

    #[inline(always)]
    fn previous(&self, stop: u32) -> u32 {
        self.previous[stop as usize]
    }

    #[inline(always)]
    fn is_visited(&self, stop: u32) -> bool {
        self.next(stop) != stop
    }

    #[inline(always)]
    fn slot(&self, stop: u32, quantity: usize) -> usize {
        stop as usize * self.route.quantities.len() + quantity
    }

    /// Makes an arc. The stops must form a tour again before the levels are [refreshed](Self::refresh).
    #[inline]
    fn link(&mut self, from: u32, to: u32) {
        let (next, previous) = (self.next(from), self.previous(to));
        self.relinked.push(Relinked { from, to, next, previous });
        self.excess +=
            i64::from(self.map.allows(from, next)) - i64::from(self.map.allows(from, to));
        self.length = self.length + usize::from(from != to) - usize::from(from != next);
        (self.next[from as usize], self.previous[to as usize]) = (to, from);
    }

    /// Passes the effects of the new arcs forward and backward, as far as they reach.
    fn refresh(&mut self) {
        for (number, quantity) in self.route.quantities.iter().enumerate() {
            for place in self.refreshed..self.relinked.len() {
                self.pass_forward(number, quantity, self.relinked[place].from);
            }
            for place in (self.refreshed..self.relinked.len()).rev() {
                self.pass_backward(number, quantity, self.relinked[place].from);
            }
        }
        self.work += 2 * (self.relinked.len() - self.refreshed);
        self.refreshed = self.relinked.len();
    }

    #[inline]
    fn pass_forward(&mut self, number: usize, quantity: &Quantity, mut from: u32) {
        loop {
            let (to, slot) = (self.next(from), self.slot(self.next(from), number));
            // At a stop that is left out, the least quantity is as good as any.
            let level = if from == to {
                quantity.windows[to as usize].0
            } else {
                self.levels[self.slot(from, number)].least
            };
            let (old, (least, mut excess)) = (self.levels[slot], arrive(quantity, from, level, to));
            let link = &quantity.links[from as usize];
            if from == to
                && link.carries
                && link.step(to as usize).is_some_and(|step| step > 0 || link.is_exact && step < 0)
            {
                excess += 1;
            }
            self.work += 1;
            if (least, excess) != (old.least, old.excess) {
                self.old_levels.push((slot, old));
                self.levels[slot] = Level { least, excess, ..old };
                self.excess += excess - old.excess;
            }
            if least == old.least || from == to || !quantity.links[to as usize].carries {
                return;
            }
            from = to;
        }
    }

    #[inline]
    fn pass_backward(&mut self, number: usize, quantity: &Quantity, mut stop: u32) {
        while quantity.links[stop as usize].carries && self.is_visited(stop) {
            let (next, slot, window) =
                (self.next(stop), self.slot(stop, number), quantity.windows[stop as usize]);
            let step = quantity.links[stop as usize].step(next as usize);
            let most = step
                .map_or(window.1, |step| self.levels[self.slot(next, number)].most - step)
                .clamp(window.0, window.1);
            self.work += 1;
            let old = self.levels[slot];
            if most == old.most {
                return;
            }
            self.old_levels.push((slot, old));
            (self.levels[slot].most, stop) = (most, self.previous(stop));
        }
    }

    /// Tells the values of a stop's successor and of its quantities.
    #[inline]
    fn tell_arc(&self, from: u32, tell: &mut impl FnMut(Var, i64)) {
        let (to, successor) = (self.next(from), self.route.successors[from as usize]);
        tell(
            successor,
            if self.map.allows(from, to) { to.into() } else { self.ground.space.min(successor) },
        );
        (0..self.route.quantities.len()).for_each(|number| self.tell_level(to, number, tell));
    }

    #[inline]
    fn tell_level(&self, stop: u32, number: usize, tell: &mut impl FnMut(Var, i64)) {
        let quantity = &self.route.quantities[number];
        let value = quantity.sign * self.levels[self.slot(stop, number)].least;
        let Some(&own) = quantity.vars.get(stop as usize) else { return };
        for var in
            [Some(own), quantity.links[self.previous(stop) as usize].ahead].into_iter().flatten()
        {
            let (min, max) = self.ground.structure.flow.range(var);
            tell(var, value.clamp(min, max));
        }
    }

    /// Assigns what a move has changed.
    fn publish(&mut self, state: &mut State<'_>) {
        self.refresh();
        let count = self.route.quantities.len();
        let tell = &mut |var, value| state.assign(var, value);
        self.relinked.iter().for_each(|arc| self.tell_arc(arc.from, tell));
        for &(slot, _) in
            self.old_levels.iter().filter(|old| old.1.least != self.levels[old.0].least)
        {
            self.tell_level(fit(slot / count), slot % count, tell);
        }
        state.assign(self.nodes.0, self.excess.min(REACH));
        self.work += self.relinked.len() + self.old_levels.len() / 2;
    }

    /// Keeps the move, or takes it back.
    pub(super) fn end_move(&mut self, is_accepted: bool) {
        if is_accepted {
            self.refresh();
        } else {
            for &Relinked { from, to, next, previous } in self.relinked.iter().rev() {
                (self.next[from as usize], self.previous[to as usize]) = (next, previous);
            }
            self.old_levels.iter().rev().for_each(|&(slot, level)| self.levels[slot] = level);
            (self.excess, self.length) = self.accepted;
        }
        (self.accepted, self.refreshed) = ((self.excess, self.length), 0);
        self.relinked.clear();
        self.old_levels.clear();
    }

    /// A stop with an excess, or one shortly before it.
    pub(super) fn faulty_stop(&mut self, meter: &mut Meter) -> u32 {
        let (count, start): (u32, u32) =
            (fit(self.next.len()), fit(self.rng.below(self.next.len())));
        let has_excess = |stop: u32| {
            (0..self.route.quantities.len())
                .any(|number| self.levels[self.slot(stop, number)].excess > 0)
        };
        let is_faulty =
            |&stop: &u32| has_excess(stop) || !self.map.allows(self.previous(stop), stop);
        let mut stop = (start..count).chain(0..start).find(is_faulty).unwrap_or(start);
        meter.add((stop + count - start) % count / 2);
        while self.rng.one_in(2) {
            stop = self.previous(stop);
        }
        stop
    }
}

/// Gives each variable that stands for a successor's quantity its value, from those of the user's.
pub(super) fn fill_in_lookups(ground: &Ground<'_>, values: &mut [i64]) {
    for route in &ground.structure.routes {
        for quantity in &route.quantities {
            for (link, &successor) in quantity.links.iter().zip(route.successors.iter()) {
                let next = usize::try_from(values[successor as usize])
                    .ok()
                    .and_then(|next| quantity.vars.get(next));
                if let Some((ahead, &next)) = link.ahead.zip(next) {
                    let (min, max) = ground.structure.flow.range(ahead);
                    values[ahead as usize] = values[next as usize].clamp(min, max);
                }
            }
        }
    }
}
