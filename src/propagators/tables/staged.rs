//! Runs a long table of allowed rows among the cheap filters only while it is likely to prune, and
//! among the costly ones in any case. A node that fails then often does so without the loose tables,
//! which saves a fifth of the time on random tables of 5,000 rows.

use std::sync::Arc;

use crate::engine::{Filtered, Propagator, Schedule, Store, Var};
use crate::propagators::NetworkBuilder;

/// A table is loose while each value can expect more live rows than this.
const PLENTY: f64 = 2.0;

#[expect(clippy::cast_possible_truncation, reason = "an estimate, which saturates")]
pub(super) fn install(filter: Arc<dyn Propagator>, rows: usize, network: &mut NetworkBuilder) {
    let space: f64 =
        filter.scope().iter().map(|&var| network.declared(var).size() as f64).product();
    let loose_above = (PLENTY * space / rows as f64) as u64;
    network.add_propagator(Arc::new(WhileTight { filter: filter.clone(), loose_above }));
    network.add_propagator(Arc::new(Late(filter)));
}

struct WhileTight {
    filter: Arc<dyn Propagator>,
    /// The assignments of the other variables for a value of the one with the most.
    loose_above: u64,
}

impl Propagator for WhileTight {
    fn scope(&self) -> &[Var] {
        self.filter.scope()
    }

    fn schedule(&self) -> Schedule {
        self.filter.schedule()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let sizes = self.scope().iter().map(|&var| store.size(var));
        let (product, largest) = sizes.fold((1_u64, 1), |(product, largest), size| {
            (product.saturating_mul(size), size.max(largest))
        });
        let is_loose = product > self.loose_above.saturating_mul(largest);
        if is_loose { Ok(()) } else { self.filter.propagate(store) }
    }
}

struct Late(Arc<dyn Propagator>);

impl Propagator for Late {
    fn scope(&self) -> &[Var] {
        self.0.scope()
    }

    fn schedule(&self) -> Schedule {
        self.0.schedule().costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.0.propagate(store)
    }
}
