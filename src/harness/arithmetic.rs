//! Quotients, remainders, powers and parity: as they are posted, and by their definitions.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::generate::scope;
use super::globals::Global;
use super::model::{Model, Values};
use super::spec::Spec;
use crate::{Constraints, Posted};

#[derive(Clone, Debug)]
pub(super) enum Arithmetic {
    Quotient([usize; 3]),
    Remainder([usize; 3]),
    Power([usize; 3]),
    Parity { vars: Vec<usize>, is_odd: bool },
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(1 - 2 * exponent.rem_euclid(2)),
        (0, _) => (exponent > 0).then_some(0),
        (_, ..0) => Some(0),
        _ => (0..exponent).try_fold(1_i128, |power, _| power.checked_mul(base)),
    }
}

impl Arithmetic {
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let at = |var: usize| i128::from(values[var]);
        match *self {
            Self::Quotient([a, b, c]) => at(a).checked_div(at(b)) == Some(at(c)),
            Self::Remainder([a, b, c]) => at(a).checked_rem(at(b)) == Some(at(c)),
            Self::Power([a, b, c]) => power(at(a), at(b)) == Some(at(c)),
            Self::Parity { ref vars, is_odd } => {
                vars.iter().map(|&var| at(var)).sum::<i128>().rem_euclid(2) == is_odd.into()
            }
        }
    }

    pub(super) fn post(self, rules: &mut Constraints<Model>) -> Posted {
        match self {
            Self::Quotient([a, b, c]) => rules.quotient(a, b, c),
            Self::Remainder([a, b, c]) => rules.remainder(a, b, c),
            Self::Power([a, b, c]) => rules.power(a, b, c),
            Self::Parity { vars, is_odd: true } => rules.odd_sum(vars),
            Self::Parity { vars, is_odd: false } => rules.even_sum(vars),
        }
    }
}

const OPERATIONS: [fn([usize; 3]) -> Arithmetic; 3] =
    [Arithmetic::Quotient, Arithmetic::Remainder, Arithmetic::Power];

pub(super) fn case(n: usize) -> impl Strategy<Value = Arithmetic> {
    prop_oneof![
        3 => (select(&OPERATIONS[..]), [0..n, 0..n, 0..n]).prop_map(|(make, vars)| make(vars)),
        1 => (scope(n, 5), any::<bool>()).prop_map(|(vars, is_odd)| Arithmetic::Parity { vars, is_odd }),
    ]
}

/// An operation with too many pairs to try them all, with signs both known and open.
pub(super) fn operation() -> impl Strategy<Value = Model> {
    let values = |reach: i64| {
        prop_oneof![
            4 => (-reach..reach, 0..reach).prop_map(|(min, more)| Values::Range(min, min + more)),
            1 => vec(-reach..reach, 1..9).prop_map(Values::List),
        ]
    };
    let vars = prop_oneof![6 => Just([0, 1, 2]), 1 => [0..3_usize, 0..3, 0..3]];
    (values(24), values(7), values(9), select(&OPERATIONS[..]), vars).prop_map(
        |(large, middle, small, make, vars)| {
            let case = make(vars);
            let domains = match case {
                Arithmetic::Power(_) => vec![small, middle, large],
                _ => vec![large, middle, small],
            };
            Model { domains, specs: vec![Spec::Global(Global::Arithmetic(case))] }
        },
    )
}
