//! Hidden variables for the operators that are not linear.
//!
//! A definition must hold for every assignment. So a divisor of zero or an index outside its list
//! is replaced by a harmless one, and a condition records that the result means nothing.

use super::hidden::{Hidden, narrowed, range, span};
use super::shared::Meaning;
use super::sum::Sum;
use super::{Test, empty_list};
use crate::engine::{Axis, Declared, Var};
use crate::model::Constraint;
use crate::problem::ModelError;
use crate::problem::expr::Operator;

impl Hidden<'_> {
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        operands: &[Sum],
    ) -> Result<Sum, ModelError> {
        let mut conditions: Vec<Var> =
            operands.iter().flat_map(|operand| &operand.conditions).copied().collect();
        let result = match (operator, operands) {
            (Operator::Distinct, _) => self.distinct(operands)?,
            (_, []) | (Operator::Element, [_]) => return Err(empty_list(operator)),
            (Operator::Element, [items @ .., index]) => {
                let index = self.index_below(items.len(), index, &mut conditions)?;
                self.item(items, index)?
            }
            (Operator::Quotient | Operator::Remainder, [dividend, divisor]) => {
                let vars = vec![self.variable(dividend)?, self.nonzero(divisor, &mut conditions)?];
                self.operation(operator, vars)?
            }
            _ => {
                let mut vars = self.variables(operands)?;
                vars.sort_unstable();
                self.operation(operator, vars)?
            }
        };
        self.under_conditions(result, conditions)
    }

    /// The number at a position in a list, which is not empty.
    pub(super) fn listed(&mut self, numbers: &[i64], index: &Sum) -> Result<Sum, ModelError> {
        let mut conditions = index.conditions.clone();
        let index = self.index_below(numbers.len(), index, &mut conditions)?;
        let result = self.mapped((0..).zip(numbers.iter().copied()).collect(), index)?;
        self.under_conditions(result, conditions)
    }

    /// A variable as a sum that has a value only where all these flags are 1.
    fn under_conditions(
        &mut self,
        result: Var,
        mut conditions: Vec<Var>,
    ) -> Result<Sum, ModelError> {
        conditions.sort_unstable();
        conditions.dedup();
        // One flag for all keeps a long chain of terms from collecting ever more.
        if conditions.len() > 1 {
            conditions = vec![self.operation(Operator::Minimum, conditions)?];
        }
        Ok(Sum { conditions, ..Sum::variable(result) })
    }

    fn variables(&mut self, sums: &[Sum]) -> Result<Vec<Var>, ModelError> {
        sums.iter().map(|sum| self.variable(sum)).collect()
    }

    /// The divisor, with 1 in place of 0.
    fn nonzero(&mut self, divisor: &Sum, conditions: &mut Vec<Var>) -> Result<Var, ModelError> {
        let divisor = self.variable(divisor)?;
        if !self.model.declared[divisor].has(0) {
            return Ok(divisor);
        }
        let is_usable = self.passes(Sum::variable(divisor), Test::Nonzero)?;
        conditions.push(is_usable);
        let (min, max) = self.bounds(divisor);
        let domain = range(if min == 0 { 1 } else { min }, max.max(1))?;
        self.total(vec![(divisor, 1), (is_usable, -1)], 1, domain)
    }

    /// The index, held to `0..length`.
    fn index_below(
        &mut self,
        length: usize,
        index: &Sum,
        conditions: &mut Vec<Var>,
    ) -> Result<Var, ModelError> {
        let (mut index, last) = (self.variable(index)?, length as i128 - 1);
        let (min, max) = self.bounds(index);
        if min < 0 || max > last {
            conditions.push(self.passes(Sum::variable(index), Test::Within(0, last))?);
            for (operator, end) in [(Operator::Maximum, 0), (Operator::Minimum, last)] {
                let end = self.variable(&Sum::constant(end))?;
                index = self.operation(operator, vec![index, end])?;
            }
        }
        Ok(index)
    }

    fn item(&mut self, items: &[Sum], index: Var) -> Result<Var, ModelError> {
        if items.iter().any(|item| !item.parts.is_empty()) {
            let mut vars = self.variables(items)?;
            vars.push(index);
            return self.operation(Operator::Element, vars);
        }
        let constants = items.iter().map(|item| narrowed(item.constant));
        let constants: Vec<i64> = constants.collect::<Result<_, _>>()?;
        self.mapped((0..).zip(constants).collect(), index)
    }

    /// A divisor is never zero here, and an index is within its list.
    fn operation(&mut self, operator: Operator, vars: Vec<Var>) -> Result<Var, ModelError> {
        self.meaning(Meaning::Apply(operator, vars.clone()), |this| {
            let (domain, result) = (this.domain_of(operator, &vars)?, this.next_variable());
            Ok(this.define(domain, definition(operator, &vars, result)))
        })
    }

    fn domain_of(&self, operator: Operator, vars: &[Var]) -> Result<Declared, ModelError> {
        let (last, others) = (vars[vars.len() - 1], &vars[..vars.len() - 1]);
        let ((a_min, a_max), (b_min, b_max)) = (self.bounds(vars[0]), self.bounds(last));
        let mins = |vars: &[Var]| span(vars.iter().map(|&var| self.bounds(var).0));
        let maxes = |vars: &[Var]| span(vars.iter().map(|&var| self.bounds(var).1));
        let (least, most) = match operator {
            Operator::Minimum => (mins(vars).0, maxes(vars).0),
            Operator::Maximum => (mins(vars).1, maxes(vars).1),
            Operator::Element => (mins(others).0, maxes(others).1),
            Operator::Distinct => unreachable!("it is written as a sum"),
            Operator::Abs => (a_min.max(-a_max).max(0), a_max.max(-a_min)),
            Operator::Product => {
                let corners = span([a_min * b_min, a_min * b_max, a_max * b_min, a_max * b_max]);
                (if vars[0] == last { corners.0.max(0) } else { corners.0 }, corners.1)
            }
            Operator::Quotient => {
                let is_divisor = |b: &i128| *b != 0 && (b_min..=b_max).contains(b);
                let divisors = [b_min, -1, 1, b_max].into_iter().filter(is_divisor);
                span(divisors.flat_map(|b| [a_min / b, a_max / b]))
            }
            Operator::Remainder => {
                let largest = b_max.max(-b_min) - 1;
                (a_min.clamp(-largest, 0), a_max.clamp(0, largest))
            }
        };
        range(least, most)
    }
}

fn definition(operator: Operator, vars: &[Var], result: Var) -> Constraint {
    let (a, b) = (vars[0], vars[vars.len() - 1]);
    let operation = |operator| Constraint::Operation { operator, vars: [a, b, result] };
    match operator {
        Operator::Minimum => {
            Constraint::Extremum { axis: Axis::Mirrored, operands: vars.into(), result }
        }
        Operator::Maximum => {
            Constraint::Extremum { axis: Axis::Forward, operands: vars.into(), result }
        }
        Operator::Element => {
            Constraint::ElementOf { items: vars[..vars.len() - 1].into(), index: b, result }
        }
        Operator::Distinct => unreachable!("it is written as a sum"),
        Operator::Abs => Constraint::Abs { signed: a, magnitude: result },
        Operator::Product => operation(crate::model::Operator::Product),
        Operator::Quotient => operation(crate::model::Operator::Quotient),
        Operator::Remainder => operation(crate::model::Operator::Remainder),
    }
}
