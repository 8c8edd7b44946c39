//! Which variables are assigned, and the counts that orders derive from that.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;

use crate::engine::{Domains, Network, Var};

/// Covers the user's variables only.
pub(crate) struct Assignment {
    stack: Vec<Var>,
    /// How many of the store's fixed variables it has followed.
    followed: usize,
    pub(super) open: FixedBitSet,
    /// Brought up to date when an order asks, so that other searches do not pay for it.
    tally: RefCell<Tally>,
}

#[derive(Default)]
struct Tally {
    /// For each variable, its neighbors outside `counted`. Empty until first asked for.
    degrees: Vec<u32>,
    counted: Vec<Var>,
    /// How much of `counted` is known to agree with the stack.
    agreed: usize,
    neighbors: Vec<Var>,
    removals: Vec<(Var, i64)>,
    trial: Vec<i64>,
}

/// Visits each other variable that shares a constraint with `var`, once.
#[inline]
pub(super) fn for_each_neighbor(
    network: &Network,
    var: Var,
    buffer: &mut Vec<Var>,
    visit: impl FnMut(Var),
) {
    if network.tests().on[var].is_empty() && !network.differences.is_grouped(var) {
        return network.differences.for_each_neighbor(var, visit);
    }
    buffer.clear();
    network.differences.for_each_neighbor(var, |other| buffer.push(other));
    for &test in &network.tests().on[var] {
        buffer.extend(network.tests().rules[test as usize].scope());
    }
    buffer.sort_unstable();
    buffer.dedup();
    buffer.iter().copied().filter(|&other| other != var).for_each(visit);
}

impl Assignment {
    pub(crate) fn new(variables: usize) -> Self {
        let mut open = FixedBitSet::with_capacity(variables);
        open.insert_range(..);
        Self { stack: Vec::new(), followed: 0, open, tally: RefCell::default() }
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
        tally.agreed = tally.agreed.min(len);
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

    pub(crate) fn clear(&mut self) {
        self.truncate(0);
        self.followed = 0;
    }

    /// The one variable of `scope` that is open, if there is just one besides `ignored`.
    #[inline]
    pub(crate) fn last_open(&self, scope: &[Var], ignored: Option<Var>) -> Option<Var> {
        let mut open =
            scope.iter().copied().filter(|&var| self.is_open(var) && Some(var) != ignored);
        open.next().filter(|_| open.next().is_none())
    }

    #[inline]
    pub(super) fn degree(&self, network: &Network, var: Var) -> u32 {
        let tally = &mut *self.tally.borrow_mut();
        if tally.degrees.is_empty() || tally.agreed < self.stack.len().max(tally.counted.len()) {
            tally.update_degrees(network, &self.stack);
        }
        tally.degrees[var as usize]
    }

    /// How many values forward checking would remove from open variables after `var = value`.
    pub(super) fn removals(
        &self,
        network: &Network,
        domains: &Domains,
        var: Var,
        value: i64,
    ) -> usize {
        let differences = &network.differences;
        if network.tests().on[var].is_empty() && !differences.is_grouped(var) {
            let mut count = 0;
            differences.for_each_clash(domains, var, value, |other, _| {
                count += usize::from(self.is_open(other))
            });
            return count;
        }
        let Tally { removals, trial, .. } = &mut *self.tally.borrow_mut();
        removals.clear();
        differences.for_each_clash(domains, var, value, |other, lost| {
            removals.extend(self.is_open(other).then_some((other, lost)));
        });
        trial.resize(network.visible, 0);
        for rule in
            network.tests().on[var].iter().map(|&test| &network.tests().rules[test as usize])
        {
            let last = self.last_open(rule.scope(), Some(var));
            let Some(last) = last.filter(|&last| !domains.is_interval(last)) else { continue };
            rule.scope().iter().for_each(|&other| trial[other as usize] = domains.min(other));
            trial[var as usize] = value;
            for candidate in domains.values(last) {
                trial[last as usize] = candidate;
                removals.extend((!rule.holds(trial)).then_some((last, candidate)));
            }
        }
        removals.sort_unstable();
        removals.dedup();
        removals.len()
    }
}

impl Tally {
    fn update_degrees(&mut self, network: &Network, assigned: &[Var]) {
        let Self { degrees, counted, neighbors, agreed, .. } = self;
        if degrees.is_empty() {
            degrees.resize(network.visible, 0);
            for (var, degree) in (0..).zip(degrees.iter_mut()) {
                for_each_neighbor(network, var, neighbors, |_| *degree += 1);
            }
        }
        // Trying another value on the same variable changes no degree.
        *agreed +=
            counted[*agreed..].iter().zip(&assigned[*agreed..]).take_while(|(a, b)| a == b).count();
        for var in counted.drain(*agreed..) {
            for_each_neighbor(network, var, neighbors, |other| degrees[other as usize] += 1);
        }
        for &var in &assigned[*agreed..] {
            for_each_neighbor(network, var, neighbors, |other| degrees[other as usize] -= 1);
            counted.push(var);
        }
        *agreed = assigned.len();
    }
}
