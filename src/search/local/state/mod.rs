//! A full assignment with its violation and its cost, kept up to date as variables change.
//!
//! A move is any number of [assignments](State::assign). The checks are [settled](State::settle) first,
//! so that a move which breaks too much never pays for its cost. It is then accepted or rejected.

mod pricing;

use super::graph::{Cell, Edge, Function, Graph, Node, Outlet, Partner, REACH, overlap, place};
use super::index_set::IndexSet;
use super::occupancy::Occupancy;
use super::sums::{Change, Sums};
use crate::engine::{Axis, Meter, Rng, Stop, WORK_PER_CALLBACK, fit, odometer};
use crate::structure::Dataflow;

/// A point in a move to which it can return.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    sums: usize,
    changes: usize,
    priced: usize,
    penalty: f64,
    cost: i64,
}

pub(super) struct State<'a> {
    graph: &'a Graph,
    flow: &'a Dataflow<'a>,
    values: Vec<i64>,
    sums: Sums<'a>,
    changes: Vec<Change>,
    /// So many of the changes have reached the cost.
    priced: usize,
    /// The edges that were read and are not yet charged for.
    edges_read: usize,
    /// The cost as of the last accepted move.
    accepted_cost: i64,
    /// The violation of each check, and their sum, as of the last accepted move.
    violations: Vec<i64>,
    violation: i128,
    /// The checks that are violated and that some move can change.
    faults: IndexSet,
    occupancy: Occupancy,
    /// The calls of the user's code that the pricing of a move has put off.
    put_off: Vec<Node>,
    /// How many moves were found too costly before all such calls were made.
    #[cfg(test)]
    pub(super) cut_short: u32,
    pub(super) meter: Meter,
}

impl<'a> State<'a> {
    /// It has no assignment until it is [reset](Self::reset).
    pub(super) fn new(
        graph: &'a Graph,
        flow: &'a Dataflow<'a>,
        mut meter: Meter,
    ) -> Result<Self, Stop> {
        let count = graph.cells.len();
        meter.reserve(count * 72)?;
        let mut values = flow.least_values();
        values.resize(count, 0);
        Ok(Self {
            graph,
            flow,
            values,
            sums: Sums::new(graph, meter.copy(&graph.cells)?),
            changes: Vec::new(),
            priced: 0,
            edges_read: 0,
            accepted_cost: 0,
            violations: vec![0; count],
            violation: 0,
            faults: IndexSet::new(count),
            occupancy: Occupancy::new(graph),
            put_off: Vec::new(),
            #[cfg(test)]
            cut_short: 0,
            meter,
        })
    }

    /// Gives a source a value without any effect. A [reset](Self::reset) must follow.
    pub(super) fn preset(&mut self, node: Node, value: i64) {
        self.values[node as usize] = value;
    }

    /// Evaluates the whole graph from the values of its sources. The weights stay.
    pub(super) fn reset(&mut self) -> Result<(), Stop> {
        let (graph, nodes) = (self.graph, 0..fit::<Node, _>(self.values.len()));
        self.sums.cells.iter_mut().zip(&graph.cells).for_each(|(cell, first)| cell.sum = first.sum);
        self.occupancy = Occupancy::new(graph);
        for node in
            nodes.clone().filter(|&node| matches!(graph.functions[node as usize], Function::Source))
        {
            self.contribute(node)?;
        }
        for &node in &graph.order {
            self.values[node as usize] = self.evaluate(node);
            self.contribute(node)?;
        }
        for node in nodes.clone() {
            self.meter.charge(1)?;
            for &edge in &graph.edges[0][node] {
                if let Edge::Clash { to, other, gap } = edge {
                    self.sums.cells[to as usize].sum =
                        (self.value(node) == self.value(other) + gap).into();
                }
            }
        }
        nodes.for_each(|node| self.review(node));
        self.sums.cost = self.cell(graph.cost).sum;
        self.accepted_cost = self.cost();
        Ok(())
    }

