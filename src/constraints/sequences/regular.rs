//! A finite automaton accepts the sequence. Domain consistent, by a pass each way over the automaton
//! unrolled along the variables, after Pesant.

use smallvec::{SmallVec, smallvec};

use crate::constraints::pruning::{keep_only, spend};
use crate::engine::{
    Event, Failure, Filtered, Propagator, Rule, Schedule, Scope, Store, Var, scope_of,
};

/// The states are numbered from 0, which is the start.
pub(crate) struct Regular {
    vars: Vec<Var>,
    /// Each value, ascending, with the moves that it allows from one state to another.
    moves: Vec<(i64, Vec<(usize, usize)>)>,
    accepting: Vec<bool>,
    transitions: usize,
    scope: Scope,
}

#[derive(Default)]
struct Buffers {
    /// For each number of values read, whether each state can be reached.
    reachable: Vec<bool>,
    /// The reachable states that lead to acceptance, after and before the current variable.
    useful: [Vec<bool>; 2],
    values: Vec<i64>,
}

impl Regular {
    /// Each transition is a value, the state that it leaves and the state that it enters.
    pub(crate) fn new(
        vars: Vec<Var>,
        mut transitions: Vec<(i64, usize, usize)>,
        accepting: Vec<bool>,
    ) -> Self {
        transitions.sort_unstable();
        transitions.dedup();
        let groups = transitions.chunk_by(|a, b| a.0 == b.0);
        let moves = groups.map(|same| (same[0].0, same.iter().map(|t| (t.1, t.2)).collect()));
        let scope = scope_of(vars.iter().copied());
        Self { vars, moves: moves.collect(), accepting, transitions: transitions.len(), scope }
    }

    fn filter_with(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { reachable, useful: [after, before], values } = buffers;
        let states = self.accepting.len();
        reachable.clear();
        reachable.resize(states, false);
        reachable[0] = true;
        for (layer, &var) in self.vars.iter().enumerate() {
            spend(store, (self.transitions + states) / 4)?;
            reachable.resize((layer + 2) * states, false);
            let (here, next) = reachable[layer * states..].split_at_mut(states);
            for (_, moves) in self.moves.iter().filter(|(value, _)| store.contains(var, *value)) {
                moves.iter().for_each(|&(from, to)| next[to] |= here[from]);
            }
        }
        after.clone_from(&self.accepting);
        for (&var, here) in self.vars.iter().zip(reachable.chunks(states)).rev() {
            spend(store, (self.transitions + states) / 4)?;
            before.clear();
            before.resize(states, false);
            values.clear();
            for (value, moves) in self.moves.iter().filter(|(value, _)| store.contains(var, *value))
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

    /// The fewest values to change for the sequence to be accepted, if that can be done. Without
    /// `may_change`, only zero can.
    fn changes(&self, values: &[i64], may_change: bool) -> Option<u64> {
        const NEVER: u64 = u64::MAX;
        let mut costs: SmallVec<[u64; 32]> = smallvec![NEVER; self.accepting.len()];
        let mut next = costs.clone();
        costs[0] = 0;
        for actual in self.vars.iter().map(|&var| values[var as usize]) {
            next.fill(NEVER);
            for (value, moves) in
                self.moves.iter().filter(|(value, _)| may_change || *value == actual)
            {
                for &(from, to) in moves {
                    next[to] = next[to].min(costs[from].saturating_add((*value != actual).into()));
                }
            }
            std::mem::swap(&mut costs, &mut next);
        }
        let ends = costs.iter().zip(&self.accepting);
        ends.filter(|&(&cost, &accepts)| accepts && cost != NEVER).map(|(&cost, _)| cost).min()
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

impl Rule for Regular {
    fn holds(&self, values: &[i64]) -> bool {
        self.changes(values, false).is_some()
    }

    fn violation(&self, values: &[i64]) -> u64 {
        self.changes(values, true).unwrap_or(1)
    }
}
