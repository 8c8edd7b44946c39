//! The variables form one of some rows, or none of them. Domain consistent, by compact-table.

use std::sync::Arc;

use super::live_rows::{LiveRows, Pack, Shrunk};
use super::supports::Supports;
use super::tuples::Tuples;
use super::{short_table, staged};
use crate::constraints::pruning::{keep_only, spend};
use crate::engine::{
    Declarations, Event, Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Store, Var,
    ones,
};

#[derive(Clone)]
pub(crate) struct Table {
    tuples: Arc<Tuples>,
    rows: Arc<LiveRows>,
    allowed: bool,
    /// Where its state begins, and that of its negation.
    state: usize,
    opposite_state: usize,
}

/// Values of a wide column.
#[derive(Default)]
struct Values(Vec<i64>);

impl Table {
    /// `cells` holds `count` rows, with a value for each of `vars`.
    pub(crate) fn new(
        vars: &[Var],
        cells: &[i64],
        count: usize,
        allowed: bool,
        declared: &mut Declarations,
    ) -> Self {
        let tuples = Tuples::new(vars, cells, count, declared);
        let (rows, initial) = LiveRows::new(&tuples, declared);
        let [state, opposite_state] = [(); 2].map(|()| declared.add_state(initial.iter().copied()));
        Self { tuples: Arc::new(tuples), rows: Arc::new(rows), allowed, state, opposite_state }
    }

    /// Between runs, every value that the state lists has a live row.
    #[inline]
    fn keep_supported(&self, store: &mut Store) -> Filtered {
        let shrunk = self.rows.update(store, self.state)?;
        self.rows.find_map(store, self.state, Some).ok_or(Failure)?;
        for pack in &self.rows.packs {
            let mut listed = store.state(self.state + pack.slot);
            if shrunk != Shrunk::None {
                let affected = pack.fields.iter().filter(|field| shrunk != Shrunk::Only(field.var));
                let doubtful = affected.fold(0, |positions, field| positions | field.mask);
                listed ^= self.unsupported(store, pack, listed & doubtful);
                store.set_state(self.state + pack.slot, listed);
            }
            for field in &pack.fields {
                if store.bits(field.var) << field.shift & !listed != 0 {
                    store.keep_bits(field.var, listed >> field.shift)?;
                }
            }
        }
        if self.rows.wide.is_empty() {
            return Ok(());
        }
        store.with_scratch(|store, Values(values)| self.keep_wide_supported(store, shrunk, values))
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
                let is_supported = !shrunk.affects(column.var) || words.iter().any(is_live);
                values.extend(is_supported.then_some(value));
                is_supported
            })?;
            keep_only(store, column.var, values)?;
        }
        Ok(())
    }

    /// How many assignments the variables other than `except` have, saturating.
    fn combinations(&self, store: &Store, except: Option<Var>) -> u64 {
        let others = self.tuples.scope.iter().filter(|&&var| Some(var) != except);
        others.fold(1, |product, &var| product.saturating_mul(store.size(var)))
    }

    /// How many rows are live within the mask of each word.
    fn count_live(&self, store: &Store, mask: impl Fn(usize) -> u64) -> u64 {
        let mut count = 0;
        self.rows.for_each(store, self.state, |word| {
            count += u64::from((word.rows & mask(word.index)).count_ones())
        });
        count
    }

    /// Removes each value that has as many live rows as the other variables have assignments. It
    /// stops at the first column that shrinks, since the live rows are then out of date.
    fn remove_exhausted(&self, store: &mut Store, values: &mut Vec<i64>) -> Filtered {
        self.rows.update(store, self.state)?;
        let count = self.count_live(store, |_| !0);
        if count == self.combinations(store, None) {
            return Err(Failure);
        }
        for pack in &self.rows.packs {
            for field in &pack.fields {
                let needed = self.combinations(store, Some(field.var));
                if needed > count || store.is_fixed(field.var) {
                    continue;
                }
                spend(store, self.tuples.len() / 64)?;
                let lost = ones(store.state(self.state + pack.slot) & field.mask)
                    .filter(|&position| {
                        self.count_live(store, |word| pack.rows_with(position, word)) == needed
                    })
                    .fold(0_u64, |lost, position| lost | 1 << position);
                if lost != 0 {
                    return store.keep_bits(field.var, !(lost >> field.shift));
                }
            }
        }
        for column in &self.rows.wide {
            let needed = self.combinations(store, Some(column.var));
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
            // Both ways, since an interval loses values only at its ends.
            let mut lost = values.iter().chain(values.iter().rev());
            lost.try_for_each(|&value| store.remove(column.var, value))?;
            if values.iter().any(|&value| !store.contains(column.var, value)) {
                break;
            }
        }
        Ok(())
    }
}

impl Propagator for Table {
    fn scope(&self) -> &[Var] {
        &self.tuples.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(self.allowed)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.allowed {
            return self.keep_supported(store);
        }
        let largest = self.scope().iter().copied().max_by_key(|&var| store.size(var));
        if self.combinations(store, largest) > self.tuples.len() as u64 {
            return Ok(());
        }
        store.with_scratch(|store, Values(values)| self.remove_exhausted(store, values))
    }
}

impl Rule for Table {
    fn holds(&self, values: &[i64]) -> bool {
        self.tuples.contains(values) == self.allowed
    }

    fn violation(&self, values: &[i64]) -> u64 {
        if self.allowed {
            self.tuples.distance(values)
        } else {
            self.tuples.contains(values).into()
        }
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        let (state, opposite_state) = (self.opposite_state, self.state);
        Some(Arc::new(Self { allowed: !self.allowed, state, opposite_state, ..self.clone() }))
    }

    fn install(&self, this: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        if Supports::install(this, network) {
            return true;
        }
        if self.allowed && !short_table::install(&self.tuples, network) {
            staged::install(this.clone(), &self.tuples, network);
        }
        self.allowed
    }
}
