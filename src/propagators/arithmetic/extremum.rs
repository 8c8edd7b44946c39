//! A variable equals the greatest of some others, or on the mirrored axis the least. Bounds
//! consistent.

use crate::engine::{
    Axis, Bound, Domains, Event, Failure, Filtered, Inequality, Propagator, Schedule, Scope, Store,
    Var, scope_of,
};
use crate::propagators::Filter;

pub(crate) struct Extremum {
    pub(crate) axis: Axis,
    pub(crate) operands: Scope,
    pub(crate) result: Var,
    scope: Scope,
}

impl Extremum {
    pub(crate) fn new(axis: Axis, operands: &[Var], result: Var) -> Self {
        let operands = scope_of(operands.iter().copied());
        let scope = scope_of(operands.iter().copied().chain([result]));
        Self { axis, operands, result, scope }
    }

    /// Keeps the result at or above each operand.
    fn cover(&self, store: &mut Store) -> Filtered {
        let Self { axis, result, .. } = *self;
        for &var in &self.operands {
            let ((min, max), (least, most)) = (axis.bounds(store, var), axis.bounds(store, result));
            if min > least {
                store.because(|why| why.literal(axis.at_least(var, min)));
                axis.set_min(store, result, min)?;
            }
            if max > most {
                store.because(|why| why.literal(axis.at_most(result, most)));
                axis.set_max(store, var, most)?;
            }
        }
        Ok(())
    }

    /// Keeps some operand able to reach the result.
    fn reach(&self, store: &mut Store) -> Filtered {
        let Self { axis, result, .. } = *self;
        let top = |store: &Store, var| axis.bounds(store, var).1;
        let highest = self.operands.iter().map(|&var| top(store, var)).max().ok_or(Failure)?;
        if highest < top(store, result) {
            store.because(|why| {
                self.operands.iter().for_each(|&var| why.literal(axis.at_most(var, highest)))
            });
            axis.set_max(store, result, highest)?;
        }
        let least = axis.bounds(store, result).0;
        let mut able = self.operands.iter().filter(|&&var| top(store, var) >= least);
        let (Some(&only), None) = (able.next(), able.next()) else { return Ok(()) };
        if axis.bounds(store, only).0 < least {
            store.because(|why| {
                why.literal(axis.at_least(result, least));
                let others = self.operands.iter().filter(|&&var| var != only);
                others.for_each(|&var| why.literal(axis.at_most(var, least - 1)));
            });
            axis.set_min(store, only, least)?;
        }
        Ok(())
    }
}

impl Propagator for Extremum {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds)
    }

    fn inequalities(&self, domains: &Domains, _: Var, found: &mut Vec<Inequality>) {
        let (axis, result) = (self.axis, self.result);
        let below = |low, high| Inequality::new([(low, axis.place(1)), (high, axis.place(-1))], 0);
        found.extend(
            self.operands.iter().filter(|&&var| var != result).map(|&var| below(var, result)),
        );
        let least = axis.bounds(domains, result).0;
        let (able, others): (Vec<Var>, Vec<Var>) =
            self.operands.iter().partition(|&&var| axis.bounds(domains, var).1 >= least);
        if let [only] = *able
            && only != result
        {
            found.push(below(result, only).given(domains, |why| {
                others.into_iter().for_each(|var| why.literal(axis.at_most(var, least - 1)));
                why.literal(axis.at_least(result, least));
            }));
        }
    }

    fn alternatives(&self, _: &Domains, pushed: Bound) -> Vec<Inequality> {
        let Self { axis, result, .. } = *self;
        if pushed != (result, axis == Axis::Forward) || self.operands.contains(&result) {
            return Vec::new();
        }
        let reaches =
            |&var: &Var| Inequality::new([(result, axis.place(1)), (var, axis.place(-1))], 0);
        self.operands.iter().map(reaches).collect()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.charge(self.operands.len())?;
        self.cover(store)?;
        self.reach(store)
    }
}

impl Filter for Extremum {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let Self { axis, result, .. } = *self;
        let Some(extreme) = store.value(result).map(|value| axis.place(value)) else {
            return false;
        };
        let witness = self.operands.iter().find(|&&var| axis.bounds(store, var).0 == extreme);
        let is_covered = |&var: &Var| axis.bounds(store, var).1 <= extreme;
        let Some(&witness) = witness.filter(|_| self.operands.iter().all(is_covered)) else {
            return false;
        };
        store.add_premises(|why| {
            why.domain(result);
            why.literal(axis.at_least(witness, extreme));
            self.operands.iter().for_each(|&var| why.literal(axis.at_most(var, extreme)));
        });
        true
    }
}
