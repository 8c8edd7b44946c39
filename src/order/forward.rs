//! Finds the constraints that forward checking must look at, and tests them.
//!
//! A constraint on hidden variables counts as one on all the user's variables beneath them. Listing
//! those for each constraint would be quadratic for a running total. So each hidden variable keeps
//! track of how many open variables it depends on, and gets its value once there are none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engine::{Marks, Meter, Stop, Var, WORK_PER_CALLBACK, fit};
use crate::model::{Incidence, Model};
use crate::propagators::Network;

/// The open variables on which something depends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    None,
    One(Var),
    Many,
}

/// A constraint with at most one open variable. Those of one group are tested together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    /// The open variable, if the constraint may depend on it through hidden ones.
    group: Option<Var>,
    constraint: u32,
    last: Option<Var>,
}

/// The model that is checked.
#[derive(Clone, Copy)]
pub(crate) struct Checked<'a> {
    pub(crate) model: &'a Model,
    pub(crate) incidence: &'a Incidence,
}

impl<'a> Checked<'a> {
    #[inline]
    pub(crate) fn new(network: &'a Network, meter: &mut Meter) -> Result<Self, Stop> {
        Ok(Self { model: &network.stated.model, incidence: network.stated.incidence(meter)? })
    }

    /// Whether anything but a disequality depends on the variable.
    #[inline]
    pub(crate) fn is_tested(self, var: Var) -> bool {
        !self.incidence.tests[var].is_empty() || !self.incidence.readers[var].is_empty()
    }

    /// Whether a constraint is on the user's variables alone.
    pub(crate) fn is_plain(self, constraint: u32) -> bool {
        self.incidence.scopes[constraint]
            .last()
            .is_none_or(|&var| (var as usize) < self.model.declared.visible)
    }
}

#[derive(Default)]
pub(crate) struct ForwardChecker {
    /// By variable, hidden ones included. Both lists are empty before the first assignment.
    open: Vec<Open>,
    values: Vec<i64>,
    trail: Vec<(Var, Open)>,
    /// The length of the trail before each assignment.
    marks: Vec<usize>,
    /// What is left to test, the next last.
    due: Vec<Due>,
    /// The constraints of the current group, and the hidden variables that they wait for, ascending.
    group: Vec<u32>,
    waiting: Vec<Var>,
    queue: BinaryHeap<Reverse<Var>>,
    seen: Marks,
}

impl ForwardChecker {
    /// The number of assignments.
    pub(crate) fn len(&self) -> usize {
        self.marks.len()
    }

