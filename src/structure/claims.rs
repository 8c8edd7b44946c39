//! Finds the user's variables that a constraint computes from others.

use std::borrow::Cow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Dataflow, Definition};
use crate::engine::{Meter, Stop, Var};
use crate::model::{Constraint, Total};

/// Loads are defined only where items times bins is at most this, since each load lists each item.
const MOST_PLACEMENTS: usize = 1 << 20;

impl<'a> Dataflow<'a> {
    /// Functions claim their results first. Then each equation claims one variable that is left.
    pub(super) fn claim_results(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let (barred, arranged) = self.unclaimable(meter)?;
        for (place, constraint) in self.constraints_but_clauses() {
            meter.charge(4)?;
            for (var, definition) in self.results(constraint) {
                if self.is_decision(var) && !barred[var as usize] {
                    self.claim(var, definition, place, meter)?;
                }
            }
        }
        let mut equations = Vec::new();
        for (place, constraint) in self.constraints_but_clauses() {
            if let Some(sum) = constraint.weighted_sum() {
                meter.charge(4 + sum.terms.len())?;
                equations.extend((sum.least == sum.most).then_some((place, constraint, sum.terms)));
            }
        }
        // An equation with one variable left has no choice, so it goes before those that have.
        for is_forced in [true, false] {
            for (place, constraint, terms) in &mut equations {
                meter.charge(4 + terms.len())?;
                let decisions = terms.iter().filter(|term| self.is_decision(term.0)).count();
                let may_take = |var: Var| {
                    !barred[var as usize]
                        && (decisions == 1 || !is_forced && !arranged[var as usize])
                };
                let result = self.result_of_equation(terms, &may_take);
                if let Some(var) = result {
                    self.claim(var, Definition::Solved(Cow::Borrowed(constraint)), *place, meter)?;
                    terms.clear();
                }
            }
        }
        Ok(())
    }

    fn claim(
        &mut self,
        var: Var,
        definition: Definition<'a>,
        place: u32,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        // The declared range holds the result more often, which spares a check.
        let declared = &self.model.declared[var];
        self.ranges[var as usize] = (declared.min(), declared.max());
        self.define(var, definition, &[place], meter)
    }

    /// The variables that must stay decisions, and those that are better moved as parts of a whole.
    fn unclaimable(&self, meter: &mut Meter) -> Result<(FixedBitSet, FixedBitSet), Stop> {
        let mut barred = FixedBitSet::with_capacity(self.len());
        let mut arranged = barred.clone();
        for (_, constraint) in self.model.statements_but_clauses() {
            meter.charge(2)?;
            match constraint {
                Constraint::Circuit { successors, .. } => {
                    barred.extend(successors.iter().map(|&var| var as usize));
                }
                Constraint::AllDifferent { .. }
                | Constraint::Cardinality { .. }
                | Constraint::Regular { .. } => {
                    arranged.extend(constraint.variables().iter().map(|&var| var as usize));
                }
                Constraint::NoOverlap(resource) | Constraint::Cumulative(resource) => {
                    arranged.extend(resource.tasks.iter().map(|task| task.start as usize));
                }
                // A computed value could fall into a hole, which the user's code must never see.
                _ if constraint.calls_user() => {
                    let vars = constraint.variables().into_iter();
                    barred.extend(vars.filter(|&var| self.has_holes(var)).map(|var| var as usize));
                }
                _ => {}
            }
        }

        Ok((barred, arranged))
    }

    /// Whether some value between the declared bounds is not declared.
    pub(super) fn has_holes(&self, var: Var) -> bool {
        let declared = &self.model.declared[var];
        declared.max().abs_diff(declared.min()) >= declared.size() && declared.size() < u64::MAX
    }

    /// The variables that a constraint gives as functions of its others.
    fn results(&self, constraint: &'a Constraint) -> Vec<(Var, Definition<'a>)> {
        let loads = |items: &Arc<[(Var, i128)]>, loads: &[Var]| {
            if items.len().saturating_mul(loads.len()) > MOST_PLACEMENTS {
                return Vec::new();
            }
            let is_item = |var: Var| items.iter().any(|item| item.0 == var);
            let apart = (0..).zip(loads).filter(|&(_, &var)| !is_item(var));
            apart.map(|(bin, &var)| (var, Definition::Load { items: items.clone(), bin })).collect()
        };
        let result = match constraint {
            Constraint::Reified { flag, .. } => {
                let is_flag = self.range(flag.var()) == (0, 1)
                    && self.model.declared[flag.var()].size() == 2
                    && flag.is_true_of(0, 0) != flag.is_true_of(1, 0);
                is_flag.then_some(flag.var())
            }
            &(Constraint::Operation { vars: [_, _, result], .. }
            | Constraint::Abs { magnitude: result, .. }
            | Constraint::Extremum { result, .. }
            | Constraint::Count { total: Total::Variable(result), .. }
            | Constraint::Element { result, .. }
            | Constraint::ElementOf { result, .. }) => Some(result),
            Constraint::BinPacking { items, loads: vars } => return loads(items, vars),
            // In a permutation, the sum of the positions that hold a value is its position.
            Constraint::Inverse([a, b]) => return loads(&a.iter().copied().zip(0..).collect(), b),
            _ => None,
        };
        let occurs_once =
            |&var: &Var| constraint.variables().iter().filter(|&&other| other == var).count() == 1;
        let defined = |var| (var, Definition::Solved(Cow::Borrowed(constraint)));
        result.filter(occurs_once).map(defined).into_iter().collect()
    }

    /// The decision that is widest, and then declared last, if it can about make up for any other. One of
    /// many flags cannot: it would only hide that their sum is fixed.
    fn result_of_equation(
        &self,
        terms: &[(Var, i128)],
        may_take: &dyn Fn(Var) -> bool,
    ) -> Option<Var> {
        let reach = |&(var, by): &(Var, i128)| by.unsigned_abs() * u128::from(self.span(var));
        let decisions = || terms.iter().filter(|term| self.is_decision(term.0));
        let widest = decisions().map(reach).max()?;
        let is_fit = |term: &&(Var, i128)| may_take(term.0) && reach(term) >= widest / 2;
        let &(var, by) =
            decisions().filter(is_fit).max_by_key(|term| (term.1.abs() == 1, reach(term)))?;
        let is_pair = terms.iter().filter(|term| self.constant(term.0).is_none()).count() <= 2;
        (by.abs() == 1 && (self.span(var) > 1 || is_pair)).then_some(var)
    }
}

impl Constraint {
    /// Whether evaluating it runs the user's code.
    pub(crate) fn calls_user(&self) -> bool {
        match self {
            Self::Custom { .. } | Self::Computes { .. } => true,
            Self::AllOf(parts) | Self::AnyOf(parts) => parts.iter().any(Self::calls_user),
            Self::Not(inner) | Self::Reified { inner, .. } => inner.calls_user(),
            _ => false,
        }
    }
}
