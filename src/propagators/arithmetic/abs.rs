//! `|signed| == magnitude`. Domain consistent.

use crate::engine::{
    Axis, Bound, Domains, Event, Filtered, Inequality, Literal, Propagator, Schedule, Scope, Store,
    Var, scope_of,
};
use crate::propagators::Filter;
use crate::propagators::pruning::keep_windows;

pub(crate) struct Abs {
    pub(crate) signed: Var,
    pub(crate) magnitude: Var,
    scope: Scope,
}

impl Abs {
    pub(crate) fn new(signed: Var, magnitude: Var) -> Self {
        Self { signed, magnitude, scope: scope_of([signed, magnitude]) }
    }

    fn narrow_bounds(&self, store: &mut Store) -> Filtered {
        let Self { signed, magnitude, .. } = *self;
        for axis in Axis::BOTH {
            let (least, most) = Axis::Forward.bounds(store, magnitude);
            store.because(|why| why.max(magnitude));
            axis.set_max(store, signed, most)?;
            let min = axis.bounds(store, signed).0;
            if min > least {
                store.because(|why| why.literal(axis.at_least(signed, min)));
                store.set_min_i128(magnitude, min)?;
            } else if min > -least {
                store.because(|why| {
                    why.min(magnitude);
                    why.literal(axis.at_least(signed, 1 - least));
                });
                axis.set_min(store, signed, least)?;
            }
        }
        let (min, max) = Axis::Forward.bounds(store, signed);
        let reach = max.max(-min);
        store.because(|why| {
            Axis::BOTH.into_iter().for_each(|axis| why.literal(axis.at_most(signed, reach)))
        });
        store.set_max_i128(magnitude, reach)
    }
}

impl Propagator for Abs {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn inequalities(&self, domains: &Domains, _: Var, found: &mut Vec<Inequality>) {
        let Self { signed, magnitude, .. } = *self;
        for axis in Axis::BOTH.into_iter().filter(|_| signed != magnitude) {
            let (sign, is_beyond_zero) = (axis.place(1), axis.at_least(signed, 0));
            found.push(Inequality::new([(signed, sign), (magnitude, -1)], 0));
            if domains.entails(is_beyond_zero) {
                let at_most = Inequality::new([(magnitude, 1), (signed, -sign)], 0);
                found.push(at_most.given(domains, |why| why.literal(is_beyond_zero)));
            }
        }
    }

    fn alternatives(&self, _: &Domains, pushed: Bound) -> Vec<Inequality> {
        let Self { signed, magnitude, .. } = *self;
        let signs =
            [1, -1].into_iter().filter(|_| pushed == (magnitude, true) && signed != magnitude);
        signs.map(|sign| Inequality::new([(magnitude, 1), (signed, sign)], 0)).collect()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let Self { signed, magnitude, .. } = *self;
        store.because(|_| {});
        store.set_min(magnitude, 0)?;
        // On words, bounds add only better reasons. After them no value is `i64::MIN`.
        if store.explains() || !(store.is_word(signed) && store.is_word(magnitude)) {
            self.narrow_bounds(store)?;
        }
        if store.is_interval(signed) || store.is_interval(magnitude) {
            return Ok(());
        }
        store.charge(4)?;
        let either_sign = |domains: &Domains, var, start| {
            domains.window(var, start) | domains.window(var, -start - 63).reverse_bits()
        };
        keep_windows(
            store,
            signed,
            |domains, start| either_sign(domains, magnitude, start),
            |why, value| why.literal(Literal::IsNot(magnitude, value.abs())),
        )?;
        keep_windows(
            store,
            magnitude,
            |domains, start| either_sign(domains, signed, start),
            |why, value| {
                why.literal(Literal::IsNot(signed, value));
                why.literal(Literal::IsNot(signed, -value));
            },
        )
    }
}

impl Filter for Abs {}
