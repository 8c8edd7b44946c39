//! A full assignment and what it violates, kept up to date as variables change.
//!
//! A move is any number of [changes](State::change). They take effect at once, and are then
//! [evaluated](State::evaluate) and accepted, or rejected.

use super::hidden::Hidden;
use super::index_set::IndexSet;
use super::space::Space;
use super::sums::Sums;
use super::tallies::Tallies;
use crate::engine::{Lists, Member, Meter, Rng, Stop, Var, WORK_PER_CALLBACK, fit};
use crate::model::Constraint;
use crate::order::Checked;

/// One side of a disequality, which is violated when the value plus `gap` is that of `other`.
#[derive(Clone, Copy, Default)]
struct Edge {
    other: Var,
    rule: u32,
    gap: i64,
}

/// The disequality of two members, seen from each.
fn edges(rule: u32, a: Member, b: Member) -> Option<[(Var, Edge); 2]> {
    let gap = a.offset.checked_sub(b.offset).filter(|_| a.var != b.var)?;
    let back = Edge { other: a.var, rule, gap: gap.checked_neg()? };
    Some([(a.var, Edge { other: b.var, rule, gap }), (b.var, back)])
}

pub(super) struct State<'a> {
    space: &'a Space<'a>,
    checked: Checked<'a>,
    hidden: Hidden<'a>,
    /// For each rule, the movable variables of its scope.
    movable_in: Lists<Var>,
    edges_of: Lists<Edge>,

    tallies: Tallies,
    sums: Sums,

    values: Vec<i64>,
    /// The violation of each test, as of the last accepted move.
    violations: Vec<u64>,
    /// The sum of all violations, as of the last accepted move.
    cost: i128,
    /// What is violated and has a movable variable: edges and tests by the numbers of their rules,
    /// and after those the seats that clash.
    faults: IndexSet,
    work: u64,
    pending: Pending,
}

/// The move under way.
struct Pending {
    /// Each changed variable and its value before.
    undo: Vec<(Var, i64)>,
    rise: i128,
    /// Edges, and whether each became violated.
    edges: Vec<(u32, bool)>,
    seats: Vec<u32>,
    unevaluated: IndexSet,
    evaluated: Vec<(u32, u64)>,
}

impl<'a> State<'a> {
    /// `values` are those of the user's variables.
    pub(super) fn new(
        space: &'a Space<'a>,
        checked: Checked<'a>,
        mut values: Vec<i64>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (hidden, rules) =
            (Hidden::new(checked, space, &mut values, meter)?, &checked.model.constraints);
        let (mut pairs, mut groups, mut linear) = (Vec::new(), Vec::new(), Vec::new());
        let (mut movable_in, mut violations, mut violated) = (Lists::new(), Vec::new(), Vec::new());
        for number in 0..fit::<u32, _>(rules.len()) {
            let rule = rules.unless_clause(number as usize);
            let scope = &checked.incidence.scopes[number];
            meter.count_callback().and(meter.charge(WORK_PER_CALLBACK + 4 * scope.len()))?;
            violations.push(rules.violation(number as usize, &values));
            movable_in.push(scope.iter().copied().filter(|&var| hidden.is_movable(var)));
            if movable_in[number].is_empty() {
                continue;
            }
            if let Some(members) =
                rule.and_then(Constraint::distinct_members).filter(|_| checked.is_plain(number))
            {
                let pair = if let &[a, b] = members { edges(number, a, b) } else { None };
                let Some(pair) = pair else {
                    groups.push((number, members));
                    continue;
                };
                pairs.extend(pair);
            } else {
                linear.extend(rule.and_then(Constraint::weighted_sum).map(|sum| (number, sum)));
            }
            violated.extend((violations[number as usize] > 0).then_some(number));
        }
        let tallies = Tallies::new(space, &groups, &values);
        meter.look()?;
        let mut state = Self {
            space,
            checked,
            hidden,
            movable_in,
            edges_of: Lists::metered(values.len(), pairs.iter().copied(), meter)?,
            sums: Sums::new(rules.len(), &linear, &values, meter)?,
            faults: IndexSet::new(rules.len() + tallies.seat_count()),
            tallies,
            values,
            cost: violations.iter().map(|&violation| i128::from(violation)).sum(),
            violations,
            work: 0,
            pending: Pending {
                undo: Vec::new(),
                rise: 0,
                edges: Vec::new(),
                seats: Vec::new(),
                unevaluated: IndexSet::new(rules.len()),
                evaluated: Vec::new(),
            },
        };
        violated.into_iter().for_each(|rule| state.faults.set(rule, true));
        (0..fit::<u32, _>(state.tallies.seat_count())).for_each(|seat| state.review_seat(seat));
        Ok(state)
    }

