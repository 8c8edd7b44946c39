//! The moves along and between lines.
//!
//! Two lines are parallel if their variables were declared at a constant distance, like the rows of a
//! matrix. A move takes the distance from one pair of variables, and assumes it for the others.

use super::Mover;
use crate::engine::Var;
use crate::search::local::focus::Target;
use crate::search::local::state::State;

/// A move changes no more members of a line.
const LONGEST_STRETCH: usize = 128;
/// How many members of a line are drawn in search of a partner with the right value.
const DRAWS_FOR_PARTNER: usize = 6;

impl<'a> Mover<'a> {
    /// One of the lines of a decision, and its position there. That of all decisions is seldom taken.
    #[inline]
    pub(super) fn line(&mut self, var: Var) -> (&'a [Var], usize) {
        let lines = &self.ground.structure.lines;
        let places = &lines.places[var];
        match places.get(self.rng.below(4 * places.len() + 1) / 4) {
            Some(&(line, at)) => (&lines.members[line], at as usize),
            None => self.all_decisions(var),
        }
    }

    fn all_decisions(&self, var: Var) -> (&'a [Var], usize) {
        let all = &self.ground.structure.lines.members[0];
        (all, all.partition_point(|&other| other < var))
    }

    /// At least `least` members of a line, among them the one at this position.
    #[inline]
    fn stretch(&mut self, (line, at): (&'a [Var], usize), least: usize) -> Option<&'a [Var]> {
        let most = line.len().min(LONGEST_STRETCH).checked_sub(least)? + 1;
        let length = least - 1 + self.rng.length(most);
        let start = at.saturating_sub(self.rng.below(length)).min(line.len() - length);
        Some(&line[start..start + length])
    }

    /// A member of one of its lines that has another value: the one that the target asks for, if it can.
    #[inline]
    pub(super) fn partner(&mut self, target: Target, state: &mut State<'_>) -> Option<Var> {
        let ((line, at), now) = (self.line(target.node), state.value(target.node));
        let (is_near, mut found) = (self.rng.one_in(4), None);
        for _ in 0..DRAWS_FOR_PARTNER {
            let step =
                if is_near { self.rng.length(line.len()) } else { self.rng.below(line.len()) };
            let other =
                line[(at + if self.rng.one_in(2) { step } else { line.len() - step }) % line.len()];
            state.meter.add(1);
            if state.value(other) != now {
                found = Some(other);
                if target.value.is_none_or(|value| value == state.value(other)) {
                    break;
                }
            }
        }
        found
    }

    pub(super) fn swap(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (var, partner) = (target.node, self.partner(target, state)?);
        let tuple_of = &self.ground.structure.lines.tuple_of;
        match tuple_of[var as usize].zip(tuple_of[partner as usize]) {
            Some((a, b)) => {
                self.copy_tuple(a, b, state).and_then(|()| self.copy_tuple(b, a, state))
            }
            None => self.draft.swap(var, partner, state),
        }
    }

    pub(super) fn transfer(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (var, space) = (target.node, &self.ground.space);
        let line = if self.rng.one_in(2) { self.line(var) } else { self.all_decisions(var) };
        let stretch = self.stretch(line, 2)?;
        let (partner, now) =
            (Some(self.rng.pick(stretch)).filter(|&it| it != var)?, state.value(var));
        let left = if self.rng.one_in(2) {
            space.min(var)
        } else {
            space.near(var, now, &mut self.rng)?
        };
        let given = i128::from(now) - i128::from(left);
        self.draft.set(var, left, state)?;
        self.draft.set(partner, space.shifted(partner, state.value(partner), given)?, state)
    }

    /// Swaps a variable with the one at the same distance as `partner` is from `origin`, if it can.
    #[inline]
    pub(super) fn swap_across(
        &mut self,
        var: Var,
        (origin, partner): (Var, Var),
        state: &State<'_>,
    ) -> Option<()> {
        let other = var.wrapping_add(partner.wrapping_sub(origin));
        self.ground.structure.flow.visible().contains(&other).then_some(())?;
        self.draft.swap(var, other, state)
    }

    pub(super) fn exchange(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (pair, line) = ((target.node, self.partner(target, state)?), self.line(target.node));
        let stretch = self.stretch(line, 2)?;
        state.meter.add(stretch.len() / 2);
        // The two stretches must not overlap.
        (!stretch.contains(&pair.1)
            && !stretch.contains(&pair.0.wrapping_mul(2).wrapping_sub(pair.1)))
        .then_some(())?;
        stretch.iter().for_each(|&var| _ = self.swap_across(var, pair, state));
        Some(())
    }

    pub(super) fn rectangle(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (var, across) = (target.node, self.partner(target, state)?);
        let along = self
            .partner(Target { value: Some(state.value(across)), ..target }, state)
            .filter(|&it| it != across)?;
        self.draft.swap(var, across, state)?;
        self.swap_across(along, (var, across), state)
    }

    pub(super) fn fill(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let line = self.line(target.node);
        let stretch = self.stretch(line, 2)?;
        let value = match self.rng.one_in(2) {
            true => self.value_for(target, state),
            false => state.value(self.rng.pick(stretch)),
        };
        state.meter.add(stretch.len() / 2);
        stretch.iter().for_each(|&var| _ = self.draft.set(var, value, state));
        Some(())
    }

    /// A stretch of at least three members that begins or ends with the variable, and whether it begins.
    #[inline]
    fn stretch_from(&mut self, var: Var) -> Option<(&'a [Var], bool)> {
        let (line, at) = self.line(var);
        let step = 1 + self.rng.length(line.len().min(LONGEST_STRETCH));
        match self.rng.one_in(2) {
            true => Some((line.get(at..=at + step)?, true)),
            false => Some((&line[at.checked_sub(step)?..=at], false)),
        }
    }

    pub(super) fn rotate(&mut self, var: Var, state: &mut State<'_>) -> Option<()> {
        let (stretch, begins) = self.stretch_from(var)?;
        let moved = if self.rng.one_in(2) { 1 } else { self.rng.length(stretch.len() - 1) };
        let (front, back) = stretch.split_at(if begins { moved } else { stretch.len() - moved });
        state.meter.add(stretch.len() / 2);
        stretch
            .iter()
            .zip(back.iter().chain(front))
            .try_for_each(|(&var, &from)| self.draft.set(var, state.value(from), state))
    }

    pub(super) fn reverse(&mut self, var: Var, state: &mut State<'_>) -> Option<()> {
        let (stretch, _) = self.stretch_from(var)?;
        state.meter.add(stretch.len() / 2);
        stretch
            .iter()
            .zip(stretch.iter().rev())
            .try_for_each(|(&var, &from)| self.draft.set(var, state.value(from), state))
    }

    pub(super) fn relabel(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (line, a, b) =
            (self.line(target.node), state.value(target.node), self.value_for(target, state));
        let members = if line.0.len() <= LONGEST_STRETCH { line.0 } else { self.stretch(line, 2)? };
        let is_mutual = self.rng.one_in(2);
        state.meter.add(members.len() / 2);
        members.iter().try_for_each(|&var| match state.value(var) {
            value if value == a && is_mutual => self.draft.set(var, b, state),
            value if value == a => self.displace(var, b, state),
            value if value == b && is_mutual => self.draft.set(var, a, state),
            _ => Some(()),
        })
    }

    pub(super) fn rerank(&mut self, var: Var, state: &mut State<'_>) -> Option<()> {
        let (permutation, _) = self.ground.structure.permutations.of(var)?;
        let from = state.value(var);
        let to = self
            .ground
            .space
            .near(var, from, &mut self.rng)
            .filter(|to| to.abs_diff(from) <= LONGEST_STRETCH as u64)?;
        let is_reversed = self.rng.one_in(3);
        state.meter.add(permutation.members.len() / 4);
        permutation.members.iter().try_for_each(|member| match state.value(member.var) {
            value if value < from.min(to) || value > from.max(to) => Some(()),
            value if is_reversed || member.var == var => {
                self.draft.set(member.var, to + (from - value), state)
            }
            value => self.draft.set(member.var, value.checked_add((from - to).signum())?, state),
        })
    }
}
