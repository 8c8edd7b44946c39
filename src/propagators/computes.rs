//! A variable is what a formula gives for some others. Forward checking: once one input is left, the
//! formula is tried on each of its values.

use std::sync::Arc;

use super::Filter;
use super::by_test::with_trial;
use crate::engine::{
    Event, Filtered, Literal, Propagator, Schedule, Scope, Store, Var, Why, scope_of,
};
use crate::model::Formula;

/// An input with more values is left alone until it is fixed.
const MOST_TRIED: u64 = if cfg!(test) { 4 } else { 1 << 10 };

pub(super) struct Computes {
    inputs: Arc<[Var]>,
    formula: Arc<dyn Formula>,
    /// It is none of the inputs, unless it is a constant.
    result: Var,
    sources: Scope,
    scope: Scope,
}

impl Computes {
    pub(super) fn new(inputs: Arc<[Var]>, formula: Arc<dyn Formula>, result: Var) -> Self {
        let sources = scope_of(inputs.iter().copied());
        let scope = scope_of(sources.iter().copied().chain([result]));
        Self { inputs, formula, result, sources, scope }
    }

    fn cite_inputs_but(&self, why: &mut Why<'_>, except: Option<Var>) {
        self.sources.iter().filter(|&&var| Some(var) != except).for_each(|&var| why.domain(var));
    }

    /// Removes the values of the last open input whose results are gone, and returns the range of the others'.
    fn try_each(
        &self,
        store: &mut Store,
        values: &mut [i64],
        last: Var,
    ) -> Result<(i64, i64), crate::engine::Failure> {
        let (mut next, mut range) = (Some(store.min(last)), (i64::MAX, i64::MIN));
        while let Some(value) = next {
            store.charge_callback()?;
            store.meter.add(self.inputs.len());
            (values[last as usize], next) = (value, store.next_above(last, value));
            let (number, (min, max)) =
                (self.formula.value(&self.inputs, values), store.bounds(self.result));
            let is_removable = !store.is_interval(last);
            if is_removable && !store.contains(self.result, number) {
                store.because(|why| {
                    self.cite_inputs_but(why, Some(last));
                    why.literal(match number {
                        _ if number < min => Literal::AtLeast(self.result, number + 1),
                        _ if number > max => Literal::AtMost(self.result, number - 1),
                        _ => Literal::IsNot(self.result, number),
                    });
                });
                store.remove(last, value)?;
            } else {
                range = (range.0.min(number), range.1.max(number));
            }
        }
        Ok(range)
    }
}

impl Propagator for Computes {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn work(&self) -> usize {
        2 + self.scope.len() / 4
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let mut open = self.sources.iter().copied().filter(|&var| !store.is_fixed(var));
        let (last, None) = (open.next(), open.next()) else { return Ok(()) };
        if last.is_some_and(|last| store.size(last) > MOST_TRIED) {
            return Ok(());
        }
        with_trial(store, |store, values| {
            self.sources.iter().for_each(|&var| values[var as usize] = store.min(var));
            let (least, most) = match last {
                Some(last) => self.try_each(store, values, last)?,
                None => {
                    store.charge_callback()?;
                    let number = self.formula.value(&self.inputs, values);
                    (number, number)
                }
            };
            let (min, max) = store.bounds(self.result);
            if min < least || most < max {
                store.because(|why| self.cite_inputs_but(why, None));
                store.set_min(self.result, least)?;
                store.set_max(self.result, most)?;
            }
            Ok(())
        })
    }
}

impl Filter for Computes {}
