//! Cuts short the propagation of bounds that push each other round a cycle in small steps.
//!
//! When one propagation runs long, the propagators that move bounds are noted for a while. Each
//! such bound leads to the inequality that pushed it, and that to the latest moving bound that it
//! read. From this graph follows where the bounds will end, whatever the ranges.

mod choices;
mod cycles;
mod equations;
mod inequality;

pub(crate) use equations::Congruence;
pub(crate) use inequality::Inequality;

use super::plan::Plan;
use super::trail::Event;
use super::{Filtered, QuickMap, Store, Var};
use crate::engine::SharedSort;

/// Choices and equations are examined after so many pushes. That costs time, and the reasons are
/// coarse, so it is kept out of a propagation that is merely long.
const MANY_PUSHES: u32 = if cfg!(test) { 2 } else { 8 };

/// A variable, and whether its maximum is meant.
pub(crate) type Bound = (Var, bool);

/// The last push of a bound.
#[derive(Clone, Copy, Default)]
struct Push {
    propagator: u32,
    /// Its number among all pushes.
    turn: u64,
    times: u32,
}

#[derive(Default)]
pub(super) struct Creep {
    pushes: QuickMap<Bound, Push>,
    /// How often each propagator has pushed each variable.
    pushers: QuickMap<(u32, Var), u32>,
    turns: u64,
}

impl Creep {
    pub(super) fn clear(&mut self) {
        self.pushes.clear();
        self.pushers.clear();
    }

    /// Notes the bounds that a propagator has just moved. Their changes must not be announced yet.
    #[cold]
    pub(super) fn note(&mut self, store: &Store, propagator: u32) {
        let changes = store.trail.items()[store.announced..].iter();
        for change in changes.filter(|change| change.event >= Event::Bounds) {
            *self.pushers.entry((propagator, change.slot)).or_default() += 1;
            let sides = change.sides(store);
            for is_max in
                [false, true].into_iter().filter(|&is_max| sides >> u8::from(is_max) & 1 != 0)
            {
                let push = self.pushes.entry((change.slot, is_max)).or_default();
                self.turns += 1;
                *push = Push { propagator, turn: self.turns, times: push.times + 1 };
            }
        }
    }

    /// The inequality that pushed a bound.
    fn pusher(&self, plan: &Plan, store: &Store, bound: Bound) -> Option<Inequality> {
        let (propagator, mut stated) = (self.pushes.get(&bound)?.propagator, Vec::new());
        plan.propagator(propagator).inequalities(store, bound.0, &mut stated);
        let pushes =
            |it: &Inequality| it.coefficient(bound.0).signum() == if bound.1 { 1 } else { -1 };
        // The two sides of an equation are equally tight, but only one came first.
        let is_echo =
            |it: &Inequality| self.leader(it, bound).is_some_and(|it| !self.precedes(it, bound));
        stated.into_iter().filter(pushes).min_by_key(|it| (it.slack(store), is_echo(it)))
    }

    /// Whether one noted bound was last pushed before another.
    fn precedes(&self, one: Bound, other: Bound) -> bool {
        self.pushes[&one].turn < self.pushes[&other].turn
    }

    /// The latest moving bound that an inequality reads to push another.
    fn leader(&self, inequality: &Inequality, pushed: Bound) -> Option<Bound> {
        let moving =
            inequality.reads(pushed.0).filter_map(|read| Some((self.pushes.get(&read)?, read)));
        Some(moving.max_by_key(|(push, _)| (push.times > 1, push.turn))?.1)
    }

    /// Moves the bounds that were noted as far as their cycles take them.
    #[cold]
    pub(super) fn cut_short(&mut self, plan: &Plan, store: &mut Store) -> Filtered {
        self.check_equations(plan, store)?;
        let repeated = self.pushes.iter().filter(|(_, push)| push.times > 1);
        let mut bounds: Vec<_> = repeated.map(|(&bound, _)| bound).collect();
        // The map's order depends on its capacity, which earlier searches have set.
        bounds.shared_sort();
        let mut visited = QuickMap::default();
        for &bound in &bounds {
            if let Some(sum) = self.cycle_from(plan, store, bound, &mut visited) {
                sum.enforce(store)?;
            }
        }
        visited.clear();
        for bound in bounds {
            if self.pushes[&bound].times >= MANY_PUSHES
                && !visited.contains_key(&bound)
                && !self.alternatives(plan, store, bound).is_empty()
            {
                self.choices_from(plan, store, bound, &mut visited)?.enforce(store)?;
            }
        }
        self.clear();
        Ok(())
    }
}
