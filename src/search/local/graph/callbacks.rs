//! Finds the calls of the user's code that decide one term of the cost each, and nothing else.
//!
//! While such a term is at its cheapest, a call can only raise the cost. So these calls come last when a
//! move is priced, and the rest of them are left out once the move costs too much.

use super::{Curve, Edge, Function, Graph, Node, Outlet};
use crate::engine::{Meter, Stop, fit};

/// The node of a term of the cost, and its value at which the cost is least.
pub(in crate::search::local) type CheapestTerm = (Node, i64);

impl Graph {
    /// For each node, the term that it decides. The list ends with the last node that has one.
    pub(super) fn find_callback_terms(
        &self,
        meter: &mut Meter,
    ) -> Result<Vec<Option<CheapestTerm>>, Stop> {
        let mut terms = Vec::new();
        for (node, function) in self.functions.iter().enumerate() {
            meter.charge(1)?;
            if let Function::Formula(..) | Function::Violation(_, true) = function
                && let Some(term) = self.term_decided_by(fit(node))
            {
                terms.resize(node, None);
                terms.push(Some(term));
            }
        }
        Ok(terms)
    }

    /// The term is the node itself, or a flag that reads it alone, as that of a soft predicate does.
    fn term_decided_by(&self, node: Node) -> Option<CheapestTerm> {
        let ([], &[Edge::Scaled { to, by }]) = (&self.edges[0][node], &self.edges[1][node]) else {
            return None;
        };
        if to == self.cost {
            let cell = &self.cells[node as usize];
            return Some((node, if by > 0 { cell.least } else { cell.most }));
        }
        match (self.cells[to as usize].outlet, self.inputs[to].len()) {
            (Outlet::Cost { curve: Curve::Inside | Curve::Outside, by }, 1) => {
                Some((to, (by < 0).into()))
            }
            _ => None,
        }
    }
}
