//! Tabu search on a critical path.
//!
//! An operation moves to an end of its block, or from an end into the block (Zhang and others, "A tabu search
//! algorithm with a new neighborhood structure for the job shop scheduling problem", 2007), or to another
//! machine (Mastrolilli and Gambardella, "Effective neighbourhood functions for the flexible job shop
//! problem", 2000). The estimates are those of Balas and Vazacopoulos, "Guided local search with shifting
//! bottleneck for job shop scheduling", 1998.

use super::plan::Shop;
use super::schedule::{NONE, Place, Schedule};
use crate::engine::{Rng, Stop, fit};
use crate::search::local::makespan::Scheduler;
use crate::search::local::state::State;

/// What a move undoes stays forbidden for at least so many moves, and at most twice as many.
const TENURE: u64 = 6;
/// What is forbidden is kept by a hash with so many bits. A collision only forbids a little more.
const HASH_BITS: u32 = if cfg!(test) { 8 } else { 15 };
/// After so many moves without a gain for each operation, the search goes back to its best schedule.
const PATIENCE: u64 = if cfg!(test) { 4 } else { 100 };
/// An operation passes no more others in one move, since the estimate takes a step for each.
const LONGEST_JUMP: usize = 32;

#[derive(Clone, Copy)]
struct Move {
    operation: u32,
    place: Place,
    /// The first and the last place in the path of the operations that it passes.
    passed: Option<(usize, usize)>,
    is_forward: bool,
}

/// The best move that is allowed, and any move in case none is.
struct Choice {
    best: Option<Move>,
    score: i64,
    ties: usize,
    any: Option<Move>,
    seen: usize,
}

pub(in crate::search::local::makespan) struct TabuSearch {
    shop: Shop,
    current: Schedule,
    best: Schedule,
    /// For each hash, the move until which it is forbidden.
    forbidden: Vec<u64>,
    moves: u64,
    /// The move after which it goes back to the best schedule.
    returns_at: u64,
    path: Vec<u32>,
    heads: Vec<i64>,
    work: usize,
    rng: Rng,
}

