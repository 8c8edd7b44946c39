//! From an expression in the user's types to a [`Sum`].

use std::collections::HashMap;
use std::fmt::Debug;
use std::sync::Arc;

use super::hidden::Hidden;
use super::sum::{Part, Sum};
use super::too_large;
use crate::engine::{Declared, Var};
use crate::problem::expr::{Atom, Kind, Term, address, number_of};
use crate::problem::{Csp, Expr, ModelError, ModelErrorKind, Names};
use crate::value::{Arithmetic, Codec};

/// A lookup lists every value, and this keeps its table to a few megabytes.
const MOST_LOOKED_UP: u64 = 1 << 16;

pub(in crate::problem) fn listable(
    variable: &impl Debug,
    domain: &Declared,
) -> Result<(), ModelError> {
    if domain.size() <= MOST_LOOKED_UP || matches!(domain, Declared::List(_)) {
        return Ok(());
    }
    let message = format!("variable {variable:?} has too many values for a lookup");
    Err(ModelError::new(ModelErrorKind::InvalidArgument, message))
}

/// The terms that are done, by address. Holding a term keeps another from taking its address.
pub(in crate::problem) struct Lowered<K> {
    sums: HashMap<usize, (Arc<Term<K>>, Sum)>,
    /// How many were left by the last sweep.
    kept: usize,
}

impl<K> Lowered<K> {
    pub(in crate::problem) fn new() -> Self {
        Self { sums: HashMap::new(), kept: 0 }
    }

    /// Now and then forgets the terms that the user no longer holds, and so cannot post again.
    fn sweep(&mut self) {
        if self.sums.len() > 2 * self.kept + 256 {
            self.sums.retain(|_, (term, _)| Arc::strong_count(term) > 1);
            self.sums.shrink_to(2 * self.sums.len() + 512);
            self.kept = self.sums.len();
        }
    }
}

pub(crate) struct Lowering<'a, C: Csp + ?Sized> {
    pub(in crate::problem) names: &'a Names<C>,
    pub(crate) hidden: Hidden<'a>,
    pub(in crate::problem) lowered: &'a mut Lowered<C::Variable>,
    /// While posting, where to ask for another pass with integers coded as themselves.
    pub(in crate::problem) missing_arithmetic: Option<&'a mut Option<Arithmetic<C::Value>>>,
}

impl<C: Csp<Value: 'static> + ?Sized> Lowering<'_, C> {
    pub(crate) fn sum(&mut self, expr: &Expr<C::Variable>) -> Result<Sum, ModelError> {
        self.lowered.sweep();
        for term in expr.terms_bottom_up(|address| self.lowered.sums.contains_key(&address)) {
            self.hidden.meter.charge(32)?;
            let sum = self.term(term)?;
            self.lowered.sums.insert(address(term), (term.clone(), sum));
        }
        self.add_up(expr)
    }

    /// For an expression whose terms are done.
    fn add_up(&mut self, expr: &Expr<C::Variable>) -> Result<Sum, ModelError> {
        let mut total = Sum::constant(expr.constant.ok_or_else(too_large)?);
        total.parts.reserve(expr.terms.len());
        for (atom, coefficient) in expr.terms.iter() {
            self.hidden.meter.charge(4)?;
            match atom {
                Atom::Variable(variable) => total.parts.push((self.number(variable)?, coefficient)),
                Atom::Term(term) => total.add(&self.lowered.sums[&address(term)].1, coefficient)?,
            }
        }
        Ok(total)
    }

    fn number(&mut self, variable: &C::Variable) -> Result<Part, ModelError> {
        let var = self.names.index(variable)?;
        if let Codec::Identity(_) = *self.names.codec {
            return Ok(Part::Value(var));
        }
        if let Some(missing) = &mut self.missing_arithmetic {
            **missing = missing.or_else(Arithmetic::if_integer);
            if missing.is_some() {
                return Ok(Part::Value(var));
            }
        }
        self.table(var, |value| number_of(variable, value))
    }

    fn table(
        &mut self,
        var: Var,
        number: impl Fn(&C::Value) -> Result<i128, ModelError>,
    ) -> Result<Part, ModelError> {
        // There is no solution then, and the stand-in for an empty domain is no value of the user's.
        if !self.hidden.model.declared.empty.is_empty() {
            return Ok(Part::Value(var));
        }
        let Hidden { model, shared, meter } = &mut self.hidden;
        let mut entries = Vec::new();
        for code in model.declared[var].values() {
            meter.charge(8)?;
            meter.count_callback()?;
            entries.push((code, number(&self.names.codec.decode(code))?));
        }
        Ok(Part::Table(var, shared.table(&entries)))
    }

    fn term(&mut self, term: &Term<C::Variable>) -> Result<Sum, ModelError> {
        let operands = term.operands.iter().map(|operand| self.add_up(operand));
        let mut operands: Vec<Sum> = operands.collect::<Result<_, _>>()?;
        match &term.kind {
            Kind::Count(variables, value) => {
                let vars = variables.iter().map(|variable| self.names.index(variable));
                let vars = vars.collect::<Result<_, _>>()?;
                let code =
                    value.get::<C::Value>()?.and_then(|value| self.names.codec.encode(&value));
                Ok(code.map_or_else(Sum::default, |code| self.count(vars, code)))
            }
            Kind::Distinct(variables) => {
                let code = |variable| self.names.index(variable).map(Sum::variable);
                let codes: Vec<_> = variables.iter().map(code).collect::<Result<_, _>>()?;
                self.hidden.distinct(&codes).map(Sum::variable)
            }
            Kind::Lookup(variable, lookup) => {
                let var = self.names.index(variable)?;
                listable(variable, &self.hidden.model.declared[var])?;
                self.table(var, |value| lookup.get(variable, value)).map(Sum::of)
            }
            Kind::Compiled(serial, sum) => {
                self.names.computed.if_serial(*serial).map(|_| sum.clone())
            }
            Kind::Passes(test) => {
                self.hidden.passes(operands.swap_remove(0), *test).map(Sum::variable)
            }
            Kind::Listed(numbers) => self.hidden.listed(numbers, &operands[0]),
            Kind::Apply(operator) => self.hidden.apply(*operator, &operands),
        }
    }

    fn count(&self, mut vars: Vec<Var>, code: i64) -> Sum {
        vars.retain(|&var| self.hidden.model.declared[var].has(code));
        vars.sort_unstable();
        if vars.is_empty() { Sum::default() } else { Sum::of(Part::Count(vars.into(), code)) }
    }
}
