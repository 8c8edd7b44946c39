//! Adds nodes, and adds terms to their sums.
//!
//! Sums wrap around. A sum whose true value fits in 64 bits is then right, whatever its terms.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::automata::Steps;
use super::{Cell, Curve, Edge, Function, Input, Key, Node, REACH, Tally};
use crate::engine::{Axis, Literal, Meter, QuickMap, Stop, Var, fit};
use crate::model::{Constraint, Term};
use crate::structure::{Dataflow, Structure};

/// A function of one variable is tabulated if that has no more values.
const MOST_TABULATED: u64 = if cfg!(test) { 4 } else { 64 };

/// Each of its readers gets a copy of the table, if it has no more.
const MOST_READERS_OF_TABLE: u32 = if cfg!(test) { 2 } else { 8 };

/// The least and the greatest value.
type Range = (i64, i64);

/// What one value of a node adds to a sum.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    pub(super) value: i64,
    pub(super) by: i64,
    pub(super) to: Node,
    pub(super) from: Node,
}

pub(super) struct Builder<'a> {
    pub(super) structure: &'a Structure<'a>,
    pub(super) flow: &'a Dataflow<'a>,
    pub(super) meter: &'a mut Meter,
    pub(super) cells: Vec<Cell>,
    pub(super) functions: Vec<Function>,
    /// A node is higher than all that it feeds. Checks and the cost have height zero.
    pub(super) heights: Vec<u32>,
    /// The nodes that are checks or lead to one.
    pub(super) is_hard: FixedBitSet,
    pub(super) edges: Vec<(Node, Edge)>,
    pub(super) effects: Vec<Effect>,
    pub(super) inputs: Vec<(Node, Input)>,
    pub(super) tables: Vec<i64>,
    /// Where the table for some rows and ranges begins.
    pub(super) known_tables: QuickMap<(usize, bool, Vec<Range>), i64>,
    /// Where the table for a mapping begins.
    pub(super) known_mappings: QuickMap<usize, i64>,
    pub(super) known_automata: QuickMap<(usize, Range), Option<Arc<Steps>>>,
    pub(super) tallies: Vec<Tally>,
    pub(super) seats: Vec<(Node, i64)>,
    pub(super) cost: Node,
    pub(super) goals: Vec<Node>,
    pub(super) excesses: Vec<(Node, Node)>,
    pub(super) permutations: Vec<std::ops::Range<Node>>,
    pub(super) keys: Vec<Option<Key>>,
    /// How many definitions, checks and terms read each variable.
    pub(super) readers: Vec<u32>,
    scratch: Vec<i64>,
}

#[expect(clippy::cast_possible_truncation, reason = "sums wrap around")]
pub(super) fn wrapped(number: i128) -> i64 {
    number as i64
}

impl<'a> Builder<'a> {
    pub(super) fn new(structure: &'a Structure<'a>, meter: &'a mut Meter) -> Result<Self, Stop> {
        let (flow, mut readers) = (&structure.flow, vec![0; structure.flow.len()]);
        let inputs = flow.order.iter().filter_map(|&var| Some(flow.definition(var)?.inputs(var)));
        for vars in inputs.chain(flow.checks().map(|check| check.1.variables())) {
            meter.charge(4 + vars.len())?;
            vars.iter().for_each(|&var| readers[var as usize] += 1);
        }
        meter.reserve(flow.len() * (size_of::<Cell>() + size_of::<Function>()))?;
        let mut builder = Self {
            structure,
            flow,
            meter,
            cells: (0..fit(flow.len())).map(|var| Cell::new(flow.range(var))).collect(),
            heights: vec![0; flow.len()],
            functions: vec![Function::Source; flow.len()],
            is_hard: FixedBitSet::new(),
            edges: Vec::new(),
            effects: Vec::new(),
            inputs: Vec::new(),
            tables: Vec::new(),
            known_tables: QuickMap::default(),
            known_mappings: QuickMap::default(),
            known_automata: QuickMap::default(),
            tallies: Vec::new(),
            seats: Vec::new(),
            cost: 0,
            goals: Vec::new(),
            excesses: Vec::new(),
            permutations: vec![0..0; structure.permutations.all.len()],
            keys: vec![None; structure.lines.tuples.len()],
            readers,
            scratch: flow.least_values(),
        };
        builder.cost = builder.node(Function::Cost, (i64::MIN, i64::MAX));
        Ok(builder)
    }

    pub(super) fn node(&mut self, function: Function, range: (i64, i64)) -> Node {
        let node = fit(self.cells.len());
        if matches!(function, Function::Check) {
            self.is_hard.grow_and_insert(node as usize);
        }
        self.meter.add(8);
        self.cells.push(Cell::new(range));
        self.heights.push(0);
        self.functions.push(function);
        node
    }

