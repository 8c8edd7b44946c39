//! The rules for a comparison. One that only counts, or speaks of one variable, needs no hidden one.

use super::hidden::{Hidden, sums_too_large};
use super::shared::Meaning;
use super::sum::{Part, Sum};
use crate::engine::{Literal, Var};
use crate::model::{Constraint, Relation, Total, linear};
use crate::problem::ModelError;

/// What a comparison asks of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::problem) enum Test {
    /// Inclusive. The ends of `i128` stand for no limit.
    Within(i128, i128),
    Nonzero,
}

impl Test {
    pub(in crate::problem) fn passes(self, number: i128) -> bool {
        match self {
            Self::Within(least, most) => (least..=most).contains(&number),
            Self::Nonzero => number != 0,
        }
    }
}

type Rules = Vec<Constraint>;

impl Sum {
    /// The rules which say that the expression has a value.
    pub(in crate::problem) fn definedness(&self) -> Rules {
        self.conditions.iter().map(|&flag| Constraint::Literal(Literal::Is(flag, 1))).collect()
    }
}

impl Hidden<'_> {
    /// The rules that together say that the sum has a value which passes the test.
    pub(in crate::problem) fn compare(
        &mut self,
        sum: Sum,
        test: Test,
    ) -> Result<Rules, ModelError> {
        if sum.parts.iter().all(|(part, _)| matches!(part, Part::Value(_))) {
            return self.compare_linear(&sum, test);
        }
        let sum = sum.merged()?;
        match self.as_membership(&sum, test).or_else(|| as_count(&sum, test)) {
            Some(rule) => Ok(sum.definedness().into_iter().chain([rule]).collect()),
            None => self.compare_linear(&sum, test),
        }
    }

    /// The flag for a comparison.
    pub(super) fn passes(&mut self, sum: Sum, test: Test) -> Result<Var, ModelError> {
        let sum = sum.merged()?;
        let meaning =
            Meaning::Passes(sum.parts.clone(), sum.constant, sum.conditions.clone(), test);
        self.meaning(meaning, |this| {
            let rules = this.compare(sum, test)?;
            Ok(this.flag(Constraint::all_of(&rules)))
        })
    }

    fn compare_linear(&mut self, sum: &Sum, test: Test) -> Result<Rules, ModelError> {
        let ((mut terms, constant), mut rules) = (self.linear(sum)?, sum.definedness());
        let mut push = |terms, relation, limit: Option<i128>| {
            let rule = limit.and_then(|limit| linear(terms, relation, limit, &self.model.declared));
            rule.map(|rule| rules.push(rule)).ok_or_else(sums_too_large)
        };
        match test {
            Test::Nonzero => push(terms, Relation::NotEqual, constant.checked_neg())?,
            Test::Within(least, most) if least == most => {
                push(terms, Relation::Equal, most.checked_sub(constant))?;
            }
            Test::Within(i128::MIN, i128::MAX) => {}
            Test::Within(i128::MIN, most) => {
                push(terms, Relation::AtMost, most.checked_sub(constant))?;
            }
            Test::Within(least, most) => {
                if most < i128::MAX {
                    push(terms.clone(), Relation::AtMost, most.checked_sub(constant))?;
                }
                for (_, coefficient) in &mut terms {
                    *coefficient = coefficient.checked_neg().ok_or_else(sums_too_large)?;
                }
                push(terms, Relation::AtMost, constant.checked_sub(least))?;
            }
        }
        Ok(rules)
    }

    fn as_membership(&self, sum: &Sum, test: Test) -> Option<Constraint> {
        let [var] = *sum.scope() else { return None };
        let has_table = sum.parts.iter().any(|(part, _)| matches!(part, Part::Table(..)));
        if !has_table && self.model.declared[var].is_interval() {
            return None;
        }
        let (mut passing, mut failing) = (Vec::new(), Vec::new());
        for code in self.model.declared[var].values() {
            if test.passes(sum.value_by(|_| code)?) { &mut passing } else { &mut failing }
                .push(code);
        }
        let inside = passing.len() <= failing.len();
        Some(Constraint::among(var, if inside { passing } else { failing }, inside))
    }
}

/// The count constraint, if every part counts the same value with the same coefficient.
fn as_count(sum: &Sum, test: Test) -> Option<Constraint> {
    let &(Part::Count(_, code), coefficient) = sum.parts.first()? else { return None };
    let mut vars = Vec::new();
    for part in &sum.parts {
        match part {
            (Part::Count(more, same), factor) if (*same, *factor) == (code, coefficient) => {
                vars.extend_from_slice(more);
            }
            _ => return None,
        }
    }
    // The sum is monotone in the count, so the counts that meet a range of sums are a range too.
    let range = if test == Test::Nonzero { Test::Within(0, 0) } else { test };
    let mut met = None;
    for count in 0..=i64::try_from(vars.len()).ok()? {
        if range.passes(coefficient.checked_mul(count.into())?.checked_add(sum.constant)?) {
            met = Some((met.map_or(count, |(least, _)| least), count));
        }
    }
    let (least, most) = met?;
    let count =
        Constraint::Count { vars: vars.into(), value: code, total: Total::Within(least, most) };
    Some(if test == Test::Nonzero { count.negated() } else { count })
}
