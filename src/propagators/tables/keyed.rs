//! Filters a long table that has a key: a wide column which only disequalities read.
//!
//! Removing thousands of keys one by one costs far more than the rest of the table, and tells other
//! filters next to nothing. So a search that may save effort works on the narrow columns, and turns to
//! the key once they are fixed.

use std::sync::Arc;

use super::live_rows::{Shrunk, all_ones};
use super::long::Long;
use super::relation::Relation;
use crate::engine::{Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var, ones};

pub(super) struct Keyed {
    pub(super) scope: Scope,
    /// It has one wide column.
    pub(super) relation: Arc<Relation>,
    pub(super) state: usize,
}

#[derive(Default)]
struct Keys(Vec<i64>);

impl Keyed {
    /// Keeps the keys of the rows that agree with the narrow columns, which must be fixed.
    fn settle(&self, store: &mut Store, column: usize, keys: &mut Vec<i64>) -> Filtered {
        let (Relation { tuples, rows, .. }, key) = (&*self.relation, self.scope[column]);
        store.charge(self.scope.len() + tuples.len() / 64)?;
        keys.clear();
        for (word, mut agreeing) in all_ones(tuples.len()).enumerate() {
            for pack in &rows.packs {
                for field in &pack.fields {
                    let position = field.shift + store.bits(self.scope[field.column]).ilog2();
                    agreeing &= pack.rows_with(position, word);
                }
            }
            keys.extend(ones(agreeing).map(|bit| tuples.row(64 * word + bit as usize)[column]));
        }
        store.charge(4 * keys.len())?;
        keys.sort_unstable();
        let others = self.scope.iter().filter(|&&var| var != key);
        store.because(|why| others.for_each(|&var| why.domain(var)));
        // The reason implies each of these changes, whichever keys have gone before.
        let (Some(&first), Some(&last)) = (keys.first(), keys.last()) else {
            return Err(Failure);
        };
        if first == last {
            return store.fix(key, first);
        }
        store.set_min(key, first)?;
        store.set_max(key, last)?;
        store.charge(store.size(key))?;
        store.retain(key, |_, value| keys.binary_search(&value).is_ok())
    }
}

impl Propagator for Keyed {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let long = Long::new(&self.relation, &self.scope, self.state);
        let wide = &self.relation.rows.wide[0];
        let key = self.scope[wide.column];
        let are_fixed =
            |store: &Store| self.scope.iter().all(|&it| it == key || store.is_fixed(it));
        if store.may_save_effort && are_fixed(store) {
            return store.with_scratch(|store, Keys(keys): &mut Keys| {
                self.settle(store, wide.column, keys)
            });
        }
        // A key that has lost most of its values has something to say.
        if !store.may_save_effort || 2 * store.size(key) <= wide.values.len() as u64 {
            return long.keep_supported(store, true);
        }
        long.keep_packed_supported(store, Shrunk::None)?;
        if !are_fixed(store) {
            return Ok(());
        }
        store.with_scratch(|store, Keys(keys): &mut Keys| self.settle(store, wide.column, keys))
    }
}
