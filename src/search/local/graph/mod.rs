//! The graph on which local search evaluates a move by what it changes.
//!
//! Each node keeps a *sum*, and its value is a function of that sum. When a value changes, the node's
//! edges pass the difference on to other sums. A hard constraint is one or more *checks*: sums that must
//! stay within a range. This is the scheme of invariants in Van Hentenryck and Michel, "Constraint-Based
//! Local Search", 2005, with nearly every invariant reduced to sums.
//!
//! The first nodes are the variables of the [`Dataflow`], under the same numbers.

mod automata;
mod builder;
mod callbacks;
mod cell;
mod constraints;
mod definitions;
mod globals;
mod layout;
mod rectangles;
mod shortcuts;

use std::sync::Arc;

use builder::Builder;
use callbacks::CheapestTerm;
pub(super) use cell::{Cell, Curve, Outlet};
use rectangles::Pair;
pub(super) use rectangles::overlap;

use crate::engine::{Axis, Lists, Meter, Stop, Var};
use crate::model::{Constraint, Formula, Mapping, Term};
use crate::structure::Structure;

pub(super) type Node = u32;

/// The sum of a check stays this close to zero, and its range ends here if it has no end.
pub(super) const REACH: i64 = 1 << 61;

/// How a node's value follows from its sum, or from other values.
#[derive(Clone)]
pub(super) enum Function {
    /// Moves give it its value, or it is not needed.
    Source,
    /// It has no value. Its violation is the distance from the sum to the range.
    Check,
    /// It has no value. Its sum is the cost.
    Cost,
    Curve(Curve),
    Mapped(Arc<Mapping>),
    /// The entry for a variable and its partner. Their edges go straight to this node's reader.
    Pair(Node, Partner),
    /// The greatest of the values on the axis, held to the range.
    Extremum(Axis, Box<[Node]>),
    /// How far one of two rectangles must move to clear the other.
    Overlap(Box<Pair>),
    /// The variable's definition, evaluated anew.
    Computed,
    /// What the user's code computes from the variables, held to the range.
    Formula(Arc<[Var]>, Arc<dyn Formula>),
    /// The constraint's violation, evaluated anew. It tells whether that runs the user's code.
    Violation(Box<Constraint>, bool),
}

/// What the value of one node adds to the sum of another.
#[derive(Clone, Copy)]
pub(super) enum Edge {
    /// The value times a factor. With a factor of zero it only has the other node evaluated.
    Scaled { to: Node, by: i64 },
    /// An amount, if the node has one particular value.
    When { to: Node, value: i64, by: i64 },
    /// For each value, the list of [`Graph::effects`] at `first + value`.
    ByValue { first: i64 },
    /// An amount on each of `length` nodes from `first + value` on. The seat numbers this edge.
    Tally { first: i64, by: i32, length: u32, seat: u32 },
    /// 1 if the value is that of `other` plus `gap`. The other node has the mirror image of this edge.
    Clash { to: Node, other: Node, gap: i64 },
    /// 1 if the value is negative.
    Negative { to: Node },
    /// What the list of [`Graph::partners`] with this number gives.
    Pairs { list: u32 },
}

/// Another variable with which one looks up a table. Each of the two has the other as a partner.
#[derive(Clone, Copy, Default)]
pub(super) struct Partner {
    pub(super) other: Node,
    /// The factors on the variable's own value and on the other's.
    strides: [i32; 2],
    origin: i32,
    /// The first and the last place of the table. Beyond them, the entries would stay the same.
    ends: [u32; 2],
    /// The entry, times a factor, is added to this sum.
    pub(super) to: Node,
    pub(super) by: i32,
}

impl Partner {
    #[inline(always)]
    pub(super) fn entry(&self, own: i64, other: i64, tables: &[i64]) -> i64 {
        let [a, b] = self.strides.map(i64::from);
        let [first, last] = self.ends.map(i64::from);
        tables
            [place(0, (i64::from(self.origin) + a * own + b * other).max(first).min(last)) as usize]
    }
}

