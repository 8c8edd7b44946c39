//! The builtins whose last argument is a function of the others.

use std::iter::repeat_n;
use std::rc::Rc;

use arcwise::{Posted, var};

use super::logic::literals;
use super::{Call, Translation};
use crate::Result;
use crate::model::Comparison::Equal;
use crate::model::{Group, INFINITE, Interval, Layout, Offsets, Relation, Rules, Set, Term};

pub(super) fn find(name: &[u8]) -> Option<Translation> {
    Some(match name {
        b"int_times" => (3, |call| call.terms3().map(|terms| call.product(terms))),
        b"int_div" => (3, |call| {
            let post = |rules: &mut Rules, a, b, c| rules.quotient(a, b, c);
            let [a, b, c] = call.terms3()?;
            call.invert(a, &[b, c], |of| {
                around_zero(magnitude(of[0]).saturating_mul(magnitude(of[1]) + 1))
            });
            call.operation([a, b, c], post, |of| around_zero(magnitude(of[0])));
            Ok(())
        }),
        b"int_mod" => (3, |call| {
            let post = |rules: &mut Rules, a, b, c| rules.remainder(a, b, c);
            // A remainder has the sign of the dividend, and is less than the divisor in magnitude.
            let bounds = |of: &[Interval]| {
                let most = (magnitude(of[1]) - 1).max(0);
                (of[0].0.clamp(-most, 0), of[0].1.clamp(0, most))
            };
            call.terms3().map(|terms| call.operation(terms, post, bounds))
        }),
        b"int_pow" | b"int_pow_fixed" => (3, |call| call.terms3().map(|terms| call.power(terms))),
        b"int_abs" => (2, |call| {
            let (signed, result) = (call.term(0)?, call.term(1)?);
            call.define(result, &[signed], |of| (0, magnitude(of[0])));
            call.invert(signed, &[result], |of| around_zero(magnitude(of[0])));
            let pair = call.group(&[signed, result], Offsets::None);
            call.defer(move |layout, rules| {
                drop(rules.abs(layout.vars(pair)[0], layout.vars(pair)[1]))
            });
            Ok(())
        }),
        b"int_max" => (3, |call| call.terms3().map(|[a, b, c]| call.extremum(&[a, b], c, true))),
        b"int_min" => (3, |call| call.terms3().map(|[a, b, c]| call.extremum(&[a, b], c, false))),
        b"array_int_maximum" => (2, |call| call.array_extremum(true)),
        b"array_int_minimum" => (2, |call| call.array_extremum(false)),
        b"array_int_element"
        | b"array_bool_element"
        | b"array_var_int_element"
        | b"array_var_bool_element" => (3, |call| {
            call.element(call.term(0)?, call.terms(1)?, call.term(2)?);
            Ok(())
        }),
        _ => return None,
    })
}

fn magnitude((min, max): Interval) -> i128 {
    max.max(-min)
}

fn around_zero(magnitude: i128) -> Interval {
    (-magnitude, magnitude)
}

/// The bounds of a factor, from those of the other factor and of the product.
fn factor(of: &[Interval]) -> Interval {
    let lacks_zero = of.iter().any(|&(min, max)| min > 0 || max < 0);
    around_zero(if lacks_zero { magnitude(of[1]) } else { INFINITE })
}

/// The bounds of a number, from those of its square.
fn root(of: &[Interval]) -> Interval {
    around_zero(if of[0].1 < INFINITE { of[0].1.max(0).isqrt() } else { INFINITE })
}

/// Picks among the minima with one function, and among the maxima with another.
fn pick(of: &[Interval], low: fn(i128, i128) -> i128, high: fn(i128, i128) -> i128) -> Interval {
    of.iter().copied().reduce(|a, b| (low(a.0, b.0), high(a.1, b.1))).unwrap_or_default()
}

fn hull(of: &[Interval]) -> Interval {
    pick(of, i128::min, i128::max)
}

/// The items at the positions that the index's variable stands for. It bars any that are padding.
fn aligned<'a, T: Copy>(
    items: &'a [T],
    index: Group,
    layout: &Layout,
    rules: &mut Rules,
) -> impl Iterator<Item = T> + use<'a, T> {
    let (position, offset) = (layout.vars(index)[0], layout.offsets(index)[0]);
    if offset < 0 && layout.domain(position).min < -offset {
        rules.linear(var(position).at_least(-offset));
    }
    let [padding, cut] = [-offset, offset].map(|count| usize::try_from(count).unwrap_or(0));
    let pads = items.first().into_iter().flat_map(move |&first| repeat_n(first, padding));
    pads.chain(items.iter().copied().skip(cut))
}

impl Call<'_, '_> {
    fn terms3(&self) -> Result<[Term; 3]> {
        Ok([self.term(0)?, self.term(1)?, self.term(2)?])
    }

    fn define(&mut self, result: Term, operands: &[Term], bounds: fn(&[Interval]) -> Interval) {
        if self.is_unconditional() {
            self.draft.define(result, operands, bounds, false);
        }
    }

    /// Tells how the bounds of the other terms of a function give those of an argument.
    fn invert(&mut self, argument: Term, others: &[Term], bounds: fn(&[Interval]) -> Interval) {
        if self.is_unconditional() {
            self.draft.define(argument, others, bounds, true);
        }
    }

