//! Terms that differ pairwise. The engine removes fixed values; a [`Strength`] adds to that.

use std::sync::Arc;

use super::counting::{aligned_bits, counting};
use super::disjoint::are_disjoint;
use super::hall_intervals::HallIntervals;
use super::matching::Matching;
use crate::constraints::linear::not_equal::exclude;
use crate::constraints::pruning::spend;
use crate::engine::{
    Declarations, Event, Filtered, Member, NetworkBuilder, Propagator, Rule, Schedule, Scope,
    Store, Var, scope_of,
};

/// How hard an all-different constraint works under [`Inference::Full`](crate::Inference::Full).
///
/// The solutions are the same under each strength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strength {
    /// Removes the value of a fixed variable from the others. The cheapest.
    Value,
    /// As `Value`, and fails when fewer values than variables remain. When there are just as many,
    /// fixes a variable that alone has some value.
    Counting,
    /// Bounds consistency: `k` consecutive values that `k` variables need are cut from the ends of
    /// the other domains. It suits variables that arithmetic ties together, and takes
    /// O(n log n) time however wide the domains are. If any spans more than 64 values, a fixed
    /// value is not removed from inside the others.
    Bounds,
    /// Domain consistency: every value that remains is part of a solution of this constraint. The
    /// strongest and the slowest. Ranges held as bounds get [`Bounds`](Self::Bounds) instead.
    Matching,
}

pub(crate) struct AllDifferent {
    members: Vec<Member>,
    scope: Scope,
    beyond_values: Vec<Arc<dyn Propagator>>,
    needs_elimination: bool,
    /// The bits that its members must take once each, if boards may stand in for it. They deduce more
    /// than counting, so they serve only where no strength was chosen.
    permuted_bits: Option<u64>,
}

impl AllDifferent {
    /// With no strength given, it counts where values are scarce.
    pub(crate) fn new(
        members: Vec<Member>,
        strength: Option<Strength>,
        declared: &Declarations,
    ) -> Self {
        let scope = scope_of(members.iter().map(|member| member.var));
        let has_interval = scope.iter().any(|&var| declared[var].is_interval());
        let mut beyond_values = Vec::from_iter(match strength {
            _ if members.len() < 3 => None,
            Some(Strength::Value | Strength::Bounds) => None,
            Some(Strength::Counting) => counting(&members, declared, u64::MAX),
            Some(Strength::Matching) => Some(Arc::new(Matching::new(&members, declared)) as _),
            None => counting(&members, declared, members.len() as u64 * 3 / 2),
        });
        if strength == Some(Strength::Bounds)
            || strength == Some(Strength::Matching) && has_interval
        {
            beyond_values.push(Arc::new(HallIntervals::new(&members, declared)));
        }
        // Holes in wide domains cost more than they prune where bounds are what matters.
        let needs_elimination = strength != Some(Strength::Bounds)
            || scope.iter().all(|&var| declared[var].word_base().is_some());
        let may_use_boards = strength.is_none() && !beyond_values.is_empty();
        let permuted_bits = may_use_boards.then(|| aligned_bits(&members, declared)).flatten();
        let permuted_bits =
            permuted_bits.filter(|bits| bits.count_ones() as usize == members.len());
        Self { members, scope, beyond_values, needs_elimination, permuted_bits }
    }

    pub(super) fn permutation(&self) -> Option<(&[Var], u64)> {
        Some((&self.scope, self.permuted_bits?))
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

    /// Runs only inside another rule, where the engine cannot remove the fixed values.
    fn propagate(&self, store: &mut Store) -> Filtered {
        for (index, &from) in self.members.iter().enumerate() {
            if store.is_fixed(from.var) {
                spend(store, self.members.len())?;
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

impl Rule for AllDifferent {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let totals = self.members.iter().map(|member| member.shifted(values[member.var as usize]));
        let mut totals: smallvec::SmallVec<[i128; 32]> = totals.collect();
        totals.sort_unstable();
        totals.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64
    }

    fn is_entailed(&self, store: &mut Store) -> bool {
        are_disjoint(store, self.members.iter().copied(), None)
    }

    fn distinct_members(&self) -> Option<&[Member]> {
        Some(&self.members)
    }

    fn needs_elimination(&self) -> bool {
        self.needs_elimination
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        for more in &self.beyond_values {
            network.add_propagator(more.clone());
        }
        true
    }
}
