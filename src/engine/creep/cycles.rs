//! Adding up the inequalities round a cycle cancels its variables. The sum fails or prunes at once.

use super::{Bound, Creep, Inequality};
use crate::engine::plan::Plan;
use crate::engine::{QuickMap, Store};

impl Creep {
    /// The sum round the cycle to which a bound leads, unless that was `visited` from another.
    pub(super) fn cycle_from(
        &self,
        plan: &Plan,
        store: &mut Store,
        mut bound: Bound,
        visited: &mut QuickMap<Bound, usize>,
    ) -> Option<Inequality> {
        let (first, mut path) = (visited.len(), Vec::new());
        while !visited.contains_key(&bound) {
            visited.insert(bound, visited.len());
            let inequality = self.pusher(plan, store, bound)?;
            let next = self.leader(&inequality, bound)?;
            store.charge(16 * inequality.terms.len()).ok()?;
            path.push((inequality, std::mem::replace(&mut bound, next)));
        }
        let mut cycle = path.into_iter().skip(visited[&bound].checked_sub(first)?);
        let (start, _) = cycle.next()?;
        cycle.try_fold(start, |sum, (inequality, (var, _))| {
            store.charge(16 * sum.terms.len()).ok()?;
            sum.cancel(&inequality, var)
        })
    }
}
