//! A disjunction of conjunctions of orderings on small domains, in one propagator. Clauses would
//! need one for each ordering, and be slower on grids whose neighbors are ordered either way.

use std::any::Any;
use std::sync::Arc;

use smallvec::SmallVec;

use super::AllOf;
use super::all_of::joint_scope;
use crate::constraints::Precedence;
use crate::engine::{
    Declarations, Declared, Event, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule,
    Schedule, Scope, Store, Var, fit, is_single, ones,
};

/// Enforces the disjunction in this way, if it is of that kind.
pub(super) fn install(rules: &[Arc<dyn Rule>], network: &mut NetworkBuilder) -> bool {
    let orderings = rules.iter().map(|rule| orderings_of(rule, &network.declarations));
    let Some(alternatives) = orderings.collect::<Option<Box<[Parts]>>>() else { return false };
    if rules.len() > 64
        || network.is_conditional()
        || alternatives.iter().all(|parts| parts.len() < 2)
    {
        return false;
    }
    let selector = network.add_helper(Declared::List((0..fit(rules.len())).collect()));
    let mut scope = joint_scope(rules);
    scope.push(selector);
    let idempotent =
        rules.iter().zip(&alternatives).all(|(rule, parts)| rule.scope().len() == 2 * parts.len());
    network.add_implied(Arc::new(EitherOrder { alternatives, selector, scope, idempotent }));
    true
}

type Parts = SmallVec<[WordOrder; 2]>;

fn orderings_of(rule: &Arc<dyn Rule>, declared: &Declarations) -> Option<Parts> {
    let conjunction = (&**rule as &dyn Any).downcast_ref::<AllOf>();
    let parts = conjunction.map_or(std::slice::from_ref(rule), |all| &all.parts);
    parts
        .iter()
        .map(|part| WordOrder::new((&**part as &dyn Any).downcast_ref()?, declared))
        .collect()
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
    alternatives: Box<[Parts]>,
    /// A helper that names an alternative which holds.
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
        let selector = self.selector;
        let mut open = store.bits(selector);
        if !is_single(open) {
            for index in ones(open) {
                if self.alternatives[index as usize].iter().any(|part| part.is_refuted(store)) {
                    open ^= 1 << index;
                    store.because(|_| {});
                    store.keep_bits(selector, !(1 << index))?;
                    store.retract(0);
                    if is_single(open) {
                        break;
                    }
                }
            }
            if !is_single(open) {
                return Ok(());
            }
        }
        store.cite(|why| why.domain(selector));
        self.alternatives[open.trailing_zeros() as usize]
            .iter()
            .try_for_each(|part| part.enforce(store))
    }
}
