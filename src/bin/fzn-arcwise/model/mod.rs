//! A FlatZinc model as a [`Csp`]: a [`Draft`] while it is read, and then a [`Model`].

mod bounds;
mod constraint;
mod layout;
mod set;
mod variables;

use arcwise::order::{Branch, Select};
use arcwise::{Csp, Domain, Solution, var};

pub(crate) use bounds::Interval;
pub(crate) use constraint::{
    Comparison, Constraint, Control, Fact, Linear, Relation, Rules, expression,
};
pub(crate) use layout::{Group, Groups, Layout, Offsets};
pub(crate) use set::Set;
pub(crate) use variables::{MODERATE, Term, Variables};

use bounds::{Assumptions, Definition};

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

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) variables: Variables,
    pub(crate) groups: Groups,
    pub(crate) constraints: Vec<Constraint>,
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
    assumptions: Assumptions,
}

impl Draft {
    /// Tells how the bounds of the operands give those of the result, in case it lacks any.
    pub(crate) fn define(
        &mut self,
        result: Term,
        operands: &[Term],
        bounds: fn(&[Interval]) -> Interval,
    ) {
        if self.variables.open(result) != [false; 2] {
            self.definitions.push(Definition { result, operands: operands.to_vec(), bounds });
        }
    }

    pub(crate) fn add_stage(&mut self, terms: &[Term], select: Select, branch: Branch) {
        // Only these two compare the values of different variables.
        let compares = matches!(select, Select::LeastMin | Select::GreatestMax);
        let open = terms.iter().copied().filter(|&term| self.variables.fold(term).var.is_some());
        let group = self.groups.add(open, if compares { Offsets::Common } else { Offsets::Any });
        self.plan.stages.push((group, select, branch));
    }

    /// Returns nothing if the model is already seen to have no solution.
    pub(crate) fn finish(self) -> Option<Model> {
        let Self { mut variables, groups, constraints, outputs, plan, .. } = self;
        let objective = plan.objective.map(|objective| objective.term);
        let assumptions = bounds::close_domains(
            &mut variables,
            &constraints,
            &self.definitions,
            objective,
            self.largest_number,
        );
        let layout = (!variables.is_unsolvable).then(|| Layout::new(&variables, groups))?;
        Some(Model { layout, constraints, outputs: outputs.leak(), plan, assumptions })
    }
}

impl Model {
    /// Whether this optimum is one only because bounds were assumed: the objective has none of its
    /// own, it is far out, and some variable is at an assumed bound.
    pub(crate) fn is_unbounded(&self, best: &Solution<Self>, value: i64) -> bool {
        let Assumptions { limits, reach, open_objective } = &self.assumptions;
        let is_maximized = self.plan.objective.is_some_and(|objective| objective.is_maximized);
        open_objective[usize::from(is_maximized)]
            && if is_maximized { value > reach / 2 } else { value < -reach / 2 }
            && limits.iter().any(|&(term, limit)| self.layout.value(term, best) == limit)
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
