//! A model as decisions, the variables that are computed from them, and the constraints left to check.

use std::borrow::Cow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use crate::engine::{Domains, Meter, Scope, Stop, Var, fit};
use crate::model::{Constraint, Model};

/// A variable is taken for a function of one other through at most so many definitions.
const LONGEST_CHAIN: usize = 4;

/// How a variable is computed.
#[derive(Clone)]
pub(crate) enum Definition<'a> {
    /// The constraint is solved for the variable.
    Solved(Cow<'a, Constraint>),
    /// The total size of the items whose variables take the value `bin`.
    Load { items: Arc<[(Var, i128)]>, bin: i64 },
}

#[derive(Clone)]
pub(super) enum Role<'a> {
    /// A search chooses its value, unless it has only one.
    Decision,
    /// A route gives it its value.
    Placed,
    Defined {
        definition: Definition<'a>,
        /// The places of the constraints from which the definition was made.
        origins: SmallVec<[u32; 2]>,
        /// Whether the result always lies in the variable's range. If not, it is held to that range.
        is_exact: bool,
        /// The only input that is not constant, if there is just one and no code of the user's reads it.
        sole_input: Option<Var>,
    },
}

/// Its variables are those of the model, followed by some of its own.
pub(crate) struct Dataflow<'a> {
    pub(crate) model: &'a Model,
    /// The least and the greatest value that each variable ever has.
    pub(super) ranges: Vec<(i64, i64)>,
    pub(super) roles: Vec<Role<'a>>,
    /// The defined variables that are not constant, each after its inputs.
    pub(crate) order: Vec<Var>,
    /// The places of the constraints that hold without a check.
    pub(super) absorbed: FixedBitSet,
    pub(super) added: Vec<Constraint>,
}

/// A variable that is a function of one other.
pub(crate) struct Chain {
    pub(crate) source: Var,
    /// The defined variables on the way, from the last to the first.
    pub(crate) steps: SmallVec<[Var; LONGEST_CHAIN]>,
}

impl Definition<'_> {
    /// The variables from which `var` is computed, with any repeats.
    pub(crate) fn inputs(&self, var: Var) -> Scope {
        let mut inputs = match self {
            Self::Solved(constraint) => constraint.variables(),
            Self::Load { items, .. } => items.iter().map(|item| item.0).collect(),
        };
        inputs.retain(|&mut input| input != var);
        inputs
    }
}

