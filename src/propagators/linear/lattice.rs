//! What an equation says beyond bounds, because its variables are integers.

use std::sync::Arc;

use crate::engine::{
    Event, Failure, Filtered, Literal, Propagator, Schedule, Scope, Store, Var, gcd,
};
use crate::propagators::NetworkBuilder;
use crate::propagators::pruning::remove_where;

pub(super) fn exact_quotient(dividend: i128, divisor: i128) -> Option<i64> {
    // Dividing 128 bits is slow.
    if let (Ok(dividend), Ok(divisor)) = (i64::try_from(dividend), i64::try_from(divisor))
        && let Some(quotient) = dividend.checked_div(divisor)
    {
        return (quotient * divisor == dividend).then_some(quotient);
    }
    (dividend % divisor == 0).then(|| (dividend / divisor).try_into().ok())?
}

/// In an equation of two terms, each value needs its partner.
pub(super) struct Partners {
    vars: [Var; 2],
    coefficients: [i128; 2],
    constant: i128,
}

impl Partners {
    pub(super) fn install(terms: &[(Var, i128)], constant: i128, network: &mut NetworkBuilder) {
        if let &[a, b] = terms
            && !(network.declared(a.0).is_interval() && network.declared(b.0).is_interval())
        {
            let partners = Self { vars: [a.0, b.0], coefficients: [a.1, b.1], constant };
            network.add_propagator(Arc::new(partners));
        }
    }
}

impl Propagator for Partners {
    fn scope(&self) -> &[Var] {
        &self.vars
    }

    /// Most of what it could remove, the bounds of the sum remove first.
    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly().idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        for (own, other) in [(0, 1), (1, 0)] {
            let (var, partner) = (self.vars[own], self.vars[other]);
            if store.is_interval(var) {
                continue;
            }
            store.meter.add(store.size(var));
            remove_where(store, var, |store, value| {
                let rest = self.constant - self.coefficients[own] * i128::from(value);
                let needed = exact_quotient(rest, self.coefficients[other]);
                let is_lost = needed.is_none_or(|needed| !store.contains(partner, needed));
                if is_lost {
                    let gone = needed.map(|needed| Literal::IsNot(partner, needed));
                    store.because(|why| gone.into_iter().for_each(|gone| why.literal(gone)));
                }
                Ok(is_lost)
            })?;
        }
        Ok(())
    }
}

/// The common divisor of the open terms must divide what the fixed ones leave. Without this, bounds
/// would creep across their whole range to find that out.
pub(super) struct Divisibility {
    terms: Arc<[(Var, i128)]>,
    constant: i128,
    scope: Scope,
}

impl Divisibility {
    pub(super) fn install(
        terms: &Arc<[(Var, i128)]>,
        constant: i128,
        network: &mut NetworkBuilder,
    ) {
        let is_wide = |var| network.declared(var).word_base().is_none();
        if terms.iter().filter(|&&(var, by)| by.abs() > 1 && is_wide(var)).count() >= 2 {
            let scope = terms.iter().map(|term| term.0).collect();
            network.add_propagator(Arc::new(Self { terms: terms.clone(), constant, scope }));
        }
    }
}

impl Propagator for Divisibility {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Fixed).idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let (mut rest, mut divisor) = (self.constant, 0);
        for &(var, coefficient) in &*self.terms {
            match store.value(var) {
                Some(value) => rest -= coefficient * i128::from(value),
                None => divisor = gcd(coefficient.unsigned_abs(), divisor),
            }
            if divisor == 1 {
                return Ok(());
            }
        }
        if divisor == 0 || rest.unsigned_abs().is_multiple_of(divisor) {
            return Ok(());
        }
        let odd = self.terms.iter().filter(|term| !term.1.unsigned_abs().is_multiple_of(divisor));
        store.because(|why| odd.for_each(|term| why.domain(term.0)));
        Err(Failure)
    }
}
