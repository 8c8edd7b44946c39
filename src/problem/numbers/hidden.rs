//! Declares hidden variables, one for each distinct term, for flags, counts, tables and sums.

use std::sync::Arc;

use super::shared::{Meaning, Shared};
use super::sum::{Part, Sum, Table};
use super::too_large;

use crate::engine::{Declared, Literal, Meter, Var, fit};
use crate::model::{Constraint, Model, Relation, Total, linear, merge_terms};
use crate::problem::{ModelError, ModelErrorKind};

/// A constraint on one variable with more values gets a flag, which is smaller than its table.
const MOST_TABULATED: u64 = if cfg!(test) { 4 } else { 64 };

pub(crate) struct Hidden<'a> {
    pub(crate) model: &'a mut Model,
    pub(crate) shared: &'a mut Shared,
    pub(crate) meter: &'a mut Meter,
}

pub(super) fn narrowed(number: i128) -> Result<i64, ModelError> {
    let message = "a term in it can exceed 64 bits";
    number.try_into().map_err(|_| ModelError::new(ModelErrorKind::Overflow, message))
}

pub(super) fn range(least: i128, most: i128) -> Result<Declared, ModelError> {
    Ok(Declared::Range(narrowed(least)?, narrowed(most)?))
}

/// The range of a sum, from the bounds and the coefficient of each term.
fn range_of(
    constant: i128,
    mut terms: impl Iterator<Item = ((i128, i128), i128)>,
) -> Result<Declared, ModelError> {
    let bounds = terms.try_fold((constant, constant), |total, ((min, max), coefficient)| {
        let (a, b) = (min.checked_mul(coefficient)?, max.checked_mul(coefficient)?);
        Some((total.0.checked_add(a.min(b))?, total.1.checked_add(a.max(b))?))
    });
    let (least, most) = bounds.ok_or_else(too_large)?;
    range(least, most)
}

/// The least and the greatest of the numbers, of which there are some.
pub(super) fn span(numbers: impl IntoIterator<Item = i128>) -> (i128, i128) {
    let widen = |(least, most): (i128, i128), number: i128| (least.min(number), most.max(number));
    numbers.into_iter().fold((i128::MAX, i128::MIN), widen)
}

pub(super) fn sums_too_large() -> ModelError {
    ModelError::new(ModelErrorKind::Overflow, "its sums can exceed 125 bits")
}

