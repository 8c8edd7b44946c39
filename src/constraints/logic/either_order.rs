//! Either of two pairs of orderings on small domains, in one propagator. Guards would need one for
//! each ordering, and be slower on grids whose neighbors are ordered either way in two respects.

use std::any::Any;
use std::sync::Arc;

use super::AllOf;
use super::all_of::joint_scope;
use crate::constraints::Precedence;
use crate::engine::{
    Declarations, Declared, Event, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule,
    Schedule, Scope, Store, Var, fit,
};

/// Enforces the disjunction in this way, if it is of that kind.
pub(super) fn install(rules: &[Arc<dyn Rule>], network: &mut NetworkBuilder) -> bool {
    let pair = |rule| orderings_of(rule, &network.declarations);
    let [first, second] = rules else { return false };
    let (Some(first), Some(second), false) = (pair(first), pair(second), network.is_conditional())
    else {
        return false;
    };
    let selector = network.add_helper(Declared::Range(0, 1));
    let mut scope = joint_scope(rules);
    scope.push(selector);
    let idempotent = rules.iter().all(|rule| rule.scope().len() == 4);
    network.add_implied(Arc::new(EitherOrder {
        alternatives: [first, second],
        selector,
        scope,
        idempotent,
    }));
    true
}

fn orderings_of(rule: &Arc<dyn Rule>, declared: &Declarations) -> Option<[WordOrder; 2]> {
    let [a, b] = &*(&**rule as &dyn Any).downcast_ref::<AllOf>()?.parts else { return None };
    let on_words =
        |part: &Arc<dyn Rule>| WordOrder::new((&**part as &dyn Any).downcast_ref()?, declared);
    Some([on_words(a)?, on_words(b)?])
}

/// A [`Precedence`] between bit positions. It compares whole words, since finding the highest bit
/// is slow on some processors.
struct WordOrder {
    vars: [Var; 2],
    /// With their bits moved up by so much, the rule is `before <= after`.
    shifts: [u32; 2],
}

impl WordOrder {
    /// `None` unless the two variables fit in a word when they are lined up.
    fn new(&Precedence { vars, gap }: &Precedence, declared: &Declarations) -> Option<Self> {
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
            store.cite(|why| {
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
        if store.journal.is_some() {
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
                store.retract(0);
            }
        }
        if !store.is_fixed(self.selector) {
            return Ok(());
        }
        store.cite(|why| why.domain(self.selector));
        self.enforce(store, store.bits(self.selector))
    }
}
