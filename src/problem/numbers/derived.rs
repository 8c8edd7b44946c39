//! The terms that are written in terms of others, or that code computes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Test;
use super::hidden::{Hidden, range, span};
use super::sum::{Part, Sum};
use crate::engine::{Var, fit, sorted_set};
use crate::model::{Constraint, Formula};
use crate::problem::ModelError;

/// A formula is tried on all the assignments of its inputs, to find its range, if they are no more.
const MOST_ASSIGNMENTS_TRIED: u64 = if cfg!(test) { 12 } else { 1 << 10 };
/// Distinct numbers are counted value by value, unless an operand has more values than this for each operand.
const MOST_VALUES_PER_OPERAND: u64 = if cfg!(test) { 2 } else { 16 };

impl Hidden<'_> {
    /// 1 where the variable has the value, and 0 elsewhere.
    pub(crate) fn indicator(&self, var: Var, code: i64) -> Sum {
        let is_possible = self.model.declared[var].has(code);
        if is_possible { Sum::of(Part::Count([var].into(), code)) } else { Sum::default() }
    }

    /// A variable on `{0, 1}` that tells whether another has one of the values, which ascend, and the value
    /// of the first that says so.
    pub(crate) fn membership(&mut self, var: Var, codes: &[i64]) -> Result<(Var, i64), ModelError> {
        let domain = &self.model.declared[var];
        self.meter.charge(codes.len())?;
        let inside: Vec<_> = codes.iter().copied().filter(|&code| domain.has(code)).collect();
        // A set and the rest share a flag, which is that of the shorter list.
        if domain.size() < 2 * inside.len() as u64 {
            let outside = domain.values().filter(|code| codes.binary_search(code).is_err());
            return Ok((self.flag_among(var, outside.collect())?, 0));
        }
        Ok((self.flag_among(var, inside)?, 1))
    }

    /// The flag that is 1 where this one is 0.
    pub(crate) fn opposite(&mut self, flag: Var) -> Result<Var, ModelError> {
        self.flag_among(flag, vec![0])
    }

    /// Adds to a sum the number at the position that a variable names, or 0 if the list has no such position.
    pub(crate) fn add_listed(
        &mut self,
        sum: &mut Sum,
        var: Var,
        numbers: &[i64],
    ) -> Result<(), ModelError> {
        super::listable(&format_args!("number {var}"), &self.model.declared[var])?;
        self.meter.charge(4 * fit::<usize, _>(self.model.declared[var].size()))?;
        let number = |code: i64| usize::try_from(code).ok().and_then(|at| numbers.get(at));
        let entry = |code| (code, number(code).copied().unwrap_or(0).into());
        sum.parts
            .push((Part::Table(var, self.model.declared[var].values().map(entry).collect()), 1));
        Ok(())
    }

    /// The variable for what a formula gives, which always lies within `bounds`.
    pub(crate) fn computed(
        &mut self,
        inputs: Arc<[Var]>,
        formula: Arc<dyn Formula>,
        bounds: (i128, i128),
    ) -> Result<Sum, ModelError> {
        let (least, most) = self.range_by_trial(&inputs, &*formula)?.unwrap_or(bounds);
        let result = self.next_variable();
        Ok(Sum::variable(
            self.define(range(least, most)?, Constraint::Computes { inputs, formula, result }),
        ))
    }

    fn range_by_trial(
        &mut self,
        inputs: &[Var],
        formula: &dyn Formula,
    ) -> Result<Option<(i128, i128)>, ModelError> {
        let (declared, scope) =
            (&self.model.declared, crate::engine::scope_of(inputs.iter().copied()));
        let count =
            scope.iter().fold(1_u64, |count, &var| count.saturating_mul(declared[var].size()));
        // An empty domain has a stand-in, which the user's code must not see.
        if count > MOST_ASSIGNMENTS_TRIED || !declared.empty.is_empty() {
            return Ok(None);
        }
        let (trial, mut numbers) = (&mut self.shared.trial, Vec::new());
        trial.resize(declared.domains.len(), 0);
        for mut assignment in 0..count {
            self.meter.count_callback().and(self.meter.charge(4 * inputs.len()))?;
            for &var in &scope {
                trial[var as usize] = declared[var].nth(assignment % declared[var].size());
                assignment /= declared[var].size();
            }
            numbers.push(formula.value(inputs, trial).into());
        }
        Ok(Some(span(numbers)))
    }

    /// The variable for how many different numbers the sums are.
    pub(super) fn distinct(&mut self, operands: &[Sum]) -> Result<Var, ModelError> {
        let most_values = MOST_VALUES_PER_OPERAND * (operands.len() as u64 + 2);
        let mut takers = BTreeMap::<i128, Sum>::new();
        for operand in operands {
            if let ([(Part::Table(var, table), 1)], 0) = (&*operand.parts, operand.constant) {
                for number in sorted_set(table.iter().map(|it| it.1).collect()) {
                    self.meter.charge(table.len())?;
                    let marks: Vec<_> =
                        table.iter().map(|it| (it.0, (it.1 == number).into())).collect();
                    takers
                        .entry(number)
                        .or_default()
                        .parts
                        .push((Part::Table(*var, self.shared.table(&marks)), 1));
                }
                continue;
            }
            let var = self.variable(operand)?;
            if self.model.declared[var].size() > most_values {
                return self.distinct_by_pairs(operands);
            }
            for code in self.model.declared[var].values() {
                self.meter.charge(16)?;
                takers
                    .entry(code.into())
                    .or_default()
                    .parts
                    .push((Part::Count([var].into(), code), 1));
            }
        }
        let most = takers.len().min(operands.len());
        let taken = takers
            .into_values()
            .map(|takers| Ok((self.passes(takers, Test::Within(1, i128::MAX))?, 1)));
        let flags = taken.collect::<Result<_, ModelError>>()?;
        self.total(flags, 0, range(most.min(1) as i128, most as i128)?)
    }

    /// Counts the operands that differ from all before them.
    fn distinct_by_pairs(&mut self, operands: &[Sum]) -> Result<Var, ModelError> {
        let members = operands.iter().map(|it| self.variable(it).map(crate::engine::Member::of));
        let (members, mut flags): (Vec<_>, _) = (members.collect::<Result<_, _>>()?, Vec::new());
        for (at, &member) in members.iter().enumerate().skip(1) {
            self.meter.charge(8 * at)?;
            self.meter.reserve(at * size_of::<Constraint>())?;
            let differs: Vec<_> =
                members[..at].iter().map(|&it| Constraint::NotEqual([it, member])).collect();
            flags.push((self.flag(Constraint::all_of(&differs)), 1));
        }
        self.total(flags, 1, range(1, members.len() as i128)?)
    }
}
