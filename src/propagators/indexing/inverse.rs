//! Two lists are inverse permutations: `a[i] == j` exactly when `b[j] == i`. Each value that one
//! side loses goes from the other.

use std::sync::Arc;

use super::circuit::code;
use crate::engine::{
    Declarations, Event, Filtered, Literal, Propagator, Schedule, Scope, Store, Var, fit, ones,
    scope_of,
};
use crate::model::Constraint;
use crate::propagators::Filter;

pub(crate) struct Inverse {
    sides: [Arc<[Var]>; 2],
    scope: Scope,
    /// For each variable of each side in turn: its size when last seen, then `words` words with the
    /// values that it had.
    state: usize,
    words: usize,
}

impl Inverse {
    /// The sides have the same length.
    pub(crate) fn new(sides: [Arc<[Var]>; 2], declared: &mut Declarations) -> Self {
        let length = sides[0].len();
        let words =
            if length <= Constraint::LONGEST_LONE_INVERSE { length.div_ceil(64) } else { 0 };
        let values = (0..words).map(|word| !0 >> (64 - (length - 64 * word).min(64)));
        let unseen = std::iter::once(0).chain(values);
        let state = declared.add_state((0..2 * length).flat_map(|_| unseen.clone()));
        Self { scope: scope_of(sides.concat()), sides, state, words }
    }

    /// Passes on what has become of `var`, which is at `position` and has its state at `slot`.
    fn mirror(
        &self,
        store: &mut Store,
        (position, var): (i64, Var),
        slot: usize,
        others: &[Var],
    ) -> Filtered {
        store.because(|_| {});
        store.set_min(var, 0)?;
        store.set_max(var, code(others.len()) - 1)?;
        store.set_state(slot, store.size(var));
        if let Some(value) = store.value(var) {
            store.because(|why| why.domain(var));
            store.fix(others[fit::<usize, _>(value)], position)?;
        }
        for word in 0..self.words {
            let seen = store.state(slot + 1 + word);
            let lost = seen & !store.window(var, code(64 * word).into());
            store.set_state(slot + 1 + word, seen ^ lost);
            store.charge(1 + lost.count_ones())?;
            for value in ones(lost).map(|bit| 64 * word + bit as usize) {
                if store.contains(others[value], position) {
                    store.because(|why| why.literal(Literal::IsNot(var, code(value))));
                    store.remove(others[value], position)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Inverse {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(if self.words == 0 { Event::Fixed } else { Event::Removal })
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let ([a, b], mut slot) = (&self.sides, self.state);
        store.charge(a.len() / 2)?;
        for (own, others) in [(a, b), (b, a)] {
            for (position, &var) in (0..).zip(own.iter()) {
                if store.state(slot) != store.size(var) {
                    self.mirror(store, (position, var), slot, others)?;
                }
                slot += 1 + self.words;
            }
        }
        Ok(())
    }
}

impl Filter for Inverse {}
