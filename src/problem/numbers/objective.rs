//! The terms by which a sum reaches the optimizer. What depends on the value of one variable becomes
//! a cost of that variable, which bounds better than a flag does.

use std::collections::BTreeMap;

use super::hidden::Hidden;
use super::sum::{Part, Sum};
use super::too_large;
use crate::engine::{Declared, Var};
use crate::model::Term;
use crate::problem::ModelError;

#[derive(Default)]
struct Costs(BTreeMap<Var, Vec<(i64, i128)>>);

impl Costs {
    fn of(&mut self, var: Var, domain: &Declared) -> &mut [(i64, i128)] {
        self.0.entry(var).or_insert_with(|| domain.values().map(|code| (code, 0)).collect())
    }
}

fn add(cost: &mut i128, number: i128, coefficient: i128) -> Result<(), ModelError> {
    let total = number.checked_mul(coefficient).and_then(|more| cost.checked_add(more));
    *cost = total.ok_or_else(too_large)?;
    Ok(())
}

impl Hidden<'_> {
    /// At most one term for each variable, and a constant.
    pub(crate) fn objective(&mut self, sum: &Sum) -> Result<(Vec<Term>, i128), ModelError> {
        let (mut costs, mut rest) = (Costs::default(), Sum::constant(sum.constant));
        for (part, coefficient) in &sum.parts {
            let sizes = part.variables().iter().map(|&var| self.model.declared[var].work());
            self.meter.charge(8 * sizes.sum::<usize>())?;
            let is_listed =
                part.variables().iter().all(|&var| !self.model.declared[var].is_interval());
            match part {
                Part::Count(vars, code) if is_listed => {
                    for &var in vars.iter() {
                        let costs = costs.of(var, &self.model.declared[var]);
                        let place = costs.partition_point(|(other, _)| other < code);
                        add(&mut costs[place].1, 1, *coefficient)?;
                    }
                }
                Part::Table(var, table) if is_listed => {
                    for (cost, entry) in
                        costs.of(*var, &self.model.declared[*var]).iter_mut().zip(&**table)
                    {
                        add(&mut cost.1, entry.1, *coefficient)?;
                    }
                }
                _ => rest.parts.push((part.clone(), *coefficient)),
            }
        }
        let ((linear, constant), mut terms) = (self.linear(&rest)?, Vec::new());
        for (var, coefficient) in linear {
            match costs.0.get_mut(&var) {
                None => terms.push(Term::Linear(var, coefficient)),
                Some(costs) => {
                    costs
                        .iter_mut()
                        .try_for_each(|(code, cost)| add(cost, (*code).into(), coefficient))?;
                }
            }
        }
        for (var, costs) in costs.0 {
            self.meter.charge(4 * costs.len())?;
            terms.push(Term::table(var, costs));
        }
        Ok((terms, constant))
    }
}
