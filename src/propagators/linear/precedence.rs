//! `before + gap <= after`: the orderings. Arc consistent.

use std::sync::Arc;

use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Propagator, Schedule, Store, Var, fit,
};
use crate::propagators::{Filter, NetworkBuilder};

#[derive(Clone, Copy)]
pub(crate) struct Precedence {
    pub(crate) vars: [Var; 2],
    pub(crate) gap: i128,
}

impl Precedence {
    pub(crate) fn new(before: Var, gap: i128, after: Var) -> Self {
        Self { vars: [before, after], gap }
    }

    fn terms(&self) -> Vec<(Var, i128)> {
        let [before, after] = self.vars;
        if before == after { Vec::new() } else { vec![(before, 1), (after, -1)] }
    }
}

impl Propagator for Precedence {
    fn scope(&self) -> &[Var] {
        &self.vars[usize::from(self.vars[0] == self.vars[1])..]
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(true)
    }

    #[inline]
    fn propagate(&self, store: &mut Store) -> Filtered {
        let [before, after] = self.vars;
        let (first, second) = (store.bounds(before), store.bounds(after));
        let leaves_room = |early: i64, late: i64| i128::from(early) + self.gap <= late.into();
        if leaves_room(first.0, second.0) & leaves_room(first.1, second.1) {
            return Ok(());
        }
        if self.is_refuted(store) {
            store.because(|_| {});
            return Err(Failure);
        }
        let earliest = i128::from(store.min(before)) + self.gap;
        if earliest > store.min(after).into() {
            store.because(|why| why.min(before));
            store.set_min(after, fit(earliest))?;
        }
        let latest = i128::from(store.max(after)) - self.gap;
        if latest < store.max(before).into() {
            store.because(|why| why.max(after));
            store.set_max(before, fit(latest))?;
        }
        Ok(())
    }
}

impl Filter for Precedence {
    #[inline(always)]
    fn is_refuted(&self, store: &mut Store) -> bool {
        let [before, after] = self.vars;
        if before == after {
            return self.gap > 0;
        }
        let earliest = i128::from(store.min(before)) + self.gap;
        let refuted = earliest > store.max(after).into();
        if refuted {
            store.add_premises(|why| {
                why.min(before);
                // The weakest bound on `after` that still leaves no room.
                why.literal(Literal::AtMost(after, (earliest - 1).try_into().unwrap_or(i64::MAX)));
            });
        }
        refuted
    }

    fn minds_guard(&self, _: &Declarations) -> bool {
        true
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        super::at_most::install(self.terms(), -self.gap, network);
        true
    }
}
