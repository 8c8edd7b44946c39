//! The compact-table structure: a bitset of the rows whose values all remain, kept in the store.
//!
//! Its state is the values of each column that it has not yet seen go, then a summary with a bit
//! for each word of rows, then those words. A word whose summary bit is clear is stale.

use super::pruning::spend;
use super::tuples::Tuples;
use crate::engine::{Declarations, Failure, Store, Var, is_single, ones};

/// A word of rows of which some are live.
#[derive(Clone, Copy, Default)]
pub(super) struct LiveWord {
    pub(super) index: usize,
    pub(super) rows: u64,
}

/// The column of a variable that fits in a word. Its values go by their bit positions.
pub(super) struct NarrowColumn {
    pub(super) var: Var,
    pub(super) slot: usize,
    /// The position in each row.
    pub(super) positions: Vec<u8>,
    /// For each word of rows, `stride` words: the rows with each position.
    supports: Vec<u64>,
    stride: usize,
}

impl NarrowColumn {
    #[inline]
    pub(super) fn rows_with(&self, position: u32, word: usize) -> u64 {
        self.supports[word * self.stride + position as usize]
    }

    /// Keeps the rows with one of `positions`, or with `flip` all ones, the rows with none.
    #[inline]
    fn restrict(&self, live: &mut Vec<LiveWord>, positions: u64, flip: u64) {
        if is_single(positions) && positions != 0 {
            let position = positions.trailing_zeros();
            return mask_words(live, |word| self.rows_with(position, word) ^ flip);
        }
        mask_words(live, |word| {
            ones(positions).fold(0, |rows, position| rows | self.rows_with(position, word)) ^ flip
        });
    }
}

#[inline]
fn mask_words(live: &mut Vec<LiveWord>, mask: impl Fn(usize) -> u64) {
    let (words, mut kept) = (live.as_mut_slice(), 0);
    for place in 0..words.len() {
        let LiveWord { index, rows } = words[place];
        let rows = rows & mask(index);
        words[kept] = LiveWord { index, rows };
        kept += usize::from(rows != 0);
    }
    live.truncate(kept);
}

/// Any other column. Its supports are sparse, so that many values do not take quadratic memory.
pub(super) struct WideColumn {
    pub(super) var: Var,
    pub(super) slot: usize,
    /// Ascending, each with its rows.
    pub(super) values: Vec<(i64, Vec<LiveWord>)>,
}

impl WideColumn {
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
            spend(store, work)?;
        }
        Ok(changed)
    }
}

/// The columns that lost values since the last update.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shrunk {
    None,
    Only(Var),
    Several,
}

impl Shrunk {
    #[inline]
    fn and(self, var: Var) -> Self {
        if self == Self::None { Self::Only(var) } else { Self::Several }
    }

    /// Whether a value that `var` still has can have lost a row.
    #[inline]
    pub(super) fn affects(self, var: Var) -> bool {
        self != Self::None && self != Self::Only(var)
    }
}

pub(super) struct LiveRows {
    pub(super) narrow: Vec<NarrowColumn>,
    pub(super) wide: Vec<WideColumn>,
    /// Where the summary and the rows begin in the state.
    summary: usize,
    rows: usize,
}

fn all_ones(count: usize) -> impl Iterator<Item = u64> {
    (0..count).step_by(64).map(move |start| !0 >> (64 - (count - start).min(64)))
}

impl LiveRows {
    /// Also returns the initial state.
    pub(super) fn new(tuples: &Tuples, declared: &Declarations) -> (Self, Vec<u64>) {
        let words = tuples.len().div_ceil(64);
        let (mut narrow, mut wide, mut state) = (Vec::new(), Vec::new(), Vec::new());
        for (column, &var) in tuples.scope.iter().enumerate() {
            let slot = state.len();
            if let Some(base) = declared[var].word_base() {
                let stride = (declared[var].max() - base) as usize + 1;
                let positions: Vec<_> = tuples.column(column).map(|v| (v - base) as u8).collect();
                let mut supports = vec![0; words * stride];
                for (row, &position) in positions.iter().enumerate() {
                    supports[row / 64 * stride + usize::from(position)] |= 1 << (row % 64);
                }
                state.push(positions.iter().fold(0, |bits, position| bits | 1 << position));
                narrow.push(NarrowColumn { var, slot, positions, supports, stride });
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
                wide.push(WideColumn { var, slot, values });
            }
        }
        let summary = state.len();
        state.extend(all_ones(words));
        let rows = state.len();
        state.extend(all_ones(tuples.len()));
        (Self { narrow, wide, summary, rows }, state)
    }

    /// Those of some rows that are live.
    #[inline]
    pub(super) fn live_among(&self, store: &Store, state: usize, word: LiveWord) -> u64 {
        let is_current =
            store.state(state + self.summary + word.index / 64) >> (word.index % 64) & 1;
        store.state(state + self.rows + word.index) & word.rows & is_current.wrapping_neg()
    }

    /// Drops the rows with a value that has gone, and lists the others in `live`.
    #[inline]
    pub(super) fn update(
        &self,
        store: &mut Store,
        state: usize,
        live: &mut Vec<LiveWord>,
    ) -> Result<Shrunk, Failure> {
        let (summary, rows) = (state + self.summary, state + self.rows);
        let mut shrunk = self.update_wide(store, state)?;
        live.clear();
        for slot in summary..rows {
            for index in ones(store.state(slot)).map(|bit| 64 * (slot - summary) + bit as usize) {
                live.push(LiveWord { index, rows: store.state(rows + index) });
            }
        }
        if shrunk != Shrunk::None {
            mask_words(live, |_| !0);
        }
        spend(store, live.len())?;
        for column in &self.narrow {
            let (listed, bits) = (store.state(state + column.slot), store.bits(column.var));
            let (kept, lost) = (listed & bits, listed & !bits);
            if lost == 0 {
                continue;
            }
            shrunk = shrunk.and(column.var);
            store.set_state(state + column.slot, kept);
            if is_single(kept) || !is_single(lost) && kept.count_ones() <= lost.count_ones() {
                column.restrict(live, kept, 0);
            } else {
                column.restrict(live, lost, !0);
            }
        }
        let mut rest = live.iter().peekable();
        for slot in summary..rows {
            let mut current = 0;
            while let Some(word) = rest.next_if(|word| word.index / 64 == slot - summary) {
                current |= 1 << (word.index % 64);
                store.set_state(rows + word.index, word.rows);
            }
            store.set_state(slot, current);
        }
        Ok(shrunk)
    }

    #[inline]
    fn update_wide(&self, store: &mut Store, state: usize) -> Result<Shrunk, Failure> {
        self.wide.iter().try_fold(Shrunk::None, |shrunk, column| {
            let changed = column.retain(store, state, |store, value, words| {
                let remains = store.contains(column.var, value);
                for word in if remains { &[] } else { words } {
                    let slot = state + self.rows + word.index;
                    store.set_state(slot, store.state(slot) & !word.rows);
                }
                remains
            })?;
            Ok(if changed { shrunk.and(column.var) } else { shrunk })
        })
    }
}