    /// A new node whose value, times a factor, is added to a sum.
    pub(super) fn feeder(
        &mut self,
        to: Node,
        by: i64,
        function: Function,
        range: (i64, i64),
    ) -> Node {
        let node = self.node(function, range);
        self.scaled(node, to, by);
        node
    }

    /// Records that `to` reads `from`. It must have all its own readers by now.
    pub(super) fn depend(&mut self, from: Node, to: Node) {
        self.heights[from as usize] =
            self.heights[from as usize].max(self.heights[to as usize] + 1);
        if self.is_hard.contains(to as usize) {
            self.is_hard.grow_and_insert(from as usize);
        }
        self.meter.add(4);
    }

    pub(super) fn connect(&mut self, from: Node, to: Node, edge: Edge, slope: i64) {
        self.depend(from, to);
        self.edges.push((from, edge));
        self.inputs.push((to, Input { from, slope: fit(slope.signum()), offset: None }));
    }

    pub(super) fn scaled(&mut self, from: Node, to: Node, by: i64) {
        self.connect(from, to, Edge::Scaled { to, by }, by);
    }

    /// Has `to` evaluated whenever one of the variables changes.
    pub(super) fn watch(&mut self, vars: &[Var], to: Node, slope: i64) {
        for &var in vars.iter().filter(|&&var| self.flow.constant(var).is_none()) {
            self.connect(var, to, Edge::Scaled { to, by: 0 }, slope);
        }
    }

    pub(super) fn add_constant(&mut self, to: Node, amount: i64) {
        let sum = &mut self.cells[to as usize].sum;
        *sum = sum.wrapping_add(amount);
    }

    /// Adds a variable times a factor. A variable that has no other reader is replaced by its
    /// definition, if that is a sum or depends on few values of one variable.
    pub(super) fn add(&mut self, to: Node, var: Var, by: i64) {
        let mut pending = smallvec::SmallVec::<[(Var, i64); 8]>::from_slice(&[(var, by)]);
        while let Some((var, by)) = pending.pop() {
            let is_own = self.readers[var as usize] <= 1 && self.flow.is_exact(var);
            if let Some(value) = self.flow.constant(var) {
                self.add_constant(to, value.wrapping_mul(by));
            } else if self.add_as_table(to, var, by) {
            } else if let Some((terms, constant)) = is_own.then(|| self.flow.sum(var)).flatten() {
                self.add_constant(to, wrapped(constant).wrapping_mul(by));
                pending.extend(
                    terms.iter().map(|&(input, times)| (input, wrapped(times).wrapping_mul(by))),
                );
            } else if let Some(Constraint::Count { vars, value, .. }) =
                self.flow.solved(var).filter(|_| is_own)
            {
                vars.iter().for_each(|&counted| self.add_when(to, counted, *value, by));
            } else {
                self.scaled(var, to, by);
            }
        }
    }

    /// Adds a variable as a function of another, and tells whether it could.
    fn add_as_table(&mut self, to: Node, var: Var, by: i64) -> bool {
        if self.add_as_value(to, var, by) {
            return true;
        }
        if self.readers[var as usize] > MOST_READERS_OF_TABLE {
            return false;
        }
        let chain = self.flow.chain(var, &|input| self.flow.span(input) < MOST_TABULATED);
        // A source with few values may still be a sum, whose edges are fewer than a table's.
        if chain.steps.iter().all(|&step| self.flow.sum(step).is_some()) {
            return false;
        }
        // A function of two variables becomes a pair, which is quicker still.
        if self.flow.sum(chain.source).is_some_and(|(terms, _)| terms.len() == 2) {
            return false;
        }
        let (min, max) = self.flow.range(chain.source);
        let entry =
            |value| (value, self.flow.along(&chain, value, &mut self.scratch).wrapping_mul(by));
        let table: smallvec::SmallVec<[_; 16]> = (min..=max).map(entry).collect();
        self.add_table(to, chain.source, &table);
        true
    }

    /// Adds the amount that is listed for the value of a variable. Any other value adds what suits.
    pub(super) fn add_table(&mut self, to: Node, var: Var, table: &[(i64, i64)]) {
        self.meter.add(4 * table.len());
        // If most amounts are the same, this vote finds it, and those need no entry.
        let (usual, _) =
            table.iter().fold((0, 0_usize), |(usual, lead), &(_, amount)| match lead {
                0 => (amount, 1),
                _ => (usual, if amount == usual { lead + 1 } else { lead - 1 }),
            });
        self.add_constant(to, usual);
        for &(value, amount) in table.iter().filter(|entry| entry.1 != usual) {
            self.add_when(to, var, value, amount.wrapping_sub(usual));
        }
    }

