//! Cycles through a choice, as in `distance = min(neighbors + lengths)`.
//!
//! There a bound follows whichever of several leaders holds it back most, so no one sum describes
//! it. But no solution follows leaders round a cycle that moves. So each bound must move as far as
//! its shortest path to something that stands still, and one without such a path is a failure.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Bound, Creep, Inequality};
use crate::engine::plan::Plan;
use crate::engine::{Cause, Failure, Filtered, Literal, QuickMap, Store};

/// Bounds that follow each other. All but `bounds` refer to them by their places in it.
#[derive(Default)]
pub(super) struct Choices {
    bounds: Vec<Bound>,
    /// For each bound, those that may follow it, with how much further they then move.
    followers: Vec<Vec<(usize, i128)>>,
    /// How far a bound moves if it follows none, least first.
    moves: BinaryHeap<Reverse<(i128, usize)>>,
    premises: Vec<Literal>,
}

fn as_literal(store: &Store, (var, is_max): Bound) -> Literal {
    if is_max {
        Literal::AtMost(var, store.max(var))
    } else {
        Literal::AtLeast(var, store.min(var))
    }
}

/// How far an inequality would move a bound now, which is negative if it is looser.
fn step_of(inequality: &Inequality, store: &Store, (var, _): Bound) -> Option<i128> {
    let room = inequality.slack(store)?.checked_div_euclid(inequality.coefficient(var).abs())?;
    i128::from(store.max(var).abs_diff(store.min(var))).checked_sub(room)
}

impl Creep {
    pub(super) fn alternatives(&self, plan: &Plan, store: &Store, bound: Bound) -> Vec<Inequality> {
        plan.propagator(self.pushes[&bound].propagator).alternatives(store, bound)
    }

    /// The leader with which a bound keeps pace. Each cycle of these has a step above zero, since
    /// a step of zero always leads to an earlier push.
    fn pacer(&self, inequality: &Inequality, bound: Bound, step: i128) -> Option<Bound> {
        let leader = self.leader(inequality, bound)?;
        let [own, theirs] = [bound, leader].map(|it| inequality.coefficient(it.0).abs());
        (own == theirs && (step > 0 || step == 0 && self.precedes(leader, bound))).then_some(leader)
    }

    /// The bounds to which one leads. Those `visited` from another are taken to stand still.
    pub(super) fn choices_from(
        &self,
        plan: &Plan,
        store: &mut Store,
        root: Bound,
        visited: &mut QuickMap<Bound, usize>,
    ) -> Result<Choices, Failure> {
        let (first, mut choices) = (visited.len(), Choices::default());
        let mut place_of = |bound: Bound, choices: &mut Choices| {
            let number = visited.entry(bound).or_insert_with(|| {
                choices.bounds.push(bound);
                choices.followers.push(Vec::new());
                first + choices.bounds.len() - 1
            });
            number.checked_sub(first)
        };
        let mut place = place_of(root, &mut choices).unwrap_or(0);
        while let Some(&bound) = choices.bounds.get(place) {
            let mut ways = self.alternatives(plan, store, bound);
            if ways.is_empty() {
                ways.extend(self.pusher(plan, store, bound));
            }
            store.charge(16 * ways.iter().map(|way| way.terms.len()).sum::<usize>())?;
            let steps: Option<Vec<_>> = ways.iter().map(|way| step_of(way, store, bound)).collect();
            let steps = steps.unwrap_or_default();
            if steps.is_empty() {
                choices.moves.push(Reverse((0, place)));
                choices.premises.push(as_literal(store, bound));
            }
            for (way, step) in ways.iter().zip(steps) {
                let pacer = self.pacer(way, bound, step);
                let followed = pacer.and_then(|it| Some((it, place_of(it, &mut choices)?)));
                match followed {
                    Some((_, leader)) => choices.followers[leader].push((place, step)),
                    None => choices.moves.push(Reverse((step, place))),
                }
                let still = way.reads(bound.0).filter(|&it| Some(it) != followed.map(|to| to.0));
                choices.premises.extend(still.map(|read| as_literal(store, read)));
                choices.premises.extend(&way.premises);
            }
            place += 1;
        }
        Ok(choices)
    }
}

impl Choices {
    /// Moves each bound by its shortest path, by Dijkstra's method.
    pub(super) fn enforce(mut self, store: &mut Store) -> Filtered {
        store.attribute_to(Cause::Decision);
        store.because(|why| self.premises.iter().for_each(|&premise| why.literal(premise)));
        let mut is_moved = vec![false; self.bounds.len()];
        while let Some(Reverse((length, place))) = self.moves.pop() {
            if std::mem::replace(&mut is_moved[place], true) {
                continue;
            }
            let (var, is_max) = self.bounds[place];
            if is_max {
                store.set_max_i128(var, i128::from(store.max(var)).saturating_sub(length))?;
            } else {
                store.set_min_i128(var, i128::from(store.min(var)).saturating_add(length))?;
            }
            for &(follower, step) in &self.followers[place] {
                self.moves.push(Reverse((length.saturating_add(step), follower)));
            }
        }
        if is_moved.contains(&false) { Err(Failure) } else { Ok(()) }
    }
}