/// The hash of one operation before another, or with `NONE` as the second, of a mode.
#[inline]
fn hash(first: u32, second: u32) -> usize {
    fit((u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        >> (64 - HASH_BITS))
}

impl Scheduler for TabuSearch {
    fn step(&mut self, state: &mut State<'_>) -> Result<(), Stop> {
        self.moves += 1;
        if self.moves > self.returns_at {
            self.current.clone_from(&self.best);
            self.keep_as_best();
        }
        self.find_critical_path();
        let mut choice = Choice { best: None, score: i64::MAX, ties: 0, any: None, seen: 0 };
        let mut first = 0;
        for last in 0..self.path.len() {
            let next = self.current.operations[self.path[last] as usize].beside[1];
            if self.path.get(last + 1) != Some(&next) {
                self.consider_block(first, last, &mut choice);
                first = last + 1;
            }
            self.consider_other_modes(self.path[last], &mut choice);
        }
        if let Some(chosen) = choice.best.or(choice.any) {
            self.make(chosen);
        }
        state.meter.charge(std::mem::take(&mut self.work) + 8 + self.current.operations.len() / 2)
    }

    fn adopt(&mut self, values: &[i64]) {
        if let Some(other) =
            Schedule::new(&self.shop, values).filter(|it| it.makespan < self.best.makespan)
        {
            self.current = other;
            self.keep_as_best();
        }
    }

    fn makespan(&self) -> i64 {
        self.best.makespan
    }

    fn write_best(&self, values: &mut [i64]) {
        for (number, operation) in (0..).zip(&self.best.operations) {
            self.shop.write(number, (operation.paths[0], operation.mode), values);
        }
    }
}

impl TabuSearch {
    /// It begins with the sequences of an assignment. `None` if the jobs form a cycle.
    pub(in crate::search::local::makespan) fn new(
        shop: Shop,
        values: &[i64],
        seed: u64,
    ) -> Option<Self> {
        let current = Schedule::new(&shop, values)?;
        let (best, forbidden, returns_at) =
            (current.clone(), vec![0; 1 << HASH_BITS], PATIENCE * u64::from(shop.len()));
        let (path, heads, rng) = (Vec::new(), Vec::new(), Rng::new(seed));
        Some(Self {
            shop,
            current,
            best,
            forbidden,
            moves: 0,
            returns_at,
            path,
            heads,
            work: 0,
            rng,
        })
    }

    fn keep_as_best(&mut self) {
        self.best.clone_from(&self.current);
        self.returns_at = self.moves + PATIENCE * u64::from(self.shop.len());
    }

    /// Finds one of the longest paths, from its first operation to its last.
    fn find_critical_path(&mut self) {
        let (schedule, rng) = (&self.current, &mut self.rng);
        let mut one_of = |candidates: &mut dyn Iterator<Item = u32>| {
            candidates.zip(1..).fold(None, |chosen, (it, count)| {
                if count == 1 || rng.one_in(count) { Some(it) } else { chosen }
            })
        };
        let is_last = |&number: &u32| schedule.path_through(number, 0) == schedule.makespan;
        let mut next = one_of(&mut (0..self.shop.len()).filter(is_last));
        self.path.clear();
        while let Some(number) = next {
            self.path.push(number);
            let own = &schedule.operations[number as usize];
            let earlier =
                self.shop.neighbors[0][number].iter().copied().chain([(own.beside[0], 0)]);
            let is_tight = |&(other, pause): &(u32, i64)| {
                other != NONE && schedule.path_through(other, 0) + pause == own.paths[0]
            };
            next = one_of(&mut earlier.filter(is_tight).map(|it| it.0));
        }
        self.path.reverse();
        self.work += 2 * self.path.len();
    }

    /// A block is a stretch of the path on one machine. Only a change at its ends can shorten the path.
    fn consider_block(&mut self, first: usize, last: usize, choice: &mut Choice) {
        for inner in first + 1..=last.min(first + LONGEST_JUMP) {
            self.consider_jump(inner, first, choice);
            if inner > first + 1 {
                self.consider_jump(first, inner, choice);
            }
        }
        for inner in (first + 1).max(last.saturating_sub(LONGEST_JUMP))..last {
            self.consider_jump(inner, last, choice);
            if inner + 1 < last {
                self.consider_jump(last, inner, choice);
            }
        }
    }

    /// Considers moving the operation at one place in the path past that at another.
    fn consider_jump(&mut self, from: usize, to: usize, choice: &mut Choice) {
        let (shop, schedule, path) = (&self.shop, &self.current, &self.path);
        // The operation moves toward the side `ahead`.
        let (operation, target, ahead) = (path[from], path[to], usize::from(to > from));
        let (behind, own) = (1 - ahead, &schedule.operations[operation as usize]);
        self.work += 2;
        // A longer path through its job might lead to the target, and close a cycle.
        if from.abs_diff(to) > 1
            && schedule.job_path(shop, operation, ahead) > schedule.path_through(target, ahead)
        {
            return;
        }
        let passed = (1..=from.abs_diff(to))
            .map(|step| path[if to > from { from + step } else { from - step }]);
        let sequence = passed.clone().chain([operation]);
        let mut reached = schedule.path_through(own.beside[behind], behind);
        self.heads.clear();
        for number in sequence.clone() {
            let head = reached.max(schedule.job_path(shop, number, behind));
            reached = head + schedule.operations[number as usize].length;
            self.heads.push(head);
        }
        let beyond = schedule.operations[target as usize].beside[ahead];
        let (mut reached, mut estimate) = (schedule.path_through(beyond, ahead), i64::MIN);
        for (number, head) in sequence.rev().zip(self.heads.iter().rev()) {
            reached = reached.max(schedule.job_path(shop, number, ahead))
                + schedule.operations[number as usize].length;
            estimate = estimate.max(head + reached);
        }
        self.work += self.heads.len();
        let order = |other| if to > from { hash(other, operation) } else { hash(operation, other) };
        let is_forbidden = passed.map(order).any(|hash| self.forbidden[hash] > self.moves);
        let beside = if to > from { [target, beyond] } else { [beyond, target] };
        let passed = Some(if to > from { (from + 1, to) } else { (to, from - 1) });
        let place = Place { mode: own.mode, beside };
        self.offer(
            Move { operation, place, passed, is_forward: to > from },
            (estimate, 0),
            is_forbidden,
            choice,
        );
    }

    /// Considers the best place for an operation on each of its other machines.
    fn consider_other_modes(&mut self, operation: u32, choice: &mut Choice) {
        let own = self.current.operations[operation as usize];
        for mode in
            self.shop.modes.places(operation).map(fit).filter(|&mode: &u32| mode != own.mode)
        {
            let (shop, schedule) = (&self.shop, &self.current);
            let way = shop.modes.items()[mode as usize];
            let [head, tail] = [0, 1].map(|side| schedule.job_path(shop, operation, side));
            let first = way.machine.map_or(NONE, |machine| schedule.firsts[machine as usize]);
            let others = |number: u32| if number == operation { own.beside[1] } else { number };
            let (mut beside, mut best) = ([NONE, others(first)], None::<(i64, [u32; 2])>);
            loop {
                self.work += 1;
                let next = schedule.get(beside[1]);
                // A place further on would be no worse while the next operation ends before this one can start.
                if next.is_none_or(|it| it.paths[0] + it.length > head) {
                    let estimate = head.max(schedule.path_through(beside[0], 0))
                        + way.length
                        + tail.max(schedule.path_through(beside[1], 1));
                    best = best.filter(|best| best.0 < estimate).or(Some((estimate, beside)));
                    if schedule.path_through(beside[1], 1) <= tail {
                        break;
                    }
                }
                let Some(next) = next else { break };
                beside = [beside[1], others(next.beside[1])];
            }
            let Some((estimate, beside)) = best else { continue };
            let is_forbidden = self.forbidden[hash(mode, NONE)] > self.moves;
            let shift =
                Move { operation, place: Place { mode, beside }, passed: None, is_forward: false };
            self.offer(shift, (estimate, way.length - own.length), is_forbidden, choice);
        }
    }

    /// `longer` is how much more time the operation takes after the move.
    #[inline]
    fn offer(
        &mut self,
        shift: Move,
        (estimate, longer): (i64, i64),
        is_forbidden: bool,
        choice: &mut Choice,
    ) {
        choice.seen += 1;
        if self.rng.one_in(choice.seen) {
            choice.any = Some(shift);
        }
        // A slower mode takes time from others, which the longest path does not show.
        let score = 2 * estimate + longer;
        if score <= choice.score && (!is_forbidden || estimate < self.best.makespan) {
            (choice.ties, choice.score) =
                (if score < choice.score { 1 } else { choice.ties + 1 }, score);
            if self.rng.one_in(choice.ties) {
                choice.best = Some(shift);
            }
        }
    }

    fn make(&mut self, Move { operation, place, passed, is_forward }: Move) {
        let until = self.moves + 1 + TENURE + self.rng.next() % TENURE;
        let old_mode = self.current.operations[operation as usize].mode;
        // A move that would make a cycle is itself forbidden, so that it is not chosen again at once.
        let is_made = self.current.shift(&self.shop, operation, place);
        match passed {
            None => self.forbidden[hash(if is_made { old_mode } else { place.mode }, NONE)] = until,
            Some((first, last)) => {
                for &other in &self.path[first..=last] {
                    let order = if is_forward == is_made {
                        hash(operation, other)
                    } else {
                        hash(other, operation)
                    };
                    self.forbidden[order] = until;
                }
            }
        }
        #[cfg(test)]
        self.current.assert_equals_recount(&self.shop);
        if self.current.makespan < self.best.makespan {
            self.keep_as_best();
        }
    }
}
