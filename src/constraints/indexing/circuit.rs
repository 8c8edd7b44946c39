//! The successors form one cycle, after Francis and Stuckey's "Explaining circuit propagation". An
//! all-different beside it keeps the successors apart.
//!
//! A node is *required* if it cannot stay off the cycle, which in a subcircuit it does by leading to
//! itself.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::chains::Chains;
use super::reach::Reach;
use crate::engine::{
    Declarations, Domains, Event, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule,
    Schedule, Scope, Store, Var, Why, fit, scope_of,
};

pub(crate) struct Circuit {
    pub(crate) successors: Vec<Var>,
    /// Whether a node may lead to itself, and so stay off the cycle.
    pub(crate) is_subcircuit: bool,
    chains: Arc<Chains>,
    reach: Arc<Reach>,
}

/// What the two propagators share.
#[derive(Clone)]
pub(super) struct Nodes {
    pub(super) successors: Vec<Var>,
    pub(super) is_subcircuit: bool,
    pub(super) scope: Scope,
}

/// A node as a value.
#[inline]
pub(super) fn code(node: usize) -> i64 {
    node as i64
}

impl Nodes {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.successors.len()
    }

    /// Where a node is fixed to lead. Its domain must hold only nodes.
    #[inline]
    pub(super) fn next(&self, domains: &Domains, node: usize) -> Option<usize> {
        domains.value(self.successors[node]).map(fit)
    }

    #[inline]
    pub(super) fn is_required(&self, domains: &Domains, node: usize) -> bool {
        !self.is_subcircuit || !domains.contains(self.successors[node], code(node))
    }

    pub(super) fn cite_required(&self, why: &mut Why<'_>, node: usize) {
        if self.is_subcircuit {
            why.literal(Literal::IsNot(self.successors[node], code(node)));
        }
    }

    /// Keeps the nodes off the cycle, for the reason that stands. In a circuit that fails.
    pub(super) fn leave_out(
        &self,
        store: &mut Store,
        mut nodes: impl Iterator<Item = usize>,
    ) -> Filtered {
        if !self.is_subcircuit {
            return Err(Failure);
        }
        nodes.try_for_each(|node| store.fix(self.successors[node], code(node)))
    }

    /// Removes the values that are no nodes.
    pub(super) fn keep_in_range(&self, store: &mut Store) -> Filtered {
        store.because(|_| {});
        self.scope.iter().try_for_each(|&var| {
            store.set_min(var, 0)?;
            store.set_max(var, code(self.len()) - 1)
        })
    }
}

impl Circuit {
    pub(crate) fn new(successors: Vec<Var>, is_subcircuit: bool, declared: &Declarations) -> Self {
        let scope = scope_of(successors.iter().copied());
        let nodes = Nodes { successors: successors.clone(), is_subcircuit, scope };
        let reach = Arc::new(Reach::new(nodes.clone(), declared));
        Self { successors, is_subcircuit, chains: Arc::new(Chains(nodes)), reach }
    }
}

impl Propagator for Circuit {
    fn scope(&self) -> &[Var] {
        self.chains.scope()
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.chains.propagate(store)?;
        self.reach.propagate(store)
    }
}

impl Rule for Circuit {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    /// The number of walks that it takes to visit every node that is on the cycle, not counting a
    /// first one that closes.
    fn violation(&self, values: &[i64]) -> u64 {
        let next = |node: usize| {
            usize::try_from(values[self.successors[node] as usize]).unwrap_or(usize::MAX)
        };
        let mut visited: SmallVec<[bool; 256]> = smallvec![false; self.successors.len()];
        let (mut walks, mut first_closes) = (0, false);
        for start in 0..visited.len() {
            if visited[start] || self.is_subcircuit && next(start) == start {
                continue;
            }
            walks += 1;
            let mut node = start;
            while visited.get(node) == Some(&false) {
                visited[node] = true;
                node = next(node);
            }
            first_closes |= walks == 1 && node == start;
        }
        walks - u64::from(first_closes)
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        network.add_propagator(self.chains.clone());
        network.add_propagator(self.reach.clone());
        true
    }
}
