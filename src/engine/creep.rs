//! Cuts short the propagation of bounds that push each other round a cycle in small steps.
//!
//! When one propagation runs long, the propagators that move bounds are noted for a while. Each
//! such bound leads to the inequality that pushed it, and that to the latest moving bound that it
//! read. Adding up the inequalities round the resulting cycle cancels its variables, and the sum
//! fails or prunes at once, whatever the ranges.

use std::collections::BTreeMap;

use super::plan::Plan;
use super::trail::Event;
use super::{Cause, Domains, Failure, Filtered, Literal, Store, Var, Why, gcd};

/// `sum of terms <= most`, wherever the premises hold. No variable is in two terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inequality {
    pub(crate) terms: Vec<(Var, i128)>,
    pub(crate) most: i128,
    pub(crate) premises: Vec<Literal>,
}

/// A variable, and whether its maximum is meant.
type Bound = (Var, bool);

impl Inequality {
    pub(crate) fn new(terms: impl IntoIterator<Item = (Var, i128)>, most: i128) -> Self {
        Self { terms: terms.into_iter().collect(), most, premises: Vec::new() }
    }

    /// Adds premises.
    pub(crate) fn given(mut self, domains: &Domains, cite: impl FnOnce(&mut Why<'_>)) -> Self {
        cite(&mut Why { domains, facts: &mut self.premises });
        self
    }

    fn coefficient(&self, var: Var) -> i128 {
        self.terms.iter().filter(|term| term.0 == var).map(|term| term.1).sum()
    }

    /// How far the sum may rise above its least value.
    fn slack(&self, store: &Store) -> Option<i128> {
        self.terms.iter().try_fold(self.most, |slack, &(var, coefficient)| {
            let bound = if coefficient > 0 { store.min(var) } else { store.max(var) };
            slack.checked_sub(coefficient.checked_mul(bound.into())?)
        })
    }

    /// The sum of multiples of the two in which `var` cancels, in lowest terms.
    fn cancel(mut self, other: &Self, var: Var) -> Option<Self> {
        let (own, theirs) = (self.coefficient(var), other.coefficient(var));
        if own.signum() * theirs.signum() >= 0 {
            return Some(self);
        }
        let (mut terms, mut most) = (BTreeMap::<Var, i128>::new(), 0_i128);
        for (part, factor) in [(&self, theirs.checked_abs()?), (other, own.checked_abs()?)] {
            most = most.checked_add(part.most.checked_mul(factor)?)?;
            for &(var, coefficient) in &part.terms {
                let sum = terms.entry(var).or_default();
                *sum = sum.checked_add(coefficient.checked_mul(factor)?)?;
            }
        }
        terms.retain(|_, coefficient| *coefficient != 0);
        let divisor = terms.values().fold(0, |divisor, term| gcd(divisor, term.unsigned_abs()));
        let divisor = i128::try_from(divisor.max(1)).ok()?;
        self.terms = terms.into_iter().map(|(var, by)| (var, by / divisor)).collect();
        self.most = most.div_euclid(divisor);
        self.premises.extend(&other.premises);
        Some(self)
    }

    fn enforce(&self, store: &mut Store) -> Filtered {
        let Some(slack) = self.slack(store) else { return Ok(()) };
        store.blame(Cause::Decision);
        let because = |store: &mut Store, except: Option<Var>| {
            store.because(|why| {
                self.premises.iter().for_each(|&premise| why.literal(premise));
                for &(var, coefficient) in self.terms.iter().filter(|term| Some(term.0) != except) {
                    if coefficient > 0 { why.min(var) } else { why.max(var) }
                }
            });
        };
        if slack < 0 {
            because(store, None);
            return Err(Failure);
        }
        for &(var, coefficient) in &self.terms {
            let ((min, max), room) = (store.bounds(var), slack / coefficient.saturating_abs());
            if room < max.abs_diff(min).into() {
                because(store, Some(var));
                if coefficient > 0 {
                    store.set_max_i128(var, i128::from(min) + room)?;
                } else {
                    store.set_min_i128(var, i128::from(max) - room)?;
                }
            }
        }
        Ok(())
    }
}

/// The last push of a bound.
#[derive(Clone, Copy)]
struct Push {
    propagator: u32,
    run: u64,
    times: u32,
}

#[derive(Default)]
pub(super) struct Creep {
    pushes: BTreeMap<Bound, Push>,
}

impl Creep {
    pub(super) fn clear(&mut self) {
        self.pushes.clear();
    }

    /// Notes the bounds that a propagator has just moved. Their changes must not be announced yet.
    #[cold]
    pub(super) fn note(&mut self, store: &Store, propagator: u32, run: u64) {
        let changes = store.trail.items()[store.announced..].iter();
        for change in changes.filter(|change| change.event >= Event::Bounds) {
            let sides = change.sides(store);
            for is_max in
                [false, true].into_iter().filter(|&is_max| sides >> u8::from(is_max) & 1 != 0)
            {
                let times =
                    self.pushes.get(&(change.slot, is_max)).map_or(0, |push| push.times) + 1;
                self.pushes.insert((change.slot, is_max), Push { propagator, run, times });
            }
        }
    }

    /// The inequality that pushed a bound, and the latest moving bound that it rests on.
    fn step(&self, plan: &Plan, store: &Store, bound: Bound) -> Option<(Inequality, Bound)> {
        let mut stated = Vec::new();
        plan.propagator(self.pushes.get(&bound)?.propagator).inequalities(
            store,
            bound.0,
            &mut stated,
        );
        let pushes =
            |it: &Inequality| it.coefficient(bound.0).signum() == if bound.1 { 1 } else { -1 };
        let tightest = stated.into_iter().filter(pushes).min_by_key(|it| it.slack(store))?;
        let read =
            tightest.terms.iter().filter(|term| term.0 != bound.0).map(|&(var, by)| (var, by < 0));
        let moving = read.filter_map(|read| Some((self.pushes.get(&read)?, read)));
        let (_, latest) = moving.max_by_key(|(push, _)| (push.times > 1, push.run))?;
        Some((tightest, latest))
    }

    /// The sum round the cycle to which a bound leads, unless that was `visited` from another.
    fn cycle_from(
        &self,
        plan: &Plan,
        store: &mut Store,
        mut bound: Bound,
        visited: &mut BTreeMap<Bound, usize>,
    ) -> Option<Inequality> {
        let (first, mut path) = (visited.len(), Vec::new());
        while !visited.contains_key(&bound) {
            visited.insert(bound, visited.len());
            let (inequality, next) = self.step(plan, store, bound)?;
            store.charge(16 * inequality.terms.len()).ok()?;
            path.push((inequality, std::mem::replace(&mut bound, next)));
        }
        let mut cycle = path.into_iter().skip(visited[&bound].checked_sub(first)?);
        let (start, _) = cycle.next()?;
        cycle.try_fold(start, |sum, (inequality, (var, _))| {
            store.charge(16 * sum.terms.len()).ok()?;
            sum.cancel(&inequality, var)
        })
    }

    /// Enforces the sum of each cycle among the bounds that were noted.
    #[cold]
    pub(super) fn cut_short(&mut self, plan: &Plan, store: &mut Store) -> Filtered {
        let mut visited = BTreeMap::new();
        for (&bound, _) in self.pushes.iter().filter(|(_, push)| push.times > 1) {
            if let Some(sum) = self.cycle_from(plan, store, bound, &mut visited) {
                sum.enforce(store)?;
            }
        }
        self.clear();
        Ok(())
    }
}