    /// Keeps only the first so many assignments.
    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        let Some(&mark) = self.marks.get(len) else { return };
        self.marks.truncate(len);
        self.trail.drain(mark..).rev().for_each(|(var, open)| self.open[var as usize] = open);
    }

    /// Sets it up, unless that was done.
    pub(crate) fn prepare(&mut self, checked: Checked<'_>, meter: &mut Meter) {
        let variables = checked.model.declared.domains.len();
        if self.open.len() == variables {
            return;
        }
        self.open.extend((0..fit(variables)).map(Open::One));
        self.values.resize(variables, 0);
        for var in checked.model.definitions.variables().filter(|&var| checked.is_tested(var)) {
            self.update(checked, var, meter);
        }
        self.trail.clear();
    }

    #[inline]
    fn join(&self, vars: &[Var], meter: &mut Meter) -> Open {
        meter.add(1 + vars.len() / 8);
        let mut joint = Open::None;
        for &var in vars {
            match (joint, self.open[var as usize]) {
                (_, Open::None) => {}
                (Open::None, one @ Open::One(_)) => joint = one,
                (one, other) if one == other => {}
                _ => return Open::Many,
            }
        }
        joint
    }

    /// Brings a hidden variable up to date with its inputs, and tells whether it changed.
    fn update(&mut self, checked: Checked<'_>, var: Var, meter: &mut Meter) -> bool {
        let open = self.join(&checked.incidence.inputs[var], meter);
        let before = std::mem::replace(&mut self.open[var as usize], open);
        if before != open {
            self.trail.push((var, before));
            if open == Open::None {
                self.values[var as usize] = checked.model.definitions.compute(var, &self.values);
            }
        }
        _ = meter.charge(4);
        before != open
    }

    /// Assigns an open variable of the user's.
    #[inline]
    pub(crate) fn assign(&mut self, checked: Checked<'_>, var: Var, value: i64, meter: &mut Meter) {
        self.marks.push(self.trail.len());
        self.trail.push((var, std::mem::replace(&mut self.open[var as usize], Open::None)));
        self.values[var as usize] = value;
        let readers = |var| checked.incidence.readers[var].iter().copied().map(Reverse);
        self.queue.extend(readers(var));
        // A variable comes after its inputs, so each is updated once.
        while let Some(Reverse(hidden)) = self.queue.pop() {
            if self.queue.peek() != Some(&Reverse(hidden)) && self.update(checked, hidden, meter) {
                self.queue.extend(readers(hidden));
            }
        }
    }

    /// Lists the constraints that have at most one open variable: all of them, or those on one
    /// assigned variable.
    pub(crate) fn collect(&mut self, checked: Checked<'_>, on: Option<Var>, meter: &mut Meter) {
        let Incidence { tests, readers, is_disequality, .. } = checked.incidence;
        self.due.clear();
        self.waiting.clear();
        self.waiting.extend(on);
        self.seen.clear(self.open.len());
        for (constraint, _) in (0..).zip(on.map_or(&is_disequality[..], |_| &[])).filter(|it| !it.1)
        {
            self.note(checked, constraint, meter);
        }
        while let Some(var) = self.waiting.pop() {
            tests[var].iter().for_each(|&constraint| self.note(checked, constraint, meter));
            let near = readers[var].iter().filter(|&&it| self.open[it as usize] != Open::Many);
            self.waiting.extend(near.filter(|&&it| self.seen.insert(it)));
        }
        self.due.sort_unstable_by(|a, b| b.cmp(a));
        self.due.dedup();
    }

    #[inline]
    fn note(&mut self, checked: Checked<'_>, constraint: u32, meter: &mut Meter) {
        if meter.charge(1).is_err() {
            return;
        }
        let last = match self.join(&checked.incidence.scopes[constraint], meter) {
            Open::None => None,
            Open::One(var) => Some(var),
            Open::Many => return,
        };
        self.due.push(Due {
            group: last.filter(|_| !checked.is_plain(constraint)),
            constraint,
            last,
        });
    }

    /// Moves on to the next group of the listed constraints. It returns the first of them, and the
    /// open variable that they share if there is one.
    #[inline]
    pub(crate) fn next_group(&mut self, checked: Checked<'_>) -> Option<(u32, Option<Var>)> {
        let first = self.due.pop()?;
        self.group.clear();
        self.group.push(first.constraint);
        self.waiting.clear();
        if first.group.is_some() {
            while let Some(next) = self.due.pop_if(|next| next.group == first.group) {
                self.group.push(next.constraint);
            }
            self.list_waiting(checked);
        }
        Some((first.constraint, first.last))
    }

    fn list_waiting(&mut self, checked: Checked<'_>) {
        let Self { open, group, waiting, seen, .. } = self;
        seen.clear(open.len());
        let mut is_new = |&var: &Var| {
            var as usize >= checked.model.declared.visible
                && open[var as usize] != Open::None
                && seen.insert(var)
        };
        waiting.extend(
            group.iter().flat_map(|&it| &checked.incidence.scopes[it]).copied().filter(&mut is_new),
        );
        let mut next = 0;
        while let Some(&var) = waiting.get(next) {
            waiting.extend(checked.incidence.inputs[var].iter().copied().filter(&mut is_new));
            next += 1;
        }
        waiting.sort_unstable();
    }

    /// Whether the current group holds, with a value for its open variable if it has one. Once the
    /// meter has stopped, everything does.
    #[inline]
    pub(crate) fn holds(
        &mut self,
        checked: Checked<'_>,
        last: Option<(Var, i64)>,
        meter: &mut Meter,
    ) -> bool {
        let Checked { model, incidence } = checked;
        if let Some((var, value)) = last {
            self.values[var as usize] = value;
        }
        for &var in &self.waiting {
            if meter.charge(4 + incidence.inputs[var].len()).is_err() {
                return true;
            }
            self.values[var as usize] = model.definitions.compute(var, &self.values);
        }
        self.group.iter().all(|&constraint| {
            let work = WORK_PER_CALLBACK + incidence.scopes[constraint].len();
            meter.count_callback().and(meter.charge(work)).is_err()
                || model.constraints.holds(constraint as usize, &self.values)
        })
    }
}
