//! A disjunction with a helper variable that names an alternative which holds. It remembers
//! refutations, and lets the search branch on, and learn about, the choice itself.

use std::any::Any;
use std::sync::Arc;

use smallvec::SmallVec;

use super::all_of::{joint_schedule, joint_scope};
use crate::constraints::linear::precedence::WordPrecedence;
use crate::constraints::{AllOf, Precedence};
use crate::engine::{
    Declared, Filtered, NetworkBuilder, Propagator, Rule, Schedule, Scope, Store, Var, is_single,
    ones,
};

/// Enforces the disjunction in this way, if that helps.
pub(crate) fn install(rules: &[Arc<dyn Rule>], network: &mut NetworkBuilder) -> bool {
    // An alternative on one variable already does the work of a selector.
    if rules.iter().filter(|rule| rule.scope().len() > 1).count() < 2 || rules.len() > 64 {
        return false;
    }
    let selector = network.add_helper(Declared::List((0..rules.len() as i64).collect()));
    let mut scope = joint_scope(rules);
    scope.push(selector);
    let schedule = joint_schedule(rules);

    // Orderings are by far the most common alternatives, so they are called directly.
    let Some(orderings) = rules.iter().map(orderings_of).collect::<Option<Vec<_>>>() else {
        network.add_propagator(Arc::new(Selected {
            alternatives: rules.into(),
            selector,
            scope,
            schedule,
        }));
        return true;
    };
    let are_independent =
        |(rule, parts): (&Arc<dyn Rule>, &Parts<_>)| rule.scope().len() == 2 * parts.len();
    let schedule = schedule.idempotent_if(rules.iter().zip(&orderings).all(are_independent));
    let on_words =
        |parts: &Parts<Precedence>| parts.iter().map(|part| part.on_words(network)).collect();
    let filter: Arc<dyn Propagator> =
        match orderings.iter().map(on_words).collect::<Option<Box<[Parts<_>]>>>() {
            Some(alternatives) => Arc::new(Selected { alternatives, selector, scope, schedule }),
            None => {
                Arc::new(Selected { alternatives: orderings.into(), selector, scope, schedule })
            }
        };
    network.add_propagator(filter);
    true
}

type Parts<T> = SmallVec<[T; 2]>;

fn orderings_of(rule: &Arc<dyn Rule>) -> Option<Parts<Precedence>> {
    let conjunction = (&**rule as &dyn Any).downcast_ref::<AllOf>();
    let parts = conjunction.map_or(std::slice::from_ref(rule), |all| &all.parts);
    parts.iter().map(|part| (&**part as &dyn Any).downcast_ref().copied()).collect()
}

/// What a disjunction needs of a [`Rule`].
trait Alternative: Send + Sync {
    fn is_refuted(&self, store: &mut Store) -> bool;
    fn enforce(&self, store: &mut Store) -> Filtered;
}

impl Alternative for Arc<dyn Rule> {
    fn is_refuted(&self, store: &mut Store) -> bool {
        (**self).is_refuted(store)
    }

    fn enforce(&self, store: &mut Store) -> Filtered {
        store.forget_reason();
        self.propagate(store)
    }
}

impl Alternative for Parts<Precedence> {
    #[inline]
    fn is_refuted(&self, store: &mut Store) -> bool {
        self.iter().any(|part| part.is_refuted(store))
    }

    #[inline]
    fn enforce(&self, store: &mut Store) -> Filtered {
        self.iter().try_for_each(|part| part.propagate(store))
    }
}

impl Alternative for Parts<WordPrecedence> {
    #[inline]
    fn is_refuted(&self, store: &mut Store) -> bool {
        self.iter().any(|part| part.is_refuted(store))
    }

    #[inline]
    fn enforce(&self, store: &mut Store) -> Filtered {
        self.iter().try_for_each(|part| part.propagate(store))
    }
}

struct Selected<A> {
    alternatives: Box<[A]>,
    selector: Var,
    scope: Scope,
    schedule: Schedule,
}

impl<A: Alternative> Propagator for Selected<A> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        self.schedule
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let selector = self.selector;
        let mut open = store.bits(selector);
        if !is_single(open) {
            for index in ones(open) {
                if self.alternatives[index as usize].is_refuted(store) {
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
        self.alternatives[open.trailing_zeros() as usize].enforce(store)
    }
}