    /// Adds all that a node's value gives to the sums, apart from clashes.
    fn contribute(&mut self, node: Node) -> Result<(), Stop> {
        let (graph, value, mut work) = (self.graph, self.value(node), 1);
        let mut add = |to: Node, amount: i64| {
            let sum = &mut self.sums.cells[to as usize].sum;
            (*sum, work) = (sum.wrapping_add(amount), work + 1);
        };
        for &edge in graph.edges.iter().flat_map(|edges| &edges[node]) {
            match edge {
                Edge::Scaled { to, by } => add(to, by.wrapping_mul(value)),
                Edge::When { to, value: own, by } => add(to, if value == own { by } else { 0 }),
                Edge::ByValue { first } => graph.effects[place(first, value)]
                    .iter()
                    .for_each(|&(to, by)| add(to, by.into())),
                Edge::Tally { first, by, length, seat } => {
                    (0..length).for_each(|step| add(place(first, value) + step, by.into()));
                    self.occupancy.enter(seat, place(first, value));
                }
                Edge::Negative { to } => add(to, (value < 0).into()),
                Edge::Clash { .. } | Edge::Pairs { .. } => {}
            }
        }
        if let Function::Pair(_, Partner { to, by, .. }) = graph.functions[node as usize] {
            add(to, value.wrapping_mul(by.into()));
        }
        self.meter.charge(work)
    }

    #[inline(always)]
    pub(super) fn value(&self, node: Node) -> i64 {
        self.values[node as usize]
    }

    /// The value of any node. Unlike [`value`](Self::value), it also knows those that are not stored.
    #[inline]
    pub(super) fn computed_value(&self, node: Node) -> i64 {
        match (&self.graph.functions[node as usize], self.cell(node)) {
            (&Function::Curve(curve), cell) => cell.at(curve, cell.sum, &self.graph.tables),
            (Function::Pair(own, partner), _) => {
                partner.entry(self.value(*own), self.value(partner.other), &self.graph.tables)
            }
            _ => self.value(node),
        }
    }

    /// A defined variable that at most one node reads may have no true value here.
    pub(super) fn values(&self) -> &[i64] {
        &self.values
    }

    #[inline]
    pub(super) fn cell(&self, node: Node) -> &Cell {
        &self.sums.cells[node as usize]
    }

    pub(super) fn set_weight(&mut self, check: Node, weight: f32) {
        self.sums.cells[check as usize].outlet = Outlet::Check { weight };
    }

    /// It is true once the move is [priced](Self::price).
    #[inline]
    pub(super) fn cost(&self) -> i64 {
        self.sums.cost
    }

    /// The sum of all violations, as of the last accepted move.
    #[inline]
    pub(super) fn violation(&self) -> i128 {
        self.violation
    }

    #[inline]
    pub(super) fn faults(&self) -> &[Node] {
        self.faults.items()
    }

    /// Whether a check is violated, as of the last accepted move.
    #[inline]
    pub(super) fn is_violated(&self, check: Node) -> bool {
        self.violations[check as usize] > 0
    }

