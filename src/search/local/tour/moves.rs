//! The moves on a tour. Each makes an arc between near stops, or rebuilds the tour around one.

use super::Tour;
use crate::search::local::state::State;

pub(in crate::search::local) const KINDS: usize = 5;

/// The most stops that a rebuilding takes out, and the most in a row.
const MOST_TAKEN: usize = 20;
const LONGEST_STRING: usize = 10;
/// The most stops that are moved or reversed as one stretch.
const LONGEST_STRETCH: usize = 256;

impl Tour<'_> {
    /// Makes the assignments of one move. `price` is the cost that a unit of weighted violation is worth.
    #[expect(clippy::cast_possible_truncation, reason = "the price only guides the moves")]
    pub(in crate::search::local) fn propose(
        &mut self,
        kind: usize,
        stop: u32,
        price: f64,
        state: &mut State<'_>,
    ) -> Option<()> {
        self.price = (price * f64::from(state.cell(self.nodes.1).weight())) as f32;
        let made = match kind {
            0 => self.rebuild(stop),
            _ if !self.is_visited(stop) => {
                self.insert(stop, false);
                Some(())
            }
            1 => self.relocate(stop),
            2 => self.exchange(stop, false),
            3 => self.exchange(stop, true),
            _ => self.reverse(stop),
        };
        let made = made.map(|()| self.publish(state));
        state.meter.add(std::mem::take(&mut self.work));
        made
    }

    /// A stop on the tour that is near this one, or now and then any.
    fn neighbor(&mut self, stop: u32) -> Option<u32> {
        let near = &self.map.near[stop];
        let other = match near.is_empty() || self.rng.one_in(8) {
            true => crate::engine::fit(self.rng.below(self.next.len())),
            false => near[self.rng.length(near.len()) - 1],
        };
        (other != stop && self.is_visited(other)).then_some(other)
    }

    /// Takes a stop out, if it can move by itself.
    fn take(&mut self, stop: u32) -> Option<()> {
        (self.map.is_loose[stop as usize] && (self.length > 2 || self.route.is_subcircuit))
            .then_some(())?;
        self.link(self.previous(stop), self.next(stop));
        self.link(stop, stop);
        self.taken.push(stop);
        Some(())
    }

    /// Takes out strings of stops around one, and inserts them again. See Christiaens and Vanden Berghe,
    /// "Slack induction by string removals for vehicle routing problems", 2020.
    fn rebuild(&mut self, seed: u32) -> Option<()> {
        let (map, wanted) = (self.map, 1 + self.rng.below(MOST_TAKEN));
        self.taken.clear();
        for &near in std::iter::once(&seed).chain(&map.near[seed]) {
            if self.taken.len() >= wanted {
                break;
            }
            self.work += 2;
            // A stop beside a gap is in a string that was taken already.
            let is_beside_gap = self.relinked.iter().any(|arc| arc.from == near || arc.to == near);
            if is_beside_gap || !map.is_loose[near as usize] {
                continue;
            }
            let (mut left, mut right) = (self.previous(near), self.next(near));
            let length =
                if self.is_visited(near) { self.rng.below(LONGEST_STRING.min(wanted)) } else { 0 };
            _ = self.take(near);
            for _ in 0..length {
                let stop = if self.rng.one_in(2) { left } else { right };
                let beyond = (self.previous(stop), self.next(stop));
                if self.is_visited(stop) && self.take(stop).is_some() {
                    (left, right) = beyond;
                }
            }
        }
        for place in 0..self.taken.len() {
            for stop in self.shipment_of(self.taken[place]).into_iter().flatten() {
                _ = self.is_visited(stop).then(|| self.take(stop));
            }
        }
        self.sort_taken(false);
        self.taken.first()?;
        // What a stop is worth may lie outside the costs of the arcs.
        let is_forced = self.route.is_subcircuit && self.rng.one_in(2);
        while let Some(stop) = self.taken.pop() {
            if !(is_forced && self.map.allows(stop, stop) && self.rng.one_in(4)) {
                self.insert(stop, !is_forced);
            }
        }
        Some(())
    }

    /// The last stop of a stretch of at most `most` that begins with `first`. It ends before `end`, and
    /// with `is_within_trip` before a depot. The stops are left in `taken`.
    fn stretch(&mut self, first: u32, most: usize, end: u32, is_within_trip: bool) -> Option<u32> {
        let mut stop = first;
        self.taken.clear();
        while self.taken.len() < most
            && stop != end
            && !(is_within_trip && self.map.is_depot[stop as usize])
        {
            self.taken.push(stop);
            stop = self.next(stop);
            if stop == first {
                return None;
            }
        }
        self.work += self.taken.len() / 2;
        self.taken.last().copied()
    }

    /// Puts the stretch in `taken` between two stops.
    fn splice(&mut self, after: u32, before: u32, is_reversed: bool) {
        let (mut last, count) = (after, self.taken.len());
        for place in 0..count {
            let stop = self.taken[if is_reversed { count - 1 - place } else { place }];
            if self.next(last) != stop {
                self.link(last, stop);
            }
            last = stop;
        }
        self.link(last, before);
    }

    /// Moves a stretch that begins with the stop to one side of a neighbor.
    fn relocate(&mut self, first: u32) -> Option<()> {
        let (near, is_reversed) = (self.neighbor(first)?, self.rng.one_in(2));
        let most =
            if self.rng.one_in(4) { self.rng.length(LONGEST_STRETCH) } else { self.rng.length(3) };
        let last = self.stretch(first, most, near, !self.map.is_depot[first as usize])?;
        self.link(self.previous(first), self.next(last));
        let (after, before) =
            if is_reversed { (self.previous(near), near) } else { (near, self.next(near)) };
        self.splice(after, before, is_reversed);
        Some(())
    }

    /// Exchanges a stretch that begins with the stop and one that follows a neighbor. With `are_tails`,
    /// both run to the next depot.
    fn exchange(&mut self, a: u32, are_tails: bool) -> Option<()> {
        let after_b = self.neighbor(a)?;
        let (after_a, b) = (self.previous(a), self.next(after_b));
        let mut most = || if are_tails { LONGEST_STRETCH } else { self.rng.length(4) };
        let (most_a, most_b) = (most(), most());
        (b != a && !(are_tails && self.map.depots.is_empty())).then_some(())?;
        let last_a = self.stretch(a, most_a, after_b, true)?;
        let before_a = self.next(last_a);
        let Some(last_b) = self.stretch(b, most_b, after_a, true) else {
            [(after_a, before_a), (after_b, a), (last_a, b)]
                .into_iter()
                .for_each(|(from, to)| self.link(from, to));
            return Some(());
        };
        let arcs = [(after_a, b), (last_b, before_a), (after_b, a), (last_a, self.next(last_b))];
        arcs.into_iter().for_each(|(from, to)| self.link(from, to));
        Some(())
    }

    /// Reverses the stretch between the stop and a neighbor, so that they follow each other.
    fn reverse(&mut self, stop: u32) -> Option<()> {
        let (near, is_ahead) = (self.neighbor(stop)?, self.rng.one_in(2));
        let (from, to) = if self.rng.one_in(2) { (stop, near) } else { (near, stop) };
        let (first, before) = if is_ahead { (self.next(from), self.next(to)) } else { (from, to) };
        let (after, last) =
            (self.previous(first), self.stretch(first, LONGEST_STRETCH, before, true)?);
        (self.next(last) == before && last != first).then(|| self.splice(after, before, true))
    }
}
