//! Decides the terms of the cost first, each at its cheapest value, and lets conflicts take back
//! what cannot be had. From a poor solution this leaps where a falling bound would only step.
//!
//! See Nadel, "Anytime weighted MaxSAT with improved polarity selection and bit-vector
//! optimization", 2019.

use super::Objective;
use super::brancher::halves;
use crate::engine::{Literal, Rng, SearchStore, SharedSort, Var};

/// After so many refusals a term is asked for the better half of its range, and after so many for nothing.
const REFUSALS_BEFORE_HALVING: u8 = 1;
const MOST_REFUSALS: u8 = 4;
/// Heavier terms come first, but each weight is multiplied by a random number up to this.
const MOST_NOISE: f64 = 4.0;

struct Wish {
    var: Var,
    is_for_least: bool,
    /// What was last decided for it.
    asked: Option<Literal>,
    refusals: u8,
}

#[derive(Default)]
pub(super) struct Optimism {
    /// The terms that were open when the run began. `None` until its first decision.
    wishes: Option<Vec<Wish>>,
    /// From some levels on, so many of the wishes are done.
    marks: Vec<(usize, usize)>,
}

impl Optimism {
    /// The next decision begins a run in a new order.
    pub(super) fn restart(&mut self) {
        self.wishes = None;
        self.marks.clear();
    }

    #[inline]
    pub(super) fn pop_to(&mut self, level: usize) {
        while self.marks.pop_if(|mark| mark.0 > level).is_some() {}
    }

    /// The next decision, unless each term has had its turn.
    pub(super) fn decide(
        &mut self,
        objective: &Objective,
        store: &mut SearchStore,
        rng: &mut Rng,
    ) -> Option<Literal> {
        let wishes = self.wishes.get_or_insert_with(|| open_terms(objective, store, rng));
        let done = self.marks.last().map_or(0, |mark| mark.1);
        let mut waiting = wishes.iter_mut().zip(1..).skip(done);
        let next = waiting.find_map(|(wish, done)| Some((wish.ask(store)?, done)));
        match next {
            Some((_, done)) => self.marks.push((store.level() + 1, done)),
            None if done < wishes.len() => self.marks.push((store.level(), wishes.len())),
            None => {}
        }
        next.map(|(decision, _)| decision)
    }
}

impl Wish {
    fn ask(&mut self, store: &SearchStore) -> Option<Literal> {
        let Self { var, is_for_least, .. } = *self;
        if store.is_fixed(var) || self.refusals >= MOST_REFUSALS {
            return None;
        }
        if let Some(asked) = self.asked {
            if store.entails(asked) {
                return None;
            } else if !store.entails(asked.negated()) {
                return Some(asked);
            }
            self.refusals += 1;
        }
        let best = if is_for_least { store.min(var) } else { store.max(var) };
        Some(*self.asked.insert(match is_for_least {
            _ if self.refusals > REFUSALS_BEFORE_HALVING => halves(store, var, best)[0],
            true => Literal::AtMost(var, best),
            false => Literal::AtLeast(var, best),
        }))
    }
}

fn open_terms(objective: &Objective, store: &mut SearchStore, rng: &mut Rng) -> Vec<Wish> {
    let open = objective.terms.iter().filter(|term| !store.is_fixed(term.0));
    let weighed = open.map(|&(var, by)| {
        let weight = by.unsigned_abs() as f64 * (1.0 + (MOST_NOISE - 1.0) * rng.fraction());
        (!weight.to_bits(), var, by > 0)
    });
    let mut terms: Vec<_> = weighed.collect();
    terms.shared_sort();
    store.meter.add(objective.terms.len() / 4 + 8 * terms.len());
    let wish = |(_, var, is_for_least)| Wish { var, is_for_least, asked: None, refusals: 0 };
    terms.into_iter().map(wish).collect()
}