impl<'a> Dataflow<'a> {
    /// Only the hidden variables are defined at first.
    pub(super) fn new(model: &'a Model, root: &Domains, meter: &mut Meter) -> Result<Self, Stop> {
        let (declared, visible) = (&model.declared, fit::<Var, _>(model.declared.visible));
        let count = declared.domains.len();
        meter.reserve(count * (size_of::<Role<'_>>() + 32))?;
        let mut flow = Self {
            model,
            ranges: Vec::with_capacity(count),
            roles: Vec::with_capacity(count),
            order: Vec::new(),
            absorbed: FixedBitSet::with_capacity(model.constraints.len()),
            added: Vec::new(),
        };
        for var in 0..visible {
            meter.charge(2)?;
            flow.add_variable(root.bounds(var));
        }
        for (var, constraint) in (visible..).zip(model.definitions.constraints()) {
            flow.add_variable((declared[var].min(), declared[var].max()));
            flow.define(var, Definition::Solved(Cow::Borrowed(constraint)), &[], meter)?;
        }
        Ok(flow)
    }

    pub(super) fn add_variable(&mut self, range: (i64, i64)) -> Var {
        self.ranges.push(range);
        self.roles.push(Role::Decision);
        fit(self.roles.len() - 1)
    }

    pub(super) fn define(
        &mut self,
        var: Var,
        definition: Definition<'a>,
        origins: &[u32],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let inputs = definition.inputs(var);
        meter.charge(8 + inputs.len())?;
        let mut open = inputs.iter().copied().filter(|&input| self.constant(input).is_none());
        let is_pure = !matches!(&definition, Definition::Solved(it) if it.calls_user());
        let sole_input = open.next().filter(|&first| is_pure && open.all(|other| other == first));
        let (origins, is_exact) = (origins.into(), origins.is_empty());
        self.roles[var as usize] = Role::Defined { definition, origins, is_exact, sole_input };
        Ok(())
    }

    /// Whether a variable is defined, without the user's code, by constants alone.
    pub(super) fn has_constant_inputs(&self, var: Var) -> bool {
        matches!(self.definition(var), Some(Definition::Solved(constraint)) if !constraint.calls_user()
            && constraint.variables().iter().all(|&input| input == var || self.constant(input).is_some()))
    }

    /// The number of variables.
    pub(crate) fn len(&self) -> usize {
        self.ranges.len()
    }

    pub(crate) fn visible(&self) -> std::ops::Range<Var> {
        0..fit(self.model.declared.visible)
    }

    #[inline]
    pub(crate) fn range(&self, var: Var) -> (i64, i64) {
        self.ranges[var as usize]
    }

    /// The distance between the ends of the range.
    pub(crate) fn span(&self, var: Var) -> u64 {
        self.range(var).1.abs_diff(self.range(var).0)
    }

    pub(crate) fn constant(&self, var: Var) -> Option<i64> {
        let (min, max) = self.range(var);
        (min == max).then_some(min)
    }

    /// Whether a search chooses among several values for it.
    pub(crate) fn is_decision(&self, var: Var) -> bool {
        matches!(self.roles[var as usize], Role::Decision) && self.constant(var).is_none()
    }

    pub(crate) fn definition(&self, var: Var) -> Option<&Definition<'a>> {
        match &self.roles[var as usize] {
            Role::Defined { definition, .. } => Some(definition),
            Role::Decision | Role::Placed => None,
        }
    }

    /// The constraint that is solved for the variable, if there is one.
    pub(crate) fn solved(&self, var: Var) -> Option<&Constraint> {
        match self.definition(var)? {
            Definition::Solved(constraint) => Some(constraint),
            Definition::Load { .. } => None,
        }
    }

    /// Whether it is defined as the total size of these items in this bin.
    pub(crate) fn is_load(&self, var: Var, items: &[(Var, i128)], bin: i64) -> bool {
        let is_same = |own: &[(Var, i128)]| std::ptr::eq(own, items) || own == items;
        self.constant(var).is_none()
            && matches!(self.definition(var), Some(Definition::Load { items, bin: own }) if *own == bin && is_same(items))
    }

    /// Whether it has a definition whose result always lies in its range.
    pub(crate) fn is_exact(&self, var: Var) -> bool {
        matches!(self.roles[var as usize], Role::Defined { is_exact: true, .. })
    }

    /// The variable as a weighted sum and a constant, if an equation defines it.
    pub(crate) fn sum(&self, var: Var) -> Option<(Vec<(Var, i128)>, i128)> {
        let mut sum = self.solved(var)?.weighted_sum()?;
        // The coefficient of the result is 1 or -1.
        let own = sum.terms.swap_remove(sum.terms.iter().position(|term| term.0 == var)?).1;
        sum.terms.iter_mut().for_each(|term| term.1 *= -own);
        Some((sum.terms, sum.most * own))
    }

    /// Follows the definitions that have one input, for as long as `accepts` takes that input.
    pub(crate) fn chain(&self, var: Var, accepts: &dyn Fn(Var) -> bool) -> Chain {
        let mut chain = Chain { source: var, steps: SmallVec::new() };
        while let Role::Defined { sole_input: Some(input), .. } = self.roles[chain.source as usize]
            && chain.steps.len() < LONGEST_CHAIN
            && accepts(input)
        {
            chain.steps.push(std::mem::replace(&mut chain.source, input));
        }
        chain
    }

    /// The value at the end of a chain whose source has this one. `scratch` must hold the constants.
    pub(crate) fn along(&self, chain: &Chain, value: i64, scratch: &mut [i64]) -> i64 {
        scratch[chain.source as usize] = value;
        chain.steps.iter().rev().fold(value, |_, &var| {
            scratch[var as usize] = self.compute(var, scratch);
            scratch[var as usize]
        })
    }

    /// The least value of each variable, which is that of each constant.
    pub(crate) fn least_values(&self) -> Vec<i64> {
        self.ranges.iter().map(|range| range.0).collect()
    }

    /// The value of a defined variable. Where its definition gives none, it is the least.
    #[inline]
    pub(crate) fn compute(&self, var: Var, values: &[i64]) -> i64 {
        let (min, max) = self.range(var);
        let result = self.definition(var).and_then(|definition| match definition {
            Definition::Solved(constraint) => constraint.solve_for(var, values),
            Definition::Load { items, bin } => {
                let inside = items.iter().filter(|item| values[item.0 as usize] == *bin);
                Some(inside.map(|item| item.1).sum())
            }
        });
        result.map_or(min, |result| fit(result.clamp(min.into(), max.into())))
    }

    /// Gives the defined variables their values.
    pub(crate) fn evaluate(&self, values: &mut [i64]) {
        self.order.iter().for_each(|&var| values[var as usize] = self.compute(var, values));
    }

    /// The constraints that an assignment must still be checked against, with their ascending places.
    pub(crate) fn checks(&self) -> impl Iterator<Item = (usize, Cow<'_, Constraint>)> {
        let places = self.absorbed.zeroes();
        let kept = places.map(|place| (place, self.model.constraints.get(place)));
        kept.chain((self.absorbed.len()..).zip(self.added.iter().map(Cow::Borrowed)))
    }

    /// The constraints that are no clauses, each with its place.
    pub(crate) fn constraints_but_clauses(
        &self,
    ) -> impl Iterator<Item = (u32, &'a Constraint)> + use<'a> {
        let constraints = &self.model.constraints;
        (0..constraints.len())
            .filter_map(|place| Some((fit(place), constraints.unless_clause(place)?)))
    }
}
