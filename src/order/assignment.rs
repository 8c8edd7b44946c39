//! Which variables are assigned, and the counts that orders derive from that.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;

use super::neighbors::{Degrees, Neighbors};
use super::{Checked, ForwardChecker};
use crate::engine::{Domains, Limits, Meter, Stop, Var};
use crate::propagators::Network;

/// Covers the user's variables only.
pub(crate) struct Assignment {
    stack: Vec<Var>,
    /// How many of the store's fixed variables it has followed.
    followed: usize,
    pub(super) open: FixedBitSet,
    /// Brought up to date when an order asks, so that other searches do not pay for it.
    tally: RefCell<Tally>,
}

struct Tally {
    /// An order sees the search by shared reference, so its work has a meter of its own.
    meter: Meter,
    degrees: Degrees,
    neighbors: Neighbors,
    /// Its assignments are the first of the stack.
    checker: ForwardChecker,
    removals: Vec<(Var, i64)>,
}

impl Assignment {
    pub(crate) fn new(variables: usize) -> Self {
        let mut open = FixedBitSet::with_capacity(variables);
        open.insert_range(..);
        let (degrees, neighbors, checker, removals) = Default::default();
        let tally = Tally { meter: Meter::unlimited(), degrees, neighbors, checker, removals };
        Self { stack: Vec::new(), followed: 0, open, tally: RefCell::new(tally) }
    }

    /// The assigned variables, oldest first.
    pub(crate) fn assigned(&self) -> &[Var] {
        &self.stack
    }

    #[inline]
    pub(crate) fn is_open(&self, var: Var) -> bool {
        self.open.contains(var as usize)
    }

    #[inline]
    pub(crate) fn push(&mut self, var: Var) {
        self.stack.push(var);
        self.open.remove(var as usize);
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.stack.drain(len..).for_each(|var| self.open.insert(var as usize));
        let tally = self.tally.get_mut();
        tally.degrees.truncate(len);
        tally.checker.truncate(len);
    }

    /// Makes exactly the `fixed` variables the assigned ones. Since the last call, that list may
    /// have shrunk only as [`unfollow`](Self::unfollow) was told.
    pub(crate) fn follow(&mut self, fixed: &[Var]) {
        let (visible, new) = (self.open.len(), &fixed[self.followed..]);
        new.iter().filter(|&&var| (var as usize) < visible).for_each(|&var| self.push(var));
        self.followed = fixed.len();
    }

    /// Of the `fixed` variables, only the first so many are about to stay so.
    #[inline]
    pub(crate) fn unfollow(&mut self, fixed: &[Var], kept: usize) {
        if kept < self.followed {
            let freed =
                fixed[kept..self.followed].iter().filter(|&&var| (var as usize) < self.open.len());
            self.truncate(self.stack.len() - freed.count());
            self.followed = kept;
        }
    }

    /// Starts a search with these limits, and nothing assigned.
    pub(crate) fn reset(&mut self, limits: &Limits) {
        self.truncate(0);
        self.followed = 0;
        self.tally.get_mut().meter = Meter::new(limits);
    }

    /// Why a count was cut short, if one was. From then on the counts mean nothing.
    #[inline]
    pub(crate) fn stopped(&mut self) -> Option<Stop> {
        self.tally.get_mut().meter.stopped()
    }

    /// Counts a call of the user's code, and tells whether the search may go on.
    pub(super) fn allows_callback(&self) -> bool {
        self.tally.borrow_mut().meter.count_callback().is_ok()
    }

    /// The variables that share a constraint with this one, in no order.
    pub(super) fn for_each_neighbor(&self, network: &Network, var: Var, visit: impl FnMut(Var)) {
        let Tally { meter, neighbors, .. } = &mut *self.tally.borrow_mut();
        _ = neighbors.for_each(network, var, meter, visit);
    }

    #[inline]
    pub(super) fn degree(&self, network: &Network, var: Var) -> u32 {
        let Tally { meter, degrees, neighbors, .. } = &mut *self.tally.borrow_mut();
        degrees.get(network, &self.stack, var, neighbors, meter).unwrap_or(0)
    }

    /// How many values forward checking would remove from open variables after `var = value`.
    pub(super) fn removals(
        &self,
        network: &Network,
        domains: &Domains,
        var: Var,
        value: i64,
    ) -> Result<usize, Stop> {
        let Tally { meter, checker, removals, .. } = &mut *self.tally.borrow_mut();
        meter.charge(16)?;
        let (differences, checked) = (&network.stated.differences, Checked::new(network, meter)?);
        if !checked.is_tested(var) && !differences.is_grouped(var) {
            let mut count = 0;
            differences.for_each_clash(domains, var, value, |other, _| {
                count += usize::from(self.is_open(other))
            });
            return Ok(count);
        }
        removals.clear();
        differences.for_each_clash(domains, var, value, |other, lost| {
            removals.extend(self.is_open(other).then_some((other, lost)));
        });
        meter.charge(differences.grouped_with(var))?;
        checker.prepare(checked, meter);
        for &assigned in &self.stack[checker.len()..] {
            checker.assign(checked, assigned, domains.min(assigned), meter);
            meter.charge(1)?;
        }
        if self.is_open(var) {
            checker.assign(checked, var, value, meter);
        }
        checker.collect(checked, Some(var), meter);
        while let Some((_, last)) = checker.next_group(checked).filter(|_| meter.check().is_ok()) {
            let Some(last) = last.filter(|&last| !domains.is_interval(last)) else { continue };
            let candidates = domains.values(last).map(|candidate| (last, candidate));
            removals.extend(candidates.filter(|&lost| !checker.holds(checked, Some(lost), meter)));
        }
        checker.truncate(self.stack.len());
        meter.charge(2 * removals.len())?;
        removals.sort_unstable();
        removals.dedup();
        Ok(removals.len())
    }
}
