//! The filters that need nothing but a constraint's test: those of closures, of the user's own
//! constraints and of negations.

use std::ops::Range;
use std::sync::Arc;

use super::tables::Supports;
use super::{Filter, NetworkBuilder, refuted_by_trial};
use crate::engine::{Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var};
use crate::model::{Constraint, UserConstraint};

/// With more than two variables in the scope, pairs are tried only up to this many.
const MOST_OPTIONAL_PAIRS: u64 = if cfg!(test) { 12 } else { 256 };

/// A search that may save effort waits for two variables to have no more pairs than this.
const MOST_PAIRS_THAT_PAY: u64 = if cfg!(test) { 20 } else { 1 << 14 };

/// A value for every variable of the model, as [`Constraint::holds`] takes it.
#[derive(Default)]
struct Trial(Vec<i64>);

/// Lends an assignment in which the caller fills in the variables that it tests.
pub(super) fn with_trial<R>(
    store: &mut Store,
    work: impl FnOnce(&mut Store, &mut [i64]) -> R,
) -> R {
    store.with_scratch(|store, Trial(values): &mut Trial| {
        values.resize(store.len(), 0);
        work(store, values)
    })
}

/// A constraint with its scope.
#[derive(Clone)]
pub(super) struct Test {
    constraint: Constraint,
    pub(super) scope: Scope,
}

impl Test {
    pub(super) fn new(constraint: &Constraint) -> Self {
        Self { scope: constraint.scope(), constraint: constraint.clone() }
    }

    /// A search that must stop skips the test, and passes the values.
    #[inline]
    pub(super) fn passes(&self, store: &mut Store, values: &[i64]) -> bool {
        store.meter.add(self.scope.len() / 4);
        store.charge_callback().is_err() || self.constraint.holds(values)
    }

    /// Lends the test as a function of the value of `var`. Like [`passes`](Self::passes), it skips
    /// the test once the search must stop.
    fn vary<R>(
        &self,
        values: &mut [i64],
        var: Var,
        work: impl FnOnce(&mut dyn FnMut(&mut Store, i64) -> bool) -> R,
    ) -> R {
        let Constraint::Custom { vars, user } = &self.constraint else {
            return work(&mut |store, value| {
                values[var as usize] = value;
                self.passes(store, values)
            });
        };
        let (mut work, mut result) = (Some(work), None);
        user.vary(vars, values, var, &mut |holds| {
            result = work.take().map(|work| {
                work(&mut |store, value| {
                    store.meter.add(self.scope.len() / 4);
                    store.charge_callback().is_err() || holds(value)
                })
            });
        });
        result.expect("the test is lent once")
    }

    /// Forward checking at any arity, and arc consistency once two variables are left.
    fn filter(&self, store: &mut Store) -> Filtered {
        let mut open = self.scope.iter().copied().filter(|&var| !store.is_fixed(var));
        let (first, second, third) = (open.next(), open.next(), open.next());
        let worth_pairs = |a: Var, b: Var| {
            let pairs = store.size(a).saturating_mul(store.size(b));
            let has_interval = store.is_interval(a) || store.is_interval(b);
            let is_promised = self.scope.len() == 2 && !has_interval;
            // The reason for each removal would list every hole of a long domain.
            let has_long_reasons = store.explains() && !(store.is_word(a) && store.is_word(b));
            if is_promised && store.may_save_effort {
                pairs <= MOST_PAIRS_THAT_PAY && !has_long_reasons
            } else {
                is_promised || pairs <= MOST_OPTIONAL_PAIRS
            }
        };
        if third.is_some() || first.zip(second).is_some_and(|(a, b)| !worth_pairs(a, b)) {
            return Ok(());
        }
        with_trial(store, |store, values| {
            self.scope.iter().for_each(|&var| values[var as usize] = store.min(var));
            match (first, second) {
                (Some(a), Some(b)) => {
                    self.revise(store, values, a, b)?;
                    self.revise(store, values, b, a)
                }
                (Some(last), None) => {
                    if !store.is_interval(last) {
                        let fixed = self.scope.iter().filter(|&&var| var != last);
                        store.because(|why| fixed.for_each(|&var| why.domain(var)));
                    }
                    self.vary(values, last, |passes| store.retain(last, passes))?;
                    // The user's own filter may go on from here.
                    store.forget_reason();
                    Ok(())
                }
                _ => self.passes(store, values).then_some(()).ok_or(Failure),
            }
        })
    }

    /// Removes the values of `var` that no value of `other` supports.
    fn revise(&self, store: &mut Store, values: &mut [i64], var: Var, other: Var) -> Filtered {
        store.retain(var, |store, value| {
            values[var as usize] = value;
            self.vary(values, other, |passes| {
                let mut next = Some(store.min(other));
                while let Some(partner) = next.filter(|&partner| !passes(store, partner)) {
                    next = store.next_above(other, partner);
                }
                next.is_some()
            })
        })
    }
}

/// What a filter by testing can add to its test.
pub(super) enum Help {
    None,
    /// The test is a negation, and fails wherever this filter's constraint is entailed.
    Negates(Arc<dyn Filter>),
    /// The user's own filter, with its variables and the slots of its state.
    User(Arc<dyn UserConstraint>, Arc<[Var]>, Range<usize>),
}

pub(super) struct ByTest {
    pub(super) test: Test,
    pub(super) help: Help,
}

impl Propagator for ByTest {
    fn scope(&self) -> &[Var] {
        &self.test.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        match &self.help {
            Help::Negates(opposite) if opposite.is_entailed(store) => {
                store.because(|_| {});
                Err(Failure)
            }
            Help::User(user, vars, state) if vars.iter().any(|&var| !store.is_fixed(var)) => {
                store.charge_callback()?;
                user.filter(store, vars, state.clone(), &|store| self.test.filter(store))
            }
            _ => self.test.filter(store),
        }
    }
}

impl Filter for ByTest {
    fn is_refuted(&self, store: &mut Store) -> bool {
        match &self.help {
            Help::Negates(opposite) => {
                opposite.is_entailed(store)
                    || refuted_by_trial(store, self.scope(), |store| self.test.filter(store))
            }
            _ => refuted_by_trial(store, self.scope(), |store| self.propagate(store)),
        }
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        !matches!(self.help, Help::User(..)) && Supports::install(&self.test, network)
    }
}
