//! What each kind of rule implies, as linear statements on variables and facts.

use super::atoms::{Atoms, Fact};
use crate::engine::{Axis, Literal, Member, SharedSort, Var};
use crate::model::{Constraint, Mapping, Operator, Total, merge_terms};

/// Reading stops at this many terms, which bounds the memory, and the time for one rule.
pub(super) const MOST_TERMS: usize = if cfg!(test) { 2000 } else { 1_000_000 };

/// Distinct variables get a row for each value only if they have at most this many values each for
/// every one of them. With more, they seldom compete.
const MOST_VALUES_PER_MEMBER: u64 = 3;

/// If `when` holds, the sum is within `least..=most`. The ends of `i128` stand for no limit.
pub(super) struct Statement {
    /// Each variable stands for itself.
    pub(super) numbers: Vec<(Var, i128)>,
    pub(super) facts: Vec<(Fact, i128)>,
    pub(super) least: i128,
    pub(super) most: i128,
    pub(super) when: Fact,
    /// A variable whose bounds follow from the statement and the other domains.
    pub(super) defines: Option<Var>,
}

pub(super) struct Statements<'a> {
    pub(super) atoms: Atoms<'a>,
    pub(super) list: Vec<Statement>,
    /// The successors of each circuit.
    pub(super) tours: Vec<Vec<Var>>,
    /// The clauses of two facts, the lesser first.
    pub(super) pairs: Vec<(Fact, Fact)>,
    pub(super) terms: usize,
    /// An assignment to test rules on.
    pub(super) values: Vec<i64>,
    /// The condition of the rule being read.
    when: Fact,
    cost: Var,
}

const NO_LEAST: i128 = i128::MIN;
const NO_MOST: i128 = i128::MAX;

impl<'a> Statements<'a> {
    pub(super) fn new(atoms: Atoms<'a>, cost: Var) -> Self {
        Self {
            atoms,
            list: Vec::new(),
            tours: Vec::new(),
            pairs: Vec::new(),
            values: Vec::new(),
            terms: 0,
            when: Fact::TRUE,
            cost,
        }
    }

    /// Adds a statement, unless its numbers overflow.
    pub(super) fn state(
        &mut self,
        numbers: &[(Var, i128)],
        facts: Vec<(Fact, i128)>,
        least: i128,
        most: i128,
    ) -> Option<&mut Statement> {
        let (mut originals, mut shift) = (Vec::new(), 0_i128);
        for &(var, coefficient) in numbers {
            let (var, offset) = self.atoms.original(var);
            let value = self.atoms.root.value(var);
            shift = shift
                .checked_add(coefficient.checked_mul(offset + i128::from(value.unwrap_or(0)))?)?;
            originals.extend(value.is_none().then_some((var, coefficient)));
        }
        let least = if least == NO_LEAST { least } else { least.checked_sub(shift)? };
        let most = if most == NO_MOST { most } else { most.checked_sub(shift)? };
        let numbers = merge_terms(originals)?;
        self.terms += 4 + numbers.len() + facts.len();
        self.list.push(Statement { numbers, facts, least, most, when: self.when, defines: None });
        self.list.last_mut()
    }

    /// One of the facts holds.
    pub(super) fn clause(&mut self, facts: impl Iterator<Item = Fact>) {
        let mut facts: Vec<_> = facts.chain([!self.when]).filter(|&it| it != Fact::FALSE).collect();
        facts.shared_sort();
        facts.dedup();
        self.terms += 2;
        match *facts {
            [Fact::TRUE, ..] => {}
            [a, b] => self.pairs.push((a, b)),
            _ => {
                let when = std::mem::replace(&mut self.when, Fact::TRUE);
                self.state(&[], facts.into_iter().map(|fact| (fact, 1)).collect(), 1, NO_MOST);
                self.when = when;
            }
        }
    }

    fn at_most(&mut self, numbers: &[(Var, i128)], most: i128) {
        self.state(numbers, Vec::new(), NO_LEAST, most);
    }

    fn bounds(&self, var: Var) -> (i128, i128) {
        Axis::Forward.bounds(self.atoms.root, var)
    }

    /// Whether a rule with this many terms may still be read.
    pub(super) fn has_room(&self, terms: usize) -> bool {
        self.terms.saturating_add(terms) <= MOST_TERMS
    }

    pub(super) fn read(&mut self, condition: Option<Literal>, rule: &Constraint) {
        self.when = condition.map_or(Fact::TRUE, |literal| self.atoms.fact(literal));
        if self.when != Fact::FALSE && self.has_room(rule.variables().len()) {
            self.read_rule(rule);
        }
        self.when = Fact::TRUE;
    }

