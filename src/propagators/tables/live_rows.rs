//! The compact-table structure: a bitset of the rows whose values all remain, kept in the store.
//!
//! Its state is the values of each column that it has not yet seen go, then a summary with a bit
//! for each word of rows, then those words. A word whose summary bit is clear is stale.

use crate::engine::{Declared, Failure, Store, Var, fit, is_single, ones};
use crate::model::Rows;

/// A word of rows of which some are live.
#[derive(Clone, Copy, Default)]
pub(super) struct LiveWord {
    pub(super) index: usize,
    pub(super) rows: u64,
}

/// Columns of variables that each fit in a word, side by side in one word. A *position* in that
/// word stands for one value of one variable.
pub(super) struct Pack {
    pub(super) fields: Vec<Field>,
    pub(super) slot: usize,
    /// The positions of each row.
    positions: Vec<u64>,
    /// For each word of rows, `width` words: the rows with each position.
    supports: Vec<u64>,
    width: usize,
}

/// The positions of one variable: its own bits, shifted.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) column: usize,
    pub(super) shift: u32,
    pub(super) mask: u64,
}

impl Pack {
    fn new(slot: usize, rows: usize) -> Self {
        Self { fields: Vec::new(), slot, positions: vec![0; rows], supports: Vec::new(), width: 0 }
    }

    fn add_column(&mut self, column: usize, width: usize, bits: impl Iterator<Item = i64>) {
        let shift = fit(self.width);
        self.fields.push(Field { column, shift, mask: !0 >> (64 - width) << shift });
        self.positions.iter_mut().zip(bits).for_each(|(row, bit)| *row |= 1 << bit << shift);
        self.width += width;
    }

    fn fill_supports(&mut self) {
        self.supports = vec![0; self.positions.len().div_ceil(64) * self.width];
        for (row, &positions) in self.positions.iter().enumerate() {
            for position in ones(positions) {
                self.supports[row / 64 * self.width + position as usize] |= 1 << (row % 64);
            }
        }
    }

    /// The positions of one row of a word.
    #[inline]
    pub(super) fn positions(&self, word: usize, bit: u32) -> u64 {
        self.positions[64 * word + bit as usize]
    }

    #[inline]
    pub(super) fn rows_with(&self, position: u32, word: usize) -> u64 {
        self.supports[word * self.width + position as usize]
    }
}

/// Any other column. Its supports are sparse, so that many values do not take quadratic memory.
pub(super) struct WideColumn {
    pub(super) column: usize,
    pub(super) slot: usize,
    /// Ascending, each with its rows.
    pub(super) values: Vec<(i64, Vec<LiveWord>)>,
}

impl WideColumn {
    pub(super) fn rows_with(&self, value: i64) -> &[LiveWord] {
        let found = self.values.binary_search_by_key(&value, |own| own.0);
        found.map_or(&[], |position| &self.values[position].1)
    }

    /// Offers each value that the state still lists, with its rows, and unlists those refused.
    /// Returns whether there were any.
    #[inline]
    pub(super) fn retain(
        &self,
        store: &mut Store,
        state: usize,
        mut keep: impl FnMut(&mut Store, i64, &[LiveWord]) -> bool,
    ) -> Result<bool, Failure> {
        let mut changed = false;
        for (slot, values) in (state + self.slot..).zip(self.values.chunks(64)) {
            let (mut lost, mut work) = (0, 1);
            for position in ones(store.state(slot)) {
                let (value, rows) = &values[position as usize];
                lost |= u64::from(!keep(store, *value, rows)) << position;
                work += 1 + rows.len() / 8;
            }
            store.set_state(slot, store.state(slot) & !lost);
            changed |= lost != 0;
            store.charge(work)?;
        }
        Ok(changed)
    }
}

/// The columns that lost values since the last update.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shrunk {
    None,
    Only(usize),
    Several,
}

impl Shrunk {
    #[inline]
    fn and(self, column: usize) -> Self {
        if self == Self::None { Self::Only(column) } else { Self::Several }
    }

    /// Whether a value that the column still has can have lost a row.
    #[inline]
    pub(super) fn affects(self, column: usize) -> bool {
        self != Self::None && self != Self::Only(column)
    }
}

/// Where a packed column is.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) pack: usize,
    pub(super) shift: u32,
}

pub(super) struct LiveRows {
    /// By column. That of a wide one means nothing.
    pub(super) places: Vec<Place>,
    pub(super) initial: Vec<u64>,
    pub(super) packs: Vec<Pack>,
    pub(super) wide: Vec<WideColumn>,
    /// Where the summary and the rows begin in the state.
    summary: usize,
    rows: usize,
}

pub(super) fn all_ones(count: usize) -> impl Iterator<Item = u64> {
    (0..count).step_by(64).map(move |start| !0 >> (64 - (count - start).min(64)))
}

