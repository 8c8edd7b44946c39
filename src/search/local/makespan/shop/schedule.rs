//! The sequences on the machines of a shop, and the longest paths through them.
//!
//! Most code here serves both directions of time. A *side* is 0 for what comes before an operation, and 1 for
//! what comes after it.

use super::plan::{Mode, Shop};
use crate::engine::{SharedSort, fit};

/// In place of an operation, at the ends of a machine's sequence.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Operation {
    /// Its number among the modes of all operations.
    pub(super) mode: u32,
    pub(super) length: i64,
    /// Its neighbor on its machine, on each side.
    pub(super) beside: [u32; 2],
    /// The longest path on each side, without its own length: its head and its tail.
    pub(super) paths: [i64; 2],
    /// Its place in the order.
    rank: u32,
}

/// A place on a machine, by the mode for that machine and the two neighbors there.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) mode: u32,
    pub(super) beside: [u32; 2],
}

#[derive(Clone)]
pub(super) struct Schedule {
    pub(super) operations: Vec<Operation>,
    /// The first operation of each machine.
    pub(super) firsts: Vec<u32>,
    /// All operations, each after those that must precede it.
    order: Vec<u32>,
    pub(super) makespan: i64,
    /// The operations that must go along with one that changes its place in the order, and a mark on each.
    carried: Vec<u32>,
    is_carried: Vec<bool>,
}

