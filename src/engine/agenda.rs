//! Which filters a change wakes, and which to run next.
//!
//! Filters come in blocks of 64, so that one word operation wakes many. A block holds only cheap
//! filters or only costly ones, and the costly blocks come last.

use super::lists::Lists;
use super::trail::{Change, Interest};
use super::{Domains, Event, Meter, Propagator, Stop, Var, fit, ones};

/// The first blocks have a dense table, which is all that a small model needs.
const DENSE_BLOCKS: usize = if cfg!(test) { 1 } else { 4 };

/// Something for each [`Event`].
type ByEvent<T> = [T; 4];
/// The dense table takes 128 bytes for each variable up to the last in it, so it ends here.
const MOST_DENSE_VARIABLES: usize = if cfg!(test) { 8 } else { 1 << 16 };

pub(super) struct Watches {
    /// By variable, up to the last that these blocks watch.
    dense: Vec<ByEvent<[u64; DENSE_BLOCKS]>>,
    /// By variable, the later propagators that watch it, each with its interest.
    sparse: Lists<(u32, u8)>,
    /// The filters that exist, by block.
    present: Vec<u64>,
    first_costly_block: usize,
}

impl Watches {
    /// `filters` are in ascending order of their numbers.
    pub(super) fn new<'a>(
        variables: usize,
        filters: impl Iterator<Item = (usize, &'a dyn Propagator)>,
        first_costly_block: usize,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (mut present, mut dense) = (Vec::new(), Vec::<ByEvent<[u64; DENSE_BLOCKS]>>::new());
        let mut sparse: Vec<(Var, (u32, u8))> = Vec::new();
        for (number, propagator) in filters {
            let (block, bit) = (number / 64, 1 << (number % 64));
            present.resize(block + 1, 0);
            present[block] |= bit;
            for (position, &var) in propagator.scope().iter().enumerate() {
                meter.charge(2)?;
                let interest = propagator.interest(position);
                if block < DENSE_BLOCKS && (var as usize) < MOST_DENSE_VARIABLES {
                    dense.resize(dense.len().max(var as usize + 1), Default::default());
                    let events =
                        &mut dense[var as usize][Interest::least_event(interest) as usize..];
                    events.iter_mut().for_each(|woken| woken[block] |= bit);
                } else {
                    sparse.push((var, (fit(number), interest)));
                }
            }
        }
        let sparse = Lists::metered(variables, sparse.iter().copied(), meter)?;
        Ok(Self { dense, sparse, present, first_costly_block })
    }
}

pub(super) struct Agenda {
    pending: Vec<u64>,
    /// A bit for each block that may have pending filters. Those of the dense blocks stay set.
    busy: Vec<u64>,
    /// Cheap filters run in sweeps, so that none starves. This is the block being swept, and the
    /// filters that it had pending at the start and that have not run. Those woken since then wait
    /// for the next sweep, so the processor can start on a filter before the last one has ended.
    sweep: (usize, u64),
}

impl Agenda {
    /// It serves any watches with no more filters than these.
    pub(super) fn new(watches: &Watches) -> Self {
        let blocks = watches.present.len().max(DENSE_BLOCKS);
        Self { pending: vec![0; blocks], busy: vec![0; blocks.div_ceil(64)], sweep: (0, 0) }
    }

    /// Drops what a failure left pending, and then perhaps wakes every filter.
    #[inline]
    pub(super) fn begin(&mut self, watches: &Watches, wake_all: bool) {
        for (index, busy) in self.busy.iter_mut().enumerate() {
            ones(std::mem::take(busy)).for_each(|bit| self.pending[64 * index + bit as usize] = 0);
        }
        self.busy[0] = (1 << watches.present.len().min(DENSE_BLOCKS)) - 1;
        self.sweep = (watches.first_costly_block, 0);
        if wake_all {
            watches
                .present
                .iter()
                .enumerate()
                .for_each(|(block, &filters)| self.add(block, filters));
        }
    }

    #[inline(always)]
    pub(super) fn wake(&mut self, watches: &Watches, changes: &[Change], domains: &Domains) {
        let Some(pending) = self.pending.first_chunk_mut::<DENSE_BLOCKS>() else { return };
        let mut woken = *pending;
        for change in changes {
            if let Some(wakes) = watches.dense.get(change.slot as usize) {
                woken =
                    std::array::from_fn(|block| woken[block] | wakes[change.event as usize][block]);
            }
        }
        *pending = woken;
        if watches.sparse.has_items() {
            self.wake_sparse(watches, changes, domains);
        }
    }

    #[inline(never)]
    fn wake_sparse(&mut self, watches: &Watches, changes: &[Change], domains: &Domains) {
        for change in changes.iter().filter(|change| change.event != Event::Silent) {
            let fixed = if change.event == Event::Fixed { Interest::FIXED } else { 0 };
            let happened = Interest::ANY | change.sides(domains) | fixed;
            for &(number, interest) in &watches.sparse[change.slot] {
                self.add(
                    number as usize / 64,
                    u64::from(interest & happened != 0) << (number % 64),
                );
            }
        }
    }

    #[inline]
    fn add(&mut self, block: usize, filters: u64) {
        self.pending[block] |= filters;
        self.busy[block / 64] |= u64::from(filters != 0) << (block % 64);
    }

    #[inline]
    pub(super) fn dismiss(&mut self, number: u32) {
        self.pending[number as usize / 64] &= !(1 << (number % 64));
    }

    #[inline(always)]
    #[expect(
        clippy::cast_possible_truncation,
        reason = "the numbers were checked as they were listed"
    )]
    pub(super) fn next(&mut self, watches: &Watches) -> Option<u32> {
        let (mut block, mut ready) = self.sweep;
        if ready == 0 {
            let is_cheap = |block: &usize| *block < watches.first_costly_block;
            let later = Some(block + 1).filter(is_cheap).and_then(|from| self.first_pending(from));
            block = later.filter(is_cheap).or_else(|| self.first_pending(0))?;
            ready = self.pending[block];
            // After one costly filter, the cheap ones come first again.
            ready &= if is_cheap(&block) { !0 } else { ready.wrapping_neg() };
        }
        self.sweep = (block, ready & (ready - 1));
        self.pending[block] ^= ready & ready.wrapping_neg();
        Some(block as u32 * 64 + ready.trailing_zeros())
    }

    /// The first block from `from` on that has pending filters.
    #[inline]
    fn first_pending(&mut self, from: usize) -> Option<usize> {
        let mut wanted = !0 << (from % 64);
        for index in from / 64..self.busy.len() {
            for bit in ones(self.busy[index] & std::mem::replace(&mut wanted, !0)) {
                if self.pending[64 * index + bit as usize] != 0 {
                    return Some(64 * index + bit as usize);
                }
                self.busy[index] ^= u64::from(64 * index + bit as usize >= DENSE_BLOCKS) << bit;
            }
        }
        None
    }
}
