//! Terms that differ pairwise. The engine removes fixed values; a [`Strength`] adds to that.

use std::sync::Arc;

use super::counting::counting;
use super::disjoint::are_disjoint;
use super::hall_intervals::HallIntervals;
use super::matching::Matching;
use crate::engine::{
    Declarations, Event, Filtered, Member, Meter, Propagator, Schedule, Scope, Store, Var, scope_of,
};
use crate::model::{Constraint, Strength};
use crate::propagators::linear::not_equal::exclude;
use crate::propagators::{Filter, NetworkBuilder};

/// Whether the engine is to remove the value of each fixed member from the others. Holes in wide
/// domains cost more than they prune where the user has said that bounds are what matters.
pub(crate) fn needs_elimination(constraint: &Constraint, declared: &Declarations) -> bool {
    let Constraint::AllDifferent { members, strength: Some(Strength::Bounds) } = constraint else {
        return true;
    };
    members.iter().all(|member| declared[member.var].word_base().is_some())
}

pub(crate) struct AllDifferent {
    members: Arc<[Member]>,
    scope: Scope,
    beyond_values: Vec<Arc<dyn Propagator>>,
}

impl AllDifferent {
    /// With no strength given, it counts where values are scarce.
    pub(crate) fn new(
        members: Arc<[Member]>,
        strength: Option<Strength>,
        declared: &Declarations,
        meter: &mut Meter,
    ) -> Self {
        let scope = scope_of(members.iter().map(|member| member.var));
        let has_interval = scope.iter().any(|&var| declared[var].is_interval());
        let mut beyond_values = Vec::from_iter(match strength {
            _ if members.len() < 3 => None,
            Some(Strength::Value | Strength::Bounds) => None,
            Some(Strength::Counting) => counting(&members, declared, u64::MAX, meter),
            Some(Strength::Matching) => {
                Matching::new(&members, declared, meter).ok().map(|it| Arc::new(it) as _)
            }
            None => counting(&members, declared, members.len() as u64 * 3 / 2, meter),
        });
        if strength == Some(Strength::Bounds)
            || strength == Some(Strength::Matching) && has_interval
        {
            beyond_values.push(Arc::new(HallIntervals::new(&members, declared)));
        }
        Self { members, scope, beyond_values }
    }
}

impl Propagator for AllDifferent {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        let own =
            self.beyond_values.first().map_or(Schedule::on(Event::Fixed), |more| more.schedule());
        own.idempotent_if(false)
    }

    /// Runs only under a guard, where the engine cannot remove the fixed values.
    fn propagate(&self, store: &mut Store) -> Filtered {
        for (index, &from) in self.members.iter().enumerate() {
            if store.is_fixed(from.var) {
                store.charge(self.members.len())?;
                let mut others = self.members[..index].iter().chain(&self.members[index + 1..]);
                others.try_for_each(|&to| exclude(store, from, to))?;
            }
        }
        self.beyond_values.iter().try_for_each(|more| {
            store.forget_reason();
            more.propagate(store)
        })
    }
}

impl Filter for AllDifferent {
    fn is_entailed(&self, store: &mut Store) -> bool {
        are_disjoint(store, self.members.iter().copied(), None)
    }

    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        for more in &self.beyond_values {
            network.add_propagator(more.clone());
        }
        true
    }
}
