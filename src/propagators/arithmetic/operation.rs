//! `a ∘ b == result`, for any operation that can bound its magnitudes.
//!
//! It reasons on bounds for each choice of signs, and is domain consistent once few pairs of
//! operands are left.

use std::marker::PhantomData;

use super::magnitudes::{A, B, Bound, Magnitudes, RESULT};
use crate::engine::{
    Axis, Congruence, Domains, Event, Failure, Filtered, Inequality, Literal, Propagator, Schedule,
    Scope, Store, Var, Why, scope_of,
};
use crate::model::Operator;
use crate::propagators::Filter;
use crate::propagators::pruning::{keep_only, remove_where};

/// Pairs of operands are tried up to this many, which costs about as much as a few sums.
const MOST_PAIRS: u32 = if cfg!(test) { 9 } else { 64 };

/// How one operator bounds its operands and its result.
pub(crate) trait Bounding: Send + Sync + 'static {
    const OPERATOR: Operator;

    /// The sign of the result, if those of the operands decide it. Zero has both.
    fn sign(a: Axis, b: Axis) -> Option<Axis>;

    fn narrow(magnitudes: &mut Magnitudes<'_>) -> Filtered;

    /// Removes zero from an operand that cannot take it, which bounds alone would miss.
    fn exclude_zero(_store: &mut Store, _vars: [Var; 3], _operand: Var) -> Filtered {
        Ok(())
    }

    /// Linear consequences on three distinct variables, for [`Propagator::inequalities`].
    fn inequalities(domains: &Domains, vars: [Var; 3], found: &mut Vec<Inequality>);

    /// Likewise for [`Propagator::congruence`].
    fn congruence(_domains: &Domains, _vars: [Var; 3]) -> Option<Congruence> {
        None
    }
}

pub(crate) struct Operation<O> {
    /// The operands, then the result.
    pub(crate) vars: [Var; 3],
    scope: Scope,
    operator: PhantomData<O>,
}

/// The values of each variable that are in a solution.
#[derive(Default)]
struct Supported([Vec<i64>; 3]);

fn possible_signs(store: &Store, var: Var) -> &'static [Axis] {
    match store.bounds(var) {
        (0.., _) => &[Axis::Forward],
        (_, ..=0) => &[Axis::Mirrored],
        _ => &Axis::BOTH,
    }
}

/// The axes on which a variable is not negative.
pub(super) fn known_signs(domains: &Domains, var: Var) -> impl Iterator<Item = Axis> {
    Axis::BOTH.into_iter().filter(move |sign| sign.bounds(domains, var).0 >= 0)
}

/// Cites that the variable cannot take the value, by a bound if one says so.
pub(super) fn cite_absence(why: &mut Why<'_>, var: Var, value: i128) {
    let (min, max) = Axis::Forward.bounds(why.domains, var);
    why.literal(match i64::try_from(value) {
        Ok(inside) if (min..=max).contains(&value) => Literal::IsNot(var, inside),
        _ if value < min => Axis::Forward.at_least(var, value + 1),
        _ => Axis::Forward.at_most(var, value - 1),
    });
}

impl<O: Bounding> Operation<O> {
    pub(crate) fn new(vars: [Var; 3]) -> Self {
        Self { vars, scope: scope_of(vars), operator: PhantomData }
    }

    fn narrow_bounds(&self, store: &mut Store) -> Filtered {
        let vars = self.vars;
        if let (&[a], &[b]) = (possible_signs(store, vars[A]), possible_signs(store, vars[B]))
            && let Some(result) = O::sign(a, b)
        {
            let signs = [a, b, result];
            let ranges = [A, B, RESULT].map(|at| signs[at].bounds(store, vars[at]));
            let mut magnitudes = Magnitudes { vars, signs, ranges, store: Some(store) };
            magnitudes.infer(Bound::Min(RESULT, 0), &[])?;
            return O::narrow(&mut magnitudes);
        }
        store.charge(16)?;
        let hull = self.hull(store);
        if hull == Some(vars.map(|var| Axis::Forward.bounds(store, var))) {
            return Ok(());
        }
        store.because(|why| {
            for &var in &self.scope {
                why.min(var);
                why.max(var);
                if !why.domains.contains(var, 0) {
                    cite_absence(why, var, 0);
                }
            }
        });
        vars.into_iter().zip(hull.ok_or(Failure)?).try_for_each(|(var, (min, max))| {
            store.set_min_i128(var, min)?;
            store.set_max_i128(var, max)
        })
    }

