//! What lowering asks of the propagator that stands for a whole constraint.

use std::sync::Arc;

use super::NetworkBuilder;
use crate::engine::{Declarations, Filtered, Propagator, Store, Var};

/// The propagator of a whole constraint. With its scope fixed, it must fail exactly when the
/// constraint does not hold.
pub(crate) trait Filter: Propagator {
    /// Whether the constraint cannot hold within the current domains, which it must know once all
    /// are fixed. If so, it [adds as premises](Store::add_premises) why.
    fn is_refuted(&self, store: &mut Store) -> bool {
        refuted_by_trial(store, self.scope(), |store| self.propagate(store))
    }

    /// Whether the constraint surely holds within the current domains. If so, it
    /// [adds as premises](Store::add_premises) why. It may always say no. Only the filter of a constraint under
    /// [`Not`](crate::model::Constraint::Not) is asked.
    fn is_entailed(&self, _store: &mut Store) -> bool {
        false
    }

    /// Whether [`install`](Self::install) heeds the builder's [guard](NetworkBuilder::guard) itself,
    /// and refutes it where the constraint cannot hold.
    fn minds_guard(&self, _declared: &Declarations) -> bool {
        false
    }

    /// Adds the propagators and clauses that suit the declared domains. It returns true if they
    /// enforce the constraint without this filter, which is `this`.
    fn install(&self, _this: &Arc<dyn Filter>, _network: &mut NetworkBuilder) -> bool {
        false
    }
}

/// Whether a run of the filter would fail. If so, it cites the domains of its whole scope.
pub(super) fn refuted_by_trial(
    store: &mut Store,
    scope: &[Var],
    filter: impl FnOnce(&mut Store) -> Filtered,
) -> bool {
    let refuted = store.would_fail(filter);
    if refuted {
        store.add_premises(|why| scope.iter().for_each(|&var| why.domain(var)));
    }
    refuted
}
