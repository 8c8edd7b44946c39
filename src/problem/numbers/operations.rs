//! Hidden variables for the operators that are not linear.
//!
//! A definition must hold for every assignment. So a divisor of zero or an index outside its list
//! is replaced by a harmless one, and a condition records that the result means nothing.

use std::sync::Arc;

use super::hidden::{Hidden, Meaning, listed, narrowed, range, span};
use super::sum::{Sum, declares};
use super::{Test, empty_list};
use crate::constraints::{Abs, Element, ElementOf, Extremum, Product, Quotient, Remainder};
use crate::engine::{Declared, Rule, Var, fit, scope_of};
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
        if !declares(&self.declared[divisor], 0) {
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
        self.meaning(Meaning::Item(constants.clone(), index), |this| {
            let (domain, items) = (listed(constants.iter().copied()), constants.clone());
            let item = move |all: &[i64]| items[fit::<usize, _>(all[index as usize])];
            let result = this.declare(domain, scope_of([index]), item);
            this.enforce(Arc::new(Element::new(constants, index, result)));
            Ok(result)
        })
    }

    /// A divisor is never zero here, and an index is within its list.
    fn operation(&mut self, operator: Operator, vars: Vec<Var>) -> Result<Var, ModelError> {
        self.meaning(Meaning::Apply(operator, vars.clone()), |this| {
            let (domain, operands) = (this.domain_of(operator, &vars)?, vars.clone());
            let function = move |all: &[i64]| compute(operator, &operands, all);
            let result = this.declare(domain, scope_of(vars.iter().copied()), function);
            this.enforce(rule_for(operator, vars, result));
            Ok(result)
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

/// Nothing overflows, since the result's domain fits in 64 bits.
fn compute(operator: Operator, vars: &[Var], all: &[i64]) -> i64 {
    let value = |var: &Var| all[*var as usize];
    let (a, b) = (value(&vars[0]), value(&vars[vars.len() - 1]));
    match operator {
        Operator::Minimum => vars.iter().map(value).fold(a, i64::min),
        Operator::Maximum => vars.iter().map(value).fold(a, i64::max),
        Operator::Element => value(&vars[fit::<usize, _>(b)]),
        Operator::Abs => a.abs(),
        Operator::Product => a * b,
        Operator::Quotient => a / b,
        Operator::Remainder => a.wrapping_rem(b),
    }
}

fn rule_for(operator: Operator, mut vars: Vec<Var>, result: Var) -> Arc<dyn Rule> {
    let (a, b) = (vars[0], vars[vars.len() - 1]);
    match operator {
        Operator::Minimum => Arc::new(Extremum::min(vars, result)),
        Operator::Maximum => Arc::new(Extremum::max(vars, result)),
        Operator::Element => {
            vars.pop();
            Arc::new(ElementOf::new(vars, b, result))
        }
        Operator::Abs => Arc::new(Abs::new(a, result)),
        Operator::Product => Arc::new(Product::new(a, b, result)),
        Operator::Quotient => Arc::new(Quotient::new(a, b, result)),
        Operator::Remainder => Arc::new(Remainder::new(a, b, result)),
    }
}
