//! A table of allowed rows that fit in a few words, on variables that each fit in one. Finding the
//! live rows afresh, with vector operations, is then quicker than keeping them in the store.

use std::sync::Arc;

use super::tuples::Tuples;
use crate::engine::{
    Event, Failure, Filtered, NetworkBuilder, Propagator, Schedule, Scope, Store, Var, is_single,
    ones,
};

/// Unit tests need tables that are too long for this.
const MOST_ROWS: usize = if cfg!(test) { 8 } else { 1536 };

/// Enforces the table in this way, if it is short enough.
pub(crate) fn install(tuples: &Tuples, network: &mut NetworkBuilder) -> bool {
    let filter = match tuples.len() {
        rows if rows > MOST_ROWS || tuples.scope.is_empty() => None,
        ..=128 => ShortTable::<2>::filter_for(tuples, network),
        129..=256 => ShortTable::<4>::filter_for(tuples, network),
        257..=512 => ShortTable::<8>::filter_for(tuples, network),
        513..=1024 => ShortTable::<16>::filter_for(tuples, network),
        _ => ShortTable::<24>::filter_for(tuples, network),
    };
    filter.map(|filter| network.add_propagator(filter)).is_some()
}

/// A set of rows. The alignment lets vector instructions read it from memory directly.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Rows<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Rows<WORDS> {
    #[inline]
    fn join(self, other: &Self, join: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| join(self.0[word], other.0[word])))
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

struct ShortTable<const WORDS: usize> {
    scope: Scope,
    /// For each variable, the rows with each of its bits.
    supports: Vec<Vec<Rows<WORDS>>>,
}

impl<const WORDS: usize> ShortTable<WORDS> {
    fn filter_for(tuples: &Tuples, network: &NetworkBuilder) -> Option<Arc<dyn Propagator>> {
        let column = |(column, &var)| {
            let domain = network.declared(var);
            let base = domain.word_base()?;
            let mut supports = vec![Rows([0; WORDS]); (domain.max() - base) as usize + 1];
            for (row, value) in tuples.column(column).enumerate() {
                supports[(value - base) as usize].0[row / 64] |= 1 << (row % 64);
            }
            Some(supports)
        };
        let supports = tuples.scope.iter().enumerate().map(column).collect::<Option<_>>()?;
        Some(Arc::new(Self { scope: tuples.scope.clone(), supports }))
    }
}

impl<const WORDS: usize> Propagator for ShortTable<WORDS> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let columns = self.scope.iter().zip(&self.supports);
        let live = columns.clone().fold(Rows([!0; WORDS]), |live, (&var, supports)| {
            let remaining = ones(store.bits(var)).map(|bit| &supports[bit as usize]);
            let rows = remaining.fold(Rows([0; WORDS]), |all, rows| all.join(rows, |a, b| a | b));
            live.join(&rows, |a, b| a & b)
        });
        if live.is_empty() {
            return Err(Failure);
        }
        for (&var, supports) in columns {
            if is_single(store.bits(var)) {
                continue;
            }
            let lost = ones(store.bits(var)).fold(0, |lost, bit| {
                lost | u64::from(live.join(&supports[bit as usize], |a, b| a & b).is_empty()) << bit
            });
            if lost != 0 {
                store.keep_bits(var, !lost)?;
            }
        }
        Ok(())
    }
}
