//! What tables and resources imply.

use std::iter::successors;

use super::atoms::Fact;
use super::statements::Statements;
use crate::engine::{Domains, SharedSort, Var};
use crate::model::{Amount, Constraint, Resource, Task};

/// A table is read if its variables have no more combinations than this.
const MOST_COMBINATIONS: u64 = if cfg!(test) { 30 } else { 1024 };

/// The combinations that it forbids are listed if they are at most this many for each value.
const MOST_FORBIDDEN_PER_VALUE: usize = 2;

impl Statements<'_> {
    /// A rule that is quick to test, by its forbidden combinations if they are few. Otherwise, on
    /// two variables, each value needs one of its supports.
    pub(super) fn table(&mut self, rule: &Constraint) {
        let (root, scope) = (self.atoms.root, rule.scope());
        let count = scope.iter().fold(1_u64, |count, &var| count.saturating_mul(root.size(var)));
        if count > MOST_COMBINATIONS || scope.iter().any(|&var| root.is_interval(var)) {
            return;
        }
        self.values.resize(root.len(), 0);
        scope.iter().for_each(|&var| self.values[var as usize] = root.min(var));
        let open: Vec<_> = scope.iter().copied().filter(|&var| !root.is_fixed(var)).collect();
        let (mut allowed, mut forbidden) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let is_taken = |&var: &Var| self.atoms.is(var, self.values[var as usize].into());
            let facts: Vec<_> = open.iter().map(is_taken).collect();
            self.terms += 1;
            if rule.holds(&self.values) { &mut allowed } else { &mut forbidden }.push(facts);
            for &var in &open {
                let next = root.next_above(var, self.values[var as usize]);
                self.values[var as usize] = next.unwrap_or(root.min(var));
                if next.is_some() {
                    break;
                }
            }
        }
        let values: usize = open.iter().map(|&var| root.values(var).count()).sum();
        if forbidden.len() <= MOST_FORBIDDEN_PER_VALUE * values {
            forbidden
                .into_iter()
                .for_each(|facts| self.clause(facts.into_iter().map(|fact| !fact)));
        } else if open.len() == 2 {
            for (own, other) in [(0, 1), (1, 0)] {
                allowed.shared_sort_by_key(|pair| pair[own]);
                for same in allowed.chunk_by(|a, b| a[own] == b[own]) {
                    self.clause(same.iter().map(|pair| pair[other]).chain([!same[0][own]]));
                }
            }
        }
    }

    /// At most one variable takes each value but the exempt one.
    pub(super) fn distinct_except(&mut self, scope: &[Var], exempt: i64) {
        let root = self.atoms.root;
        let is_listed = |&var: &Var| !root.is_interval(var) && root.size(var) <= MOST_COMBINATIONS;
        let sizes = scope.iter().filter(|var| is_listed(var)).map(|&var| root.values(var).count());
        if !self.has_room(sizes.sum()) {
            return;
        }
        let listed = scope.iter().copied().filter(is_listed);
        let mut takers: Vec<_> =
            listed.flat_map(|var| root.values(var).map(move |value| (value, var))).collect();
        takers.shared_sort();
        for same in
            takers.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1 && same[0].0 != exempt)
        {
            let facts =
                same.iter().map(|&(value, var)| (self.atoms.is(var, value.into()), 1)).collect();
            self.state(&[], facts, 0, 1);
        }
    }

    /// The tasks' energy fits in their whole span, and in the windows that hold the earliest or the
    /// latest half of them, a quarter, and so on. Exclusive tasks run one at a time, whatever their
    /// demands and the capacity are.
    pub(super) fn energy(&mut self, resource: &Resource, is_exclusive: bool) {
        let spans = resource.tasks.iter().map(|task| span(task, self.atoms.root));
        let (mut starts, mut ends): (Vec<_>, Vec<_>) = spans.unzip();
        starts.shared_sort();
        ends.shared_sort();
        let (count, mut windows) = (starts.len(), Vec::new());
        for held in successors(Some(count), |held| Some(held / 2)).take_while(|&held| held > 0) {
            for window in [(starts[0], ends[held - 1]), (starts[count - held], ends[count - 1])] {
                if (held == count || held > 1) && !windows.contains(&window) {
                    windows.push(window);
                    self.energy_within(window, resource, is_exclusive);
                }
            }
        }
    }

    fn energy_within(
        &mut self,
        (first, last): (i128, i128),
        resource: &Resource,
        is_exclusive: bool,
    ) -> Option<()> {
        let root = self.atoms.root;
        let least = |amount: Amount| i128::from(amount.bounds(root).0.max(0));
        let (mut numbers, mut facts) = (Vec::new(), Vec::new());
        for task in &resource.tasks {
            let ((earliest, end), latest) = (span(task, root), i128::from(root.max(task.start)));
            let is_inside = first <= earliest && end <= last;
            // Wherever it starts, so much of it lies in the window.
            let length = least(task.duration);
            let overlap = (length - (first - earliest).max(0)).min(last - latest.max(first));
            let length = if is_inside { length } else { overlap.max(0) };
            let presence = task.presence_literal().map_or(Fact::TRUE, |is| self.atoms.fact(is));
            let occupies = Amount::Constant((least(task.demand) > 0).into());
            let demand = if is_exclusive { occupies } else { task.demand };
            match (task.duration.var(), demand.var()) {
                (Some(var), _) if is_inside && presence == Fact::TRUE && least(demand) > 0 => {
                    numbers.push((var, least(demand)));
                }
                (_, Some(var)) if presence == Fact::TRUE => numbers.push((var, length)),
                _ => facts.push((presence, length * least(demand))),
            }
        }
        let length = last.checked_sub(first)?.max(0);
        let most = match if is_exclusive { Amount::Constant(1) } else { resource.capacity } {
            Amount::Constant(capacity) => length.checked_mul(capacity.into())?,
            Amount::Variable(var) => {
                numbers.push((var, -length));
                0
            }
        };
        self.state(&numbers, facts, i128::MIN, most).map(drop)
    }
}

/// The earliest start and the latest end of a task.
fn span(task: &Task, root: &Domains) -> (i128, i128) {
    let (earliest, latest) = root.bounds(task.start);
    (earliest.into(), i128::from(latest) + i128::from(task.duration.bounds(root).1))
}
