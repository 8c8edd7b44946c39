//! Which filters a change wakes, and which to run next.
//!
//! Filters come in blocks of 64, so that one word operation wakes many. A block holds only cheap
//! filters or only costly ones.

use std::collections::VecDeque;

use super::lists::Lists;
use super::trail::Change;
use super::{Event, Filter, Var};

/// The filters of one block that each [`Event`] on one variable wakes.
type Wakes = [u64; 4];

pub(super) struct Watches {
    /// Block 0 has a table of its own, which is all that a small model needs.
    first: Vec<Wakes>,
    others: Lists<(u32, Wakes)>,
    /// The filters that exist, by block.
    present: Vec<u64>,
    first_costly_block: usize,
}

impl Watches {
    /// `filters` are in ascending order of their numbers.
    pub(super) fn new<'a>(
        variables: usize,
        filters: impl Iterator<Item = (usize, &'a dyn Filter)>,
        first_costly_block: usize,
    ) -> Self {
        let mut present = vec![0];
        let mut first = vec![Wakes::default(); variables];
        let mut others: Vec<(Var, (u32, Wakes))> = Vec::new();
        let mut latest = vec![usize::MAX; variables];
        for (number, filter) in filters {
            let (block, bit) = (number / 64, 1 << (number % 64));
            present.resize(block + 1, 0);
            present[block] |= bit;
            for &var in filter.scope() {
                let latest = &mut latest[var as usize];
                if block > 0 && others.get(*latest).is_none_or(|(_, last)| last.0 != block as u32) {
                    *latest = others.len();
                    others.push((var, (block as u32, Wakes::default())));
                }
                let wakes =
                    if block == 0 { &mut first[var as usize] } else { &mut others[*latest].1.1 };
                wakes[filter.schedule().on as usize..].iter_mut().for_each(|woken| *woken |= bit);
            }
        }
        let others = Lists::grouped(variables, others.iter().copied());
        Self { first, others, present, first_costly_block }
    }
}

pub(super) struct Agenda {
    pending: Vec<u64>,
    queued: Vec<bool>,
    /// Blocks that may have pending filters: the cheap ones, then the costly ones.
    queues: [VecDeque<usize>; 2],
    /// The cheap block being swept, and the filters in it that the sweep has not passed.
    sweep: (usize, u64),
    first_costly_block: usize,
}

impl Agenda {
    /// It serves any watches with no more filters than these.
    pub(super) fn new(watches: &Watches) -> Self {
        let blocks = watches.present.len();
        Self {
            pending: vec![0; blocks],
            queued: vec![false; blocks],
            queues: [VecDeque::with_capacity(blocks), VecDeque::with_capacity(blocks)],
            sweep: (0, 0),
            first_costly_block: watches.first_costly_block,
        }
    }

    /// Drops what a failure left pending, and then perhaps wakes every filter.
    #[inline]
    pub(super) fn begin(&mut self, watches: &Watches, wake_all: bool) {
        self.clear();
        self.first_costly_block = watches.first_costly_block;
        if wake_all {
            watches
                .present
                .iter()
                .enumerate()
                .for_each(|(block, &filters)| self.add(block, filters));
        }
    }

    #[inline]
    pub(super) fn wake(&mut self, watches: &Watches, changes: &[Change]) {
        let mut woken = 0;
        for change in changes {
            let wakes = watches.first.get(change.slot as usize);
            woken |= wakes.map_or(0, |wakes| wakes[change.event as usize]);
        }
        self.add(0, woken);
        if watches.others.has_items() {
            for change in changes.iter().filter(|change| change.event != Event::Silent) {
                for (block, wakes) in &watches.others[change.slot] {
                    self.add(*block as usize, wakes[change.event as usize]);
                }
            }
        }
    }

    #[inline]
    fn add(&mut self, block: usize, filters: u64) {
        self.pending[block] |= filters;
        if !self.queued[block] && filters != 0 {
            self.queued[block] = true;
            self.queues[usize::from(block >= self.first_costly_block)].push_back(block);
        }
    }

    #[inline]
    pub(super) fn dismiss(&mut self, filter: usize) {
        self.pending[filter / 64] &= !(1 << (filter % 64));
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<usize> {
        loop {
            let (block, ahead) = self.sweep;
            let ready = self.pending[block] & ahead;
            if ready != 0 {
                self.sweep.1 = ready ^ ready.wrapping_neg();
                return Some(self.take_first(block, ready));
            }
            let Some(block) = self.queues[0].pop_front() else { break };
            self.queued[block] = false;
            self.sweep = (block, !0);
        }
        while let Some(&block) = self.queues[1].front() {
            if self.pending[block] != 0 {
                return Some(self.take_first(block, self.pending[block]));
            }
            self.queued[block] = false;
            self.queues[1].pop_front();
        }
        None
    }

    #[inline]
    fn take_first(&mut self, block: usize, ready: u64) -> usize {
        let filter = block * 64 + ready.trailing_zeros() as usize;
        self.dismiss(filter);
        filter
    }

    #[inline]
    fn clear(&mut self) {
        self.pending[std::mem::take(&mut self.sweep).0] = 0;
        for queue in &mut self.queues {
            while let Some(block) = queue.pop_front() {
                (self.pending[block], self.queued[block]) = (0, false);
            }
        }
    }
}
