//! Remainders that contradict each other, as `p % 2 == 0`, `q % 2 == 0` and `(p - q) % 14 == 1` do.
//!
//! An interval cannot hold what a remainder says of it, so a search would try its values one by one.

use std::sync::Arc;

use crate::engine::{
    Congruence, Event, Filtered, Inequality, Propagator, QuickMap, Schedule, Scope, Stop, Store,
    Var, scope_of,
};
use crate::model::{Constraint, Operator};
use crate::propagators::NetworkBuilder;

/// Elimination takes cubic time, so only so many remainders are checked, and so many equations.
const MOST_CHECKED: usize = 32;
/// A longer equation seldom takes part in a contradiction.
const MOST_TERMS: usize = 8;

struct Remainders {
    /// The dividend, the divisor and the remainder of each.
    divisions: Vec<[Var; 3]>,
    /// Linear equations on the dividends. Each sum equals its limit.
    equations: Vec<Inequality>,
    /// The divisors and the remainders.
    scope: Scope,
}

/// Installs the check, if two or more intervals are divided.
pub(in crate::propagators) fn install_remainders(network: &mut NetworkBuilder) -> Result<(), Stop> {
    network.meter.charge(network.enforced.len())?;
    let divisions = network.unconditional().filter_map(|constraint| match *constraint {
        Constraint::Operation { operator: Operator::Remainder, vars } => Some(vars),
        _ => None,
    });
    let divisions: Vec<_> = divisions
        .filter(|&[a, b, rest]| network.declared(a).is_interval() && a != b && a != rest)
        .take(MOST_CHECKED)
        .collect();
    if divisions.len() < 2 {
        return Ok(());
    }
    let dividends: QuickMap<_, _> = divisions.iter().map(|vars| (vars[0], ())).collect();
    let equations = (network.unconditional().filter_map(Constraint::weighted_sum))
        .filter(|sum| sum.least == sum.most && sum.terms.len() <= MOST_TERMS)
        .filter(|sum| sum.terms.iter().any(|term| dividends.contains_key(&term.0)))
        .map(|sum| Inequality::new(sum.terms, sum.most))
        .take(MOST_CHECKED)
        .collect();
    let scope = scope_of(divisions.iter().flat_map(|&[_, divisor, rest]| [divisor, rest]));
    network.add_implied(Arc::new(Remainders { divisions, equations, scope }));
    Ok(())
}

impl Propagator for Remainders {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Fixed).costly().idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let mut known = Vec::new();
        for &[dividend, divisor, rest] in &self.divisions {
            if let Some(modulus) = store.value(divisor)
                && store.is_fixed(rest)
                && !store.is_fixed(dividend)
            {
                let sum = Inequality::new([(dividend, 1), (rest, -1)], 0);
                let sum = sum.given(store, |why| why.domain(divisor));
                known.push(Congruence { sum, modulus: modulus.into() });
            }
        }
        if known.len() < 2 {
            return Ok(());
        }
        known.extend(self.equations.iter().map(|sum| Congruence { sum: sum.clone(), modulus: 0 }));
        store.charge(32 * known.len())?;
        Congruence::check_together(known, store)
    }
}
