//! A table whose rows fit in a few words, on variables that each fit in one. It finds the live rows
//! afresh, with vector operations. It needs no state, and on random tables of 450 rows searches
//! nearly twice as fast as compact-table.

use super::relation::Relation;
use super::table::combinations;
use crate::engine::{Declared, Failure, Filtered, Store, Var, fit, is_single, ones};
use crate::model::Rows;

/// With more rows, keeping the live ones in the store is quicker.
const MOST_ROWS: usize = if cfg!(test) { 8 } else { 1536 };

pub(super) trait Short: Send + Sync {
    fn keep_supported(&self, store: &mut Store, scope: &[Var], relation: &Relation) -> Filtered;

    /// For forbidden rows. It stops at the first variable that shrinks.
    fn remove_exhausted(&self, store: &mut Store, scope: &[Var]) -> Filtered;
}

pub(super) fn new(tuples: &Rows, domains: &[&Declared]) -> Option<Box<dyn Short>> {
    match tuples.len() {
        rows if rows > MOST_ROWS || domains.is_empty() => None,
        ..=128 => Columns::<2>::boxed(tuples, domains),
        129..=256 => Columns::<4>::boxed(tuples, domains),
        257..=512 => Columns::<8>::boxed(tuples, domains),
        513..=1024 => Columns::<16>::boxed(tuples, domains),
        _ => Columns::<24>::boxed(tuples, domains),
    }
}

/// The alignment lets vector instructions read it from memory directly.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct RowSet<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> RowSet<WORDS> {
    #[inline]
    fn join(self, other: &Self, join: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| join(self.0[word], other.0[word])))
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    fn len(self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

/// For each column, the rows with each of its bits.
struct Columns<const WORDS: usize>(Vec<Vec<RowSet<WORDS>>>);

impl<const WORDS: usize> Columns<WORDS> {
    fn boxed(tuples: &Rows, domains: &[&Declared]) -> Option<Box<dyn Short>> {
        let column = |(column, domain): (usize, &&Declared)| {
            let base = domain.word_base()?;
            let mut supports = vec![RowSet([0; WORDS]); fit::<usize, _>(domain.max() - base) + 1];
            for (row, value) in tuples.column(column).enumerate() {
                supports[fit::<usize, _>(value - base)].0[row / 64] |= 1 << (row % 64);
            }
            Some(supports)
        };
        Some(Box::new(Self(domains.iter().enumerate().map(column).collect::<Option<_>>()?)))
    }

    #[inline]
    fn live(&self, store: &Store, scope: &[Var]) -> RowSet<WORDS> {
        scope.iter().zip(&self.0).fold(RowSet([!0; WORDS]), |live, (&var, supports)| {
            let remaining = ones(store.bits(var)).map(|bit| &supports[bit as usize]);
            let rows = remaining.fold(RowSet([0; WORDS]), |all, rows| all.join(rows, |a, b| a | b));
            live.join(&rows, |a, b| a & b)
        })
    }
}

impl<const WORDS: usize> Short for Columns<WORDS> {
    fn keep_supported(&self, store: &mut Store, scope: &[Var], relation: &Relation) -> Filtered {
        store.meter.add(scope.len() * WORDS / 4);
        let live = self.live(store, scope);
        if live.is_empty() {
            return relation.fail(store, scope);
        }
        for (column, (&var, supports)) in scope.iter().zip(&self.0).enumerate() {
            if is_single(store.bits(var)) {
                continue;
            }
            let lost = ones(store.bits(var)).fold(0, |lost, bit| {
                lost | u64::from(live.join(&supports[bit as usize], |a, b| a & b).is_empty()) << bit
            });
            if lost != 0 {
                relation.remove_bits(store, scope, column, lost)?;
            }
        }
        Ok(())
    }

    fn remove_exhausted(&self, store: &mut Store, scope: &[Var]) -> Filtered {
        let live = self.live(store, scope);
        let (count, all) = (live.len(), combinations(store, scope, None));
        if count == all {
            return Err(Failure);
        }
        for (&var, supports) in scope.iter().zip(&self.0) {
            if store.is_fixed(var) {
                continue;
            }
            store.charge(scope.len() + WORDS)?;
            let needed = combinations(store, scope, Some(var));
            let is_exhausted = |&bit: &u32| {
                needed <= count && live.join(&supports[bit as usize], |a, b| a & b).len() == needed
            };
            let lost =
                ones(store.bits(var)).filter(is_exhausted).fold(0, |all, bit| all | 1 << bit);
            if lost != 0 {
                super::reasons::because_of_others(store, scope, var);
                return store.keep_bits(var, !lost);
            }
        }
        Ok(())
    }
}