    /// Whether the call can be a connective instead.
    fn is_logical(&self, operands: &[Term], result: Term) -> bool {
        self.is_unconditional()
            && operands.iter().chain([&result]).all(|&term| self.is_boolean(term))
    }

    fn operation(
        &mut self,
        terms: [Term; 3],
        post: fn(&mut Rules, u32, u32, u32) -> Posted,
        bounds: fn(&[Interval]) -> Interval,
    ) {
        self.define(terms[2], &terms[..2], bounds);
        let group = self.group(&terms, Offsets::None);
        self.defer(move |layout, rules| {
            let vars = layout.vars(group);
            post(rules, vars[0], vars[1], vars[2]);
        });
    }

    fn product(&mut self, [a, b, result]: [Term; 3]) {
        if let Some(weighted) = a.value().zip(Some(b)).or(b.value().zip(Some(a))) {
            self.linear([weighted, (-1, result)], Equal, 0);
        } else if self.is_logical(&[a, b], result) {
            self.equate(result, Relation::AllOf(literals(&[a, b], true).collect()));
        } else {
            if a == b {
                self.define(result, &[], |_| (0, INFINITE));
                self.invert(a, &[result], root);
            } else {
                self.invert(a, &[b, result], factor);
                self.invert(b, &[a, result], factor);
            }
            self.operation(
                [a, b, result],
                |rules, a, b, c| rules.product(a, b, c),
                |of| {
                    let corners =
                        [of[0].0, of[0].1].map(|a| [of[1].0, of[1].1].map(|b| a.saturating_mul(b)));
                    hull(&corners.map(|[p, q]| (p.min(q), p.max(q))))
                },
            );
        }
    }

    fn power(&mut self, [base, exponent, result]: [Term; 3]) {
        if exponent.value() == Some(2) {
            return self.product([base, base, result]);
        }
        self.invert(base, &[exponent, result], |of| {
            around_zero(if of[0].0 > 0 { magnitude(of[1]) } else { INFINITE })
        });
        self.operation(
            [base, exponent, result],
            |rules, a, b, c| rules.power(a, b, c),
            |of| {
                let exponent = of[1].1.max(0).try_into().unwrap_or(u32::MAX);
                around_zero(magnitude(of[0]).max(1).saturating_pow(exponent))
            },
        );
    }

    fn array_extremum(&mut self, is_max: bool) -> Result<()> {
        self.extremum(&self.terms(1)?, self.term(0)?, is_max);
        Ok(())
    }

    fn extremum(&mut self, operands: &[Term], result: Term, is_max: bool) {
        if !operands.is_empty() && self.is_logical(operands, result) {
            let connect = if is_max { Relation::AnyOf } else { Relation::AllOf };
            return self.equate(result, connect(literals(operands, true).collect()));
        } else if is_max {
            self.define(result, operands, |of| pick(of, i128::max, i128::max));
            operands.iter().for_each(|&it| self.invert(it, &[result], |of| (-INFINITE, of[0].1)));
        } else {
            self.define(result, operands, |of| pick(of, i128::min, i128::min));
            operands.iter().for_each(|&it| self.invert(it, &[result], |of| (of[0].0, INFINITE)));
        }
        let group = self.group(&[&[result], operands].concat(), Offsets::Common);
        self.defer(move |layout, rules| {
            let (result, operands) = (layout.vars(group)[0], &layout.vars(group)[1..]);
            _ = if is_max { rules.max(operands, result) } else { rules.min(operands, result) };
        });
    }

    fn element(&mut self, index: Term, items: Rc<[Term]>, result: Term) {
        if let Some(index) = index.value() {
            return match usize::try_from(index)
                .ok()
                .and_then(|index| items.get(index.checked_sub(1)?))
            {
                Some(&item) => self.linear([(1, item), (-1, result)], Equal, 0),
                None => self.add(Relation::AnyOf(Vec::new())),
            };
        }
        let is_constant = items.iter().all(|item| item.var.is_none());
        if is_constant && result.var.is_none() {
            let matching = (1..).zip(items.iter()).filter(|item| *item.1 == result);
            let positions = Set::of(matching.map(|item| item.0).collect());
            self.draft.variables.budget.note(positions.listed().map_or(0, <[_]>::len), 8);
            return self.member(index, Rc::new(positions));
        }
        if self.is_unconditional() {
            let last = items.len().try_into().unwrap_or(i64::MAX);
            self.draft.variables.restrict(index, &Set::range(1, last));
        }
        self.define(result, &items, hull);
        let index = self.group(&[index.minus(1)], Offsets::Index);
        if is_constant {
            let result = self.group(&[result], Offsets::Common);
            self.defer(move |layout, rules| {
                let values = aligned(&items, index, layout, rules)
                    .map(|item| layout.shifted(result, item.offset));
                rules.element(values, layout.vars(index)[0], layout.vars(result)[0]);
            });
        } else {
            let group = self.group(&[&[result], &items[..]].concat(), Offsets::Common);
            self.defer(move |layout, rules| {
                let items = aligned(&layout.vars(group)[1..], index, layout, rules);
                rules.element_of(items, layout.vars(index)[0], layout.vars(group)[0]);
            });
        }
    }
}
