//! The closed list of what a model can state.

use std::sync::Arc;

use super::{
    Accumulation, Automaton, Formula, Mapping, Operator, Relation, Resource, Rows, UserConstraint,
};
use crate::engine::{Axis, Literal, Member, SharedSort, Var};

/// A statement about some variables. A variable may occur in it more than once, and a clone is cheap.
#[derive(Clone, Debug)]
pub(crate) enum Constraint {
    /// One variable compared with a constant. No literal of a model is [`Literal::Within`], whose
    /// meaning depends on how the domain is laid out.
    Literal(Literal),
    /// The variable is one of the values, or with `inside` false none of them. They ascend.
    Among {
        var: Var,
        values: Arc<[i64]>,
        inside: bool,
    },
    Equal([Member; 2]),
    NotEqual([Member; 2]),
    /// `before + gap <= after`.
    Precedence {
        before: Var,
        gap: i64,
        after: Var,
    },
    /// A weighted sum compared with a constant, as [`linear`](super::linear()) makes it.
    Linear {
        terms: Arc<[(Var, i128)]>,
        relation: Relation,
        constant: i128,
    },
    Parity {
        vars: Arc<[Var]>,
        is_odd: bool,
    },
    /// The operator gives the third variable from the first two.
    Operation {
        operator: Operator,
        vars: [Var; 3],
    },
    Abs {
        signed: Var,
        magnitude: Var,
    },
    /// The result is the greatest operand, or on the mirrored axis the least.
    Extremum {
        axis: Axis,
        operands: Arc<[Var]>,
        result: Var,
    },
    AllDifferent {
        members: Arc<[Member]>,
        strength: Option<Strength>,
    },
    /// The variables differ, except that any number of them may take the `exempt` value.
    AllDifferentExcept {
        vars: Arc<[Var]>,
        exempt: i64,
    },
    /// No two of `count` tuples are equal. `cells` holds one after another.
    DistinctTuples {
        cells: Arc<[Var]>,
        count: usize,
    },
    /// How many of the variables take the value.
    Count {
        vars: Arc<[Var]>,
        value: i64,
        total: Total,
    },
    /// The quotas ascend by their values, which are distinct.
    Cardinality {
        vars: Arc<[Var]>,
        quotas: Arc<[Quota]>,
    },
    /// The mapping takes the index to the result.
    Element {
        mapping: Arc<Mapping>,
        index: Var,
        result: Var,
    },
    /// `items[index] == result`.
    ElementOf {
        items: Arc<[Var]>,
        index: Var,
        result: Var,
    },
    /// Two lists of one length, in which `a[i] == j` exactly when `b[j] == i`.
    Inverse([Arc<[Var]>; 2]),
    /// The successors form one cycle. In a subcircuit, a node that follows itself is left out.
    Circuit {
        successors: Arc<[Var]>,
        is_subcircuit: bool,
    },
    /// The successors form a subcircuit through a depot, along which a quantity keeps to its windows.
    Accumulates {
        successors: Arc<[Var]>,
        quantity: Arc<Accumulation>,
    },
    /// The values are one of the rows, or with `allowed` false none of them.
    Table {
        vars: Arc<[Var]>,
        rows: Arc<Rows>,
        allowed: bool,
    },
    Regular {
        vars: Arc<[Var]>,
        automaton: Arc<Automaton>,
    },
    /// The first variables of the pairs come before the second in dictionary order.
    Lex {
        pairs: Arc<[(Var, Var)]>,
        strict: bool,
    },
    /// The tasks run one at a time. A demand matters only if it is zero.
    NoOverlap(Arc<Resource>),
    Cumulative(Arc<Resource>),
    /// No two rectangles overlap. Each is a task in each dimension, with its other side as the demand.
    Rectangles(Arc<[Resource; 2]>),
    /// Each item is the variable that names its bin, with its size. No size is negative.
    BinPacking {
        items: Arc<[(Var, i128)]>,
        loads: Arc<[Var]>,
    },
    /// A closure or a constraint of the user's.
    Custom {
        vars: Arc<[Var]>,
        user: Arc<dyn UserConstraint>,
    },
    /// The formula gives the result from the inputs.
    Computes {
        inputs: Arc<[Var]>,
        formula: Arc<dyn Formula>,
        result: Var,
    },
    /// One of the literals holds.
    Clause(Arc<[Literal]>),
    AllOf(Arc<[Constraint]>),
    AnyOf(Arc<[Constraint]>),
    /// The negation of a constraint that has no [opposite](Self::negated) of its own.
    Not(Arc<Constraint>),
    /// The flag is true exactly when the inner constraint holds.
    Reified {
        flag: Literal,
        inner: Arc<Constraint>,
    },
}

/// What a count must come to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Total {
    /// The least and the greatest count.
    Within(i64, i64),
    Variable(Var),
}

/// A value, with the least and the greatest number of variables that take it.
pub(crate) type Quota = (i64, (i64, i64));

/// How hard an all-different constraint works under [`Inference::Full`](crate::Inference::Full).
///
/// The solutions are the same under each strength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strength {
    /// Removes the value of a fixed variable from the others. The cheapest.
    Value,
    /// As `Value`, and fails when fewer values than variables remain. When there are just as many,
    /// fixes a variable that alone has some value.
    Counting,
    /// Bounds consistency: `k` consecutive values that `k` variables need are cut from the ends of
    /// the other domains. It suits variables that arithmetic ties together, and takes
    /// O(n log n) time however wide the domains are. If any spans more than 64 values, a fixed
    /// value is not removed from inside the others.
    Bounds,
    /// Domain consistency: every value that remains is part of a solution of this constraint. The
    /// strongest and the slowest. Ranges held as bounds get [`Bounds`](Self::Bounds) instead.
    Matching,
}

impl Constraint {
    /// The filter of a longer inverse passes on only fixed values, since a record of the others would
    /// be quadratic. So an all-different on each side is posted with it.
    pub(crate) const LONGEST_LONE_INVERSE: usize = if cfg!(test) { 3 } else { 2048 };
    /// The variable is one of the values, or with `inside` false none of them.
    pub(crate) fn among(var: Var, values: impl IntoIterator<Item = i64>, inside: bool) -> Self {
        let mut values: smallvec::SmallVec<[i64; 8]> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        match (&*values, inside) {
            (&[only], true) => Self::Literal(Literal::Is(var, only)),
            (&[only], false) => Self::Literal(Literal::IsNot(var, only)),
            (values, _) => Self::Among { var, values: values.into(), inside },
        }
    }

    pub(crate) fn all_different(vars: &[Var]) -> Self {
        Self::AllDifferent {
            members: vars.iter().copied().map(Member::of).collect(),
            strength: None,
        }
    }

    /// A value that has several quotas must meet them all.
    pub(crate) fn cardinality(vars: Arc<[Var]>, mut quotas: Vec<Quota>) -> Self {
        quotas.shared_sort();
        let tightest = |same: &[Quota]| {
            let meet = |all: (i64, i64), &(_, (min, max))| (all.0.max(min), all.1.min(max));
            (same[0].0, same.iter().fold((0, i64::MAX), meet))
        };
        Self::Cardinality {
            vars,
            quotas: quotas.chunk_by(|a, b| a.0 == b.0).map(tightest).collect(),
        }
    }

    /// A place that holds the same variable in both sequences decides nothing, and is left out.
    pub(crate) fn lex(pairs: impl IntoIterator<Item = (Var, Var)>, strict: bool) -> Self {
        Self::Lex { pairs: pairs.into_iter().filter(|(a, b)| a != b).collect(), strict }
    }
}
