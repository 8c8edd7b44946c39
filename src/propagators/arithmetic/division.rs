//! `a / b == quotient` and `a % b == remainder`, rounding toward zero.

use super::magnitudes::Bound::{Max, Min};
use super::magnitudes::{A, B, Magnitudes, RESULT, multiplied};
use super::operation::{Bounding, Operation, known_signs};
use crate::engine::{Axis, Congruence, Domains, Filtered, Inequality, Store, Var};
use crate::model::Operator;

pub(crate) type Quotient = Operation<Divide>;
pub(crate) type Remainder = Operation<Reduce>;

pub(crate) struct Divide;
pub(crate) struct Reduce;

fn exclude_zero_divisor(store: &mut Store, vars: [Var; 3], operand: Var) -> Filtered {
    if operand != vars[B] {
        return Ok(());
    }
    store.because(|_| {});
    store.remove(operand, 0)
}

impl Bounding for Divide {
    const OPERATOR: Operator = Operator::Quotient;

    fn sign(a: Axis, b: Axis) -> Option<Axis> {
        Some(multiplied(a, b))
    }

    fn narrow(m: &mut Magnitudes<'_>) -> Filtered {
        m.infer(Min(B, 1), &[])?;
        if m.vars[A] == m.vars[B] {
            m.infer(Min(RESULT, 1), &[])?;
            return m.infer(Max(RESULT, 1), &[]);
        }
        if m.min(A) >= (m.min(RESULT) + 1) * m.max(B) {
            let least = m.min(A) / m.max(B);
            m.infer(Min(RESULT, least), &[Min(A, least * m.max(B)), m.ceiling(B)])?;
        }
        if m.max(A) < m.max(RESULT) * m.min(B) {
            let most = m.max(A) / m.min(B);
            m.infer(Max(RESULT, most), &[Max(A, (most + 1) * m.min(B) - 1), m.floor(B)])?;
        }
        let (least, beyond) = (m.min(RESULT), m.max(RESULT) + 1);
        m.infer(Min(A, least * m.min(B)), &[m.floor(RESULT), m.floor(B)])?;
        m.infer(Max(A, beyond * m.max(B) - 1), &[m.ceiling(RESULT), m.ceiling(B)])?;
        if least * m.max(B) > m.max(A) {
            m.infer(Max(B, m.max(A) / least), &[m.ceiling(A), m.floor(RESULT)])?;
        }
        if beyond * m.min(B) <= m.min(A) {
            m.infer(Min(B, m.min(A) / beyond + 1), &[m.floor(A), m.ceiling(RESULT)])?;
        }
        Ok(())
    }

    fn exclude_zero(store: &mut Store, vars: [Var; 3], operand: Var) -> Filtered {
        exclude_zero_divisor(store, vars, operand)
    }

    /// In magnitudes, `quotient * least divisor <= a < (quotient + 1) * greatest divisor`.
    fn inequalities(domains: &Domains, [a, b, quotient]: [Var; 3], found: &mut Vec<Inequality>) {
        for (sign, side) in known_signs(domains, a)
            .flat_map(|sign| known_signs(domains, b).map(move |side| (sign, side)))
        {
            let (least, most) = side.bounds(domains, b);
            let (own, joint) = (sign.place(1), multiplied(sign, side).place(1));
            let bounds = [
                Inequality::new([(quotient, joint * least.max(1)), (a, -own)], 0),
                Inequality::new([(a, own), (quotient, -joint * most.max(1))], most - 1),
            ];
            found.extend(bounds.map(|bound| {
                bound.given(domains, |why| {
                    why.literal(sign.at_least(a, 0));
                    why.min(b);
                    why.max(b);
                })
            }));
        }
    }
}

impl Bounding for Reduce {
    const OPERATOR: Operator = Operator::Remainder;

    fn sign(a: Axis, _: Axis) -> Option<Axis> {
        Some(a)
    }

