//! The value of an expression under a full assignment.

use std::collections::HashMap;

use super::{Atom, Expr, Kind, Operator, Term, address, number_of};
use crate::engine::Var;
use crate::engine::sorted_set;
use crate::problem::numbers::{empty_list, too_large};
use crate::problem::{Csp, ModelError, ModelErrorKind, Names};

/// `None` for an expression without a value.
type Evaluated = Result<Option<i128>, ModelError>;

struct Evaluation<'a, C: Csp + ?Sized> {
    names: &'a Names<C>,
    values: &'a [C::Value],
    /// By the address of the term.
    known: HashMap<usize, Option<i128>>,
}

impl<K> Expr<K> {
    /// `values` are those of the user's variables, in order.
    pub(crate) fn evaluate<C: Csp<Variable = K, Value: 'static> + ?Sized>(
        &self,
        names: &Names<C>,
        values: &[C::Value],
    ) -> Result<i64, ModelError> {
        let mut evaluation = Evaluation { names, values, known: HashMap::new() };
        for term in self.terms_bottom_up(|_| false) {
            let value = evaluation.term(term)?;
            evaluation.known.insert(address(term), value);
        }
        let value = evaluation.sum(self)?.ok_or_else(|| {
            let message = "it has no value: a divisor is zero, or an index is outside its list";
            ModelError::new(ModelErrorKind::InvalidArgument, message)
        })?;
        let overflow = |_| ModelError::new(ModelErrorKind::Overflow, "its value exceeds 64 bits");
        value.try_into().map_err(overflow)
    }
}

impl<C: Csp<Value: 'static> + ?Sized> Evaluation<'_, C> {
    fn value(&self, variable: &C::Variable) -> Result<&C::Value, ModelError> {
        Ok(&self.values[self.names.index(variable)? as usize])
    }

    fn sum(&self, expr: &Expr<C::Variable>) -> Evaluated {
        let mut total = expr.constant.ok_or_else(too_large)?;
        for (atom, coefficient) in expr.terms.iter() {
            let value = match atom {
                Atom::Variable(variable) => Some(number_of(variable, self.value(variable)?)?),
                Atom::Term(term) => self.known[&address(term)],
            };
            let Some(value) = value else { return Ok(None) };
            let added = value.checked_mul(coefficient).and_then(|term| total.checked_add(term));
            total = added.ok_or_else(too_large)?;
        }
        Ok(Some(total))
    }

    fn term(&self, term: &Term<C::Variable>) -> Evaluated {
        let operands = term.operands.iter().map(|operand| self.sum(operand));
        let operands: Option<Vec<i128>> = operands.collect::<Result<_, _>>()?;
        match &term.kind {
            Kind::Count(variables, value) => {
                let (wanted, mut count) = (value.get::<C::Value>()?, 0);
                for variable in variables {
                    count += i128::from(wanted.as_deref() == Some(self.value(variable)?));
                }
                Ok(Some(count))
            }
            Kind::Distinct(variables) => {
                let values = variables.iter().map(|variable| self.value(variable));
                Ok(Some(sorted_set(values.collect::<Result<_, _>>()?).len() as i128))
            }
            Kind::Lookup(variable, lookup) => lookup.get(variable, self.value(variable)?).map(Some),
            Kind::Compiled(serial, sum) => {
                let computed = self.names.computed.if_serial(*serial)?;
                let code = |var: Var| self.names.codec.encode_or_absent(&self.values[var as usize]);
                let value =
                    computed.definitions.with_values(&sum.scope(), code, |all| sum.value(all));
                value.ok_or_else(too_large).map(Some)
            }
            Kind::Passes(test) => {
                Ok(Some(operands.is_some_and(|only| test.passes(only[0])).into()))
            }
            Kind::Listed(numbers) => {
                let index = operands.and_then(|only| usize::try_from(only[0]).ok());
                Ok(index.and_then(|index| numbers.get(index)).map(|&number| number.into()))
            }
            Kind::Apply(operator) => operands.map_or(Ok(None), |known| operator.apply(&known)),
        }
    }
}

impl Operator {
    fn apply(self, operands: &[i128]) -> Evaluated {
        let checked = |value: Option<i128>| value.ok_or_else(too_large).map(Some);
        match (self, operands) {
            (Self::Minimum, [_, ..]) => Ok(operands.iter().copied().min()),
            (Self::Maximum, [_, ..]) => Ok(operands.iter().copied().max()),
            (Self::Distinct, _) => Ok(Some(sorted_set(operands.to_vec()).len() as i128)),
            (Self::Abs, [value]) => checked(value.checked_abs()),
            (Self::Product, [a, b]) => checked(a.checked_mul(*b)),
            (Self::Quotient | Self::Remainder, [_, 0]) => Ok(None),
            (Self::Quotient, [a, b]) => checked(a.checked_div(*b)),
            (Self::Remainder, [a, b]) => Ok(Some(a.wrapping_rem(*b))),
            (Self::Element, [items @ .., index]) if !items.is_empty() => {
                Ok(usize::try_from(*index).ok().and_then(|index| items.get(index).copied()))
            }
            _ => Err(empty_list(self)),
        }
    }
}
