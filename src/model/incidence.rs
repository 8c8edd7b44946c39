//! Which variables are in which constraints and definitions, in both directions.

use super::Model;
use crate::engine::{Lists, Meter, Stop, Var, fit};

/// Its size is linear in the model's, however deep the definitions go.
pub(crate) struct Incidence {
    /// The variables of each constraint, ascending. Hidden ones are among them, and come last.
    pub(crate) scopes: Lists<Var>,
    /// The constraints on each variable, ascending, apart from those that are [disequalities].
    ///
    /// [disequalities]: Self::is_disequality
    pub(crate) tests: Lists<u32>,
    /// For each variable, those from which it is computed. A hidden variable on which no constraint
    /// depends is left out here and in `readers`.
    pub(crate) inputs: Lists<Var>,
    /// For each variable, the hidden ones that are computed directly from it.
    pub(crate) readers: Lists<Var>,
    /// Whether each constraint only makes some of the user's variables differ.
    pub(crate) is_disequality: Vec<bool>,
}

impl Incidence {
    pub(crate) fn new(model: &Model, meter: &mut Meter) -> Result<Self, Stop> {
        let (variables, visible) = (model.declared.domains.len(), model.declared.visible);
        let (mut scopes, mut is_disequality) = (Lists::new(), Vec::new());
        for constraint in model.constraints.iter() {
            let scope = constraint.scope();
            meter.charge(4 + 2 * scope.len())?;
            let is_plain = scope.last().is_none_or(|&var| (var as usize) < visible);
            is_disequality.push(is_plain && constraint.distinct_members().is_some());
            scopes.push(scope);
        }
        let mut is_needed = vec![false; variables];
        scopes.items().iter().for_each(|&var| is_needed[var as usize] = true);
        let mut edges = Vec::new();
        for var in model.definitions.variables().rev() {
            if is_needed[var as usize] {
                let inputs = model.definitions.inputs(var);
                meter.charge(4 + 2 * inputs.len())?;
                inputs.iter().for_each(|&input| is_needed[input as usize] = true);
                edges.extend(inputs.iter().map(|&input| (var, input)));
            }
        }
        let inputs = Lists::metered(variables, edges.iter().copied(), meter)?;
        let readers =
            Lists::metered(variables, edges.iter().rev().map(|&(var, input)| (input, var)), meter)?;
        let tested =
            (0..fit(scopes.len())).filter(|&number: &u32| !is_disequality[number as usize]);
        let uses = tested.flat_map(|number| scopes[number].iter().map(move |&var| (var, number)));
        Ok(Self {
            tests: Lists::metered(variables, uses, meter)?,
            scopes,
            inputs,
            readers,
            is_disequality,
        })
    }
}
