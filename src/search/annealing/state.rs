//! A full assignment and what it violates, kept up to date as variables change.
//!
//! A move is any number of [changes](State::change). They take effect at once, and are then
//! [evaluated](State::evaluate) and accepted, or rejected.

use std::sync::Arc;

use super::index_set::IndexSet;
use super::space::Space;
use super::sums::Sums;
use super::tallies::Tallies;
use crate::engine::{Lists, Member, Rng, Rule, Var, WORK_PER_CALLBACK, fit};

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
    rules: &'a [Arc<dyn Rule>],
    /// For each rule, the movable variables of its scope.
    movable_in: Lists<Var>,
    edges_of: Lists<Edge>,
    /// For each variable, the rules on it that are neither edges nor in `tallies`.
    tests_of: Lists<u32>,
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
    pub(super) fn new(space: &'a Space<'a>, rules: &'a [Arc<dyn Rule>], values: Vec<i64>) -> Self {
        let (mut pairs, mut groups, mut linear) = (Vec::new(), Vec::new(), Vec::new());
        let (mut movable_in, mut tests, mut violated) = (Lists::new(), Vec::new(), Vec::new());
        let violations: Vec<u64> = rules.iter().map(|rule| rule.violation(&values)).collect();
        for (number, rule) in (0..).zip(rules) {
            movable_in.push(rule.scope().iter().copied().filter(|&var| !space.is_fixed(var)));
            if movable_in[number].is_empty() {
                continue;
            }
            if let Some(members) = rule.distinct_members() {
                let pair = if let &[a, b] = members { edges(number, a, b) } else { None };
                let Some(pair) = pair else {
                    groups.push((number, members));
                    continue;
                };
                pairs.extend(pair);
            } else {
                linear.extend(rule.weighted_sum().map(|sum| (number, sum)));
                tests.extend(movable_in[number].iter().map(|&var| (var, number)));
            }
            violated.extend((violations[number as usize] > 0).then_some(number));
        }
        let tallies = Tallies::new(space, &groups, &values);
        let mut state = Self {
            space,
            rules,
            movable_in,
            edges_of: Lists::grouped(values.len(), pairs.iter().copied()),
            tests_of: Lists::grouped(values.len(), tests.iter().copied()),
            sums: Sums::new(rules.len(), &linear, &values),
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
        state
    }

    pub(super) fn values(&self) -> &[i64] {
        &self.values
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

    /// The rules on a movable variable, apart from those that only make terms differ.
    pub(super) fn tests_of(&self, var: Var) -> &[u32] {
        &self.tests_of[var]
    }

    pub(super) fn movable_in(&self, rule: u32) -> &[Var] {
        &self.movable_in[rule]
    }

    /// Whether anything is violated that has a movable variable.
    pub(super) fn has_faults(&self) -> bool {
        !self.faults.items().is_empty()
    }

    /// A movable variable of a random fault, with the rule unless that is an all-different. There
    /// must be a fault.
    #[inline]
    pub(super) fn culprit(&self, rng: &mut Rng) -> (Var, Option<u32>) {
        let fault = rng.pick(self.faults.items());
        match fault.checked_sub(fit::<u32, _>(self.rules.len())) {
            Some(seat) => (self.tallies.member(seat).var, None),
            None => (rng.pick(&self.movable_in[fault]), Some(fault)),
        }
    }

    /// The violation of a rule under the changes so far.
    #[inline]
    pub(super) fn violation(&mut self, rule: u32) -> u64 {
        self.sums.violation(rule).unwrap_or_else(|| {
            let rule = &self.rules[rule as usize];
            self.work += u64::from(WORK_PER_CALLBACK) + rule.scope().len() as u64;
            rule.violation(&self.values)
        })
    }

    /// What that violation would be if the variable took a value of its domain.
    pub(super) fn violation_if(&mut self, rule: u32, var: Var, value: i64) -> u64 {
        let current = std::mem::replace(&mut self.values[var as usize], value);
        self.sums.shift(var, current, value);
        let violation = self.violation(rule);
        self.sums.shift(var, value, current);
        self.values[var as usize] = current;
        violation
    }

    /// The variables that the move has changed.
    pub(super) fn changed(&self) -> impl Iterator<Item = Var> {
        self.pending.undo.iter().map(|&(var, _)| var)
    }

    /// Gives a movable variable a value of its domain.
    #[inline]
    pub(super) fn change(&mut self, var: Var, to: i64) {
        let (from, pending) = (self.value(var), &mut self.pending);
        pending.undo.push((var, from));
        self.values[var as usize] = to;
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
        self.sums.shift(var, from, to);
        self.tests_of[var].iter().for_each(|&test| pending.unevaluated.set(test, true));
        let visited = self.edges_of[var].len() + self.tests_of[var].len();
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
            .set(fit::<u32, _>(self.rules.len()) + seat, clashes && !self.space.is_fixed(var));
    }

    /// Checks what was kept up to date against a state built from the values alone.
    #[cfg(test)]
    pub(super) fn assert_equals_recount(&self) {
        let recount = Self::new(self.space, self.rules, self.values.clone());
        let faults = |state: &Self| {
            state.faults.items().iter().copied().collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!((self.cost, faults(self)), (recount.cost, faults(&recount)));
        assert!((0..).zip(&self.values).all(|(var, &value)| self.space.contains(var, value)));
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