    fn narrow(m: &mut Magnitudes<'_>) -> Filtered {
        m.infer(Min(B, 1), &[])?;
        // With a variable in two places, the rules below would move its bounds one step at a time.
        if m.vars[B] == m.vars[RESULT] {
            return m.infer(Max(B, 0), &[]);
        } else if m.vars[A] == m.vars[B] {
            return m.infer(Max(RESULT, 0), &[]);
        }
        m.infer(Max(RESULT, m.max(B) - 1), &[m.ceiling(B)])?;
        m.infer(Max(RESULT, m.max(A)), &[m.ceiling(A)])?;
        m.infer(Min(B, m.min(RESULT) + 1), &[m.floor(RESULT)])?;
        m.infer(Min(A, m.min(RESULT)), &[m.floor(RESULT)])?;
        if m.min(A) > m.max(RESULT) {
            // The divisor goes into the dividend at least once.
            let reason =
                [Min(A, m.max(RESULT) + 1), m.ceiling(A), m.floor(RESULT), m.ceiling(RESULT)];
            m.infer(Max(B, m.max(A) - m.min(RESULT)), &reason)?;
        }
        if m.min(B) == m.max(B) {
            round_dividend(m)?;
        }
        let quotient = m.min(A) / m.max(B);
        if m.max(A) < (quotient + 1) * m.min(B) { subtract(m, quotient) } else { Ok(()) }
    }

    fn exclude_zero(store: &mut Store, vars: [Var; 3], operand: Var) -> Filtered {
        exclude_zero_divisor(store, vars, operand)
    }

    /// In magnitudes, the remainder is at most the dividend and less than the divisor.
    fn inequalities(domains: &Domains, [a, b, remainder]: [Var; 3], found: &mut Vec<Inequality>) {
        for (operand, most) in [(a, 0), (b, -1)] {
            for sign in known_signs(domains, operand) {
                found.extend([1, -1].map(|direction| {
                    Inequality::new([(remainder, direction), (operand, sign.place(-1))], most)
                        .given(domains, |why| why.literal(sign.at_least(operand, 0)))
                }));
            }
        }
    }

    fn congruence(domains: &Domains, [a, b, remainder]: [Var; 3]) -> Option<Congruence> {
        let modulus = domains.value(b)?.into();
        let sum = Inequality::new([(a, 1), (remainder, -1)], 0).given(domains, |why| why.domain(b));
        Some(Congruence { sum, modulus })
    }
}

/// Moves each bound of the dividend to the nearest value that leaves a possible remainder.
fn round_dividend(m: &mut Magnitudes<'_>) -> Filtered {
    let (divisor, (least, most)) = (m.min(B), m.ranges[RESULT]);
    let between =
        |bound| [bound, Min(B, divisor), Max(B, divisor), Min(RESULT, least), Max(RESULT, most)];
    // The values from `multiple + most + 1` to `multiple + divisor + least - 1` are a gap.
    let multiple = (m.min(A) - most - 1).div_euclid(divisor) * divisor;
    m.infer(Min(A, multiple + divisor + least), &between(Min(A, multiple + most + 1)))?;
    let multiple = (m.max(A) - least).div_euclid(divisor) * divisor;
    m.infer(Max(A, multiple + most), &between(Max(A, multiple + divisor + least - 1)))
}

/// Narrows by `a == quotient * b + remainder`, where the bounds leave only this quotient.
fn subtract(m: &mut Magnitudes<'_>, quotient: i128) -> Filtered {
    let (small, large) = m.ranges[B];
    // With a quotient of zero, the divisor's maximum plays no part.
    let at_least =
        [Min(A, quotient * large), if quotient == 0 { Min(B, 0) } else { Max(B, large) }];
    let at_most = [Max(A, (quotient + 1) * small - 1), Min(B, small)];
    let known = |first, second| [first, second, at_least[0], at_least[1], at_most[0], at_most[1]];
    let with = |only| known(only, only);
    let (low, high) = (quotient * small, quotient * large);
    m.infer(Min(RESULT, m.min(A) - high), &with(m.floor(A)))?;
    m.infer(Max(RESULT, m.max(A) - low), &with(m.ceiling(A)))?;
    m.infer(Min(A, low + m.min(RESULT)), &with(m.floor(RESULT)))?;
    m.infer(Max(A, high + m.max(RESULT)), &with(m.ceiling(RESULT)))?;
    if quotient > 0 {
        let least = (m.min(A) - m.max(RESULT) + quotient - 1).div_euclid(quotient);
        m.infer(Min(B, least), &known(m.floor(A), m.ceiling(RESULT)))?;
        let most = (m.max(A) - m.min(RESULT)).div_euclid(quotient);
        m.infer(Max(B, most), &known(m.ceiling(A), m.floor(RESULT)))?;
    }
    Ok(())
}
