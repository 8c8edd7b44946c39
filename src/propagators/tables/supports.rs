//! Arc consistency by word operations for any test on two variables that each fit in a word.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::pair::revise;
use crate::engine::{Declared, Event, Failure, Filtered, Propagator, Schedule, Store, Var, ones};
use crate::propagators::NetworkBuilder;
use crate::propagators::by_test::{Test, with_trial};

/// One of the two variables. Its rows are filled in on first use, so that a slow test runs under
/// the limits of a search and not while the model compiles.
struct Side {
    var: Var,
    base: i64,
    declared: u64,
    /// For each bit of this variable, the bits of the other that go with it.
    rows: Box<[AtomicU64]>,
    /// The bits whose rows are filled in.
    known: AtomicU64,
}

impl Side {
    fn new(var: Var, domain: &Declared) -> Option<Self> {
        let base = domain.word_base()?;
        let declared = domain.word_bits();
        let rows = (0..=declared.ilog2()).map(|_| AtomicU64::new(0)).collect();
        Some(Self { var, base, declared, rows, known: AtomicU64::new(0) })
    }

    #[inline]
    fn row(&self, position: u32) -> u64 {
        self.rows[position as usize].load(Ordering::Relaxed)
    }
}

pub(crate) struct Supports {
    test: Test,
    sides: [Side; 2],
}

impl Supports {
    /// Enforces the test in this way, if its scope allows it.
    pub(in crate::propagators) fn install(test: &Test, network: &mut NetworkBuilder) -> bool {
        let side = |var| Side::new(var, network.declared(var));
        let [a, b] = *test.scope else { return false };
        let (Some(a), Some(b)) = (side(a), side(b)) else { return false };
        network.add_propagator(Arc::new(Self { test: test.clone(), sides: [a, b] }));
        true
    }

    #[cold]
    fn fill(&self, store: &mut Store, side: &Side, other: &Side, missing: u64) -> Filtered {
        with_trial(store, |store, values| {
            for position in ones(missing) {
                values[side.var as usize] = side.base + i64::from(position);
                let partners = ones(other.declared).filter(|&partner| {
                    values[other.var as usize] = other.base + i64::from(partner);
                    self.test.passes(store, values)
                });
                let row = partners.fold(0, |row, partner| row | 1 << partner);
                if store.meter.stopped().is_some() {
                    return Err(Failure);
                }
                side.rows[position as usize].store(row, Ordering::Relaxed);
                side.known.fetch_or(1 << position, Ordering::Release);
            }
            Ok(())
        })
    }

    #[inline]
    fn ensure(&self, store: &mut Store, side: &Side, other: &Side) -> Filtered {
        match store.bits(side.var) & !side.known.load(Ordering::Acquire) {
            0 => Ok(()),
            missing => self.fill(store, side, other, missing),
        }
    }

    /// Removes the values of `to` that no value of `from` supports.
    #[inline]
    fn revise(store: &mut Store, from: &Side, to: &Side) -> Filtered {
        revise(store, [from.var, to.var], |bit| from.row(bit), |bit| to.row(bit))
    }
}

impl Propagator for Supports {
    fn scope(&self) -> &[Var] {
        &self.test.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [a, b] = &self.sides;
        self.ensure(store, a, b)?;
        self.ensure(store, b, a)?;
        Self::revise(store, a, b)?;
        Self::revise(store, b, a)
    }
}