    /// The values of the user's variables.
    pub(super) fn values(&self) -> &[i64] {
        &self.values[..self.space.variables()]
    }

    #[inline]
    pub(super) fn value(&self, var: Var) -> i64 {
        self.values[var as usize]
    }

    pub(super) fn cost(&self) -> i128 {
        self.cost
    }

    /// The effort so far, in units of about ten nanoseconds.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    pub(super) fn tallies(&self) -> &Tallies {
        &self.tallies
    }

    /// Whether a constraint that does more than make terms differ depends on the variable.
    #[inline]
    pub(super) fn is_tested(&self, var: Var) -> bool {
        self.checked.is_tested(var)
    }

    /// Such a constraint on the variable at random, and one of the movable variables beneath that.
    pub(super) fn partner(&mut self, var: Var, rng: &mut Rng) -> (Var, u32) {
        let rule = self.hidden.pick_above(var, rng);
        (self.pick_in(rule, rng), rule)
    }

    #[inline]
    fn pick_in(&mut self, rule: u32, rng: &mut Rng) -> Var {
        let (var, work) = self.hidden.pick_beneath(&self.movable_in[rule], rng);
        self.work += work as u64;
        var
    }

    /// Whether anything is violated that has a movable variable.
    pub(super) fn has_faults(&self) -> bool {
        !self.faults.items().is_empty()
    }

    /// A movable variable of a random fault, with the rule unless that is an all-different. There
    /// must be a fault.
    #[inline]
    pub(super) fn culprit(&mut self, rng: &mut Rng) -> (Var, Option<u32>) {
        let fault = rng.pick(self.faults.items());
        match fault.checked_sub(fit::<u32, _>(self.violations.len())) {
            Some(seat) => (self.tallies.member(seat).var, None),
            None => (self.pick_in(fault, rng), Some(fault)),
        }
    }

    /// The violation of a rule under the changes so far.
    #[inline]
    pub(super) fn violation(&mut self, rule: u32) -> u64 {
        self.sums.violation(rule).unwrap_or_else(|| {
            self.work += (WORK_PER_CALLBACK + self.checked.incidence.scopes[rule].len()) as u64;
            self.checked.model.constraints.violation(rule as usize, &self.values)
        })
    }

    /// What that violation would be if the variable took a value of its domain.
    pub(super) fn violation_if(&mut self, rule: u32, var: Var, value: i64) -> u64 {
        let mark = self.pending.undo.len();
        self.set(var, value);
        let violation = self.violation(rule);
        for (var, before) in self.pending.undo.drain(mark..).rev() {
            self.sums.shift(var, std::mem::replace(&mut self.values[var as usize], before), before);
        }
        violation
    }

    /// Gives a variable a value, and each hidden one above it the value that follows.
    #[inline]
    fn set(&mut self, var: Var, value: i64) {
        let mut next = Some((var, value, 0));
        while let Some((var, to, work)) = next {
            let from = std::mem::replace(&mut self.values[var as usize], to);
            if from != to {
                self.pending.undo.push((var, from));
                self.sums.shift(var, from, to);
                self.hidden.touch(var);
            }
            self.work += work as u64;
            next = self.hidden.next_stale(&self.values);
        }
    }

    /// The variables of the user's that the move has changed.
    pub(super) fn changed(&self) -> impl Iterator<Item = Var> {
        self.pending
            .undo
            .iter()
            .map(|&(var, _)| var)
            .filter(|&var| (var as usize) < self.space.variables())
    }

    /// Gives a movable variable a value of its domain.
    #[inline]
    pub(super) fn change(&mut self, var: Var, to: i64) {
        let (from, mark) = (self.value(var), self.pending.undo.len());
        self.set(var, to);
        let pending = &mut self.pending;
        for edge in &self.edges_of[var] {
            let clashing = self.values[edge.other as usize].checked_sub(edge.gap);
            let (was, is) = (clashing == Some(from), clashing == Some(to));
            if was != is {
                pending.rise += if is { 1 } else { -1 };
                pending.edges.push((edge.rule, is));
            }
        }
        let seats_before = pending.seats.len();
        let surplus = self.tallies.shift(var, from, to, |seat| pending.seats.push(seat));
        pending.rise += i128::from(surplus);
        let mut visited = self.edges_of[var].len();
        for tests in pending.undo[mark..].iter().map(|&(var, _)| &self.checked.incidence.tests[var])
        {
            tests.iter().for_each(|&test| pending.unevaluated.set(test, true));
            visited += tests.len();
        }
        self.work += (visited + pending.seats.len() - seats_before) as u64;
    }

    /// How much the move raises the cost. No change may follow.
    #[inline]
    pub(super) fn evaluate(&mut self) -> i128 {
        while let Some(test) = self.pending.unevaluated.pop() {
            let (before, now) = (self.violations[test as usize], self.violation(test));
            if now != before {
                self.pending.rise += i128::from(now) - i128::from(before);
                self.pending.evaluated.push((test, now));
            }
        }
        self.pending.rise
    }

    /// Keeps an evaluated move.
    #[inline]
    pub(super) fn accept(&mut self) {
        self.cost += self.pending.rise;
        for &(rule, is_violated) in &self.pending.edges {
            self.faults.set(rule, is_violated);
        }
        for &(test, violation) in &self.pending.evaluated {
            self.violations[test as usize] = violation;
            self.faults.set(test, violation > 0);
        }
        while let Some(seat) = self.pending.seats.pop() {
            self.review_seat(seat);
        }
        self.pending.clear();
    }

    /// Takes the move back.
    #[inline]
    pub(super) fn reject(&mut self) {
        for &(var, before) in self.pending.undo.iter().rev() {
            let tried = std::mem::replace(&mut self.values[var as usize], before);
            self.tallies.shift(var, tried, before, |_| {});
            self.sums.shift(var, tried, before);
        }
        self.pending.clear();
    }

    #[inline]
    fn review_seat(&mut self, seat: u32) {
        let var = self.tallies.member(seat).var;
        let clashes = self.tallies.holders(seat, self.value(var)).count > 1;
        self.faults
            .set(fit::<u32, _>(self.violations.len()) + seat, clashes && !self.space.is_fixed(var));
    }

    /// Checks what was kept up to date against a state built from the values alone.
    #[cfg(test)]
    pub(super) fn assert_equals_recount(&self) {
        let recount =
            Self::new(self.space, self.checked, self.values().to_vec(), &mut Meter::unlimited())
                .unwrap();
        assert_eq!(self.values, recount.values);
        let faults = |state: &Self| {
            state.faults.items().iter().copied().collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!((self.cost, faults(self)), (recount.cost, faults(&recount)));
        assert!((0..).zip(self.values()).all(|(var, &value)| self.space.contains(var, value)));
    }
}

impl Pending {
    #[inline]
    fn clear(&mut self) {
        self.undo.clear();
        self.rise = 0;
        self.edges.clear();
        self.seats.clear();
        while self.unevaluated.pop().is_some() {}
        self.evaluated.clear();
    }
}
