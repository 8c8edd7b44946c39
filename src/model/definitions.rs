//! Hidden variables: the numbers that a model computes from the user's variables.
//!
//! They are declared straight after the user's. Each is defined by a constraint that leaves it exactly
//! one value for any values of earlier variables, so a definition excludes no assignment of the user's.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::evaluate::at;
use super::{Constraint, Total};
use crate::engine::{Literal, Meter, Scope, Stop, Var, fit, odometer};

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    first: Var,
    /// The definition of each variable from `first` on.
    constraints: Vec<Constraint>,
}

impl Definitions {
    /// `var` must follow the variable that was defined last.
    pub(crate) fn add(&mut self, var: Var, definition: Constraint) {
        if self.is_empty() {
            self.first = var;
        }
        debug_assert_eq!(var, self.variables().end);
        self.constraints.push(definition);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.constraints.is_empty()
    }

    pub(crate) fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The hidden variables.
    pub(crate) fn variables(&self) -> std::ops::Range<Var> {
        self.first..self.first + fit::<Var, _>(self.constraints.len())
    }

    fn of(&self, var: Var) -> Option<&Constraint> {
        self.constraints.get(var.checked_sub(self.first)? as usize)
    }

    /// The variables from which a hidden one is computed directly, ascending. The user's have none.
    pub(crate) fn inputs(&self, var: Var) -> Scope {
        let mut inputs = self.of(var).map_or_else(Scope::new, Constraint::scope);
        inputs.retain(|&mut input| input != var);
        inputs
    }

    /// The value of a hidden variable, given those of its inputs.
    #[inline]
    pub(crate) fn compute(&self, var: Var, values: &[i64]) -> i64 {
        let value = self.constraints[(var - self.first) as usize].solve_for(var, values);
        fit(value.expect("a definition gives a value for every assignment"))
    }

    /// Appends the hidden values to those of the user's variables.
    pub(crate) fn evaluate(&self, values: &mut Vec<i64>) {
        values.resize(values.len().max(self.variables().end as usize), 0);
        self.variables().for_each(|var| values[var as usize] = self.compute(var, values));
    }

    /// Like [`evaluate`](Self::evaluate), under a meter's limits.
    pub(crate) fn evaluate_within(
        &self,
        values: &mut Vec<i64>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        values.resize(values.len().max(self.variables().end as usize), 0);
        for var in self.variables() {
            meter.count_callback()?;
            values[var as usize] = self.compute(var, values);
        }
        Ok(())
    }

    /// These variables and all from which they are computed.
    fn beneath(&self, vars: &[Var]) -> BTreeSet<Var> {
        let (mut found, mut pending) = (BTreeSet::new(), vars.to_vec());
        while let Some(var) = pending.pop() {
            odometer::tick(1);
            if found.insert(var) {
                pending.extend(self.inputs(var));
            }
        }
        found
    }

    /// The user's variables on which these depend, ascending.
    pub(crate) fn sources(&self, vars: &[Var]) -> impl Iterator<Item = Var> {
        self.beneath(vars).into_iter().filter(|&var| self.of(var).is_none())
    }

    /// Reads a slice that has the values of `vars`, given a way to get those of the user's variables.
    pub(crate) fn with_values<T>(
        &self,
        vars: &[Var],
        value: impl Fn(Var) -> i64,
        read: impl Fn(&[i64]) -> T,
    ) -> T {
        thread_local! {
            /// It is kept so that a call costs as much as its variables, and not as the whole model.
            static VALUES: Cell<Vec<i64>> = const { Cell::new(Vec::new()) };
        }
        let (mut values, needed) = (VALUES.take(), self.beneath(vars));
        values.resize(values.len().max(needed.last().map_or(0, |&var| var as usize + 1)), 0);
        for var in needed {
            values[var as usize] =
                if self.of(var).is_some() { self.compute(var, &values) } else { value(var) };
        }
        let result = read(&values);
        VALUES.set(values);
        result
    }
}

impl Constraint {
    /// The value that it gives its result `var`, from the values of its other variables. `None` if
    /// there is none, or if this kind of constraint has no result.
    pub(crate) fn solve_for(&self, var: Var, values: &[i64]) -> Option<i128> {
        let value = |var: &Var| {
            odometer::tick(1);
            values[*var as usize]
        };
        let wide = |var: &Var| i128::from(value(var));
        match self {
            &Self::Literal(Literal::Is(_, constant)) => Some(constant.into()),
            Self::Equal([a, b]) => {
                let (own, other) = if a.var == var { (a, b) } else { (b, a) };
                Some(other.shifted(value(&other.var)) - i128::from(own.offset))
            }
            Self::Linear { terms, constant, .. } => {
                let others = terms.iter().filter(|term| term.0 != var);
                let rest = constant - others.map(|(other, by)| by * wide(other)).sum::<i128>();
                // The result has a coefficient of 1 or -1.
                Some(rest * terms.iter().rfind(|term| term.0 == var)?.1)
            }
            Self::Operation { operator, vars: [a, b, _] } => operator.apply(value(a), value(b)),
            Self::Abs { signed, .. } => Some(wide(signed).abs()),
            Self::Extremum { axis, operands, .. } => {
                operands.iter().map(value).max_by_key(|&value| axis.place(value)).map(i128::from)
            }
            Self::Count { vars, value: counted, total: Total::Variable(_) } => {
                Some(vars.iter().filter(|var| value(var) == *counted).count() as i128)
            }
            Self::Element { mapping, index, .. } => mapping.get(value(index)).map(i128::from),
            Self::ElementOf { items, index, .. } => at(items, value(index)).map(wide),
            Self::Computes { inputs, formula, .. } => Some(formula.value(inputs, values).into()),
            Self::Reified { flag, inner } => {
                Some((inner.holds(values) == flag.is_true_of(1, 0)).into())
            }
            _ => None,
        }
    }
}