    /// The least ranges that cover what each choice of signs leaves, if any leaves something.
    fn hull(&self, store: &Store) -> Option<[(i128, i128); 3]> {
        let [a, b, _] = self.vars.map(|var| possible_signs(store, var));
        let pairs = a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b)));
        let choices = pairs
            .filter(|(a, b)| a == b || self.vars[A] != self.vars[B])
            .flat_map(|(a, b)| Axis::BOTH.map(|result| [a, b, result]))
            .filter(|&[a, b, result]| O::sign(a, b).is_none_or(|sign| sign == result));
        choices.filter_map(|signs| self.ranges_under(store, signs)).reduce(|hull, more| {
            [A, B, RESULT].map(|at| (hull[at].0.min(more[at].0), hull[at].1.max(more[at].1)))
        })
    }

    fn ranges_under(&self, store: &Store, signs: [Axis; 3]) -> Option<[(i128, i128); 3]> {
        let vars = self.vars;
        let ranges = [A, B, RESULT].map(|at| {
            let (min, max) = signs[at].bounds(store, vars[at]);
            (min.max((!store.contains(vars[at], 0)).into()), max)
        });
        if ranges.iter().any(|(min, max)| min > max) {
            return None;
        }
        let mut magnitudes = Magnitudes { vars, signs, ranges, store: None };
        O::narrow(&mut magnitudes).ok()?;
        Some([A, B, RESULT].map(|at| {
            let (min, max) = magnitudes.ranges[at];
            if signs[at] == Axis::Forward { (min, max) } else { (-max, -min) }
        }))
    }

    fn try_pairs(&self, store: &mut Store, supported: &mut [Vec<i64>; 3]) -> Filtered {
        let [a, b, result] = self.vars;
        supported.iter_mut().for_each(Vec::clear);
        for x in store.values(a) {
            let partners = store.values(b).take(if a == b { 1 } else { usize::MAX });
            for y in partners.map(|y| if a == b { x } else { y }) {
                let Some(z) = O::OPERATOR.apply(x, y).and_then(|z| z.try_into().ok()) else {
                    continue;
                };
                if store.contains(result, z) && (a != result || x == z) && (b != result || y == z) {
                    supported.iter_mut().zip([x, y, z]).for_each(|(list, value)| list.push(value));
                }
            }
        }
        store.charge(MOST_PAIRS)?;
        for values in &mut *supported {
            values.sort_unstable();
            values.dedup();
        }
        if self.scope.len() == 3 {
            self.prune_operand(store, A, &supported[A])?;
            self.prune_operand(store, B, &supported[B])?;
        } else {
            store.because(|why| self.scope.iter().for_each(|&var| why.domain(var)));
            keep_only(store, a, &supported[A])?;
            keep_only(store, b, &supported[B])?;
        }
        let results = &supported[RESULT];
        if store.size(result) == results.len() as u64 {
            return Ok(());
        }
        if store.is_interval(result) || self.scope.len() < 3 {
            store.because(|why| self.scope.iter().for_each(|&var| why.domain(var)));
            return keep_only(store, result, results);
        }
        store.charge(store.size(result).try_into().unwrap_or(u32::MAX))?;
        store.because(|why| [a, b].into_iter().for_each(|var| why.domain(var)));
        store.retain(result, |_, value| results.binary_search(&value).is_ok())
    }

    fn prune_operand(&self, store: &mut Store, position: usize, supported: &[i64]) -> Filtered {
        let (operand, other) = (self.vars[position], self.vars[A + B - position]);
        if store.size(operand) == supported.len() as u64 {
            return Ok(());
        }
        remove_where(store, operand, |store, value| {
            let is_lost = supported.binary_search(&value).is_err();
            if is_lost {
                store.because(|why| {
                    why.domain(other);
                    for partner in why.domains.values(other) {
                        let (a, b) =
                            if position == A { (value, partner) } else { (partner, value) };
                        if let Some(result) = O::OPERATOR.apply(a, b) {
                            cite_absence(why, self.vars[RESULT], result);
                        }
                    }
                });
            }
            Ok(is_lost)
        })
    }
}

impl<O: Bounding> Propagator for Operation<O> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn inequalities(&self, domains: &Domains, _: Var, found: &mut Vec<Inequality>) {
        if self.scope.len() == 3 {
            O::inequalities(domains, self.vars, found);
        }
    }

    fn congruence(&self, domains: &Domains) -> Option<Congruence> {
        O::congruence(domains, self.vars).filter(|_| self.scope.len() == 3)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [a, b, _] = self.vars;
        for operand in [a, b] {
            if store.contains(operand, 0) {
                O::exclude_zero(store, self.vars, operand)?;
            }
        }
        // Bounds go first, since their reasons are the more general.
        self.narrow_bounds(store)?;
        let partners = if a == b { 1 } else { store.size(b) };
        if store.size(a).saturating_mul(partners) > MOST_PAIRS.into() {
            return Ok(());
        }
        store.with_scratch(|store, Supported(supported): &mut Supported| {
            self.try_pairs(store, supported)
        })
    }
}

impl<O: Bounding> Filter for Operation<O> {}