impl Hidden<'_> {
    /// The variable with this meaning, which `make` declares if there is none yet.
    pub(super) fn meaning(
        &mut self,
        meaning: Meaning,
        make: impl FnOnce(&mut Self) -> Result<Var, ModelError>,
    ) -> Result<Var, ModelError> {
        self.meter.charge(32)?;
        if let Some(var) = self.shared.variable(&meaning) {
            return Ok(var);
        }
        let var = make(self)?;
        self.shared.add_variable(meaning, var);
        Ok(var)
    }

    /// The variable that is defined next.
    pub(super) fn next_variable(&self) -> Var {
        fit(self.model.declared.domains.len())
    }

    /// Declares the [next variable](Self::next_variable). `domain` must hold every value that its
    /// definition can give.
    pub(super) fn define(&mut self, domain: Declared, definition: Constraint) -> Var {
        let var = self.model.declared.add_variable(Some(domain));
        Arc::make_mut(&mut self.model.definitions).add(var, definition);
        var
    }

    pub(super) fn bounds(&self, var: Var) -> (i128, i128) {
        (self.model.declared[var].min().into(), self.model.declared[var].max().into())
    }

    /// 1 where the rule holds, and 0 elsewhere.
    pub(crate) fn truth(&mut self, rule: Constraint) -> Sum {
        // An empty domain has a stand-in, which the user's tests must not see.
        let can_tabulate = |domain: &Declared| {
            domain.size() <= MOST_TABULATED && self.model.declared.empty.is_empty()
        };
        let var = match *rule.scope() {
            [var] if can_tabulate(&self.model.declared[var]) => var,
            _ => return Sum::variable(self.flag(rule)),
        };
        let trial = &mut self.shared.trial;
        trial.resize(self.model.declared.domains.len(), 0);
        let test = |code| {
            trial[var as usize] = code;
            (code, rule.holds(trial).into())
        };
        let entries: Vec<_> = self.model.declared[var].values().map(test).collect();
        Sum::of(Part::Table(var, self.shared.table(&entries)))
    }

    pub(super) fn flag(&mut self, inner: Constraint) -> Var {
        let flag = Literal::Is(self.next_variable(), 1);
        self.define(Declared::Range(0, 1), Constraint::Reified { flag, inner: Arc::new(inner) })
    }

    /// The variable for what a mapping gives. Each value of `index` must be a key.
    pub(super) fn mapped(&mut self, pairs: Vec<(i64, i64)>, index: Var) -> Result<Var, ModelError> {
        self.meter.charge(4 * pairs.len())?;
        let mapping = self.shared.mapping(pairs);
        self.meaning(Meaning::Mapped(Arc::as_ptr(&mapping).addr(), index), |this| {
            let (domain, result) =
                (Declared::List(mapping.constants.clone()), this.next_variable());
            Ok(this.define(domain, Constraint::Element { mapping, index, result }))
        })
    }

    pub(super) fn flag_among(&mut self, var: Var, codes: Vec<i64>) -> Result<Var, ModelError> {
        self.meaning(Meaning::Among(var, codes.clone()), |this| {
            Ok(this.flag(Constraint::among(var, codes, true)))
        })
    }

    /// The same sum over plain variables: ascending terms and a constant.
    pub(super) fn linear(&mut self, sum: &Sum) -> Result<(Vec<(Var, i128)>, i128), ModelError> {
        let (mut terms, mut constant) = (Vec::with_capacity(sum.parts.len()), sum.constant);
        for (part, coefficient) in &sum.parts {
            let times = |number: i128| number.checked_mul(*coefficient).ok_or_else(too_large);
            self.meter.charge(8 + part.variables().len())?;
            let (var, factor, offset) = self.affine(part)?;
            terms.push((var, times(factor)?));
            constant = constant.checked_add(times(offset)?).ok_or_else(too_large)?;
        }
        Ok((merge_terms(terms).ok_or_else(sums_too_large)?, constant))
    }

    /// The part as a variable times a factor plus an offset.
    pub(super) fn affine(&mut self, part: &Part) -> Result<(Var, i128, i128), ModelError> {
        match part {
            Part::Value(var) => Ok((*var, 1, 0)),
            Part::Table(var, table) => self.affine_table(*var, table),
            &Part::Count(ref vars, code) => match **vars {
                [var] if self.model.declared[var].size() <= 2 => {
                    let codes = self.model.declared[var].values();
                    let table = codes.map(|other| (other, (other == code).into())).collect();
                    self.affine_table(var, &table)
                }
                [var] => Ok((self.flag_among(var, vec![code])?, 1, 0)),
                _ => Ok((self.count(vars, code)?, 1, 0)),
            },
        }
    }

    fn count(&mut self, vars: &Arc<[Var]>, code: i64) -> Result<Var, ModelError> {
        self.meaning(Meaning::Count(vars.clone(), code), |this| {
            let total = Total::Variable(this.next_variable());
            let count = Constraint::Count { vars: vars.clone(), value: code, total };
            Ok(this.define(Declared::Range(0, fit(vars.len())), count))
        })
    }

    fn affine_table(&mut self, var: Var, table: &Table) -> Result<(Var, i128, i128), ModelError> {
        if let Some((factor, offset)) = line_through(table) {
            return Ok((var, factor, offset));
        }
        let numbers = table.iter().map(|&(_, number)| number);
        let (low, high) = span(numbers.clone());
        if numbers.clone().all(|number| number == low || number == high) {
            let codes = |wanted| -> Vec<i64> {
                table.iter().filter(|pair| pair.1 == wanted).map(|pair| pair.0).collect()
            };
            // The shorter list is the likelier to have a flag already.
            let (lows, highs) = (codes(low), codes(high));
            let (codes, inside, outside) =
                if lows.len() < highs.len() { (lows, low, high) } else { (highs, high, low) };
            return Ok((self.flag_among(var, codes)?, inside - outside, outside));
        }
        let pairs = table.iter().map(|&(code, number)| Ok((code, narrowed(number)?)));
        Ok((self.mapped(pairs.collect::<Result<_, ModelError>>()?, var)?, 1, 0))
    }

    /// A variable that equals the sum. Its conditions are the caller's to keep.
    pub(crate) fn variable(&mut self, sum: &Sum) -> Result<Var, ModelError> {
        let (terms, constant) = self.linear(sum)?;
        if let ([(var, 1)], 0) = (&*terms, constant) {
            return Ok(*var);
        }
        let domain =
            range_of(constant, terms.iter().map(|&(var, factor)| (self.bounds(var), factor)))?;
        self.total(terms, constant, domain)
    }

    /// Makes sure that every value of the sum is an `i64`.
    pub(crate) fn check_fits(&self, sum: &Sum) -> Result<(), ModelError> {
        self.least(sum).map(drop)
    }

    /// The least value that the parts of a sum allow. It fails as [`check_fits`](Self::check_fits) does.
    pub(crate) fn least(&self, sum: &Sum) -> Result<i64, ModelError> {
        let bounds = |part: &Part| match part {
            Part::Value(var) => self.bounds(*var),
            Part::Count(vars, _) => (0, vars.len() as i128),
            Part::Table(_, table) => span(table.iter().map(|&(_, number)| number)),
        };
        let parts = sum.parts.iter().map(|(part, coefficient)| (bounds(part), *coefficient));
        range_of(sum.constant, parts).map(|range| range.min())
    }

    /// A variable for a linear sum that is known to lie within `domain`.
    pub(super) fn total(
        &mut self,
        mut terms: Vec<(Var, i128)>,
        constant: i128,
        domain: Declared,
    ) -> Result<Var, ModelError> {
        self.meaning(Meaning::Linear(terms.clone(), constant), |this| {
            // The equation must see the total's domain, so the total is declared before it is defined.
            let total = this.model.declared.add_variable(Some(domain));
            terms.push((total, -1));
            let negated = constant.checked_neg().ok_or_else(too_large)?;
            let Some(equation) = linear(terms, Relation::Equal, negated, &this.model.declared)
            else {
                this.model.declared.domains.pop();
                return Err(sums_too_large());
            };
            Arc::make_mut(&mut this.model.definitions).add(total, equation);
            Ok(total)
        })
    }
}

/// The slope and the offset, if the numbers are a linear function of the values.
fn line_through(table: &[(i64, i128)]) -> Option<(i128, i128)> {
    let (&(first, start), &(last, end)) = table.first().zip(table.last())?;
    let slope = (end - start) / (i128::from(last) - i128::from(first)).max(1);
    let offset = start.checked_sub(slope.checked_mul(first.into())?)?;
    let at = |code: i64| slope.checked_mul(code.into())?.checked_add(offset);
    table.iter().all(|&(code, number)| at(code) == Some(number)).then_some((slope, offset))
}