    fn read_rule(&mut self, rule: &Constraint) {
        match rule {
            Constraint::Equal(_) | Constraint::Precedence { .. } | Constraint::Linear { .. } => {
                self.sum(rule)
            }
            Constraint::AllDifferent { members, .. } => self.distinct(members),
            Constraint::AllDifferentExcept { vars, exempt } => self.distinct_except(vars, *exempt),
            &Constraint::Element { ref mapping, index, result } => {
                self.element(mapping, index, result)
            }
            &Constraint::ElementOf { ref items, index, result } => {
                self.element_of(items, index, result)
            }
            Constraint::Count { vars, value, total } => self.count(vars, *value, *total),
            Constraint::Cardinality { vars, quotas } => {
                for &(value, (least, most)) in quotas.iter() {
                    self.count(vars, value, Total::Within(least, most));
                }
            }
            &Constraint::Extremum { axis, ref operands, result } => {
                self.extremum(axis, operands, result)
            }
            &Constraint::Abs { signed, magnitude } => self.abs(signed, magnitude),
            Constraint::Operation { operator: Operator::Product, vars } => self.product(*vars),
            Constraint::Circuit { successors, .. } => self.circuit(successors),
            Constraint::NoOverlap(resource) => self.energy(resource, true),
            Constraint::Cumulative(resource) => self.energy(resource, false),
            Constraint::Table { .. } => self.table(rule),
            // These imply no rows that would pay, or reach the relaxation through what they enforce.
            Constraint::Among { .. }
            | Constraint::NotEqual(_)
            | Constraint::Parity { .. }
            | Constraint::Operation { .. }
            | Constraint::DistinctTuples { .. }
            | Constraint::Inverse(_)
            | Constraint::Regular { .. }
            | Constraint::Lex { .. }
            | Constraint::Rectangles(_)
            | Constraint::BinPacking { .. }
            | Constraint::Accumulates { .. }
            | Constraint::Computes { .. }
            | Constraint::Custom { .. }
            | Constraint::Not(_) => {}
            // Lowering has turned these into clauses and guards.
            Constraint::Literal(_)
            | Constraint::Clause(_)
            | Constraint::AllOf(_)
            | Constraint::AnyOf(_)
            | Constraint::Reified { .. } => {}
        }
    }

    fn sum(&mut self, rule: &Constraint) {
        let (root, Some(sum)) = (self.atoms.root, rule.weighted_sum()) else { return };
        let is_flag = |&(var, _): &(Var, i128)| {
            root.size(var) == 2 && !root.is_interval(var) && var != self.cost
        };
        if sum.terms.len() == 2 && sum.terms.iter().all(is_flag) {
            // As clauses, they can join cliques and equivalences.
            return self.table(rule);
        }
        self.state(&sum.terms, Vec::new(), sum.least, sum.most);
    }

    fn distinct(&mut self, members: &[Member]) {
        let root = self.atoms.root;
        let most_values = MOST_VALUES_PER_MEMBER * members.len() as u64;
        let is_listed = |member: &&Member| {
            !root.is_interval(member.var) && root.size(member.var) <= most_values
        };
        let sizes = members.iter().filter(is_listed).map(|member| root.size(member.var));
        // Two variables that differ say too little.
        if members.len() < 3 || !self.has_room(sizes.sum::<u64>().try_into().unwrap_or(usize::MAX))
        {
            return;
        }
        let mut takers = Vec::new();
        for member in members.iter().filter(is_listed) {
            for value in root.values(member.var) {
                takers.push((member.shifted(value), self.atoms.is(member.var, value.into())));
            }
        }
        takers.shared_sort();
        let values = || takers.chunk_by(|a, b| a.0 == b.0);
        let takes_all = values().count() == members.iter().filter(is_listed).count();
        for same in values() {
            self.state(&[], same.iter().map(|taker| (taker.1, 1)).collect(), takes_all.into(), 1);
        }
        if !members.iter().all(|member| is_listed(&member)) {
            self.spread(members);
        }
    }

    /// Distinct values add up to no less than the lowest that can be had, and likewise no more.
    fn spread(&mut self, members: &[Member]) {
        let offsets: i128 = members.iter().map(|member| i128::from(member.offset)).sum();
        let [least, most] = Axis::BOTH.map(|axis| {
            let low = |member: &Member| {
                axis.bounds(self.atoms.root, member.var).0 + axis.place(member.offset)
            };
            let mut lows: Vec<_> = members.iter().map(low).collect();
            lows.shared_sort();
            let packed = lows.into_iter().scan(i128::MIN, |next, low| {
                *next = low.max(*next) + 1;
                Some(*next - 1)
            });
            packed.sum::<i128>()
        });
        let terms: Vec<_> = members.iter().map(|member| (member.var, 1)).collect();
        self.state(&terms, Vec::new(), least - offsets, -most - offsets);
    }

