//! Turns constraints into sums that must lie in a range.

use super::builder::{Builder, wrapped};
use super::{Curve, Edge, Function, Node, REACH};
use crate::engine::{Axis, Literal, Member, SharedSort, Stop, Var, fit};
use crate::model::{Constraint, Relation, Total};

/// A variable with more values is told how far it is from the value that it should have.
const MOST_UNORDERED_VALUES: u64 = if cfg!(test) { 3 } else { 64 };

/// Where the parts of a constraint go: each is a check, or they add their violations to a sum.
pub(super) type Whole = Option<Node>;

/// A range of sums, with its ends held within reach.
pub(super) fn reachable(least: impl Into<i128>, most: impl Into<i128>) -> (i64, i64) {
    let hold = |end: i128| fit(end.clamp((-REACH).into(), REACH.into()));
    (hold(least.into()), hold(most.into()))
}

impl Builder<'_> {
    pub(super) fn add_checks(&mut self) -> Result<(), Stop> {
        let (flow, permutations) = (self.flow, &self.structure.permutations.all);
        let mut waiting: Vec<_> =
            (0..).zip(permutations).map(|(at, it)| (it.place as usize, at)).collect();
        waiting.shared_sort_by(|a, b| b.cmp(a));
        for (place, constraint) in flow.checks() {
            let first = fit(self.cells.len());
            self.enforce(&constraint, None);
            while let Some((own, number)) = waiting.pop_if(|next| next.0 <= place) {
                self.permutations[number] =
                    if own == place { first..fit(self.cells.len()) } else { 0..0 };
            }
            self.meter.charge(4)?;
        }
        for _ in &self.structure.routes {
            let check = self.node(Function::Check, (0, 0));
            let excess = self.feeder(check, 1, Function::Source, (0, REACH));
            self.excesses.push((excess, check));
        }
        // A schedule is made from the values of these, so they need nodes.
        if let Some(project) = &self.structure.project {
            let check = self.node(Function::Check, (0, 0));
            self.watch(&project.inputs(), check, 0);
        }
        Ok(())
    }

    /// A node whose distance from the range is a violation.
    pub(super) fn part(&mut self, whole: Whole, range: (i64, i64)) -> Node {
        match whole {
            None => self.node(Function::Check, range),
            Some(sum) => self.feeder(sum, 1, Function::Curve(Curve::Distance), range),
        }
    }

    pub(super) fn enforce(&mut self, constraint: &Constraint, whole: Whole) {
        match *constraint {
            Constraint::AllOf(ref parts) => parts.iter().for_each(|part| self.enforce(part, whole)),
            Constraint::NotEqual([a, b]) if whole.is_none() && self.add_clash(a, b) => {}
            _ if self.add_global(constraint, whole) => {}
            _ if is_negative(constraint) => {
                let part = self.part(whole, (0, 0));
                self.add_holding(part, constraint, false);
            }
            _ => {
                let part = self.part(whole, (0, 0));
                self.measure(part, constraint, true);
            }
        }
    }

    /// Adds 1 where the constraint holds, or with `truth` false where it does not.
    fn add_holding(&mut self, to: Node, constraint: &Constraint, truth: bool) {
        if let Constraint::Literal(literal) = *constraint {
            self.add_constant(to, (!truth).into());
            return self.add_truth(to, literal, if truth { 1 } else { -1 });
        }
        let node = self.feeder(to, 1, Function::Source, (0, 0));
        self.functions[node as usize] =
            Function::Curve(Curve::inside_if(self.measure(node, constraint, false) == truth));
    }

    /// Gives a node a sum and a range. It returns true if the constraint holds when the sum is inside
    /// the range, and false if when it is outside. With `is_graded`, the distance matters too.
    pub(super) fn measure(&mut self, node: Node, constraint: &Constraint, is_graded: bool) -> bool {
        let range = match *constraint {
            Constraint::Not(ref inner) => return !self.measure(node, inner, false),
            Constraint::Literal(literal) => self.measure_literal(node, literal),
            Constraint::Among { var, ref values, inside } => {
                values.iter().for_each(|&value| self.add_when(node, var, value, 1));
                Some((inside.into(), inside.into()))
            }
            Constraint::NotEqual(members) => {
                return !self.measure(node, &Constraint::Equal(members), false);
            }
            Constraint::Linear { ref terms, relation: Relation::NotEqual, constant } => {
                let (terms, relation) = (terms.clone(), Relation::Equal);
                return !self.measure(
                    node,
                    &Constraint::Linear { terms, relation, constant },
                    false,
                );
            }
            Constraint::Equal(_) | Constraint::Precedence { .. } | Constraint::Linear { .. } => {
                let sum = constraint.weighted_sum().filter(|sum| self.is_within_reach(&sum.terms));
                sum.map(|sum| {
                    sum.terms.iter().for_each(|&(var, by)| self.add(node, var, wrapped(by)));
                    reachable(sum.least, sum.most)
                })
            }
            Constraint::Count { ref vars, value, total } => {
                self.measure_count(node, vars, value, total)
            }
            Constraint::Clause(ref literals) => {
                literals.iter().for_each(|&literal| self.add_truth(node, literal, 1));
                Some((1, REACH))
            }
            Constraint::AnyOf(ref parts) if is_graded && !parts.is_empty() => {
                if self.add_either_side(node, parts).is_none() {
                    self.add_least_violation(node, parts);
                }
                Some((0, 0))
            }
            Constraint::AnyOf(ref parts) => {
                parts.iter().for_each(|part| self.add_holding(node, part, true));
                Some((1, REACH))
            }
            Constraint::AllOf(ref parts) => {
                parts.iter().for_each(|part| self.add_holding(node, part, false));
                Some((0, 0))
            }
            Constraint::Reified { flag, ref inner } => {
                self.add_truth(node, flag, -1);
                self.add_holding(node, inner, true);
                Some((0, 0))
            }
            Constraint::AllDifferent { .. }
            | Constraint::AllDifferentExcept { .. }
            | Constraint::DistinctTuples { .. }
            | Constraint::Cardinality { .. }
            | Constraint::Inverse(_)
            | Constraint::Table { .. }
            | Constraint::Regular { .. }
            | Constraint::NoOverlap(_)
            | Constraint::Cumulative(_)
            | Constraint::Rectangles(_)
            | Constraint::BinPacking { .. } => {
                self.add_global(constraint, Some(node)).then_some((0, 0))
            }
            Constraint::Parity { .. }
            | Constraint::Operation { .. }
            | Constraint::Abs { .. }
            | Constraint::Extremum { .. }
            | Constraint::Element { .. }
            | Constraint::ElementOf { .. }
            | Constraint::Circuit { .. }
            | Constraint::Lex { .. }
            | Constraint::Accumulates { .. }
            | Constraint::Computes { .. }
            | Constraint::Custom { .. } => None,
        };
        let cell = node as usize;
        (self.cells[cell].least, self.cells[cell].most) = range.unwrap_or_else(|| {
            let function =
                Function::Violation(Box::new(constraint.clone()), constraint.calls_user());
            let violation = self.feeder(node, 1, function, (0, REACH));
            self.watch(&constraint.scope(), violation, 0);
            (0, 0)
        });
        true
    }

    fn measure_literal(&mut self, node: Node, literal: Literal) -> Option<(i64, i64)> {
        let var = literal.var();
        let range = match literal {
            Literal::AtLeast(_, bound) => reachable(bound, REACH),
            Literal::AtMost(_, bound) => reachable(-REACH, bound),
            Literal::Is(_, value) if self.flow.span(var) >= MOST_UNORDERED_VALUES => {
                reachable(value, value)
            }
            _ => {
                self.add_truth(node, literal, 1);
                return Some((1, 1));
            }
        };
        self.is_within_reach(&[(var, 1)]).then(|| self.add(node, var, 1)).map(|()| range)
    }

    fn measure_count(
        &mut self,
        node: Node,
        vars: &[Var],
        value: i64,
        total: Total,
    ) -> Option<(i64, i64)> {
        let range = match total {
            Total::Within(least, most) => reachable(least, most),
            Total::Variable(total) => {
                self.is_within_reach(&[(total, 2)]).then(|| self.add(node, total, -1))?;
                (0, 0)
            }
        };
        vars.iter().for_each(|&var| self.add_when(node, var, value, 1));
        Some(range)
    }

    /// Adds the violation of two inequalities that keep one sum on either side of a gap. `None` if the
    /// alternatives are not of that kind.
    fn add_either_side(&mut self, to: Node, alternatives: &[Constraint]) -> Option<()> {
        let [below, above] = alternatives else { return None };
        let inequality = |it: &Constraint| {
            it.weighted_sum().filter(|sum| sum.least < sum.most && sum.terms.len() == 2)
        };
        let (below, above) = (inequality(below)?, inequality(above)?);
        let is_mirrored = below.terms.iter().all(|&(var, by)| above.terms.contains(&(var, -by)));
        is_mirrored.then(|| self.add_gap(to, &below.terms, (below.most + 1, -above.most - 1)))?
    }

    /// Adds how deep a sum lies in a range that it must avoid. `None` if the sum is too large for that.
    pub(super) fn add_gap(
        &mut self,
        to: Node,
        terms: &[(Var, i128)],
        (least, most): (i128, i128),
    ) -> Option<()> {
        self.is_within_reach(terms).then(|| {
            let node = self.feeder(to, 1, Function::Curve(Curve::Depth), reachable(least, most));
            terms.iter().for_each(|&(var, by)| self.add(node, var, wrapped(by)));
        })
    }

    fn add_least_violation(&mut self, to: Node, alternatives: &[Constraint]) {
        let least = self.feeder(to, 1, Function::Source, (0, REACH));
        let violations = alternatives.iter().map(|alternative| {
            let node = self.node(Function::Curve(Curve::Distance), (0, 0));
            self.connect(node, least, Edge::Scaled { to: least, by: 0 }, 1);
            if is_negative(alternative) {
                self.add_holding(node, alternative, false);
            } else {
                self.measure(node, alternative, true);
            }
            node
        });
        self.functions[least as usize] = Function::Extremum(Axis::Mirrored, violations.collect());
    }

    /// Adds a check that two members differ, and tells whether it could.
    pub(super) fn add_clash(&mut self, a: Member, b: Member) -> bool {
        let is_open = |member: Member| self.flow.constant(member.var).is_none();
        let gap = b.offset.checked_sub(a.offset).filter(|gap| gap.unsigned_abs() < REACH as u64);
        let is_plain = a.var != b.var
            && is_open(a)
            && is_open(b)
            && self.is_within_reach(&[(a.var, 1), (b.var, 1)]);
        let Some(gap) = gap.filter(|_| is_plain) else { return false };
        let to = self.node(Function::Check, (0, 0));
        self.connect(a.var, to, Edge::Clash { to, other: b.var, gap }, 0);
        self.connect(b.var, to, Edge::Clash { to, other: a.var, gap: -gap }, 0);
        true
    }
}

/// Whether it is measured by a range that its sum must avoid, or may be.
fn is_negative(constraint: &Constraint) -> bool {
    matches!(
        constraint,
        Constraint::Not(_)
            | Constraint::NotEqual(_)
            | Constraint::Linear { relation: Relation::NotEqual, .. }
    )
}
