//! What an order can see of the search.

use std::fmt;

use super::Assignment;

use crate::engine::{Domains, Var, fit};
use crate::problem::{Arg, Csp, Names, resolve};
use crate::propagators::Network;

/// A cheap handle for a variable, valid in the [`View`]s of one solver. Handles are ordered as the
/// variables were declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub(super) Var);

impl VariableId {
    /// How many variables were declared before this one.
    #[must_use]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The untyped state of a search at one node.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) network: &'a Network,
    pub(crate) domains: &'a Domains,
    pub(crate) assignment: &'a Assignment,
    pub(crate) weights: &'a [f32],
}

/// The state of the search at the node where an order is asked.
///
/// # Panics
///
/// A method may panic on a handle from another solver, as a slice may on an index that was meant for
/// another slice.
pub struct View<'a, C: Csp + ?Sized> {
    pub(super) node: Node<'a>,
    pub(super) names: &'a Names<C>,
}

impl<C: Csp + ?Sized> View<'_, C> {
    /// The handles of all variables, assigned or not.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = VariableId> + use<C> {
        (0..fit::<Var, _>(self.names.variables.len())).map(VariableId)
    }

    /// The variable behind a handle.
    #[must_use]
    pub fn variable(&self, id: VariableId) -> &C::Variable {
        &self.names.variables[id.index()]
    }

    /// The handle of a variable, if it is declared.
    #[must_use]
    pub fn id(&self, variable: impl Arg<C::Variable>) -> Option<VariableId> {
        self.names.find(&resolve(&variable)).map(VariableId)
    }

    /// Whether the variable is given, declared with one value, or chosen by the search.
    ///
    /// Under [`Branching::TwoWay`](crate::Branching::TwoWay), any variable with one value left also counts
    /// as assigned.
    #[must_use]
    pub fn is_assigned(&self, id: VariableId) -> bool {
        !self.node.assignment.is_open(id.0)
    }

    /// The number of remaining values.
    #[must_use]
    pub fn size(&self, id: VariableId) -> u64 {
        self.node.domains.size(id.0)
    }

    /// The value, if only one remains.
    #[must_use]
    pub fn value(&self, id: VariableId) -> Option<C::Value> {
        self.node.domains.value(id.0).map(|code| self.names.codec.decode(code))
    }

    /// The smallest remaining value.
    #[must_use]
    pub fn min(&self, id: VariableId) -> C::Value {
        self.names.codec.decode(self.node.domains.min(id.0))
    }

    /// The largest remaining value.
    #[must_use]
    pub fn max(&self, id: VariableId) -> C::Value {
        self.names.codec.decode(self.node.domains.max(id.0))
    }

    /// Whether the value remains.
    #[must_use]
    pub fn contains(&self, id: VariableId, value: impl Arg<C::Value>) -> bool {
        self.node.domains.contains(id.0, self.names.codec.encode_or_absent(&resolve(&value)))
    }

    /// The remaining values, ascending.
    pub fn values(&self, id: VariableId) -> impl Iterator<Item = C::Value> {
        self.node.domains.values(id.0).map(|code| self.names.codec.decode(code))
    }

    /// The other variables that share a constraint with this one, assigned or not, each once.
    pub fn neighbors(&self, id: VariableId) -> impl Iterator<Item = VariableId> {
        let mut neighbors = smallvec::SmallVec::<[VariableId; 64]>::new();
        let Node { network, assignment, .. } = self.node;
        assignment.for_each_neighbor(network, id.0, |other| neighbors.push(VariableId(other)));
        neighbors.sort_unstable();
        neighbors.into_iter()
    }

    /// The number of unassigned [`neighbors`](Self::neighbors). The number is maintained as the search
    /// goes, so a call does not count them again.
    #[must_use]
    pub fn degree(&self, id: VariableId) -> usize {
        self.node.assignment.degree(self.node.network, id.0) as usize
    }

    /// The number of constraints on the variable, at least 1, plus one for each failure that it
    /// took part in. While the search learns, recent failures count for more.
    #[must_use]
    pub fn weighted_degree(&self, id: VariableId) -> f32 {
        self.node.weights[id.index()]
    }

    /// How many values forward checking would remove from the unassigned neighbors if the variable
    /// took this value. It is 0 for a value that does not remain.
    #[must_use]
    pub fn removals(&self, id: VariableId, value: impl Arg<C::Value>) -> usize {
        let Node { network, domains, assignment, .. } = self.node;
        let code = self.names.codec.encode_or_absent(&resolve(&value));
        if domains.contains(id.0, code) {
            assignment.removals(network, domains, id.0, code).unwrap_or(0)
        } else {
            0
        }
    }
}

impl<C: Csp + ?Sized> fmt::Debug for View<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("assigned", &self.node.assignment.assigned().len())
            .finish_non_exhaustive()
    }
}
