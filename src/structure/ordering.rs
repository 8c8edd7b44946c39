//! Puts the definitions in an order of evaluation, and finds the constraints that they make needless.

use std::borrow::Cow;

use super::dataflow::Role;
use super::pushes::{is_trivial, with_value};
use super::{Dataflow, Definition};
use crate::engine::{Axis, Domains, Literal, Meter, Scope, Stop, Var, fit};
use crate::model::{Constraint, Operator};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    Open,
    Done,
}

impl Dataflow<'_> {
    /// Where definitions form a cycle, one of the user's variables on it becomes a decision again.
    pub(super) fn put_in_order(&mut self, root: &Domains, meter: &mut Meter) -> Result<(), Stop> {
        let (mut visits, mut values) = (vec![Visit::New; self.len()], self.least_values());
        let mut path: Vec<(Var, Scope)> = Vec::new();
        for first in 0..fit(self.len()) {
            let mut next = Some(first);
            loop {
                meter.charge(2)?;
                match next.map(|var| (var, visits[var as usize])) {
                    Some((_, Visit::Done)) => {}
                    Some((var, Visit::New)) => {
                        visits[var as usize] = Visit::Open;
                        path.push((
                            var,
                            self.definition(var).map(|it| it.inputs(var)).unwrap_or_default(),
                        ));
                    }
                    Some((_, Visit::Open)) => {
                        // The hidden definitions alone have no cycle, so this one has a visible member.
                        while let Some((var, _)) = path.pop_if(|it| !self.visible().contains(&it.0))
                        {
                            visits[var as usize] = Visit::New;
                        }
                        if let Some((var, inputs)) = path.last_mut() {
                            inputs.clear();
                            self.release(*var, root);
                            values[*var as usize] = self.range(*var).0;
                        }
                    }
                    None => {
                        let Some((var, _)) = path.pop() else { break };
                        visits[var as usize] = Visit::Done;
                        self.settle(var, &mut values, meter)?;
                    }
                }
                next = path.last_mut().and_then(|(_, inputs)| inputs.pop());
            }
        }
        Ok(())
    }

    /// Makes one of the user's variables a decision again.
    pub(super) fn release(&mut self, var: Var, root: &Domains) {
        (self.roles[var as usize], self.ranges[var as usize]) = (Role::Decision, root.bounds(var));
    }

    /// Appends a variable whose inputs are in order. `values` holds the constants.
    fn settle(&mut self, var: Var, values: &mut [i64], meter: &mut Meter) -> Result<(), Stop> {
        let Role::Defined { definition, origins, .. } = &self.roles[var as usize] else {
            return Ok(());
        };
        let (inputs, origins) = (definition.inputs(var), origins.clone());
        meter.charge(8 + 2 * inputs.len())?;
        let is_constant = inputs.iter().all(|&input| self.constant(input).is_some());
        if !origins.is_empty() {
            let holds = self.stays_in_range(var);
            for place in origins.into_iter().filter(|_| holds) {
                self.absorbed.set(place as usize, self.is_implied(place, var));
            }
            if let Role::Defined { is_exact, .. } = &mut self.roles[var as usize] {
                *is_exact = holds;
            }
            if self.has_holes(var) && !self.looks_up_declared_values(var) {
                self.added.push(Constraint::among(var, self.model.declared[var].values(), true));
            }
        }
        if is_constant || self.constant(var).is_some() {
            meter.count_callback()?;
            let value = self.constant(var).unwrap_or_else(|| self.compute(var, values));
            (values[var as usize], self.ranges[var as usize]) = (value, (value, value));
        } else {
            self.order.push(var);
        }
        Ok(())
    }

    /// Whether a constraint holds wherever the definition that was made from it is exact.
    fn is_implied(&self, place: u32, var: Var) -> bool {
        match self.definition(var) {
            Some(Definition::Solved(Cow::Owned(Constraint::Reified { flag, .. }))) => {
                let unwanted = (*flag == Literal::Is(var, 0)).into();
                is_trivial(&with_value(&self.model.constraints.get(place as usize), var, unwanted))
            }
            Some(Definition::Solved(_)) => true,
            Some(Definition::Load { .. }) | None => false,
        }
    }

    fn looks_up_declared_values(&self, var: Var) -> bool {
        let is_declared = |&value: &i64| self.model.declared[var].has(value);
        matches!(self.solved(var), Some(Constraint::Element { mapping, .. }) if mapping.constants.iter().all(is_declared))
    }

    /// Whether the definition always gives a value, and one in the variable's range.
    pub(super) fn stays_in_range(&self, var: Var) -> bool {
        let (min, max) = self.range(var);
        self.result_range(var)
            .is_some_and(|(least, most)| least >= min.into() && most <= max.into())
    }

    /// Bounds on what the definition gives, unless it may give nothing.
    fn result_range(&self, var: Var) -> Option<(i128, i128)> {
        let wide = |var: &Var| (i128::from(self.range(*var).0), i128::from(self.range(*var).1));
        let hull = |a: (i128, i128), b: (i128, i128)| (a.0.min(b.0), a.1.max(b.1));
        if let Some((terms, constant)) = self.sum(var) {
            return Some(self.range_of_sum(&terms, constant));
        }
        let constraint = match self.definition(var)? {
            Definition::Solved(constraint) => constraint,
            Definition::Load { items, .. } => return Some((0, items.iter().map(|it| it.1).sum())),
        };
        match &**constraint {
            Constraint::Reified { .. } => Some((0, 1)),
            Constraint::Count { vars, .. } => Some((0, vars.len() as i128)),
            Constraint::Abs { signed, .. } => {
                let (min, max) = wide(signed);
                Some((min.max(-max).max(0), max.max(-min)))
            }
            Constraint::Extremum { axis, operands, .. } => {
                let pick = if *axis == Axis::Forward { i128::max } else { i128::min };
                operands.iter().map(wide).reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)))
            }
            Constraint::Operation { operator: Operator::Product, vars: [a, b, _] } => {
                let (a, b) = (wide(a), wide(b));
                [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1]
                    .map(|it| (it, it))
                    .into_iter()
                    .reduce(hull)
            }
            Constraint::Element { mapping, index, .. } => {
                let (first, last) = self.range(*index);
                let pairs = &mapping.pairs[mapping.position(first)?..=mapping.position(last)?];
                let constants = pairs.iter().map(|pair| (pair.1.into(), pair.1.into()));
                constants.reduce(hull).filter(|_| pairs.len() as u64 > self.span(*index))
            }
            Constraint::ElementOf { items, index, .. } => {
                let (first, last) = self.range(*index);
                items
                    .get(first.try_into().ok()?..=last.try_into().ok()?)?
                    .iter()
                    .map(wide)
                    .reduce(hull)
            }
            _ => None,
        }
    }

    /// The least and the greatest value of a sum that one of the model's constraints has.
    pub(crate) fn range_of_sum(&self, terms: &[(Var, i128)], constant: i128) -> (i128, i128) {
        terms.iter().fold((constant, constant), |(least, most), &(var, by)| {
            let (a, b) = (by * i128::from(self.range(var).0), by * i128::from(self.range(var).1));
            (least + a.min(b), most + a.max(b))
        })
    }
}
