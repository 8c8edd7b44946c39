//! `base ^ exponent == power`. A negative exponent divides 1 by the power, rounding toward zero.

use super::magnitudes::Bound::{Max, Min};
use super::magnitudes::{A as BASE, B as EXPONENT, Magnitudes, RESULT};
use super::operation::{Bounding, Operation};
use crate::engine::{Axis, Domains, Filtered, Inequality, Literal, Var};
use crate::model::Operator;
use crate::model::saturating_power as raised;

pub(crate) type Power = Operation<Raise>;

pub(crate) struct Raise;

/// The first number of the range that passes a test that stays true from there on, or the one
/// after the range.
fn first_where((mut low, last): (i128, i128), passes: impl Fn(i128) -> bool) -> i128 {
    let mut high = if passes(low) { low } else { last + 1 };
    while low < high {
        let middle = low + (high - low) / 2;
        if passes(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

impl Bounding for Raise {
    const OPERATOR: Operator = Operator::Power;

    fn sign(base: Axis, _: Axis) -> Option<Axis> {
        (base == Axis::Forward).then_some(base)
    }

    fn narrow(m: &mut Magnitudes<'_>) -> Filtered {
        if m.signs[BASE] == Axis::Mirrored {
            // The sign of the result was chosen, so this is no case in which reasons are stated.
            let parity = i128::from(m.signs[RESULT] == Axis::Mirrored);
            m.infer(Min(EXPONENT, m.min(EXPONENT) + (m.min(EXPONENT) + parity) % 2), &[])?;
            m.infer(Max(EXPONENT, m.max(EXPONENT) - (m.max(EXPONENT) + parity) % 2), &[])?;
        }
        if m.signs[EXPONENT] == Axis::Forward { grow(m) } else { invert(m) }
    }

    /// Only an exponent of 1 moves the bounds in small steps.
    fn inequalities(
        domains: &Domains,
        [base, exponent, power]: [Var; 3],
        found: &mut Vec<Inequality>,
    ) {
        for sign in [1, -1].into_iter().filter(|_| domains.min(exponent) >= 1) {
            let same = Inequality::new([(base, sign), (power, -sign)], 0);
            if domains.is_fixed(exponent) && domains.min(exponent) == 1 {
                found.push(same.given(domains, |why| why.domain(exponent)));
            } else if sign == 1 && domains.min(base) >= 0 {
                found.push(same.given(domains, |why| {
                    why.literal(Literal::AtLeast(base, 0));
                    why.literal(Literal::AtLeast(exponent, 1));
                }));
            }
        }
    }
}

fn grow(m: &mut Magnitudes<'_>) -> Filtered {
    if m.max(EXPONENT) == 0 {
        m.infer(Min(RESULT, 1), &[m.ceiling(EXPONENT)])?;
    }
    if m.min(BASE) > 0 {
        let least = raised(m.min(BASE), m.min(EXPONENT));
        m.infer(Min(RESULT, least), &[m.floor(BASE), m.floor(EXPONENT)])?;
    }
    let most = raised(m.max(BASE).max(1), m.max(EXPONENT));
    m.infer(Max(RESULT, most), &[m.ceiling(BASE), m.ceiling(EXPONENT)])?;
    let ((least, most), (base, exponent)) =
        (m.ranges[RESULT], (m.ranges[BASE], m.ranges[EXPONENT]));
    if exponent.0 > 0 {
        if base.1 == 0 {
            m.infer(Max(RESULT, 0), &[m.ceiling(BASE), Min(EXPONENT, 1)])?;
        }
        if raised(base.1, exponent.0) > most {
            let excessive = first_where(base, |base| raised(base, exponent.0) > most);
            m.infer(Max(BASE, excessive - 1), &[Max(RESULT, most), m.floor(EXPONENT)])?;
        }
    }
    if base.0 > 1 && raised(base.0, exponent.1) > most {
        let excessive = first_where(exponent, |exponent| raised(base.0, exponent) > most);
        m.infer(Max(EXPONENT, excessive - 1), &[Max(RESULT, most), m.floor(BASE)])?;
    }
    if least > 1 {
        let enough = first_where(base, |base| raised(base, exponent.1) >= least);
        m.infer(Min(BASE, enough), &[Min(RESULT, least), m.ceiling(EXPONENT)])?;
        let enough = first_where(exponent, |exponent| raised(base.1, exponent) >= least);
        m.infer(Min(EXPONENT, enough), &[Min(RESULT, least), m.ceiling(BASE)])?;
    }
    Ok(())
}

/// For an exponent of zero or less.
fn invert(m: &mut Magnitudes<'_>) -> Filtered {
    m.infer(Max(RESULT, 1), &[])?;
    if m.max(RESULT) == 0 {
        m.infer(Min(EXPONENT, 1), &[Max(RESULT, 0)])?;
        m.infer(Min(BASE, 2), &[Max(RESULT, 0)])?;
    }
    if m.min(EXPONENT) > 0 {
        m.infer(Min(BASE, 1), &[Min(EXPONENT, 1)])?;
        if m.min(BASE) > 1 {
            m.infer(Max(RESULT, 0), &[Min(BASE, 2), Min(EXPONENT, 1)])?;
        } else if m.min(RESULT) > 0 {
            m.infer(Max(BASE, 1), &[Min(RESULT, 1), Min(EXPONENT, 1)])?;
        }
    }
    if m.min(BASE) > 1 && m.min(RESULT) > 0 {
        m.infer(Max(EXPONENT, 0), &[Min(BASE, 2), Min(RESULT, 1)])?;
    }
    Ok(())
}