    fn element(&mut self, mapping: &Mapping, index: Var, result: Var) {
        let root = self.atoms.root;
        if root.is_interval(index) || !self.has_room(mapping.pairs.len()) {
            return;
        }
        let pairs = mapping.pairs.iter().filter(|pair| root.contains(index, pair.0));
        let facts = pairs.map(|&(key, item)| (self.atoms.is(index, key.into()), item.into()));
        let (facts, original) = (facts.collect(), self.atoms.original(result).0);
        if let Some(statement) = self.state(&[(result, -1)], facts, 0, 0) {
            statement.defines = Some(original);
        }
    }

    fn element_of(&mut self, items: &[Var], index: Var, result: Var) {
        let root = self.atoms.root;
        if self.when != Fact::TRUE || root.is_interval(index) {
            return;
        }
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        for (key, &item) in (0..).zip(items).filter(|(key, _)| root.contains(index, *key)) {
            let is_chosen = self.atoms.is(index, key.into());
            lows.push((is_chosen, self.bounds(item).0));
            highs.push((is_chosen, self.bounds(item).1));
            // With a fixed item, the two sums below say more.
            if !root.is_fixed(item) {
                self.when = is_chosen;
                self.state(&[(item, 1), (result, -1)], Vec::new(), 0, 0);
            }
        }
        self.when = Fact::TRUE;
        self.state(&[(result, -1)], lows, NO_LEAST, 0);
        self.state(&[(result, -1)], highs, 0, NO_MOST);
    }

    fn count(&mut self, vars: &[Var], value: i64, total: Total) {
        if !self.has_room(vars.len()) {
            return;
        }
        let facts = vars.iter().map(|&var| (self.atoms.is(var, value.into()), 1)).collect();
        match total {
            Total::Within(least, most) => self.state(&[], facts, least.into(), most.into()),
            Total::Variable(var) => self.state(&[(var, -1)], facts, 0, 0),
        };
    }

    fn extremum(&mut self, axis: Axis, operands: &[Var], result: Var) {
        let sign = axis.place(1);
        let lows = operands.iter().map(|&var| axis.bounds(self.atoms.root, var).0);
        let (Some(highest), total) = (lows.clone().max(), lows.sum::<i128>()) else { return };
        operands.iter().for_each(|&var| self.at_most(&[(var, sign), (result, -sign)], 0));
        // The result rises above the highest minimum by no more than all the operands rise.
        let operands = operands.iter().map(|&var| (var, -sign));
        self.at_most(&operands.chain([(result, sign)]).collect::<Vec<_>>(), highest - total);
    }

    fn abs(&mut self, signed: Var, magnitude: Var) {
        self.at_most(&[(signed, 1), (magnitude, -1)], 0);
        self.at_most(&[(signed, -1), (magnitude, -1)], 0);
        let (min, max) = self.bounds(signed);
        let (run, rise) = (max - min, max.abs() - min.abs());
        let most = run.checked_mul(min.abs()).zip(rise.checked_mul(min));
        if let Some(most) = most.and_then(|(a, b)| a.checked_sub(b)) {
            self.at_most(&[(magnitude, run), (signed, -rise)], most);
        }
    }

    /// McCormick's planes: the product of the distances from two bounds has a known sign.
    fn product(&mut self, [a, b, product]: [Var; 3]) {
        let ((a_min, a_max), (b_min, b_max)) = (self.bounds(a), self.bounds(b));
        for (x, y, sign) in
            [(a_min, b_min, 1), (a_max, b_max, 1), (a_min, b_max, -1), (a_max, b_min, -1)]
        {
            self.at_most(&[(a, sign * y), (b, sign * x), (product, -sign)], sign * x * y);
        }
    }

    /// The all-different that is posted beside it gives the degrees.
    fn circuit(&mut self, successors: &[Var]) {
        let root = self.atoms.root;
        let arcs = successors.iter().fold(0_u64, |arcs, &var| arcs.saturating_add(root.size(var)));
        let is_listed = successors.iter().all(|&var| !root.is_interval(var));
        if self.when == Fact::TRUE && is_listed && successors.len() > 2 && arcs <= MOST_TERMS as u64
        {
            self.tours.push(successors.to_vec());
        }
    }
}
