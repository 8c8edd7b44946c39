//! A variable is, or is not, one of some values. Domain consistent.

use std::sync::Arc;

use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Propagator, Rule, Schedule, Store, Var,
};

pub(crate) struct Membership {
    var: [Var; 1],
    /// Ascending and distinct.
    values: Arc<[i64]>,
    inside: bool,
}

impl Membership {
    pub(crate) fn new(var: Var, values: impl IntoIterator<Item = i64>, inside: bool) -> Self {
        let mut values: Vec<i64> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Self { var: [var], values: values.into(), inside }
    }

    fn lists(&self, value: i64) -> bool {
        self.values.binary_search(&value).is_ok()
    }
}

impl Propagator for Membership {
    fn scope(&self) -> &[Var] {
        &self.var
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [var] = self.var;
        store.charge(self.values.len())?;
        let refuted = self.is_refuted(store);
        store.because(|_| {});
        if refuted {
            return Err(Failure);
        }
        if !self.inside {
            return self.values.iter().try_for_each(|&value| store.remove(var, value));
        }
        if let [value] = *self.values {
            return store.fix(var, value);
        }
        if !store.is_interval(var) {
            return store.retain(var, |_, value| self.lists(value));
        }
        let (min, max) = (store.min(var), store.max(var));
        let first = self.values[self.values.partition_point(|&value| value < min)];
        let last = self.values[self.values.partition_point(|&value| value <= max) - 1];
        store.because(|why| why.min(var));
        store.set_min(var, first)?;
        store.because(|why| why.max(var));
        store.set_max(var, last)
    }
}

impl Rule for Membership {
    fn holds(&self, values: &[i64]) -> bool {
        self.lists(values[self.var[0] as usize]) == self.inside
    }

    fn is_refuted(&self, store: &mut Store) -> bool {
        let [var] = self.var;
        let refuted = if self.inside {
            !self.values.iter().any(|&value| store.contains(var, value))
        } else {
            store.size(var) <= self.values.len() as u64
                && store.values(var).all(|value| self.lists(value))
        };
        if refuted && self.inside {
            store.cite(|why| {
                self.values.iter().for_each(|&value| why.literal(Literal::IsNot(var, value)))
            });
        } else if refuted {
            store.cite(|why| why.domain(var));
        }
        refuted
    }

    fn literals(&self, declared: &Declarations, clause: &mut Vec<Literal>) -> bool {
        let [var] = self.var;
        let listed = self.values.iter().map(|&value| declared.normalized(Literal::Is(var, value)));
        if declared[var].word_base().is_some() {
            let bits =
                listed.fold(
                    0,
                    |all, it| if let Literal::Within(_, bits) = it { all | bits } else { all },
                );
            clause.push(Literal::Within(var, if self.inside { bits } else { !bits }));
            return true;
        }
        clause.extend(
            listed.take(1).map(|literal| if self.inside { literal } else { literal.negated() }),
        );
        self.values.len() == 1
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        Some(Arc::new(Self { var: self.var, values: self.values.clone(), inside: !self.inside }))
    }
}