/// The node, the list or the entry for a value.
#[inline(always)]
#[expect(
    clippy::cast_possible_truncation,
    reason = "the sum is a place, and was made to wrap around to it"
)]
pub(super) fn place(first: i64, value: i64) -> u32 {
    first.wrapping_add(value) as u32
}

impl Default for Edge {
    fn default() -> Self {
        Self::Negative { to: 0 }
    }
}

/// An edge as seen from its end, for finding the decisions behind a violation.
#[derive(Clone, Copy, Default)]
pub(super) struct Input {
    pub(super) from: Node,
    /// Whether the sum rises or falls with the value. It is zero if that is not known.
    pub(super) slope: i8,
    /// The one value that has this effect, counted from the least, unless all values count.
    pub(super) offset: Option<u16>,
}

/// Consecutive nodes that count how many members take each value.
pub(super) struct Tally {
    pub(super) nodes: std::ops::Range<Node>,
    pub(super) seats: std::ops::Range<u32>,
    /// The most nodes on which one member counts.
    pub(super) length: u32,
}

pub(super) struct Graph {
    /// Each sum is its constant part here.
    pub(super) cells: Vec<Cell>,
    pub(super) functions: Vec<Function>,
    /// The edges of each node that lead toward a check, and those that lead only toward the cost.
    pub(super) edges: [Lists<Edge>; 2],
    pub(super) effects: Lists<(Node, i32)>,
    pub(super) partners: Lists<Partner>,
    pub(super) tables: Vec<i64>,
    pub(super) inputs: Lists<Input>,
    /// They ascend by their nodes.
    pub(super) tallies: Vec<Tally>,
    /// For each seat, its member and the first node of its [edge](Edge::Tally).
    pub(super) seats: Vec<(Node, i64)>,
    /// The nodes that have a function, highest first.
    pub(super) order: Vec<Node>,
    is_movable: fixedbitset::FixedBitSet,
    pub(super) cost: Node,
    /// If the cost rises with the greatest of some sums, a check on each. It has no limit at first.
    pub(super) goals: Vec<Node>,
    /// For each route, the node for how far it breaks its own constraints, and the check on that.
    pub(super) excesses: Vec<(Node, Node)>,
    /// For each permutation, its checks.
    pub(super) permutations: Vec<std::ops::Range<Node>>,
    /// For each tuple, how it is counted, if it is.
    pub(super) keys: Vec<Option<Key>>,
    /// For each node that calls the user's code, the term of the cost that it alone decides, if any.
    pub(super) callback_terms: Vec<Option<CheapestTerm>>,
}

/// A tuple counts on the node `first + sum of value * stride`.
#[derive(Clone)]
pub(super) struct Key {
    pub(super) first: i64,
    pub(super) strides: Arc<[i64]>,
    /// The tuple's seat. Those of one constraint are consecutive, like its tuples.
    pub(super) seat: u32,
}

impl Graph {
    /// The cost is the sum of the terms, less `offset`. It must fit in 64 bits.
    pub(super) fn new(
        structure: &Structure<'_>,
        (objective, offset): (&[Term], i128),
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut builder = Builder::new(structure, meter)?;
        builder.add_cost(objective, offset)?;
        builder.add_checks()?;
        // Each node has all its readers before it gets its inputs, and so knows its height.
        structure.flow.order.iter().rev().try_for_each(|&var: &Var| builder.define(var))?;
        let graph = builder.lay_out()?;
        Ok(Self { callback_terms: graph.find_callback_terms(meter)?, ..graph })
    }

    /// Whether a node's sum depends on any variable that can move.
    pub(super) fn can_change(&self, node: Node) -> bool {
        self.is_movable.contains(node as usize)
    }

    /// The tally that a node is part of.
    pub(super) fn tally_of(&self, node: Node) -> Option<&Tally> {
        let later = self.tallies.partition_point(|tally| tally.nodes.end <= node);
        self.tallies.get(later).filter(|tally| tally.nodes.contains(&node))
    }
}