    /// Adds an amount where the variable has the value.
    pub(super) fn add_when(&mut self, to: Node, var: Var, value: i64, by: i64) {
        let (min, max) = self.flow.range(var);
        if value < min || value > max || by == 0 {
        } else if min == max {
            self.add_constant(to, by);
        } else if max.abs_diff(min) == 1 {
            let (zero, by) = if value == max { (min, by) } else { (max, by.wrapping_neg()) };
            self.add_constant(to, zero.wrapping_mul(by).wrapping_neg());
            self.scaled(var, to, by);
        } else {
            self.depend(var, to);
            self.effects.push(Effect { value, by, to, from: var });
            let offset = value.abs_diff(min).try_into().ok();
            let slope = if offset.is_some() { fit(by.signum()) } else { 0 };
            self.inputs.push((to, Input { from: var, slope, offset }));
        }
    }

    /// Adds an amount where the literal is true.
    pub(super) fn add_truth(&mut self, to: Node, literal: Literal, by: i64) {
        let var = literal.var();
        if self.flow.range(var) == (0, 1) {
            let [low, high] = [0, 1].map(|value| i64::from(literal.is_true_of(value, 0)));
            let slope = (high - low).wrapping_mul(by);
            self.add_constant(to, low.wrapping_mul(by));
            if !self.add_as_value(to, var, slope) {
                self.scaled(var, to, slope);
            }
            return;
        }
        let range = match literal {
            Literal::Is(_, value) => return self.add_when(to, var, value, by),
            Literal::IsNot(_, value) => {
                self.add_constant(to, by);
                return self.add_when(to, var, value, by.wrapping_neg());
            }
            Literal::AtLeast(_, bound) => (bound, i64::MAX),
            Literal::AtMost(_, bound) => (i64::MIN, bound),
            Literal::Within(..) => unreachable!("a model has no such literal"),
        };
        let node = self.feeder(to, by, Function::Curve(Curve::Inside), range);
        self.add(node, var, 1);
    }

    /// Adds a flag as the value of another variable that it stands for, and tells whether there is one.
    fn add_as_value(&mut self, to: Node, var: Var, by: i64) -> bool {
        let Some(Constraint::Reified { flag, inner }) = self.flow.solved(var) else { return false };
        let Constraint::Literal(
            literal @ (Literal::Is(other, value) | Literal::IsNot(other, value)),
        ) = **inner
        else {
            return false;
        };
        let is_same = flag.is_true_of(1, 0) == literal.is_true_of(value, 0);
        self.add_constant(to, if is_same { 0 } else { by });
        self.add_when(to, other, value, if is_same { by } else { by.wrapping_neg() });
        true
    }

    pub(super) fn add_cost(&mut self, objective: &[Term], offset: i128) -> Result<(), Stop> {
        self.add_constant(self.cost, wrapped(offset).wrapping_neg());
        for term in objective {
            let (Term::Linear(var, _) | Term::Table(var, _)) = term;
            self.readers[*var as usize] += 1;
        }
        for term in objective {
            self.meter.charge(4)?;
            match term {
                &Term::Linear(var, by) => self.add(self.cost, var, wrapped(by)),
                Term::Table(var, costs) => {
                    let table: Vec<_> =
                        costs.iter().map(|&(value, cost)| (value, wrapped(cost))).collect();
                    self.add_table(self.cost, *var, &table);
                }
            }
        }
        if let [Term::Linear(var, by)] = *objective {
            self.add_goals(var, by > 0);
        }
        Ok(())
    }

    /// A maximum is the same for most assignments. Limits on its operands tell them apart.
    fn add_goals(&mut self, mut var: Var, mut is_rising: bool) {
        while let Some((mut terms, _)) = self.flow.sum(var) {
            terms.retain(|term| self.flow.constant(term.0).is_none());
            let [(input, by)] = terms[..] else { return };
            (var, is_rising) = (input, is_rising == (by > 0));
        }
        let Some(Constraint::Extremum { axis, operands, .. }) = self.flow.solved(var) else {
            return;
        };
        if (*axis == Axis::Forward) == is_rising
            && operands.iter().all(|&operand| self.is_within_reach(&[(operand, 2)]))
        {
            for &operand in operands.iter() {
                let goal = self.node(Function::Check, (-REACH, REACH));
                self.readers[operand as usize] += 1;
                self.add(goal, operand, if is_rising { 1 } else { -1 });
                self.goals.push(goal);
            }
        }
    }

    /// Whether a sum stays close enough to zero for a check.
    pub(super) fn is_within_reach(&self, terms: &[(Var, i128)]) -> bool {
        let magnitude = |&(var, by): &(Var, i128)| {
            let (min, max) = self.flow.range(var);
            by.unsigned_abs().saturating_mul(min.unsigned_abs().max(max.unsigned_abs()).into())
        };
        terms.iter().map(magnitude).fold(0, u128::saturating_add) < REACH as u128
    }
}
