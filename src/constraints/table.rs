//! The variables form one of some rows, or none of them. Domain consistent, by compact-table.

use std::sync::Arc;

use super::live_rows::{LiveRows, LiveWord, NarrowColumn};
use super::pruning::{keep_only, spend};
use super::supports::Supports;
use super::tuples::Tuples;
use crate::engine::{
    Declarations, Event, Failure, Filter, Filtered, NetworkBuilder, Rule, Schedule, Store, Var,
    is_single, ones,
};

/// Up to this many live rows are read one by one. Few are live at most nodes, and then that is
/// quicker than a search for each value.
const ROWS_READ_DIRECTLY: usize = if cfg!(test) { 3 } else { 32 };

#[derive(Clone)]
pub(crate) struct Table {
    tuples: Arc<Tuples>,
    rows: Arc<LiveRows>,
    allowed: bool,
    /// Where its state begins, and that of its negation.
    state: usize,
    opposite_state: usize,
}

#[derive(Default)]
struct Buffers {
    live: Vec<LiveWord>,
    sample: [usize; ROWS_READ_DIRECTLY],
    values: Vec<i64>,
}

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
    fn keep_supported(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { live, sample, values } = buffers;
        let shrunk = self.rows.update(store, self.state, live)?;
        if live.is_empty() {
            return Err(Failure);
        }
        let (sample, unread) = take_sample(live, sample);
        for column in &self.rows.narrow {
            let mut listed = store.state(self.state + column.slot);
            if !is_single(listed) && shrunk.affects(column.var) {
                listed &= !unsupported(column, listed, sample, unread);
                store.set_state(self.state + column.slot, listed);
            }
            store.keep_bits(column.var, listed)?;
        }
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

    /// Removes each value that has as many live rows as the other variables have assignments. It
    /// stops at the first column that shrinks, since the live rows are then out of date.
    fn remove_exhausted(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { live, values, .. } = buffers;
        self.rows.update(store, self.state, live)?;
        let count: u64 = live.iter().map(|word| u64::from(word.rows.count_ones())).sum();
        if count == self.combinations(store, None) {
            return Err(Failure);
        }
        for column in &self.rows.narrow {
            let needed = self.combinations(store, Some(column.var));
            if needed > count || store.is_fixed(column.var) {
                continue;
            }
            spend(store, live.len())?;
            let lost = ones(store.state(self.state + column.slot)).filter(|&position| {
                let rows =
                    live.iter().map(|word| word.rows & column.rows_with(position, word.index));
                rows.map(|rows| u64::from(rows.count_ones())).sum::<u64>() == needed
            });
            let lost = lost.fold(0, |lost, position| lost | 1 << position);
            if lost != 0 {
                return store.keep_bits(column.var, !lost);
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

/// Lists the first live rows, and returns them with the words that hold any others.
#[inline]
fn take_sample<'a>(live: &'a [LiveWord], sample: &'a mut [usize]) -> (&'a [usize], &'a [LiveWord]) {
    let mut count = 0;
    for (place, word) in live.iter().enumerate() {
        for bit in ones(word.rows) {
            if count == sample.len() {
                return (sample, &live[place..]);
            }
            sample[count] = 64 * word.index + bit as usize;
            count += 1;
        }
    }
    (&sample[..count], &[])
}

/// Those of some positions that are in no live row.
#[inline]
fn unsupported(
    column: &NarrowColumn,
    positions: u64,
    sample: &[usize],
    unread: &[LiveWord],
) -> u64 {
    let seen = sample.iter().fold(0, |seen, &row| seen | 1_u64 << (column.positions[row] % 64));
    let mut missing = positions & !seen;
    if !unread.is_empty() {
        for position in ones(missing) {
            let found =
                unread.iter().any(|word| word.rows & column.rows_with(position, word.index) != 0);
            missing &= !(u64::from(found) << position);
        }
    }
    missing
}

impl Filter for Table {
    fn scope(&self) -> &[Var] {
        &self.tuples.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(self.allowed)
    }

    fn filter(&self, store: &mut Store) -> Filtered {
        if self.allowed {
            return store.with_scratch(|store, buffers| self.keep_supported(store, buffers));
        }
        let largest = self.scope().iter().copied().max_by_key(|&var| store.size(var));
        if self.combinations(store, largest) > self.tuples.len() as u64 {
            return Ok(());
        }
        store.with_scratch(|store, buffers| self.remove_exhausted(store, buffers))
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
        Supports::install(this, network)
    }
}
