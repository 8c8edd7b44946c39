//! A FlatZinc model as a [`Csp`]: a [`Draft`] while it is read, and then a [`Model`].

mod bounds;
mod budget;
mod constraint;
mod horizon;
mod layout;
mod proof;
mod set;
mod variables;

use arcwise::order::{Branch, Select};
use arcwise::{Csp, Domain, var};

pub(crate) use bounds::{INFINITE, Interval};
pub(crate) use budget::Budget;
pub(crate) use constraint::{
    Comparison, Constraint, Control, Fact, Linear, Relation, Rules, expression,
};
pub(crate) use layout::{Group, Groups, Layout, Offsets};
pub(crate) use proof::{Claim, Verdict};
pub(crate) use set::Set;
pub(crate) use variables::{MODERATE, Term, Variables};

use crate::Result;
use bounds::Definition;
use proof::Assumptions;

/// The memory that a variable takes from its declaration to its place in the layout.
pub(crate) const VARIABLE_BYTES: u64 = 160;

/// A variable or an array that a solution shows.
pub(crate) struct Output {
    pub(crate) name: String,
    pub(crate) is_boolean: bool,
    /// The index ranges, if it is an array.
    pub(crate) dimensions: Option<Vec<(i64, i64)>>,
    pub(crate) terms: Vec<Term>,
}

#[derive(Clone, Copy)]
pub(crate) struct Objective {
    pub(crate) term: Term,
    pub(crate) is_maximized: bool,
}

/// What the solve item asks for.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) objective: Option<Objective>,
    pub(crate) hints: Vec<(Term, i64)>,
    pub(crate) stages: Vec<(Group, Select, Branch)>,
    pub(crate) restarts: Option<bool>,
}

pub(crate) struct Draft {
    pub(crate) variables: Variables,
    groups: Groups,
    constraints: Vec<Constraint>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) plan: Plan,
    /// The greatest magnitude of an integer in the file.
    pub(crate) largest_number: u64,
    definitions: Vec<Definition>,
}

pub(crate) struct Model {
    pub(crate) layout: Layout,
    pub(crate) constraints: Vec<Constraint>,
    /// They live as long as the process, since another thread may print them as it ends.
    pub(crate) outputs: &'static [Output],
    pub(crate) plan: Plan,
    /// Present if some bound is assumed.
    assumptions: Option<Assumptions>,
}

/// What a draft turns out to be.
pub(crate) enum Finished {
    Model(Box<Model>),
    /// It is already seen to have no solution, perhaps only within the assumed bounds.
    Unsolvable(Verdict),
}

impl Draft {
    pub(crate) fn new(budget: Budget) -> Self {
        Self {
            variables: Variables::new(budget),
            groups: Groups::default(),
            constraints: Vec::new(),
            outputs: Vec::new(),
            plan: Plan::default(),
            largest_number: 0,
            definitions: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, relation: Relation, control: Control) {
        let parts = match &relation {
            Relation::AnyOf(facts) | Relation::AllOf(facts) => facts.len(),
            Relation::Linear(linear) => linear.terms.capacity(),
            Relation::Fact(_) | Relation::Member(..) | Relation::Other(_) => 0,
        };
        self.variables.budget.note(parts + 4, 32);
        self.constraints.push(Constraint { relation, control });
    }

    pub(crate) fn group(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        offsets: Offsets,
    ) -> Group {
        let mut count = 0;
        let group = self.groups.add(terms.into_iter().inspect(|_| count += 1), offsets);
        self.variables.budget.note(count + 2, 32);
        group
    }

    /// Tells how the bounds of the operands give those of the result, in case it lacks any. An
    /// inverse leads from the value of a function back to an argument.
    pub(crate) fn define(
        &mut self,
        result: Term,
        operands: &[Term],
        bounds: fn(&[Interval]) -> Interval,
        is_inverse: bool,
    ) {
        if self.variables.open(result) != [false; 2] && !self.variables.budget.is_exhausted() {
            self.variables.budget.note(operands.len() + 4, 32);
            let operands = operands.to_vec();
            self.definitions.push(Definition { result, operands, bounds, is_inverse });
        }
    }

    pub(crate) fn add_stage(&mut self, terms: &[Term], select: Select, branch: Branch) {
        // Only these two compare the values of different variables.
        let compares = matches!(select, Select::LeastMin | Select::GreatestMax);
        let is_open = |term: &Term| self.variables.fold(*term).var.is_some();
        let open: Vec<_> = terms.iter().copied().filter(is_open).collect();
        let group = self.group(open, if compares { Offsets::Common } else { Offsets::Any });
        self.plan.stages.push((group, select, branch));
    }

    pub(crate) fn finish(self) -> Result<Finished> {
        let Self { mut variables, groups, constraints, outputs, plan, largest_number, definitions } =
            self;
        bounds::infer(&mut variables, &constraints, &definitions);
        if variables.is_unsolvable {
            return Ok(Finished::Unsolvable(Verdict::Holds));
        }
        let mut known = None;
        if variables.open_roots().next().is_some() {
            variables.budget.spend(variables.all.len(), VARIABLE_BYTES)?;
            known = Some(variables.clone());
            bounds::assume(&mut variables, &constraints, &definitions, largest_number);
        }
        variables.budget.check()?;
        if variables.is_unsolvable {
            return Ok(Finished::Unsolvable(Verdict::Unknown));
        }
        let layout = Layout::new(&variables, &groups, &mut variables.budget.clone())?;
        let assumptions = known.map(|known| Assumptions {
            known,
            searched: variables,
            definitions,
            groups,
            largest_number,
        });
        let model = Model { layout, constraints, outputs: outputs.leak(), plan, assumptions };
        Ok(Finished::Model(Box::new(model)))
    }
}

impl Csp for Model {
    type Variable = u32;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = u32> {
        (0..).take(self.layout.domains.len())
    }

    fn domain(&self, &var: &u32) -> Domain<i64> {
        let domain = self.layout.domain(var);
        domain.listed().map_or_else(|| (domain.min..=domain.max).into(), Domain::from)
    }

    fn constraints(&self, rules: &mut Rules) {
        for &(copy, term) in &self.layout.copies {
            rules.linear(expression(term).equals(var(copy)));
        }
        self.constraints.iter().for_each(|constraint| constraint.post(&self.layout, rules));
    }
}