    /// Checks each sum and value against an evaluation from scratch, and the violation against the model.
    #[cfg(test)]
    pub(super) fn assert_equals_recount(&self) {
        let mut fresh = State::new(self.graph, self.flow, Meter::unlimited()).unwrap();
        fresh.values.clone_from(&self.values);
        fresh.sums.cells.clone_from(&self.sums.cells);
        fresh.reset().unwrap();
        let contents = |state: &State<'_>| -> Vec<_> {
            let nodes = (0..fit(state.values.len())).filter(|&node| node != self.graph.cost);
            nodes.map(|node| (state.cell(node).sum, state.computed_value(node))).collect()
        };
        assert_eq!((contents(self), self.cost()), (contents(&fresh), fresh.cost()));
        assert_eq!(self.violations, fresh.violations);
        for &node in &self.graph.order {
            let is_stored = matches!(self.cell(node).outlet, Outlet::Queue { .. })
                && !matches!(self.graph.functions[node as usize], Function::Pair(..));
            assert!(!is_stored || self.value(node) == fresh.value(node), "node {node}");
        }
        assert_eq!((self.violation, self.faults().len()), (fresh.violation, fresh.faults().len()));
        let mut values = self.values[..self.flow.len()].to_vec();
        self.flow.evaluate(&mut values);
        for &var in self.graph.order.iter().filter(|&&node| (node as usize) < self.flow.len()) {
            assert_eq!(self.computed_value(var), values[var as usize], "variable {var}");
        }
        let model = &self.flow.model.constraints;
        let missed_goals: i128 =
            self.graph.goals.iter().map(|&goal| i128::from(self.violations[goal as usize])).sum();
        assert_eq!(
            self.violation == missed_goals,
            (0..model.len()).all(|place| model.holds(place, &values))
                && self.flow.checks().all(|it| it.1.violation(&values) == 0)
                && self.graph.excesses.iter().all(|it| self.value(it.0) == 0)
        );
    }

    pub(super) fn occupancy(&self) -> &Occupancy {
        &self.occupancy
    }

    pub(super) fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// One of the checks that the move so far has made worse.
    pub(super) fn broken_check(&mut self, rng: &mut Rng) -> Option<Node> {
        self.meter.add((self.sums.trail.len() + self.changes.len()) / 4);
        let (earlier, later) = self.sums.trail.split_at(rng.below(self.sums.trail.len()));
        later.iter().chain(earlier).map(|entry| entry.0).find(|&node| {
            let cell = self.cell(node);
            cell.weight() > 0.0 && cell.distance(cell.sum) > self.violations[node as usize]
        })
    }

    /// Estimates, for each value of a source from `min` on, what taking it would add to the checks that read
    /// the source directly. That costs about as much as one move.
    pub(super) fn estimate_penalties(&mut self, node: Node, min: i64, penalties: &mut [f32]) {
        self.edges_read += self.sums.estimate_penalties(node, min, &self.values, penalties);
    }

    /// Gives a source a value within its range.
    #[inline]
    pub(super) fn assign(&mut self, node: Node, to: i64) {
        self.set(node, to, 0);
    }

    #[inline(always)]
    fn set(&mut self, node: Node, to: i64, stage: usize) {
        let from = std::mem::replace(&mut self.values[node as usize], to);
        if from != to {
            let change = Change { node, from, to };
            self.changes.push(change);
            self.spread(change, stage);
        }
    }

    #[inline(always)]
    fn spread(&mut self, change: Change, stage: usize) {
        self.edges_read += self.sums.spread(change, stage, &self.values);
    }

    #[inline(always)]
    fn evaluate(&mut self, node: Node) -> i64 {
        let cell = &self.sums.cells[node as usize];
        let hold = |value: i64| value.max(cell.least).min(cell.most);
        match &self.graph.functions[node as usize] {
            &Function::Curve(curve) => cell.at(curve, cell.sum, &self.graph.tables),
            Function::Mapped(mapping) => mapping.get(cell.sum).map_or(cell.least, hold),
            Function::Extremum(axis, operands) => {
                let values = operands.iter().map(|&operand| self.values[operand as usize]);
                self.meter.add(operands.len() / 4);
                match axis {
                    Axis::Forward => hold(values.fold(i64::MIN, i64::max)),
                    Axis::Mirrored => hold(values.fold(i64::MAX, i64::min)),
                }
            }
            Function::Overlap(pair) => {
                self.meter.add(2);
                overlap(pair, &self.values)
            }
            Function::Computed => {
                self.meter.add(2);
                self.flow.compute(node, &self.values)
            }
            Function::Formula(..) | Function::Violation(..) => self.evaluate_anew(node),
            Function::Pair(..) => self.computed_value(node),
            Function::Source | Function::Check | Function::Cost => self.value(node),
        }
    }

    /// Once the search must stop, the user's code is no longer called, and the values mean nothing.
    #[inline(never)]
    fn evaluate_anew(&mut self, node: Node) -> i64 {
        let (function, inputs) =
            (&self.graph.functions[node as usize], self.graph.inputs.places(node).len());
        let calls_user = !matches!(function, Function::Violation(_, false));
        let paced = if calls_user { self.meter.count_callback() } else { Ok(()) };
        let work = if let Function::Violation(..) = function { 4 * inputs } else { inputs / 2 };
        if paced.and(self.meter.charge(WORK_PER_CALLBACK + work)).is_err() {
            return self.cell(node).least.max(1).min(self.cell(node).most);
        }
        match function {
            Function::Violation(constraint, _) => {
                constraint.violation(&self.values).try_into().unwrap_or(REACH).min(REACH)
            }
            Function::Formula(inputs, formula) => {
                let cell = self.cell(node);
                formula.value(inputs, &self.values).max(cell.least).min(cell.most)
            }
            _ => unreachable!("the other functions have incremental forms"),
        }
    }

    #[inline(always)]
    fn drain(&mut self, stage: usize) {
        while let Some(node) = self.sums.queue.pop() {
            self.update(node, stage);
        }
    }

    #[inline(always)]
    fn update(&mut self, node: Node, stage: usize) {
        let value = self.evaluate(node);
        self.set(node, value, stage);
    }

    /// Brings the checks up to date, and returns how much the move raises their weighted violation.
    /// More assignments may follow.
    pub(super) fn settle(&mut self) -> f64 {
        self.drain(0);
        self.sums.penalty
    }

    /// The move must be settled.
    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            sums: self.sums.trail.len(),
            changes: self.changes.len(),
            priced: self.priced,
            penalty: self.sums.penalty,
            cost: self.sums.cost,
        }
    }

    /// Takes back all that a move has done since a mark. It must be settled.
    #[inline]
    pub(super) fn return_to(&mut self, mark: Mark) {
        for &(node, sum) in self.sums.trail[mark.sums..].iter().rev() {
            self.sums.cells[node as usize].sum = sum;
        }
        for change in self.changes[mark.changes..].iter().rev() {
            self.values[change.node as usize] = change.from;
        }
        self.sums.cost = mark.cost;
        self.forget_since(mark);
    }

    /// Sets the most that the sum of a check may be.
    pub(super) fn set_limit(&mut self, check: Node, most: i64) {
        self.sums.cells[check as usize].most = most;
        self.review(check);
    }

    /// Keeps a move that was priced.
    pub(super) fn accept(&mut self) {
        for place in 0..self.sums.trail.len() {
            self.review(self.sums.trail[place].0);
        }
        for change in self.changes.iter().filter(|_| !self.graph.seats.is_empty()) {
            for edge in self.graph.edges.iter().flat_map(|edges| &edges[change.node]) {
                if let Edge::Tally { first, seat, .. } = *edge {
                    self.occupancy.leave(seat, place(first, change.from));
                    self.occupancy.enter(seat, place(first, change.to));
                }
            }
        }
        self.meter.add(self.sums.trail.len() / 4);
        self.accepted_cost = self.cost();
        self.forget_since(Mark::default());
    }

    /// Takes back a move that was settled.
    #[inline]
    pub(super) fn reject(&mut self) {
        self.return_to(Mark { cost: self.accepted_cost, ..Mark::default() });
    }

    #[inline]
    fn forget_since(&mut self, mark: Mark) {
        let (sums, changes) =
            (self.sums.trail.len() - mark.sums, self.changes.len() - mark.changes);
        odometer::tick(sums);
        self.meter.add(sums * 5 / 8 + changes * 3 / 4 + std::mem::take(&mut self.edges_read) / 4);
        self.sums.trail.truncate(mark.sums);
        self.changes.truncate(mark.changes);
        (self.priced, self.sums.penalty) = (mark.priced, mark.penalty);
    }

    /// Records the violation of a node, if it is a check.
    #[inline]
    fn review(&mut self, node: Node) {
        let cell = &self.sums.cells[node as usize];
        let violation = if cell.weight() > 0.0 { cell.distance(cell.sum) } else { return };
        let before = std::mem::replace(&mut self.violations[node as usize], violation);
        if before != violation {
            self.violation += i128::from(violation - before);
            self.faults.set(node, violation > 0 && self.graph.can_change(node));
        }
    }
}
