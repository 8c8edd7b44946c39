//! `a * b == product`. It reasons on bounds, and is domain consistent once few pairs are left.

use crate::constraints::pruning::keep_only;
use crate::engine::{Event, Filtered, Propagator, Rule, Schedule, Scope, Store, Var, scope_of};

/// Pairs of factors are tried up to this many.
const MOST_PAIRS: u64 = if cfg!(test) { 9 } else { 64 };

pub(crate) struct Product {
    pub(crate) vars: [Var; 3],
    scope: Scope,
}

/// The values of each variable that are in a solution.
#[derive(Default)]
struct Supported([Vec<i64>; 3]);

fn bounds(store: &Store, var: Var) -> (i128, i128) {
    let (min, max) = store.bounds(var);
    (min.into(), max.into())
}

fn confine(store: &mut Store, var: Var, min: i128, max: i128) -> Filtered {
    store.set_min_i128(var, min)?;
    store.set_max_i128(var, max)
}

/// The least and greatest integers among `dividend / divisor`, for a positive divisor.
fn quotients(dividend: (i128, i128), divisor: (i128, i128)) -> Option<(i128, i128)> {
    if divisor.0 > divisor.1 {
        return None;
    }
    let least = -(-dividend.0).div_euclid(if dividend.0 < 0 { divisor.0 } else { divisor.1 });
    let most = dividend.1.div_euclid(if dividend.1 < 0 { divisor.1 } else { divisor.0 });
    Some((least, most))
}

impl Product {
    pub(crate) fn new(a: Var, b: Var, product: Var) -> Self {
        Self { vars: [a, b, product], scope: scope_of([a, b, product]) }
    }

    fn multiply(&self, store: &mut Store) -> Filtered {
        let [a, b, product] = self.vars;
        let (a, b) = (bounds(store, a), bounds(store, b));
        let [p, q, r, s] = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
        confine(store, product, p.min(q).min(r).min(s), p.max(q).max(r).max(s))
    }

    fn divide(&self, store: &mut Store, factor: Var, other: Var) -> Filtered {
        let product = self.vars[2];
        if !store.contains(product, 0) {
            store.remove(other, 0)?;
        } else if store.contains(other, 0) {
            return Ok(());
        }
        let (dividend, divisor) = (bounds(store, product), bounds(store, other));
        let positive = quotients(dividend, (divisor.0.max(1), divisor.1));
        let negative = quotients((-dividend.1, -dividend.0), ((-divisor.1).max(1), -divisor.0));
        let (min, max) = bounds(store, factor);
        let ranges = positive.into_iter().chain(negative);
        let ranges = ranges.map(|range| (range.0.max(min), range.1.min(max)));
        let (min, max) = ranges
            .filter(|range| range.0 <= range.1)
            .fold((max + 1, min - 1), |hull, range| (hull.0.min(range.0), hull.1.max(range.1)));
        confine(store, factor, min, max)
    }

    fn square(&self, store: &mut Store) -> Filtered {
        let [root, _, square] = self.vars;
        let (min, max) = bounds(store, root);
        confine(store, square, 0.clamp(min, max).pow(2), min.pow(2).max(max.pow(2)))?;
        let (least, most) = bounds(store, square);
        confine(store, root, -most.isqrt(), most.isqrt())?;
        let nearest = if least == 0 { 0 } else { (least - 1).isqrt() + 1 };
        if i128::from(store.min(root)) > -nearest {
            store.set_min_i128(root, nearest)?;
        }
        if i128::from(store.max(root)) < nearest {
            store.set_max_i128(root, -nearest)?;
        }
        Ok(())
    }

    fn try_pairs(&self, store: &mut Store, supported: &mut [Vec<i64>; 3]) -> Filtered {
        let [a, b, product] = self.vars;
        supported.iter_mut().for_each(Vec::clear);
        for x in store.values(a) {
            for y in store.values(b).filter(|&y| a != b || x == y) {
                let Some(z) = x.checked_mul(y) else { continue };
                if store.contains(product, z)
                    && (a != product || x == z)
                    && (b != product || y == z)
                {
                    supported.iter_mut().zip([x, y, z]).for_each(|(list, value)| list.push(value));
                }
            }
        }
        store.spend(MOST_PAIRS as u32)?;
        self.vars.iter().zip(supported).try_for_each(|(&var, values)| {
            values.sort_unstable();
            values.dedup();
            keep_only(store, var, values)
        })
    }
}

impl Propagator for Product {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let [a, b, _] = self.vars;
        let partners = if a == b { 1 } else { store.size(b) };
        if store.size(a).saturating_mul(partners) <= MOST_PAIRS {
            store.with_scratch(|store, Supported(supported)| self.try_pairs(store, supported))
        } else if a == b {
            self.square(store)
        } else {
            self.multiply(store)?;
            self.divide(store, a, b)?;
            self.divide(store, b, a)
        }
    }
}

impl Rule for Product {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let [a, b, product] = self.vars.map(|var| i128::from(values[var as usize]));
        (a * b).abs_diff(product).try_into().unwrap_or(u64::MAX)
    }
}
