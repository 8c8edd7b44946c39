//! A finite automaton accepts the sequence. Domain consistent.
//!
//! It is enforced by a helper for the state between each two variables and a table for each step,
//! so that a change costs only the steps that it affects, and nogoods can speak of states. Inside
//! another rule it makes a pass each way over the unrolled automaton instead, after Pesant.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::constraints::pruning::{keep_only, spend};
use crate::constraints::{Rows, Table, TableRelation};
use crate::engine::{
    Declarations, Declared, Event, Failure, Filtered, NetworkBuilder, Propagator, Rule, Schedule,
    Scope, Store, Var, scope_of,
};

/// Each distinct domain takes a copy of the transitions, and each step a bit for each. Beyond so
/// many rows or words, the passes serve, which take no memory for either.
const MOST_STORED: usize = if cfg!(test) { 48 } else { 1 << 20 };

/// Beyond so many transitions in all, counting the changes that would mend a word takes milliseconds,
/// in which no limit is heeded. Such a word only passes or fails.
const MOST_STEPS_TO_MEND: usize = if cfg!(test) { 48 } else { 1 << 20 };

/// The states are numbered from 0, which is the start.
pub(crate) struct Regular {
    vars: Vec<Var>,
    /// Each value, ascending, with the moves that it allows from one state to another.
    moves: Vec<(i64, Vec<(usize, usize)>)>,
    accepting: Vec<bool>,
    transitions: usize,
    scope: Scope,
    steps: Option<Steps>,
}

/// The automaton as a chain of tables.
struct Steps {
    start: Declared,
    /// For each variable: the states after it, its table, and where the state of that begins.
    tables: Vec<(Declared, Arc<TableRelation>, usize)>,
}

impl Steps {
    fn new(
        vars: &[Var],
        transitions: &[(i64, usize, usize)],
        accepting: &[bool],
        declared: &mut Declarations,
    ) -> Option<Self> {
        if !accepting.contains(&true)
            || vars.len().checked_mul(transitions.len())? / 64 > MOST_STORED
        {
            return None;
        }
        let cells =
            transitions.iter().flat_map(|&(value, from, to)| [value, from as i64, to as i64]);
        let mut rows = Rows::new(cells.collect(), transitions.len());
        let states = (0..).zip(accepting);
        let any = Declared::List(states.clone().map(|state| state.0).collect());
        let last = Declared::List(states.filter(|state| *state.1).map(|state| state.0).collect());
        let (start, mut tables) = (Declared::Range(0, 0), Vec::new());
        for (step, &var) in vars.iter().enumerate() {
            let before = if step == 0 { &start } else { &any };
            let after = if step + 1 == vars.len() { &last } else { &any };
            let relation = rows.relation(&[0, 1, 2], &[&declared[var], before, after]);
            if rows.stored() > MOST_STORED {
                return None;
            }
            tables.push((after.clone(), relation, 0));
        }
        for (_, relation, state) in &mut tables {
            *state = declared.add_state(relation.initial_state());
        }
        (!vars.is_empty()).then_some(Self { start, tables })
    }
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
    /// Each transition is a value, the state that it leaves and the state that it enters.
    pub(crate) fn new(
        vars: Vec<Var>,
        mut transitions: Vec<(i64, usize, usize)>,
        accepting: Vec<bool>,
        declared: &mut Declarations,
    ) -> Self {
        transitions.sort_unstable();
        transitions.dedup();
        let groups = transitions.chunk_by(|a, b| a.0 == b.0);
        let moves = groups.map(|same| (same[0].0, same.iter().map(|t| (t.1, t.2)).collect()));
        let scope = scope_of(vars.iter().copied());
        let steps = Steps::new(&vars, &transitions, &accepting, declared);
        Self {
            vars,
            moves: moves.collect(),
            accepting,
            transitions: transitions.len(),
            scope,
            steps,
        }
    }

    fn filter_with(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { reachable, useful: [after, before], values, .. } = buffers;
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

    /// Fails unless each remaining word is accepted. It may also fail if the right move depends on
    /// later values, as only happens in an automaton that has choices.
    fn accept_all(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let Buffers { useful: [is_safe, _], safe_values, .. } = buffers;
        is_safe.clone_from(&self.accepting);
        for &var in self.vars.iter().rev() {
            spend(store, (self.transitions + is_safe.len()) / 4)?;
            safe_values.clear();
            safe_values.resize(is_safe.len(), 0);
            for (_, moves) in self.moves.iter().filter(|(value, _)| store.contains(var, *value)) {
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
        let is_short = self.vars.len().saturating_mul(self.transitions) <= MOST_STEPS_TO_MEND;
        self.changes(values, is_short).unwrap_or(1)
    }

    fn is_entailed(&self, store: &mut Store) -> bool {
        let accepts = store.with_scratch(|store, buffers| self.accept_all(store, buffers)).is_ok();
        if accepts {
            store.cite(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        accepts
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        let Some(steps) = &self.steps else { return false };
        let mut before = network.add_helper(steps.start.clone());
        for (&var, (states, relation, state)) in self.vars.iter().zip(&steps.tables) {
            let after = network.add_helper(states.clone());
            Table::enforce(smallvec![var, before, after], relation.clone(), *state, network);
            before = after;
        }
        true
    }
}
