//! `items[index] == result`, where the items are variables. Domain consistent.

use super::element::{distance_from_item, keep_in_range};
use crate::constraints::Equal;
use crate::constraints::axis::Axis;
use crate::constraints::pruning::{next_from, remove_where, spend};
use crate::engine::{
    Domains, Event, Filtered, Literal, Member, Propagator, Rule, Schedule, Scope, Store, Var, Why,
    ones, scope_of,
};

pub(crate) struct ElementOf {
    pub(crate) items: Vec<Var>,
    pub(crate) index: Var,
    pub(crate) result: Var,
    scope: Scope,
}

fn share_a_value(domains: &Domains, a: Var, b: Var) -> bool {
    let mut next = Some(domains.min(a));
    while let Some(value) = next {
        match next_from(domains, b, value) {
            Some(other) if other != value => next = next_from(domains, a, other),
            other => return other.is_some(),
        }
    }
    false
}

/// Cites why two variables share no value.
fn cite_apart(why: &mut Why<'_>, a: Var, b: Var) {
    let domains = why.domains;
    for (one, other) in [(a, b), (b, a)] {
        if domains.max(one) < domains.min(other) {
            why.max(one);
            return why.literal(Literal::AtLeast(other, domains.max(one) + 1));
        }
    }
    let is_smaller =
        domains.is_interval(b) || !domains.is_interval(a) && domains.size(a) <= domains.size(b);
    let (few, many) = if is_smaller { (a, b) } else { (b, a) };
    why.domain(few);
    domains.values(few).for_each(|value| why.literal(Literal::IsNot(many, value)));
}

impl ElementOf {
    pub(crate) fn new(items: Vec<Var>, index: Var, result: Var) -> Self {
        let scope = scope_of(items.iter().copied().chain([index, result]));
        Self { items, index, result, scope }
    }

    fn candidates(&self, domains: &Domains) -> impl Iterator<Item = Var> {
        domains.values(self.index).map(|index| self.items[index as usize])
    }

    /// States that each item either cannot be chosen or obeys a fact.
    fn because_of_all(&self, store: &mut Store, fact: impl Fn(Var) -> Literal) -> Filtered {
        store.because(|why| {
            for (index, &item) in (0..).zip(&self.items) {
                let obeys = why.domains.entails(fact(item));
                why.literal(if obeys { fact(item) } else { Literal::IsNot(self.index, index) });
            }
        });
        spend(store, self.items.len())
    }

    /// Removes from the result the values that no candidate has.
    fn narrow_result(&self, store: &mut Store) -> Filtered {
        for axis in Axis::BOTH {
            let least = self.candidates(store).map(|item| axis.bounds(store, item).0).min();
            if let Some(least) = least.filter(|&least| least > axis.bounds(store, self.result).0) {
                self.because_of_all(store, |item| axis.at_least(item, least))?;
                axis.set_min(store, self.result, least)?;
            }
        }
        let mut next = (!store.is_interval(self.result)).then(|| store.min(self.result));
        while let Some(start) = next {
            let mut lost = store.window(self.result, start.into());
            for item in self.candidates(store) {
                lost &= !store.window(item, start.into());
                if lost == 0 {
                    break;
                }
            }
            for value in ones(lost).map(|step| start + i64::from(step)) {
                self.because_of_all(store, |item| Literal::IsNot(item, value))?;
                store.remove(self.result, value)?;
            }
            spend(store, self.items.len())?;
            next = store.next_above(self.result, start.saturating_add(63));
        }
        Ok(())
    }
}

impl Propagator for ElementOf {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        keep_in_range(store, self.index, self.items.len())?;
        remove_where(store, self.index, |store, index| {
            let item = self.items[index as usize];
            let is_lost = !share_a_value(store, item, self.result);
            if is_lost {
                store.because(|why| cite_apart(why, item, self.result));
            }
            store.spend(4).map(|()| is_lost)
        })?;
        let Some(index) = store.value(self.index) else { return self.narrow_result(store) };
        let [item, result] =
            [self.items[index as usize], self.result].map(|var| Member { var, offset: 0 });
        let mark = store.cited();
        store.cite(|why| why.literal(Literal::Is(self.index, index)));
        store.forget_reason();
        Equal::new(item, result).propagate(store)?;
        store.retract(mark);
        Ok(())
    }
}

impl Rule for ElementOf {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let (index, result) = (values[self.index as usize], values[self.result as usize]);
        distance_from_item(&self.items, index, result, |&item| values[item as usize])
    }
}
