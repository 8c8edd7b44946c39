//! The best assignment that a search has seen.

use super::Ground;
use super::index_set::IndexSet;
use super::state::State;
use crate::engine::{Var, fit};

pub(super) struct Record {
    /// The user's variables. Those that are computed may be out of date.
    values: Vec<i64>,
    violation: i128,
    cost: i64,
    /// Where the current assignment may differ. Copying it whole would make a descent quadratic.
    stale: IndexSet,
}

impl Record {
    pub(super) fn new(state: &State<'_>, visible: usize) -> Self {
        let (values, stale) = (state.values()[..visible].to_vec(), IndexSet::new(visible));
        Self { values, violation: state.violation(), cost: state.cost(), stale }
    }

    /// The cost, if the assignment is a solution.
    pub(super) fn cost(&self) -> Option<i64> {
        (self.violation == 0).then_some(self.cost)
    }

    pub(super) fn violation(&self) -> i128 {
        self.violation
    }

    /// The values of the variables that are not computed, among others.
    pub(super) fn sources(&self) -> &[i64] {
        &self.values
    }

    /// The value of each of the user's variables.
    pub(super) fn values(&self, ground: &Ground<'_>) -> Vec<i64> {
        let flow = &ground.structure.flow;
        let mut values = flow.least_values();
        values[..self.values.len()].copy_from_slice(&self.values);
        // No decision depends on a hidden variable that only a route gives its value.
        if flow.visible().any(|var| flow.definition(var).is_some()) {
            super::tour::fill_in_lookups(ground, &mut values);
            flow.evaluate(&mut values);
        }
        values.truncate(self.values.len());
        values
    }

    /// Takes note of a move that is about to be accepted.
    #[inline]
    pub(super) fn note_changes(&mut self, state: &State<'_>) {
        let visible: Var = fit(self.values.len());
        state
            .changes()
            .iter()
            .filter(|it| it.node < visible)
            .for_each(|it| self.stale.set(it.node, true));
    }

    /// An assignment that is as good replaces the old one, so that the next cooling starts elsewhere. It
    /// tells whether the state is the record now.
    #[inline]
    pub(super) fn keep_if_best(&mut self, state: &State<'_>) -> bool {
        let is_best = (state.violation(), state.cost()) <= (self.violation, self.cost);
        if is_best {
            (self.violation, self.cost) = (state.violation(), state.cost());
            while let Some(var) = self.stale.pop() {
                self.values[var as usize] = state.value(var);
            }
        }
        is_best
    }
}
