//! Choosing the next move.

use super::permutations::Permutations;
use super::space::Space;
use super::state::State;
use crate::engine::{Rng, Var};

/// In a domain no larger than this, a random value is as good as an aimed one.
const FEW_VALUES: u64 = 4;

pub(super) struct Mover<'a> {
    space: &'a Space<'a>,
    permutations: &'a Permutations,
    rng: Rng,
}

impl<'a> Mover<'a> {
    pub(super) fn new(space: &'a Space<'a>, permutations: &'a Permutations, rng: Rng) -> Self {
        Self { space, permutations, rng }
    }

    /// Makes the changes of one move, starting at a variable in conflict, of which there must be
    /// one. False if the move came to a dead end.
    #[inline]
    pub(super) fn propose(&mut self, state: &mut State<'_>) -> bool {
        let (var, rule) = state.culprit(&mut self.rng);
        let (before, value) = (state.value(var), self.choose_value(state, var, rule));
        if let Some(permutation) = self.permutations.rule_of(var) {
            return self.rotate(state, permutation, var, value).is_some();
        }
        state.change(var, value);
        if state.is_tested(var) && self.one_in(3) {
            self.compensate(state, var, before);
        }
        true
    }

    fn one_in(&mut self, chances: usize) -> bool {
        self.rng.below(chances) == 0
    }

    /// Another value for the variable: one aimed at the violated rule, one nearby, or any.
    #[inline]
    fn choose_value(&mut self, state: &mut State<'_>, var: Var, rule: Option<u32>) -> i64 {
        let current = state.value(var);
        let aimed = if !state.is_tested(var) || self.space.size(var) <= FEW_VALUES {
            None
        } else {
            match (self.rng.below(3), rule) {
                (0, _) => None,
                (1, Some(rule)) => self.mending_value(state, rule, var),
                _ => self.space.near(var, current, &mut self.rng),
            }
        };
        aimed.unwrap_or_else(|| self.space.other(var, current, &mut self.rng))
    }

    /// The value at which the rule would hold if its violation went on falling as it does over one
    /// step. That is exact for a linear rule, however wide the domain.
    fn mending_value(&mut self, state: &mut State<'_>, rule: u32, var: Var) -> Option<i64> {
        let (current, violation) = (state.value(var), state.violation(rule));
        if violation == 0 {
            return None;
        }
        let directions = if self.one_in(2) { [1, -1] } else { [-1, 1] };
        directions.into_iter().find_map(|direction| {
            let next = self.space.shifted(var, current, direction)?;
            let fall = violation.saturating_sub(state.violation_if(rule, var, next));
            let steps = (fall > 0).then(|| violation.div_ceil(fall))?;
            self.space.shifted(var, current, direction * i128::from(steps))
        })
    }

    /// Changes a second variable, to make up for what `var` did to a rule by leaving `vacated`.
    /// Single changes alone would have to break every equation and count that they touch.
    fn compensate(&mut self, state: &mut State<'_>, var: Var, vacated: i64) {
        let (partner, rule) = state.partner(var, &mut self.rng);
        if partner == var || self.permutations.rule_of(partner).is_some() {
            return;
        }
        let swapped = self.space.contains(partner, vacated).then_some(vacated);
        let value = if self.one_in(2) { swapped } else { self.mending_value(state, rule, partner) };
        if let Some(value) = value {
            state.change(partner, value);
        }
    }

    /// Gives `first` a value, and moves whoever held it in the permutation to the place that
    /// `first` left. One that cannot go there takes any other value, and displaces the next.
    #[inline]
    fn rotate(&mut self, state: &mut State<'_>, rule: u32, first: Var, value: i64) -> Option<()> {
        let (mut seat, mut value) = (state.tallies().seat(first, rule)?, value);
        let vacated = state.tallies().member(seat).shifted(state.value(first));
        loop {
            let holders = state.tallies().holders(seat, value);
            state.change(state.tallies().member(seat).var, value);
            match holders.count {
                0 => return Some(()),
                1 => seat = holders.seats,
                _ => return None,
            }
            let displaced = state.tallies().member(seat);
            let var = displaced.var;
            if self.space.is_fixed(var) || state.changed().any(|changed| changed == var) {
                return None;
            }
            match displaced.value_for(vacated).filter(|&value| self.space.contains(var, value)) {
                Some(closing) => {
                    state.change(var, closing);
                    return Some(());
                }
                None => value = self.space.other(var, state.value(var), &mut self.rng),
            }
        }
    }
}
