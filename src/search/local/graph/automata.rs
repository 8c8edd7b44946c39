//! An automaton as a chain of nodes, one for the state after each variable.
//!
//! A change runs along the chain only until the state is what it was. Where a value has no transition,
//! the chain counts a fault and goes on from all the states that this value can lead to. So the
//! violation is the number of breaks in the word, and each has a check of its own.

use std::sync::Arc;

use super::builder::Builder;
use super::constraints::Whole;
use super::{Curve, Edge, Function, Node};
use crate::engine::{Meter, QuickMap, Var, fit};
use crate::model::Automaton;

/// The most entries in the table of a deterministic automaton.
const MOST_ENTRIES: usize = if cfg!(test) { 96 } else { 1 << 16 };

/// A deterministic automaton in the graph's tables.
///
/// A state is the place of its row, counted from `origin`. It is negative if it was reached by a fault.
/// A row has the next state for each value, and then 1 if the word may not end there.
pub(super) struct Steps {
    origin: i64,
    width: i64,
}

impl Builder<'_> {
    pub(super) fn regular(
        &mut self,
        vars: &[Var],
        automaton: &Arc<Automaton>,
        whole: Whole,
    ) -> Option<()> {
        let declared = &self.flow.model.declared;
        let ranges = vars.iter().map(|&var| (declared[var].min(), declared[var].max()));
        let (min, max) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let known = self.known_automata.entry((Arc::as_ptr(automaton).addr(), (min, max)));
        let make = || tabulate(automaton, (min, max), &mut self.tables, self.meter).map(Arc::new);
        let steps = known.or_insert_with(make).clone()?;

        let sum = |this: &mut Self| whole.unwrap_or_else(|| this.node(Function::Check, (0, 0)));
        let end = sum(self);
        let mut later: Node = self.feeder(end, 1, Function::Curve(Curve::Lookup), (0, 1));
        self.add_constant(later, steps.origin + steps.width - 1);
        for &var in vars.iter().rev() {
            let (fault, state) =
                (sum(self), self.node(Function::Curve(Curve::Lookup), (i64::MIN, i64::MAX)));
            self.connect(state, fault, Edge::Negative { to: fault }, 0);
            self.connect(state, later, Edge::Scaled { to: later, by: 1 }, 0);
            self.add_constant(state, steps.origin.wrapping_sub(min));
            self.add(state, var, 1);
            later = state;
        }
        Some(())
    }
}

/// The subset construction. The start is state zero.
fn tabulate(
    automaton: &Automaton,
    (min, max): (i64, i64),
    tables: &mut Vec<i64>,
    meter: &mut Meter,
) -> Option<Steps> {
    let width =
        usize::try_from(max.abs_diff(min)).ok()?.checked_add(2).filter(|&it| it <= MOST_ENTRIES)?;
    let (mut subsets, mut numbers) = (vec![vec![0]], QuickMap::<Vec<usize>, usize>::default());
    numbers.insert(vec![0], 0);
    // Each entry is the number of a subset, and whether a fault leads there.
    let (mut entries, mut done) = (Vec::<(usize, bool)>::new(), 0);
    while let Some(subset) = subsets.get(done).cloned() {
        for value in min..=max {
            let place = automaton.moves.binary_search_by_key(&value, |moves| moves.0);
            let moves = place.map_or(&[][..], |place| &automaton.moves[place].1);
            let onward = subset.iter().flat_map(|&state| {
                moves[moves.partition_point(|it| it.0 < state)..]
                    .iter()
                    .take_while(move |it| it.0 == state)
            });
            let mut next: Vec<usize> = onward.map(|it| it.1).collect();
            let is_fault = next.is_empty();
            if is_fault {
                next = if moves.is_empty() {
                    subset.clone()
                } else {
                    moves.iter().map(|it| it.1).collect()
                };
            }
            meter.charge(16 + 2 * (subset.len() + next.len())).ok()?;
            next.sort_unstable();
            next.dedup();
            let number = *numbers.entry(next).or_insert_with_key(|next| {
                subsets.push(next.clone());
                subsets.len() - 1
            });
            entries.push((number, is_fault));
        }
        done += 1;
        (subsets.len() * width <= MOST_ENTRIES).then_some(())?;
    }
    // The rows of the states after a fault come first, and are copies of the others.
    let (size, width): (i64, i64) = (fit(subsets.len() * width), fit(width));
    let origin = fit::<i64, _>(tables.len()) + size;
    for _ in 0..2 {
        for (row, subset) in entries.chunks(fit(width - 1)).zip(&subsets) {
            tables.extend(
                row.iter().map(|&(next, is_fault)| {
                    fit::<i64, _>(next) * width - size * i64::from(is_fault)
                }),
            );
            tables.push((!subset.iter().any(|&state| automaton.accepting[state])).into());
        }
    }
    Some(Steps { origin, width })
}