impl Schedule {
    /// The operations keep the order of their starts in an assignment. `None` if that goes against a job.
    pub(super) fn new(shop: &Shop, values: &[i64]) -> Option<Self> {
        let operation = |number| {
            let (start, mode) = shop.read(number, values);
            let length = shop.modes.items()[mode as usize].length;
            Operation { mode, length, beside: [NONE; 2], paths: [start, 0], rank: 0 }
        };
        let operations: Vec<_> = (0..shop.len()).map(operation).collect();
        let order = order_by_start(shop, &operations)?;
        let (firsts, is_carried) = (vec![NONE; shop.machines], vec![false; order.len()]);
        let mut schedule =
            Self { operations, firsts, order, makespan: 0, carried: Vec::new(), is_carried };
        for rank in (0..shop.len()).rev() {
            let number = schedule.order[rank as usize];
            let own = &mut schedule.operations[number as usize];
            own.rank = rank;
            let mode = own.mode;
            if let Some(machine) = shop.modes.items()[mode as usize].machine {
                schedule.insert(
                    shop,
                    number,
                    Place { mode, beside: [NONE, schedule.firsts[machine as usize]] },
                );
            }
        }
        schedule.measure(shop, 0, shop.len() as usize - 1);
        Some(schedule)
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> Option<&Operation> {
        self.operations.get(number as usize)
    }

    /// The longest path on one side that includes an operation. It is zero for [`NONE`].
    #[inline(always)]
    pub(super) fn path_through(&self, number: u32, side: usize) -> i64 {
        self.get(number).map_or(0, |it| it.paths[side] + it.length)
    }

    /// The longest path on one side of an operation that begins with an arc of its job.
    #[inline(always)]
    pub(super) fn job_path(&self, shop: &Shop, number: u32, side: usize) -> i64 {
        let least = if side == 0 { shop.releases[number as usize] } else { 0 };
        let paths = shop.neighbors[side][number]
            .iter()
            .map(|&(other, pause)| self.path_through(other, side) + pause);
        paths.fold(least, i64::max)
    }

    /// Computes the heads from one rank on, and the tails up to another.
    fn measure(&mut self, shop: &Shop, first: usize, last: usize) {
        for rank in first..self.order.len() {
            self.measure_side(shop, self.order[rank], 0);
        }
        for rank in (0..=last).rev() {
            self.measure_side(shop, self.order[rank], 1);
        }
        self.makespan =
            self.operations.iter().map(|it| it.paths[0] + it.length).fold(i64::MIN, i64::max);
    }

    #[inline(always)]
    fn measure_side(&mut self, shop: &Shop, number: u32, side: usize) {
        let neighbor = self.get(self.operations[number as usize].beside[side]);
        let on_machine = neighbor.map_or(i64::MIN, |it| it.paths[side] + it.length);
        self.operations[number as usize].paths[side] =
            on_machine.max(self.job_path(shop, number, side));
    }

    fn link(&mut self, mode: Mode, [before, after]: [u32; 2]) {
        match self.operations.get_mut(before as usize) {
            Some(before) => before.beside[1] = after,
            None => {
                mode.machine.into_iter().for_each(|machine| self.firsts[machine as usize] = after)
            }
        }
        self.operations
            .get_mut(after as usize)
            .into_iter()
            .for_each(|after| after.beside[0] = before);
    }

    fn insert(&mut self, shop: &Shop, number: u32, Place { mode, beside: [before, after] }: Place) {
        let (own, way) = (&mut self.operations[number as usize], shop.modes.items()[mode as usize]);
        (own.mode, own.length) = (mode, way.length);
        self.link(way, [before, number]);
        self.link(way, [number, after]);
    }

    /// Takes an operation off its machine, and tells where it was.
    fn remove(&mut self, shop: &Shop, number: u32) -> Place {
        let Operation { mode, beside, .. } = self.operations[number as usize];
        self.link(shop.modes.items()[mode as usize], beside);
        Place { mode, beside }
    }

    /// Moves an operation, unless that would make a cycle. It tells whether it did.
    pub(super) fn shift(&mut self, shop: &Shop, number: u32, place: Place) -> bool {
        let (old, rank) = (self.remove(shop, number), self.operations[number as usize].rank);
        self.insert(shop, number, place);
        let [before, after] = place.beside.map(|other| self.get(other).map(|it| it.rank));
        let goal = before.filter(|&it| it > rank).or(after.filter(|&it| it < rank)).unwrap_or(rank);
        if !self.reorder(shop, rank as usize, goal as usize) {
            self.remove(shop, number);
            self.insert(shop, number, old);
            return false;
        }
        self.measure(shop, rank.min(goal) as usize, rank.max(goal) as usize);
        true
    }

    /// Takes the operation at one rank past that at another, with all between them that depend on it. It
    /// fails if the other depends on it.
    fn reorder(&mut self, shop: &Shop, from: usize, to: usize) -> bool {
        let (side, steps) = (usize::from(to < from), from.abs_diff(to));
        let rank = |step: usize| if to < from { from - step } else { from + step };
        self.carried.clear();
        for step in 0..=steps {
            let number = self.order[rank(step)];
            let is_carried = |other: u32| self.is_carried.get(other as usize) == Some(&true);
            if step == 0
                || is_carried(self.operations[number as usize].beside[side])
                || shop.neighbors[side][number].iter().any(|other| is_carried(other.0))
            {
                self.is_carried[number as usize] = true;
                self.carried.push(number);
            }
        }
        let is_possible = steps == 0 || !self.is_carried[self.order[to] as usize];
        let mut done = 0;
        for step in (0..=steps + self.carried.len()).filter(|_| is_possible) {
            let number =
                if step <= steps { self.order[rank(step)] } else { self.carried[step - steps - 1] };
            if step > steps || !self.is_carried[number as usize] {
                (self.order[rank(done)], self.operations[number as usize].rank) =
                    (number, fit(rank(done)));
                done += 1;
            }
        }
        self.carried.iter().for_each(|&number| self.is_carried[number as usize] = false);
        is_possible
    }

    /// Checks the order and the paths against those of a schedule that is made from the starts.
    #[cfg(test)]
    pub(super) fn assert_equals_recount(&self, shop: &Shop) {
        for (number, own) in (0..).zip(&self.operations) {
            assert_eq!(self.order[own.rank as usize], number);
            let earlier = shop.neighbors[0][number].iter().map(|it| it.0).chain([own.beside[0]]);
            assert!(earlier.filter_map(|other| self.get(other)).all(|other| other.rank < own.rank));
        }
        let mut fresh = self.clone();
        fresh.measure(shop, 0, self.order.len() - 1);
        let paths =
            |schedule: &Self| schedule.operations.iter().map(|it| it.paths).collect::<Vec<_>>();
        assert_eq!((paths(self), self.makespan), (paths(&fresh), fresh.makespan));
    }
}

/// The operations by their starts, but each after those before it in its job. `None` if the jobs form a cycle.
fn order_by_start(shop: &Shop, operations: &[Operation]) -> Option<Vec<u32>> {
    let mut waiting: Vec<_> =
        (0..shop.len()).map(|number| shop.neighbors[0][number].len() + 1).collect();
    let (mut by_start, mut order): (Vec<_>, _) = ((0..shop.len()).collect(), Vec::new());
    by_start.shared_sort_by_key(|&number| operations[number as usize].paths[0]);
    for next in by_start {
        let mut released = vec![next];
        while let Some(number) = released.pop() {
            waiting[number as usize] -= 1;
            if waiting[number as usize] == 0 {
                order.push(number);
                released.extend(shop.neighbors[1][number].iter().map(|it| it.0));
            }
        }
    }
    (order.len() == operations.len()).then_some(order)
}
