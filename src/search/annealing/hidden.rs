//! Keeps the hidden variables up to date as the user's change, and leads from a constraint on them to
//! a variable that can move.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::space::Space;
use crate::engine::{Meter, Rng, Stop, Var, fit};
use crate::model::Incidence;
use crate::order::Checked;

pub(super) struct Hidden<'a> {
    checked: Checked<'a>,
    /// For each variable, the number of ways down from it to one that can move, saturating.
    ways: Vec<f64>,
    stale: BinaryHeap<Reverse<Var>>,
}

impl<'a> Hidden<'a> {
    /// Appends the hidden values to those of the user's variables.
    pub(super) fn new(
        checked: Checked<'a>,
        space: &Space<'_>,
        values: &mut Vec<i64>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut ways: Vec<f64> =
            (0..fit(space.variables())).map(|var| u8::from(!space.is_fixed(var)).into()).collect();
        values.resize(checked.model.declared.domains.len(), 0);
        for var in checked.model.definitions.variables() {
            let inputs = &checked.incidence.inputs[var];
            meter.charge(4 + inputs.len())?;
            ways.push(inputs.iter().map(|&input| ways[input as usize]).sum::<f64>().min(1e200));
            if checked.is_tested(var) {
                values[var as usize] = checked.model.definitions.compute(var, values);
            }
        }
        Ok(Self { checked, ways, stale: BinaryHeap::new() })
    }

    /// Whether the variable, or one beneath it, can move.
    pub(super) fn is_movable(&self, var: Var) -> bool {
        self.ways[var as usize] > 0.0
    }

    /// Notes that a variable has changed.
    #[inline]
    pub(super) fn touch(&mut self, var: Var) {
        self.stale.extend(self.checked.incidence.readers[var].iter().copied().map(Reverse));
    }

    /// The next hidden variable whose inputs have changed, its new value, and the work of that.
    #[inline]
    pub(super) fn next_stale(&mut self, values: &[i64]) -> Option<(Var, i64, usize)> {
        let Reverse(var) = self.stale.pop()?;
        while self.stale.peek() == Some(&Reverse(var)) {
            self.stale.pop();
        }
        let Checked { model, incidence } = self.checked;
        Some((var, model.definitions.compute(var, values), 8 + incidence.inputs[var].len()))
    }

    /// A random variable of the user's, among or beneath these movable ones, and the work of finding it.
    #[inline]
    pub(super) fn pick_beneath<'v>(&self, mut vars: &'v [Var], rng: &mut Rng) -> (Var, usize)
    where
        'a: 'v,
    {
        let is_hidden = |var: Var| var as usize >= self.checked.model.declared.visible;
        if !vars.last().is_some_and(|&last| is_hidden(last)) {
            return (rng.pick(vars), 0);
        }
        let mut work = 0;
        loop {
            work += 2 * vars.len();
            let var = vars[rng.weighted(vars.iter().map(|&var| self.ways[var as usize]))];
            match is_hidden(var) {
                // Rounding can make the draw fall on one without weight.
                _ if !self.is_movable(var) => {}
                true => vars = &self.checked.incidence.inputs[var],
                false => return (var, work),
            }
        }
    }

    /// A random constraint above a [tested](Checked::is_tested) variable.
    pub(super) fn pick_above(&self, mut var: Var, rng: &mut Rng) -> u32 {
        let Incidence { tests, readers, .. } = self.checked.incidence;
        loop {
            let choice = rng.below(tests[var].len() + readers[var].len());
            match choice.checked_sub(tests[var].len()) {
                None => return tests[var][choice],
                Some(reader) => var = readers[var][reader],
            }
        }
    }
}
