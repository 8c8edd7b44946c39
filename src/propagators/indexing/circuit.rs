//! The successors form one cycle, after Francis and Stuckey's "Explaining circuit propagation". An
//! all-different beside it keeps the successors apart.
//!
//! A node is *required* if it cannot stay off the cycle, which in a subcircuit it does by leading to
//! itself.

use std::sync::Arc;

use super::chains::Chains;
use super::reach::Reach;
use crate::engine::{
    Declarations, Domains, Event, Failure, Filtered, Literal, Propagator, Schedule, Scope, Store,
    Var, Why, fit, scope_of,
};
use crate::propagators::{Filter, NetworkBuilder};

pub(crate) struct Circuit {
    chains: Arc<Chains>,
    reach: Arc<Reach>,
}

/// What the two propagators share.
#[derive(Clone)]
pub(super) struct Nodes {
    pub(super) successors: Arc<[Var]>,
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
    pub(crate) fn new(
        successors: Arc<[Var]>,
        is_subcircuit: bool,
        declared: &Declarations,
    ) -> Self {
        let scope = scope_of(successors.iter().copied());
        let nodes = Nodes { successors, is_subcircuit, scope };
        let reach = Arc::new(Reach::new(nodes.clone(), declared));
        Self { chains: Arc::new(Chains(nodes)), reach }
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

impl Filter for Circuit {
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        network.add_propagator(self.chains.clone());
        network.add_propagator(self.reach.clone());
        true
    }
}
