//! Chains of changes, each of which mends a check that those before it broke.
//!
//! See Glover, "Ejection chains, reference structures and alternating path methods", 1996.

use super::Mover;
use crate::search::local::Handle;
use crate::search::local::focus::{Target, culprit};
use crate::search::local::graph::Node;
use crate::search::local::state::State;

/// The most changes that follow a move, and the most in a Kempe chain.
const LONGEST_REPAIR: usize = 16;
const LONGEST_KEMPE_CHAIN: usize = 24;
/// How many times a culprit is drawn in search of one that has not moved yet.
const DRAWS_FOR_CULPRIT: usize = 3;

impl Mover<'_> {
    /// Adds to a move until it raises the weighted violation by no more than `allowed`, or gives up.
    pub(in crate::search::local) fn repair(&mut self, allowed: f64, state: &mut State<'_>) {
        let Some(mut last) = state.changes().first().copied() else { return };
        for _ in 0..self.rng.length(LONGEST_REPAIR) {
            if state.settle() <= allowed {
                return;
            }
            let Some((mut target, check)) = self.next_to_move(state) else { return };
            let (var, now) = (target.node, state.value(target.node));
            if self.can_aim(target) && !self.rng.one_in(4) {
                self.aim(target, check, state)
                    .into_iter()
                    .for_each(|value| state.assign(var, value));
            } else {
                // The value that the last one left is free now.
                target.value = target.value.or(self.rng.one_in(2).then_some(last.from));
                if target.value.is_none() {
                    target.value = self.fitting_value(var, state);
                }
                let value = self.value_for(target, state);
                self.draft.clear();
                _ = self.draft.set(var, value, state).and_then(|()| self.draft.commit(state));
            }
            last.from = now;
        }
    }

    pub(super) fn kempe_chain(&mut self, mut target: Target, state: &mut State<'_>) -> Option<()> {
        let (a, b) = (state.value(target.node), self.value_for(target, state));
        for _ in 0..LONGEST_KEMPE_CHAIN {
            let value = match state.value(target.node) {
                now if now == a => b,
                now if now == b => a,
                _ => self.value_for(target, state),
            };
            self.displace(target.node, value, state)?;
            self.draft.commit(state)?;
            if state.settle() <= 0.0 {
                break;
            }
            let Some((next, _)) = self.next_to_move(state) else { break };
            target = next;
        }
        Some(())
    }

    /// What belongs together is often declared in parallel arrays, such as a shift and a ward for each duty.
    pub(super) fn swap_chain(&mut self, target: Target, state: &mut State<'_>) -> Option<()> {
        let (var, partner) = (target.node, self.partner(target, state)?);
        self.draft.swap(var, partner, state)?;
        self.draft.commit(state)?;
        for _ in 0..LONGEST_REPAIR {
            let penalty = state.settle();
            let Some((next, _)) = (penalty > 0.0).then(|| self.next_to_move(state)).flatten()
            else {
                break;
            };
            // It may belong with either of the two.
            let mark = state.mark();
            let helps = [(var, partner), (partner, var)].into_iter().any(|pair| {
                let made = self
                    .swap_across(next.node, pair, state)
                    .and_then(|()| self.draft.commit(state));
                let helps = made.is_some() && state.settle() <= penalty;
                if !helps {
                    state.return_to(mark);
                }
                helps
            });
            if !helps && self.rng.one_in(2) {
                break;
            }
        }
        Some(())
    }

    /// A decision that has not moved yet and is to blame for a check that the move has broken.
    fn next_to_move(&mut self, state: &mut State<'_>) -> Option<(Target, Node)> {
        let check = state.broken_check(&mut self.rng)?;
        (0..DRAWS_FOR_CULPRIT).find_map(|_| {
            let target = culprit(self.ground, state, check, &mut self.rng)?;
            let is_new = state.changes().iter().all(|change| change.node != target.node);
            (is_new && self.ground.handle(target.node) == Handle::Decision)
                .then_some((target, check))
        })
    }
}
