//! A finite automaton accepts the sequence. Domain consistent.
//!
//! It is enforced by a helper for the state between each two variables and a table for each step,
//! so that a change costs only the steps that it affects, and nogoods can speak of states. Where
//! that would take too much memory, and to find a refutation, it makes a pass each way over the unrolled automaton instead, after Pesant.

use std::sync::Arc;

use smallvec::smallvec;

use crate::engine::{
    Declared, Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var, scope_of,
};
use crate::model::{Automaton, Rows};
use crate::propagators::pruning::keep_only;
use crate::propagators::tables::{Relation, Relations, Table};
use crate::propagators::{Filter, NetworkBuilder};

/// The states before the first variable.
const START: Declared = Declared::Range(0, 0);
/// Each distinct domain takes a copy of the transitions, and each step a bit for each. Beyond so
/// many rows or words, the passes serve, which take no memory for either.
const MOST_STORED: usize = if cfg!(test) { 48 } else { 1 << 20 };

pub(crate) struct Regular {
    vars: Arc<[Var]>,
    automaton: Arc<Automaton>,
    scope: Scope,
}

#[derive(Default)]
struct Buffers {
    /// For each number of values read, whether each state can be reached.
    reachable: Vec<bool>,
    /// The reachable states that lead to acceptance, after and before the current variable.
    useful: [Vec<bool>; 2],
    values: Vec<i64>,
    /// For each state, how many values of the current variable can lead on to acceptance.
    safe_values: Vec<u64>,
}

impl Regular {
    pub(crate) fn new(vars: Arc<[Var]>, automaton: Arc<Automaton>) -> Self {
        Self { scope: scope_of(vars.iter().copied()), vars, automaton }
    }

    /// For each variable, the states after it and the table of its step. `None` if they would take
    /// too much memory.
    fn steps(&self, network: &mut NetworkBuilder) -> Option<Vec<(Declared, Arc<Relation>)>> {
        let Automaton { moves, accepting, transitions } = &*self.automaton;
        if !accepting.contains(&true)
            || self.vars.len().checked_mul(*transitions)? / 64 > MOST_STORED
        {
            return None;
        }
        let cells = moves.iter().flat_map(|(value, moves)| {
            moves.iter().flat_map(|&(from, to)| [*value, from as i64, to as i64])
        });
        let rows = Arc::new(Rows::sorted(&cells.collect::<Vec<_>>(), *transitions));
        let states = (0..).zip(accepting);
        let any = Declared::List(states.clone().map(|state| state.0).collect());
        let last = Declared::List(states.filter(|state| *state.1).map(|state| state.0).collect());
        let (mut relations, mut steps) = (Relations::default(), Vec::new());
        for (step, &var) in self.vars.iter().enumerate() {
            let before = if step == 0 { &START } else { &any };
            let after = if step + 1 == self.vars.len() { &last } else { &any };
            let domains = [&network.declarations[var], before, after];
            steps.push((
                after.clone(),
                relations.get(&rows, &[0, 1, 2], &domains, &mut network.meter),
            ));
            if relations.len().saturating_mul(*transitions) > MOST_STORED
                || network.meter.check().is_err()
            {
                return None;
            }
        }
        (!steps.is_empty()).then_some(steps)
    }

    fn filter_with(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { reachable, useful: [after, before], values, .. } = buffers;
        let states = self.automaton.accepting.len();
        reachable.clear();
        reachable.resize(states, false);
        reachable[0] = true;
        for (layer, &var) in self.vars.iter().enumerate() {
            store.charge((self.automaton.transitions + states) / 4)?;
            reachable.resize((layer + 2) * states, false);
            let (here, next) = reachable[layer * states..].split_at_mut(states);
            for (_, moves) in
                self.automaton.moves.iter().filter(|(value, _)| store.contains(var, *value))
            {
                moves.iter().for_each(|&(from, to)| next[to] |= here[from]);
            }
        }
        after.clone_from(&self.automaton.accepting);
        for (&var, here) in self.vars.iter().zip(reachable.chunks(states)).rev() {
            store.charge((self.automaton.transitions + states) / 4)?;
            before.clear();
            before.resize(states, false);
            values.clear();
            for (value, moves) in
                self.automaton.moves.iter().filter(|(value, _)| store.contains(var, *value))
            {
                let mut is_supported = false;
                for &(from, to) in moves {
                    before[from] |= here[from] & after[to];
                    is_supported |= here[from] & after[to];
                }
                values.extend(is_supported.then_some(*value));
            }
            keep_only(store, var, values)?;
            std::mem::swap(after, before);
        }
        after[0].then_some(()).ok_or(Failure)
    }

    /// Fails unless each remaining word is accepted. It may also fail if the right move depends on
    /// later values, as only happens in an automaton that has choices.
    fn accept_all(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { useful: [is_safe, _], safe_values, .. } = buffers;
        is_safe.clone_from(&self.automaton.accepting);
        for &var in self.vars.iter().rev() {
            store.charge((self.automaton.transitions + is_safe.len()) / 4)?;
            safe_values.clear();
            safe_values.resize(is_safe.len(), 0);
            for (_, moves) in
                self.automaton.moves.iter().filter(|(value, _)| store.contains(var, *value))
            {
                for choices in moves.chunk_by(|a, b| a.0 == b.0) {
                    safe_values[choices[0].0] += u64::from(choices.iter().any(|to| is_safe[to.1]));
                }
            }
            is_safe.clear();
            is_safe.extend(safe_values.iter().map(|&count| count == store.size(var)));
            if !is_safe.contains(&true) {
                break;
            }
        }
        is_safe[0].then_some(()).ok_or(Failure)
    }
}

impl Propagator for Regular {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly().idempotent_if(self.scope.len() == self.vars.len())
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, buffers| self.filter_with(store, buffers))
    }
}

impl Filter for Regular {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let accepts = store.with_scratch(|store, buffers| self.accept_all(store, buffers)).is_ok();
        if accepts {
            store.add_premises(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        accepts
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let Some(steps) = self.steps(network) else { return false };
        let mut before = network.add_helper(START);
        for (&var, (states, relation)) in self.vars.iter().zip(steps) {
            let after = network.add_helper(states);
            let step =
                Table::on(smallvec![var, before, after], relation, true, &mut network.declarations);
            network.add_propagator(Arc::new(step));
            before = after;
        }
        true
    }
}
