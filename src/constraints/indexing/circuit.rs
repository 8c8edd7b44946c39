//! The successors form one cycle through all nodes. No chain may close early, and the graph of the
//! remaining edges must be strongly connected. An all-different beside it does the rest.

use smallvec::{SmallVec, smallvec};

use super::element::keep_in_range;
use crate::constraints::components::Components;
use crate::constraints::pruning::{next_from, spend};
use crate::engine::{
    Event, Failure, Filtered, Literal, Propagator, Rule, Schedule, Scope, Store, Var, scope_of,
};

pub(crate) struct Circuit {
    pub(crate) successors: Vec<Var>,
    scope: Scope,
}

#[derive(Default)]
struct Buffers {
    /// For each node, the one that is fixed to lead to it.
    predecessors: Vec<Option<usize>>,
    components: Components,
}

impl Circuit {
    pub(crate) fn new(successors: Vec<Var>) -> Self {
        Self { scope: scope_of(successors.iter().copied()), successors }
    }

    /// Keeps each open node from leading to the start of the chain of fixed edges that ends in it.
    fn keep_chains_open(
        &self,
        store: &mut Store,
        predecessors: &mut Vec<Option<usize>>,
    ) -> Filtered {
        predecessors.clear();
        predecessors.resize(self.successors.len(), None);
        for (node, &var) in self.successors.iter().enumerate() {
            if let Some(next) = store.value(var) {
                predecessors[next as usize] = Some(node);
            }
        }
        for (end, &var) in self.successors.iter().enumerate() {
            if store.is_fixed(var) {
                continue;
            }
            // It ends: a node on a cycle of fixed edges does not also lead to an open one.
            let chain = std::iter::successors(predecessors[end], |&node| predecessors[node]);
            let (length, start) =
                chain.clone().fold((1, end), |(length, _), node| (length + 1, node));
            if length < self.successors.len() && store.contains(var, start as i64) {
                store.because(|why| chain.for_each(|node| why.domain(self.successors[node])));
                store.remove(var, start as i64)?;
            }
        }
        Ok(())
    }

    /// Fails if some nodes have no edge out to the others.
    fn check_connected(&self, store: &mut Store, components: &mut Components) -> Filtered {
        let edges = self.successors.iter().map(|&var| store.size(var) as usize);
        spend(store, edges.fold(0, usize::saturating_add))?;
        components.find(self.successors.len(), |node, cursor| {
            let next = next_from(store, self.successors[node], *cursor as i64)? as usize;
            *cursor = next + 1;
            Some(next)
        });
        if components.count() <= 1 {
            return Ok(());
        }
        store.because(|why| {
            let outside = (0..self.successors.len()).filter(|&node| components.of(node) != 0);
            for var in components.nodes(0).iter().map(|&node| self.successors[node as usize]) {
                if why.domains.is_word(var) {
                    outside.clone().for_each(|node| why.literal(Literal::IsNot(var, node as i64)));
                } else {
                    why.domain(var);
                }
            }
        });
        Err(Failure)
    }
}

impl Propagator for Circuit {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.scope.len() < self.successors.len() {
            store.because(|_| {});
            return Err(Failure);
        }
        self.scope.iter().try_for_each(|&var| keep_in_range(store, var, self.scope.len()))?;
        store.with_scratch(|store, Buffers { predecessors, components }| {
            self.keep_chains_open(store, predecessors)?;
            self.check_connected(store, components)
        })
    }
}

impl Rule for Circuit {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    /// The number of walks that it takes to visit every node, not counting a cycle through node 0.
    fn violation(&self, values: &[i64]) -> u64 {
        let mut visited: SmallVec<[bool; 256]> = smallvec![false; self.successors.len()];
        let (mut walks, mut first_closes) = (0, false);
        for start in 0..visited.len() {
            walks += u64::from(!visited[start]);
            let mut node = start;
            while visited.get(node) == Some(&false) {
                visited[node] = true;
                node = values[self.successors[node] as usize].try_into().unwrap_or(usize::MAX);
            }
            first_closes |= start == 0 && node == 0;
        }
        walks - u64::from(first_closes)
    }
}
