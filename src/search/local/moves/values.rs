//! The moves that give one variable or one tuple another value.

use super::Mover;
use crate::engine::{Var, fit};
use crate::search::local::focus::Target;
use crate::search::local::graph::{Edge, Node, place};
use crate::search::local::state::State;
use crate::structure::Permutation;

/// In a domain no larger than this, a random value is as good as an aimed one.
const FEW_VALUES: u64 = 4;
/// How many values a tuple draws in search of one that is free.
const DRAWS_FOR_FREE_TUPLE: usize = 3;
/// A chain of displacements in a permutation is no longer.
const MOST_DISPLACED: usize = 16;

impl Mover<'_> {
    pub(super) fn change(
        &mut self,
        target: Target,
        fault: Option<Node>,
        state: &mut State<'_>,
    ) -> Option<()> {
        let (var, ground) = (target.node, self.ground);
        let permutation = ground.structure.permutations.number_of(var);
        // A permutation that is broken is not mended by a move that keeps its values.
        let is_broken = permutation
            .zip(fault)
            .is_some_and(|(number, fault)| ground.graph.permutations[number].contains(&fault));
        let value = match fault.filter(|_| !is_broken && self.can_aim(target) && self.rng.one_in(2))
        {
            Some(fault) => self.aim(target, fault, state)?,
            None => self.value_for(target, state),
        };
        if is_broken {
            self.draft.set(var, value, state)
        } else {
            self.displace(var, value, state)
        }?;
        self.draft.commit(state)
    }

    /// The value that the target asks for, or any other.
    #[inline]
    pub(super) fn value_for(
        &mut self,
        Target { node: var, value, .. }: Target,
        state: &State<'_>,
    ) -> i64 {
        let (space, now) = (&self.ground.space, state.value(var));
        // A leap to any value would mend most faults of an amount, and leave a very costly solution.
        let is_cautious = self.price.is_none() && self.ground.is_amount(var);
        value
            .filter(|&value| value != now && space.contains(var, value))
            .or_else(|| is_cautious.then(|| space.near(var, now, &mut self.rng))?)
            .unwrap_or_else(|| space.other(var, now, &mut self.rng))
    }

    #[inline]
    pub(super) fn can_aim(&self, target: Target) -> bool {
        target.value.is_none()
            && self.ground.space.size(target.node) > FEW_VALUES
            && (target.direction != 0 || self.ground.space.is_interval(target.node))
    }

    /// The value at which a check would hold if its violation went on falling as it does over one step.
    /// That is exact for a linear constraint, however wide the domain. The move must be settled.
    pub(super) fn aim(
        &mut self,
        Target { node: var, direction, .. }: Target,
        check: Node,
        state: &mut State<'_>,
    ) -> Option<i64> {
        let violation = |state: &State<'_>| state.cell(check).distance(state.cell(check).sum);
        let direction =
            i128::from(if direction == 0 { self.rng.pick(&[-1, 1]) } else { direction });
        let (space, now, before) = (&self.ground.space, state.value(var), violation(state));
        let mark = state.mark();
        state.assign(var, space.shifted(var, now, direction)?);
        state.settle();
        let fall = before.saturating_sub(violation(state));
        state.return_to(mark);
        let steps = match fall {
            0 => return space.near(var, now, &mut self.rng),
            fall => {
                i128::from(before.unsigned_abs().div_ceil(fall.unsigned_abs()))
                    * i128::from(fall.signum())
            }
        };
        space.shifted(var, now, direction * steps)
    }

    /// Drafts a value, and has whoever holds it move to the place that is left.
    #[inline]
    pub(super) fn displace(&mut self, var: Var, value: i64, state: &State<'_>) -> Option<()> {
        let structure = &self.ground.structure;
        if let Some((permutation, at)) = structure.permutations.of(var) {
            return self.displace_in(permutation, at, value, state);
        }
        self.draft.set(var, value, state)?;
        let Some(tuple) = structure.lines.tuple_of[var as usize] else { return Some(()) };
        match self.holder_of_tuple(
            tuple,
            &|member| if member == var { value } else { state.value(member) },
            state,
        ) {
            Some(holder) => self.copy_tuple(tuple, holder, state),
            None => Some(()),
        }
    }

    /// One who cannot take the total that was left takes any other, and displaces the next.
    fn displace_in(
        &mut self,
        permutation: &Permutation,
        at: usize,
        mut value: i64,
        state: &State<'_>,
    ) -> Option<()> {
        let (space, mut member) = (&self.ground.space, permutation.members[at]);
        let vacated = member.shifted(state.value(member.var));
        for _ in 0..MOST_DISPLACED {
            self.draft.set(member.var, value, state)?;
            let Some(holder) =
                self.holder(permutation, member.var, value, member.shifted(value), state)
            else {
                return permutation.is_distinct.then_some(());
            };
            member = permutation.members[holder];
            if space.is_fixed(member.var) || self.draft.has(member.var) {
                return None;
            }
            match member.value_for(vacated).filter(|&value| space.contains(member.var, value)) {
                Some(closing) => return self.draft.set(member.var, closing, state),
                None => value = space.other(member.var, state.value(member.var), &mut self.rng),
            }
        }
        None
    }

    /// The position of a member that has the total which `var` would have with this value.
    #[inline]
    fn holder(
        &mut self,
        permutation: &Permutation,
        var: Var,
        value: i64,
        total: i128,
        state: &State<'_>,
    ) -> Option<usize> {
        let (graph, permutations) = (&self.ground.graph, &self.ground.structure.permutations);
        let checks = &graph.permutations[permutations.number_of(var)?];
        let seat_of = |edge: &Edge| match *edge {
            Edge::Tally { first, seat, .. } if checks.contains(&place(first, value)) => {
                Some((place(first, value), seat))
            }
            _ => None,
        };
        if let Some((node, seat)) =
            graph.edges[0][var].iter().filter(|_| permutation.is_distinct).find_map(seat_of)
        {
            // The seats are in the order of the members.
            let first_seat = seat as usize - permutations.of(var)?.1;
            return state.occupancy().seats(node).next().map(|seat| seat as usize - first_seat);
        }
        let members = &permutation.members;
        let start = self.rng.below(members.len());
        (start..members.len())
            .chain(0..start)
            .find(|&at| members[at].shifted(state.value(members[at].var)) == total)
    }

    /// The tuple that has the values which `value_of` gives the members of this one.
    #[inline]
    fn holder_of_tuple(
        &self,
        tuple: u32,
        value_of: &dyn Fn(Var) -> i64,
        state: &State<'_>,
    ) -> Option<u32> {
        let key = self.ground.graph.keys[tuple as usize].as_ref()?;
        let digits = self.ground.structure.lines.tuples[tuple].iter().zip(key.strides.iter());
        let number = digits.fold(0_i64, |sum, (&var, stride)| {
            sum.wrapping_add(value_of(var).wrapping_mul(*stride))
        });
        let seat = state.occupancy().seats(place(key.first, number)).next()?;
        Some(fit(i64::from(tuple) + i64::from(seat) - i64::from(key.seat)))
    }

    /// Drafts the values that one tuple had before the move for another.
    pub(super) fn copy_tuple(&mut self, from: u32, to: u32, state: &State<'_>) -> Option<()> {
        let tuples = &self.ground.structure.lines.tuples;
        tuples[from]
            .iter()
            .zip(&tuples[to])
            .try_for_each(|(&from, &to)| self.draft.set(to, state.value(from), state))
    }

    /// The variable gets the value. The rest of its tuple keeps its values if those are free.
    pub(super) fn change_tuple(&mut self, var: Var, value: i64, state: &State<'_>) -> Option<()> {
        let (ground, lines) = (self.ground, &self.ground.structure.lines);
        let tuple = lines.tuple_of[var as usize]?;
        let mut holder = None;
        for draw in usize::from(self.rng.one_in(2))..=DRAWS_FOR_FREE_TUPLE {
            self.draft.clear();
            self.draft.set(var, value, state)?;
            for &other in lines.tuples[tuple].iter().filter(|&&other| draw > 0 && other != var) {
                if ground.structure.flow.is_decision(other) {
                    self.draft.set(other, ground.space.any(other, &mut self.rng), state)?;
                }
            }
            holder = self.holder_of_tuple(tuple, &|member| self.draft.value(member, state), state);
            if holder.is_none() {
                break;
            }
        }
        holder.map_or(Some(()), |holder| self.copy_tuple(tuple, holder, state))
    }
}