impl LiveRows {
    pub(super) fn new(tuples: &Rows, domains: &[&Declared]) -> Self {
        let mut places = vec![Place::default(); domains.len()];
        let words = tuples.len().div_ceil(64);
        let (mut packs, mut wide, mut state) = (Vec::<Pack>::new(), Vec::new(), Vec::new());
        for (column, domain) in domains.iter().enumerate() {
            let slot = state.len();
            if let Some(base) = domain.word_base() {
                let width = fit::<usize, _>(domain.max() - base) + 1;
                let mut pack = packs.pop_if(|pack| pack.width + width <= 64).unwrap_or_else(|| {
                    state.push(0);
                    Pack::new(slot, tuples.len())
                });
                places[column] = Place { pack: packs.len(), shift: fit(pack.width) };
                pack.add_column(column, width, tuples.column(column).map(|value| value - base));
                state[pack.slot] = pack.positions.iter().fold(0, |all, row| all | row);
                packs.push(pack);
            } else {
                let mut cells: Vec<(i64, usize)> = tuples.column(column).zip(0..).collect();
                cells.sort_unstable();
                let word = |cells: &[(i64, usize)]| LiveWord {
                    index: cells[0].1 / 64,
                    rows: cells.iter().fold(0, |rows, cell| rows | 1 << (cell.1 % 64)),
                };
                let values = cells.chunk_by(|a, b| a.0 == b.0).map(|same| {
                    (same[0].0, same.chunk_by(|a, b| a.1 / 64 == b.1 / 64).map(word).collect())
                });
                let values: Vec<_> = values.collect();
                state.extend(all_ones(values.len()));
                wide.push(WideColumn { column, slot, values });
            }
        }
        packs.iter_mut().for_each(Pack::fill_supports);
        let summary = state.len();
        state.extend(all_ones(words));
        let rows = state.len();
        state.extend(all_ones(tuples.len()));
        Self { places, initial: state, packs, wide, summary, rows }
    }

    /// Those of some rows that are live.
    #[inline]
    pub(super) fn live_among(&self, store: &Store, state: usize, word: LiveWord) -> u64 {
        let is_current =
            store.state(state + self.summary + word.index / 64) >> (word.index % 64) & 1;
        store.state(state + self.rows + word.index) & word.rows & is_current.wrapping_neg()
    }

    /// The first result of `visit` on a word with live rows.
    #[inline]
    pub(super) fn find_map<T>(
        &self,
        store: &Store,
        state: usize,
        mut visit: impl FnMut(LiveWord) -> Option<T>,
    ) -> Option<T> {
        for block in 0..self.rows - self.summary {
            for bit in ones(store.state(state + self.summary + block)) {
                let index = 64 * block + bit as usize;
                let found = visit(LiveWord { index, rows: store.state(state + self.rows + index) });
                if found.is_some() {
                    return found;
                }
            }
        }
        None
    }

    #[inline]
    pub(super) fn for_each(&self, store: &Store, state: usize, mut visit: impl FnMut(LiveWord)) {
        self.find_map(store, state, |word| {
            visit(word);
            None::<()>
        });
    }

    /// Keeps, in each word, the rows of its mask.
    #[inline]
    fn mask(&self, store: &mut Store, state: usize, mask: impl Fn(usize) -> u64) {
        for block in 0..self.rows - self.summary {
            let (current, first) = (store.state(state + self.summary + block), 64 * block);
            let emptied =
                store.mask_state(state + self.rows + first, current, |index| mask(first + index));
            store.set_state(state + self.summary + block, current ^ emptied);
        }
    }

    /// Keeps the rows with one of `positions`, or with `flip` all ones, the rows with none.
    fn restrict(&self, store: &mut Store, state: usize, pack: &Pack, positions: u64, flip: u64) {
        if positions.is_power_of_two() {
            let position = positions.trailing_zeros();
            return self.mask(store, state, |word| pack.rows_with(position, word) ^ flip);
        }
        self.mask(store, state, |word| {
            ones(positions).fold(0, |rows, position| rows | pack.rows_with(position, word)) ^ flip
        });
    }

    /// Drops the rows with a value that has gone from a packed column, and adds to `shrunk`.
    #[inline]
    pub(super) fn update_packs(
        &self,
        store: &mut Store,
        scope: &[Var],
        state: usize,
        mut shrunk: Shrunk,
    ) -> Result<Shrunk, Failure> {
        store.charge(16 * (self.rows - self.summary))?;
        for pack in &self.packs {
            store.charge(pack.positions.len() / 1024)?;
            let (mut listed, mut to_drop) = (store.state(state + pack.slot), 0);
            for field in &pack.fields {
                let kept = listed & store.bits(scope[field.column]) << field.shift;
                let lost = listed & field.mask ^ kept;
                if lost == 0 {
                    continue;
                }
                (shrunk, listed) = (shrunk.and(field.column), listed ^ lost);
                if is_single(kept) || !is_single(lost) && kept.count_ones() < lost.count_ones() {
                    self.restrict(store, state, pack, kept, 0);
                } else {
                    to_drop |= lost;
                }
            }
            if to_drop != 0 {
                self.restrict(store, state, pack, to_drop, !0);
            }
            store.set_state(state + pack.slot, listed);
        }
        Ok(shrunk)
    }

    /// Drops the rows with a value that has gone from a wide column.
    #[inline]
    pub(super) fn update_wide(
        &self,
        store: &mut Store,
        scope: &[Var],
        state: usize,
    ) -> Result<Shrunk, Failure> {
        self.wide.iter().try_fold(Shrunk::None, |shrunk, column| {
            let changed = column.retain(store, state, |store, value, words| {
                let remains = store.contains(scope[column.column], value);
                for word in if remains { &[] } else { words } {
                    let slot = state + self.rows + word.index;
                    store.set_state(slot, store.state(slot) & !word.rows);
                    if store.state(slot) == 0 {
                        let slot = state + self.summary + word.index / 64;
                        store.set_state(slot, store.state(slot) & !(1 << (word.index % 64)));
                    }
                }
                remains
            })?;
            Ok(if changed { shrunk.and(column.column) } else { shrunk })
        })
    }
}
