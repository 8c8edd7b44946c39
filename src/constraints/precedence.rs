//! `before + gap <= after`: the orderings. Arc consistent.

use std::sync::Arc;

use crate::engine::{
    Event, Fact, Failure, Filter, Filtered, NetworkBuilder, Rule, Schedule, Store, Var,
};

#[derive(Clone, Copy)]
pub(crate) struct Precedence {
    vars: [Var; 2],
    gap: i128,
}

impl Precedence {
    pub(crate) fn new(before: Var, gap: i128, after: Var) -> Self {
        Self { vars: [before, after], gap }
    }

    /// The same on bit positions, for two variables that each fit in a word.
    pub(super) fn on_words(&self, network: &NetworkBuilder) -> Option<WordPrecedence> {
        let [before, after] =
            self.vars.map(|var| network.declared(var).word_base().map(i128::from));
        let gap = (self.gap + before? - after?).clamp(-64, 64) as i32;
        (self.vars[0] != self.vars[1]).then_some(WordPrecedence { vars: self.vars, gap })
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

    #[inline(always)]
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

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        self.on_words(network).map(|filter| network.add_filter(Arc::new(filter))).is_some()
    }
}

/// A [`Precedence`] between bit positions.
pub(super) struct WordPrecedence {
    vars: [Var; 2],
    gap: i32,
}

impl WordPrecedence {
    /// The lowest position that `after` may have, and the highest for `before`.
    #[inline]
    fn limits(&self, store: &Store) -> (i32, i32) {
        let [before, after] = self.vars.map(|var| store.bits(var));
        (before.trailing_zeros() as i32 + self.gap, (after | 1).ilog2() as i32 - self.gap)
    }

    #[inline(always)]
    pub(super) fn is_refuted(&self, store: &mut Store) -> bool {
        let (earliest, latest) = self.limits(store);
        let refuted = earliest > latest + self.gap;
        if refuted {
            store.cite(|why| {
                why.min(self.vars[0]);
                why.fact(Fact::Within(self.vars[1], !0 >> (64 - earliest).max(0)));
            });
        }
        refuted
    }
}

impl Filter for WordPrecedence {
    fn scope(&self) -> &[Var] {
        &self.vars
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(true)
    }

    #[inline(always)]
    fn filter(&self, store: &mut Store) -> Filtered {
        if self.is_refuted(store) {
            store.because(|_| {});
            return Err(Failure);
        }
        let ([before, after], (earliest, latest)) = (self.vars, self.limits(store));
        if earliest > store.bits(after).trailing_zeros() as i32 {
            store.because(|why| why.min(before));
            store.keep_bits(after, !0 << earliest)?;
        }
        if latest < (store.bits(before) | 1).ilog2() as i32 {
            store.because(|why| why.max(after));
            store.keep_bits(before, !0 >> (63 - latest))?;
        }
        Ok(())
    }
}
