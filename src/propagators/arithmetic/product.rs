//! `a * b == product`.

use super::magnitudes::Bound::{Max, Min};
use super::magnitudes::{A, B, Magnitudes, RESULT, multiplied};
use super::operation::{Bounding, Operation, cite_absence};
use crate::engine::{Axis, Domains, Filtered, Inequality, Store, Var};
use crate::model::Operator;

pub(crate) type Product = Operation<Multiply>;

pub(crate) struct Multiply;

impl Bounding for Multiply {
    const OPERATOR: Operator = Operator::Product;

    fn sign(a: Axis, b: Axis) -> Option<Axis> {
        Some(multiplied(a, b))
    }

    fn narrow(m: &mut Magnitudes<'_>) -> Filtered {
        m.infer(Min(RESULT, m.min(A) * m.min(B)), &[m.floor(A), m.floor(B)])?;
        for factor in [A, B] {
            if m.max(factor) == 0 {
                return m.infer(Max(RESULT, 0), &[m.ceiling(factor)]);
            }
        }
        m.infer(Max(RESULT, m.max(A) * m.max(B)), &[m.ceiling(A), m.ceiling(B)])?;
        if m.vars[A] == m.vars[B] {
            return take_root(m);
        }
        divide(m, A, B)?;
        divide(m, B, A)
    }

    fn exclude_zero(store: &mut Store, vars: [Var; 3], factor: Var) -> Filtered {
        if store.contains(vars[RESULT], 0) {
            return Ok(());
        }
        store.because(|why| cite_absence(why, vars[RESULT], 0));
        store.remove(factor, 0)
    }

    /// Each bound of one factor is a slope, if it is fixed or the other has a sign.
    fn inequalities(domains: &Domains, [a, b, product]: [Var; 3], found: &mut Vec<Inequality>) {
        let choices = Axis::BOTH.map(|side| Axis::BOTH.map(|sign| (side, sign)));
        for (factor, slope) in [(a, b), (b, a)] {
            for &(side, sign) in choices.as_flattened() {
                let (least, most) = side.bounds(domains, slope);
                let is_fixed = least == most;
                if least == 0 || !is_fixed && sign.bounds(domains, factor).0 < 0 {
                    continue;
                }
                let terms =
                    [(factor, sign.place(1) * least), (product, multiplied(side, sign).place(-1))];
                found.push(Inequality::new(terms, 0).given(domains, |why| {
                    why.literal(side.at_least(slope, least));
                    why.literal(if is_fixed {
                        side.at_most(slope, most)
                    } else {
                        sign.at_least(factor, 0)
                    });
                }));
            }
        }
    }
}

fn divide(m: &mut Magnitudes<'_>, factor: usize, other: usize) -> Filtered {
    if m.max(factor) * m.min(other) > m.max(RESULT) {
        let most = m.max(RESULT) / m.min(other);
        m.infer(Max(factor, most), &[Max(RESULT, (most + 1) * m.min(other) - 1), m.floor(other)])?;
    }
    if m.min(factor) * m.max(other) < m.min(RESULT) && m.max(other) > 0 {
        let short = (m.min(RESULT) - 1) / m.max(other);
        let reason = [Min(RESULT, short * m.max(other) + 1), m.ceiling(other)];
        m.infer(Min(factor, short + 1), &reason)?;
    }
    Ok(())
}

fn take_root(m: &mut Magnitudes<'_>) -> Filtered {
    if m.max(A).pow(2) > m.max(RESULT) {
        let most = m.max(RESULT).isqrt();
        m.infer(Max(A, most), &[Max(RESULT, (most + 1).pow(2) - 1)])?;
    }
    if m.min(A).pow(2) < m.min(RESULT) {
        let short = (m.min(RESULT) - 1).isqrt();
        m.infer(Min(A, short + 1), &[Min(RESULT, short.pow(2) + 1)])?;
    }
    Ok(())
}
