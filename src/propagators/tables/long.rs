//! Filters a table of any size by compact-table.

use super::live_rows::{LiveRows, Pack, Shrunk};
use super::reasons::because_of_others;
use super::relation::Relation;
use super::table::combinations;
use crate::engine::{Failure, Filtered, Store, Var, ones};
use crate::propagators::pruning::keep_only;

/// One use of a relation.
pub(super) struct Long<'a> {
    relation: &'a Relation,
    rows: &'a LiveRows,
    scope: &'a [Var],
    state: usize,
}

/// Values of a wide column.
#[derive(Default)]
struct Values(Vec<i64>);

impl<'a> Long<'a> {
    #[inline]
    pub(super) fn new(relation: &'a Relation, scope: &'a [Var], state: usize) -> Self {
        Self { relation, rows: &relation.rows, scope, state }
    }

    /// Between runs, every value that the state lists has a live row, unless `is_wide_stale` says that
    /// an earlier run may have left out the wide columns.
    #[inline]
    pub(super) fn keep_supported(&self, store: &mut Store, is_wide_stale: bool) -> Filtered {
        let shrunk = self.rows.update_wide(store, self.scope, self.state)?;
        let shrunk = self.keep_packed_supported(store, shrunk)?;
        if self.rows.wide.is_empty() {
            return Ok(());
        }
        let shrunk = if is_wide_stale { Shrunk::Several } else { shrunk };
        store.with_scratch(|store, Values(values): &mut Values| {
            self.keep_wide_supported(store, shrunk, values)
        })
    }

    /// `shrunk` tells which wide columns have lost values. It returns which of all columns have.
    #[inline]
    pub(super) fn keep_packed_supported(
        &self,
        store: &mut Store,
        shrunk: Shrunk,
    ) -> Result<Shrunk, Failure> {
        let shrunk = self.rows.update_packs(store, self.scope, self.state, shrunk)?;
        if self.rows.find_map(store, self.state, Some).is_none() {
            self.relation.fail(store, self.scope)?;
        }
        for pack in &self.rows.packs {
            let mut listed = store.state(self.state + pack.slot);
            if shrunk != Shrunk::None {
                let affected =
                    pack.fields.iter().filter(|field| shrunk != Shrunk::Only(field.column));
                let doubtful = affected.fold(0, |positions, field| positions | field.mask);
                listed ^= self.unsupported(store, pack, listed & doubtful);
                store.charge(self.relation.tuples.len() / 1024)?;
                store.set_state(self.state + pack.slot, listed);
            }
            for field in &pack.fields {
                let lost = store.bits(self.scope[field.column]) & !(listed >> field.shift);
                if lost != 0 {
                    self.relation.remove_bits(store, self.scope, field.column, lost)?;
                }
            }
        }
        Ok(shrunk)
    }

    /// Those of some positions that are in no live row. One row vouches for a position in each
    /// column, so the first and last of each word leave few to search for.
    #[inline]
    fn unsupported(&self, store: &Store, pack: &Pack, mut doubtful: u64) -> u64 {
        let mut unread = 0;
        self.rows.for_each(store, self.state, |word| {
            let (first, last) = (word.rows.trailing_zeros(), (word.rows | 1).ilog2());
            doubtful &= !(pack.positions(word.index, first) | pack.positions(word.index, last));
            unread |= word.rows & (word.rows - 1) & !(1 << last);
        });
        if unread == 0 {
            return doubtful;
        }
        let mut lost = 0;
        while let Some(position) = ones(doubtful).next() {
            let support = self.rows.find_map(store, self.state, |word| {
                let bit = ones(word.rows & pack.rows_with(position, word.index)).next()?;
                Some(pack.positions(word.index, bit))
            });
            lost |= u64::from(support.is_none()) << position;
            doubtful &= !support.unwrap_or(1 << position);
        }
        lost
    }

    fn keep_wide_supported(
        &self,
        store: &mut Store,
        shrunk: Shrunk,
        values: &mut Vec<i64>,
    ) -> Filtered {
        for column in &self.rows.wide {
            values.clear();
            column.retain(store, self.state, |store, value, words| {
                let is_live = |&word| self.rows.live_among(store, self.state, word) != 0;
                let is_supported = !shrunk.affects(column.column) || words.iter().any(is_live);
                values.extend(is_supported.then_some(value));
                is_supported
            })?;
            let var = self.scope[column.column];
            if values.len() as u64 == store.size(var) {
                continue;
            }
            if store.explains() {
                self.relation.keep_values(store, self.scope, column, values)?;
            } else {
                keep_only(store, var, values)?;
            }
        }
        Ok(())
    }

    /// How many rows are live within the mask of each word.
    fn count_live(&self, store: &Store, mask: impl Fn(usize) -> u64) -> u64 {
        let mut count = 0;
        self.rows.for_each(store, self.state, |word| {
            count += u64::from((word.rows & mask(word.index)).count_ones())
        });
        count
    }

    /// For forbidden rows.
    pub(super) fn remove_exhausted(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, Values(values): &mut Values| {
            self.remove_exhausted_with(store, values)
        })
    }

    /// Removes each value that has as many live rows as the other variables have assignments. It
    /// stops at the first column that shrinks, since the live rows are then out of date.
    fn remove_exhausted_with(&self, store: &mut Store, values: &mut Vec<i64>) -> Filtered {
        let shrunk = self.rows.update_wide(store, self.scope, self.state)?;
        self.rows.update_packs(store, self.scope, self.state, shrunk)?;
        let count = self.count_live(store, |_| !0);
        if count == combinations(store, self.scope, None) {
            return Err(Failure);
        }
        for pack in &self.rows.packs {
            for field in &pack.fields {
                let var = self.scope[field.column];
                if store.is_fixed(var) {
                    continue;
                }
                let needed = combinations(store, self.scope, Some(var));
                if needed > count {
                    continue;
                }
                store.charge(self.relation.tuples.len() / 64)?;
                let lost = ones(store.state(self.state + pack.slot) & field.mask)
                    .filter(|&position| {
                        self.count_live(store, |word| pack.rows_with(position, word)) == needed
                    })
                    .fold(0_u64, |lost, position| lost | 1 << position);
                if lost != 0 {
                    because_of_others(store, self.scope, var);
                    return store.keep_bits(var, !(lost >> field.shift));
                }
            }
        }
        for column in &self.rows.wide {
            let var = self.scope[column.column];
            store.charge(self.scope.len())?;
            let needed = combinations(store, self.scope, Some(var));
            if needed > count {
                continue;
            }
            values.clear();
            column.retain(store, self.state, |store, value, words| {
                let rows = words.iter().map(|&word| self.rows.live_among(store, self.state, word));
                let rows: u64 = rows.map(|rows| u64::from(rows.count_ones())).sum();
                values.extend((rows == needed).then_some(value));
                true
            })?;
            if !values.is_empty() {
                because_of_others(store, self.scope, var);
            }
            // Both ways, since an interval loses values only at its ends.
            let mut lost = values.iter().chain(values.iter().rev());
            lost.try_for_each(|&value| store.remove(var, value))?;
            if values.iter().any(|&value| !store.contains(var, value)) {
                break;
            }
        }
        Ok(())
    }
}
