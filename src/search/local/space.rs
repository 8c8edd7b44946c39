//! The values among which local search moves, and how to draw them.

use std::ops::Deref;

use crate::engine::{
    Declarations, Domains, Engine, Limits, Literal, Meter, Rng, Stop, Var, fit, ones,
};
use crate::propagators::Network;

/// The work allowed for propagation, and more for each variable. Where bounds creep it ends early,
/// and what it removed until then stands.
const PROPAGATION_WORK: (u64, u64) = (5_000_000, 10_000);

/// The domains under the givens, propagated unless that fails.
pub(super) struct Space<'a> {
    domains: Domains,
    declared: &'a Declarations,
    is_refuted: bool,
}

impl Deref for Space<'_> {
    type Target = Domains;

    #[inline]
    fn deref(&self) -> &Domains {
        &self.domains
    }
}

impl<'a> Space<'a> {
    /// Fails if a limit is reached, or if some variable has no value to take.
    pub(super) fn new(
        network: &'a Network,
        givens: &[Literal],
        limits: &Limits,
    ) -> Result<Self, Stop> {
        Meter::new(limits).reserve(network.search_bytes())?;
        let (declared, mut engine) = (network.declared(), Engine::new(network));
        let work = Some(PROPAGATION_WORK.0 + PROPAGATION_WORK.1 * network.visible as u64);
        engine.reset(network, &Limits { work, ..limits.clone() });
        engine.store.meter.stopped().map_or(Ok(()), Err)?;
        let store = &mut engine.store;
        if !declared.empty.is_empty() || givens.iter().any(|&fact| store.impose(fact).is_err()) {
            return Err(Stop::Stuck);
        }
        let under_givens = Domains::clone(store);
        let is_refuted = network.contradictory
            || engine.propagate(network).is_err() && engine.store.meter.stopped().is_none();
        engine.store.meter.stopped().filter(|&stop| stop != Stop::Stuck).map_or(Ok(()), Err)?;
        let domains = if is_refuted { under_givens } else { Domains::clone(&engine.store) };
        Ok(Self { domains, declared, is_refuted })
    }

    /// Whether propagation showed that there is no solution.
    pub(super) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// The value itself if the variable can take it, and otherwise the nearer end of the domain.
    pub(super) fn nearest(&self, var: Var, value: i64) -> i64 {
        let (min, max) = self.bounds(var);
        match self.contains(var, value) {
            true => value,
            false if value.abs_diff(min) <= value.abs_diff(max) => min,
            false => max,
        }
    }

    /// Any value, each as likely.
    #[inline]
    pub(super) fn any(&self, var: Var, rng: &mut Rng) -> i64 {
        let (min, max) = self.bounds(var);
        let (span, size) = (max.abs_diff(min), self.size(var));
        if span == size - 1 || self.is_interval(var) {
            return min.wrapping_add_unsigned(up_to(span, rng));
        }
        if span < 64 {
            let step =
                ones(self.window(var, min.into())).nth(fit::<usize, _>(up_to(size - 1, rng)));
            return min + i64::from(step.unwrap_or(0));
        }
        // Walking a domain is slow unless few values are left, and then guessing rarely hits.
        let declared = &self.declared[var];
        (0..size)
            .map(|_| declared.nth(up_to(declared.size() - 1, rng)))
            .find(|&value| self.contains(var, value))
            .or_else(|| self.values(var).nth(fit::<usize, _>(up_to(size - 1, rng))))
            .unwrap_or(min)
    }

    /// Any value of a movable variable but `current`.
    #[inline]
    pub(super) fn other(&self, var: Var, current: i64, rng: &mut Rng) -> i64 {
        loop {
            let value = self.any(var, rng);
            if value != current {
                return value;
            }
        }
    }

    /// A value at a distance whose order of magnitude is random, so that a range of any width gets
    /// both leaps and fine steps.
    pub(super) fn near(&self, var: Var, current: i64, rng: &mut Rng) -> Option<i64> {
        let (min, max) = self.bounds(var);
        let magnitude = rng.below(max.abs_diff(min).checked_ilog2()? as usize + 1);
        let distance = i128::from(1 + up_to((1 << magnitude) - 1, rng));
        self.shifted(var, current, if rng.below(2) == 0 { distance } else { -distance })
    }

    /// `current + step`, held to the bounds, if that is another value of the domain.
    pub(super) fn shifted(&self, var: Var, current: i64, step: i128) -> Option<i64> {
        let (min, max) = self.bounds(var);
        let value = fit::<i64, _>((i128::from(current) + step).clamp(min.into(), max.into()));
        (value != current && self.contains(var, value)).then_some(value)
    }
}

/// A number in `0..=most`.
#[inline]
fn up_to(most: u64, rng: &mut Rng) -> u64 {
    ((u128::from(rng.next()) * (u128::from(most) + 1)) >> 64) as u64
}
