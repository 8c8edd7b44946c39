//! The moves that try values out, and keep the best.
//!
//! Many costs come with the first user of a value and go with the last: a warehouse, a vehicle, a room.
//! No single change shows what it is worth to empty such a value, or to fill it.

use super::Mover;
use crate::engine::Var;
use crate::search::local::focus::Target;
use crate::search::local::state::State;

/// A variable tries all its values if it has no more, and otherwise so many at random.
const MOST_TRIED: u64 = 64;
/// The penalties of no more values are estimated.
const MOST_ESTIMATED: usize = 512;
/// A flag in a permutation tries so many partners.
const PARTNERS_TRIED: u64 = 12;
/// A value is emptied if no more members have it, and is offered to no more.
const MOST_EVICTED: usize = 32;
const MOST_INVITED: usize = 512;
/// Where one change reaches much of the model, no more values are tried after so much work.
const MOST_WORK: u64 = if cfg!(test) { 500 } else { 50_000 };

impl Mover<'_> {
    /// The energy of the move so far, up to a constant.
    #[inline]
    fn energy(&self, state: &mut State<'_>) -> f64 {
        let penalty = state.settle();
        self.price.map_or(penalty, |price| price * penalty + state.price())
    }

    fn has_worked_enough(&self, state: &State<'_>) -> bool {
        state.meter.work() - self.work_before > MOST_WORK
    }

    /// Gives the variable a value, and tells the energy then.
    #[inline]
    fn try_out(&mut self, var: Var, value: i64, state: &mut State<'_>) -> Option<f64> {
        state.meter.charge(4).ok()?;
        self.draft.clear();
        self.displace(var, value, state)?;
        self.draft.commit(state)?;
        Some(self.energy(state))
    }

    /// Another value that seems to break the least. This is the choice of Minton and others, "Minimizing
    /// conflicts", 1992.
    pub(super) fn fitting_value(&mut self, var: Var, state: &mut State<'_>) -> Option<i64> {
        let (space, now) = (&self.ground.space, state.value(var));
        let (min, max) = space.bounds(var);
        let count =
            usize::try_from(max.abs_diff(min)).ok().filter(|&span| span < MOST_ESTIMATED)? + 1;
        self.penalties.resize(count, 0.0);
        state.estimate_penalties(var, min, &mut self.penalties);
        let (mut best, mut least, mut ties) = (None, f32::INFINITY, 0);
        for (value, &penalty) in (min..=max).zip(&self.penalties) {
            if penalty <= least && value != now && space.contains(var, value) {
                (ties, least) = (if penalty < least { 1 } else { ties + 1 }, penalty);
                best = if self.rng.one_in(ties) { Some(value) } else { best };
            }
        }
        state.meter.add(count / 4);
        best
    }

    /// Gives a variable the best of its other values.
    pub(super) fn choose(&mut self, var: Var, state: &mut State<'_>) -> Option<()> {
        let (space, now) = (&self.ground.space, state.value(var));
        let (size, (min, max)) = (space.size(var), space.bounds(var));
        let is_listed = max.abs_diff(min) < MOST_TRIED && size > 2;
        let tries = match self.ground.structure.permutations.of(var) {
            _ if is_listed => max.abs_diff(min) + 1,
            Some(_) if size == 2 => PARTNERS_TRIED,
            _ => (size - 1).min(MOST_TRIED),
        };
        self.energy(state);
        let (mark, first, mut best) = (state.mark(), self.rng.next() % tries, None);
        for number in (first..tries).chain(0..first) {
            if self.has_worked_enough(state) {
                break;
            }
            let value = if is_listed {
                min.wrapping_add_unsigned(number)
            } else {
                space.other(var, now, &mut self.rng)
            };
            // With the same random numbers, the same variables make room again.
            let rng = self.rng.clone();
            let energy = self.try_out(var, value, state);
            state.return_to(mark);
            if let Some(energy) = energy
                .filter(|&energy| best.as_ref().is_none_or(|best: &(f64, _, _)| energy < best.0))
            {
                best = Some((energy, value, rng));
            }
        }
        let (_, value, rng) = best?;
        let later = std::mem::replace(&mut self.rng, rng);
        let made = self.try_out(var, value, state);
        self.rng = later;
        made.map(drop)
    }

    /// Each member of a line that has the variable's value takes the best other one.
    pub(super) fn evict(&mut self, var: Var, state: &mut State<'_>) -> Option<()> {
        let line = self.line(var).0;
        self.evict_from(line, state.value(var), state)
    }

    fn evict_from(&mut self, line: &[Var], value: i64, state: &mut State<'_>) -> Option<()> {
        state.meter.add(line.len() / 4);
        let holders = line.iter().filter(|&&member| state.value(member) == value);
        (holders.take(MOST_EVICTED + 1).count() <= MOST_EVICTED).then_some(())?;
        let (earlier, later) = line.split_at(self.rng.below(line.len()));
        later.iter().chain(earlier).try_for_each(|&member| {
            if state.value(member) == value { self.choose(member, state) } else { Some(()) }
        })
    }

    /// The variable takes a value, and so does each member of a line that gains by it. Sometimes the
    /// value that it had is then emptied.
    pub(super) fn invite(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (left, value, (line, _)) =
            (state.value(target.node), self.value_for(target, state), self.line(target.node));
        let mut energy = self.try_out(target.node, value, state)?;
        let (earlier, later) = line.split_at(self.rng.below(line.len()));
        for &member in later.iter().chain(earlier).take(MOST_INVITED) {
            if self.has_worked_enough(state) {
                return Some(());
            }
            let mark = state.mark();
            match self.try_out(member, value, state).filter(|&after| after < energy) {
                Some(after) => energy = after,
                None => state.return_to(mark),
            }
        }
        if self.rng.one_in(2) { self.evict_from(line, left, state) } else { Some(()) }
    }
}
