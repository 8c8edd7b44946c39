//! Either of two pairs of orderings on small domains, in one propagator. Guards would need one for
//! each ordering. On grids whose neighbors are ordered either way in two respects, such as those of
//! Sudoku+, the search then takes over half as long again.

use std::sync::Arc;

use super::NetworkBuilder;
use crate::engine::{
    Declarations, Declared, Event, Failure, Filtered, Literal, Propagator, Schedule, Scope, Store,
    Var, fit, scope_of,
};
use crate::model::Constraint;

/// Enforces the disjunction in this way, if it is of that kind.
pub(super) fn install(alternatives: &[Constraint], network: &mut NetworkBuilder) -> bool {
    let pair = |alternative| orderings_of(alternative, &network.declarations);
    let [first, second] = alternatives else { return false };
    let (Some(first), Some(second), false) = (pair(first), pair(second), network.is_conditional())
    else {
        return false;
    };
    let selector = network.add_helper(Declared::Range(0, 1));
    let mut scope = scope_of(alternatives.iter().flat_map(Constraint::variables));
    scope.push(selector);
    let idempotent = alternatives.iter().all(|it| it.scope().len() == 4);
    network.add_implied(Arc::new(EitherOrder {
        alternatives: [first, second],
        selector,
        scope,
        idempotent,
    }));
    true
}

fn orderings_of(alternative: &Constraint, declared: &Declarations) -> Option<[WordOrder; 2]> {
    let Constraint::AllOf(parts) = alternative else { return None };
    let [a, b] = &**parts else { return None };
    Some([WordOrder::new(a, declared)?, WordOrder::new(b, declared)?])
}

/// An ordering of bit positions. It compares whole words, since finding the highest bit
/// is slow on some processors.
struct WordOrder {
    vars: [Var; 2],
    /// With their bits moved up by so much, the rule is `before <= after`.
    shifts: [u32; 2],
}

impl WordOrder {
    /// `None` unless it is an ordering of two variables that fit in a word when they are lined up.
    fn new(constraint: &Constraint, declared: &Declarations) -> Option<Self> {
        let &Constraint::Precedence { before, gap, after } = constraint else { return None };
        let (vars, gap) = ([before, after], i128::from(gap));
        let domains = vars.map(|var| &declared[var]);
        let [before, after] = domains.map(|domain| domain.word_base().map(i128::from));
        let gap = (gap + before? - after?).clamp(-64, 64);
        let shifts = [fit(gap.max(0)), fit((-gap).max(0))];
        let fits = |side: usize| shifts[side] <= domains[side].word_bits().leading_zeros();
        (vars[0] != vars[1] && fits(0) && fits(1)).then_some(Self { vars, shifts })
    }

    /// The two domains lined up, and the positions below the lowest of `before`.
    #[inline(always)]
    fn read(&self, store: &Store) -> (u64, u64, u64) {
        let [before, after] = [0, 1].map(|side| store.bits(self.vars[side]) << self.shifts[side]);
        (before, after, !before & before.wrapping_sub(1))
    }

    #[inline(always)]
    fn has_room(&self, store: &Store) -> bool {
        let (_, after, too_early) = self.read(store);
        after > too_early
    }

    #[inline(always)]
    fn is_refuted(&self, store: &mut Store) -> bool {
        let (_, after, too_early) = self.read(store);
        let refuted = after <= too_early;
        if refuted {
            store.add_premises(|why| {
                why.min(self.vars[0]);
                why.literal(Literal::Within(self.vars[1], too_early >> self.shifts[1]));
            });
        }
        refuted
    }

    #[inline(always)]
    fn enforce(&self, store: &mut Store) -> Filtered {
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

struct EitherOrder {
    alternatives: [[WordOrder; 2]; 2],
    /// A helper that names an alternative which holds. Only a search that learns has a use for it.
    selector: Var,
    scope: Scope,
    idempotent: bool,
}

impl Propagator for EitherOrder {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(self.idempotent)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if store.keeps_journal() {
            return self.select(store);
        }
        let [first, second] =
            self.alternatives.each_ref().map(|[a, b]| a.has_room(store) & b.has_room(store));
        let open = store.bits(self.selector) & (u64::from(first) | u64::from(second) << 1);
        match open {
            0 => Err(Failure),
            0b11 => Ok(()),
            _ => self.enforce(store, open),
        }
    }
}

impl EitherOrder {
    #[inline(always)]
    fn enforce(&self, store: &mut Store, only: u64) -> Filtered {
        let [a, b] = &self.alternatives[usize::from(only == 0b10)];
        a.enforce(store)?;
        b.enforce(store)
    }

    #[inline(never)]
    fn select(&self, store: &mut Store) -> Filtered {
        for (parts, bit) in self.alternatives.iter().zip([0b01, 0b10]) {
            if !store.is_fixed(self.selector) && parts.iter().any(|part| part.is_refuted(store)) {
                store.because(|_| {});
                store.keep_bits(self.selector, !bit)?;
                store.truncate_premises(0);
            }
        }
        if !store.is_fixed(self.selector) {
            return Ok(());
        }
        store.add_premises(|why| why.domain(self.selector));
        self.enforce(store, store.bits(self.selector))
    }
}
