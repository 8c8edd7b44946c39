//! `before + gap <= after`: the orderings. Arc consistent.

use std::sync::Arc;

use crate::engine::{Event, Fact, Failure, Filter, Filtered, Rule, Schedule, Store, Var};

#[derive(Clone, Copy)]
pub(crate) struct Precedence {
    vars: [Var; 2],
    gap: i128,
}

impl Precedence {
    pub(crate) fn new(before: Var, gap: i128, after: Var) -> Self {
        Self { vars: [before, after], gap }
    }
}

impl Filter for Precedence {
    fn scope(&self) -> &[Var] {
        &self.vars[usize::from(self.vars[0] == self.vars[1])..]
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(true)
    }

    #[inline]
    fn filter(&self, store: &mut Store) -> Filtered {
        let [before, after] = self.vars;
        if self.is_refuted(store) {
            store.because(|_| {});
            return Err(Failure);
        }
        let earliest = i128::from(store.min(before)) + self.gap;
        if earliest > store.min(after).into() {
            store.because(|why| why.min(before));
            store.set_min(after, earliest as i64)?;
        }
        let latest = i128::from(store.max(after)) - self.gap;
        if latest < store.max(before).into() {
            store.because(|why| why.max(after));
            store.set_max(before, latest as i64)?;
        }
        Ok(())
    }
}

impl Rule for Precedence {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let [before, after] = self.vars.map(|var| i128::from(values[var as usize]));
        (before + self.gap - after).clamp(0, u64::MAX.into()) as u64
    }

    #[inline]
    fn is_refuted(&self, store: &mut Store) -> bool {
        let [before, after] = self.vars;
        if before == after {
            return self.gap > 0;
        }
        let earliest = i128::from(store.min(before)) + self.gap;
        let refuted = earliest > store.max(after).into();
        if refuted {
            store.cite(|why| {
                why.min(before);
                // The weakest bound on `after` that still leaves no room.
                why.fact(Fact::AtMost(after, (earliest - 1).try_into().unwrap_or(i64::MAX)));
            });
        }
        refuted
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(Arc::new(Self::new(self.vars[1], 1 - self.gap, self.vars[0])))
    }
}
