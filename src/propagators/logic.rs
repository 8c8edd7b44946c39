//! Conjunctions and disjunctions as single filters. Only forward checking runs them, since lowering
//! turns logic into clauses and guards.

use std::sync::Arc;

use super::Filter;
use crate::engine::{Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var};

pub(super) struct Junction {
    pub(super) parts: Vec<Arc<dyn Filter>>,
    /// Whether one part is enough. Otherwise all must hold.
    pub(super) is_disjunction: bool,
    pub(super) scope: Scope,
}

impl Propagator for Junction {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if !self.is_disjunction {
            return self.parts.iter().try_for_each(|part| part.propagate(store));
        }
        let mut open = self.parts.iter().filter(|part| !part.is_refuted(store));
        match (open.next(), open.next()) {
            (None, _) => Err(Failure),
            (Some(only), None) => only.propagate(store),
            _ => Ok(()),
        }
    }
}

impl Filter for Junction {
    fn is_refuted(&self, store: &mut Store) -> bool {
        let mut refutations = self.parts.iter().map(|part| part.is_refuted(store));
        if self.is_disjunction { refutations.all(|it| it) } else { refutations.any(|it| it) }
    }
}
