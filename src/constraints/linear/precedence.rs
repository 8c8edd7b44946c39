//! `before + gap <= after`: the orderings. Arc consistent.

use std::sync::Arc;

use crate::engine::{
    Event, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule, Schedule, Store, Var,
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

    /// The same on bit positions, for two variables that fit in a word when they are lined up.
    pub(crate) fn on_words(&self, network: &NetworkBuilder) -> Option<WordPrecedence> {
        let domains = self.vars.map(|var| network.declared(var));
        let [before, after] = domains.map(|domain| domain.word_base().map(i128::from));
        let gap = (self.gap + before? - after?).clamp(-64, 64);
        let shifts = [gap.max(0) as u32, (-gap).max(0) as u32];
        let fits = |side: usize| shifts[side] <= domains[side].word_bits().leading_zeros();
        (self.vars[0] != self.vars[1] && fits(0) && fits(1))
            .then_some(WordPrecedence { vars: self.vars, shifts })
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
                why.literal(Literal::AtMost(after, (earliest - 1).try_into().unwrap_or(i64::MAX)));
            });
        }
        refuted
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(Arc::new(Self::new(self.vars[1], 1 - self.gap, self.vars[0])))
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        self.on_words(network).map(|filter| network.add_propagator(Arc::new(filter))).is_some()
    }
}

/// A [`Precedence`] between bit positions. It compares whole words, since finding the highest bit
/// is slow on some processors.
pub(crate) struct WordPrecedence {
    vars: [Var; 2],
    /// With their bits moved up by so much, the rule is `before <= after`.
    shifts: [u32; 2],
}

impl WordPrecedence {
    /// The two domains lined up, and the positions below the lowest of `before`.
    #[inline(always)]
    fn read(&self, store: &Store) -> (u64, u64, u64) {
        let [before, after] = [0, 1].map(|side| store.bits(self.vars[side]) << self.shifts[side]);
        (before, after, !before & before.wrapping_sub(1))
    }

    #[inline(always)]
    pub(crate) fn is_refuted(&self, store: &mut Store) -> bool {
        let (_, after, too_early) = self.read(store);
        let refuted = after <= too_early;
        if refuted {
            store.cite(|why| {
                why.min(self.vars[0]);
                why.literal(Literal::Within(self.vars[1], too_early >> self.shifts[1]));
            });
        }
        refuted
    }
}

impl Propagator for WordPrecedence {
    fn scope(&self) -> &[Var] {
        &self.vars
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(true)
    }

    #[inline(always)]
    fn propagate(&self, store: &mut Store) -> Filtered {
        let (before, after, too_early) = self.read(store);
        if after & too_early != 0 {
            if self.is_refuted(store) {
                store.because(|_| {});
                return Err(Failure);
            }
            store.because(|why| why.min(self.vars[0]));
            store.keep_bits(self.vars[1], !(too_early >> self.shifts[1]))?;
        }
        if before & !after > after {
            store.because(|why| why.max(self.vars[1]));
            store.keep_bits(self.vars[0], !0 >> after.leading_zeros() >> self.shifts[0])?;
        }
        Ok(())
    }
}
