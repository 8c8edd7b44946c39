//! A finite automaton, which may have several moves from one state on one value.

use smallvec::{SmallVec, smallvec};

use crate::engine::{SharedSort, Var, odometer};

/// With more transitions than this over a whole word, counting the changes that would mend it takes
/// milliseconds in which no limit is heeded. Such a word only passes or fails.
const MOST_STEPS_TO_MEND: usize = if cfg!(test) { 48 } else { 1 << 20 };

/// The states are numbered from 0, which is the start.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Automaton {
    /// Each value, ascending, with the moves that it allows from one state to another, ascending.
    pub(crate) moves: Vec<(i64, Vec<(usize, usize)>)>,
    pub(crate) accepting: Vec<bool>,
    /// The number of all moves.
    pub(crate) transitions: usize,
}

impl Automaton {
    /// Each transition is a value, the state that it leaves and the state that it enters.
    pub(crate) fn new(mut transitions: Vec<(i64, usize, usize)>, accepting: Vec<bool>) -> Self {
        transitions.shared_sort();
        transitions.dedup();
        let groups = transitions.chunk_by(|a, b| a.0 == b.0);
        let moves = groups.map(|same| (same[0].0, same.iter().map(|it| (it.1, it.2)).collect()));
        Self { moves: moves.collect(), accepting, transitions: transitions.len() }
    }

    /// Whether it accepts the values of the variables. It follows only the states that they reach.
    pub(super) fn accepts(&self, vars: &[Var], values: &[i64]) -> bool {
        let mut states: SmallVec<[usize; 8]> = smallvec![0];
        for value in vars.iter().map(|&var| values[var as usize]) {
            odometer::tick(states.len());
            let Ok(place) = self.moves.binary_search_by_key(&value, |moves| moves.0) else {
                return false;
            };
            let moves = &self.moves[place].1;
            for state in std::mem::take(&mut states) {
                let onward = moves[moves.partition_point(|it| it.0 < state)..].iter();
                states.extend(onward.take_while(|it| it.0 == state).map(|it| it.1));
            }
            states.sort_unstable();
            states.dedup();
        }
        states.iter().any(|&state| self.accepting[state])
    }

    /// The fewest of the values to change for it to accept them, or 1 if that is not to be had.
    pub(super) fn distance(&self, vars: &[Var], values: &[i64]) -> u64 {
        const NEVER: u64 = u64::MAX;
        if vars.len().saturating_mul(self.transitions) > MOST_STEPS_TO_MEND {
            return (!self.accepts(vars, values)).into();
        }
        let mut costs: SmallVec<[u64; 32]> = smallvec![NEVER; self.accepting.len()];
        let mut next = costs.clone();
        costs[0] = 0;
        for actual in vars.iter().map(|&var| values[var as usize]) {
            next.fill(NEVER);
            for (value, moves) in &self.moves {
                for &(from, to) in moves {
                    next[to] = next[to].min(costs[from].saturating_add((*value != actual).into()));
                }
            }
            std::mem::swap(&mut costs, &mut next);
        }
        let ends =
            costs.iter().zip(&self.accepting).filter(|&(&cost, &accepts)| accepts && cost != NEVER);
        ends.map(|(&cost, _)| cost).min().unwrap_or(1)
    }
}
