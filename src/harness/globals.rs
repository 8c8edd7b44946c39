//! Each global constraint twice: as it is posted, and as a plain test of a full assignment.

use std::collections::BTreeSet;
use std::ops::{Bound, RangeBounds};

use super::consistency::Claim;
use super::model::Model;
use super::spec::distinct;
use crate::{Constraints, Posted};

pub(super) type Times = (Bound<usize>, Bound<usize>);

#[derive(Clone, Debug)]
pub(super) enum Global {
    Table {
        vars: Vec<usize>,
        rows: Vec<Vec<i64>>,
        allowed: bool,
    },
    Product(usize, usize, usize),
    Arithmetic(super::arithmetic::Arithmetic),
    Abs(usize, usize),
    Min(Vec<usize>, usize),
    Max(Vec<usize>, usize),
    Element(Vec<i64>, usize, usize),
    ElementOf(Vec<usize>, usize, usize),
    Count(Vec<usize>, i64, Times),
    CountEquals(Vec<usize>, i64, usize),
    Cardinality(Vec<usize>, Vec<(i64, Times)>),
    Lex {
        pairs: Vec<(usize, usize)>,
        strict: bool,
    },
    /// It starts in state 1.
    Regular {
        vars: Vec<usize>,
        transitions: Vec<(u8, i64, u8)>,
        accepting: Vec<u8>,
    },
    Circuit(Vec<usize>),
    Permutation(super::permutations::Permutation),
    Cumulative(Vec<(usize, i64, i64)>, i64),
    NoOverlap(Vec<(usize, i64)>),
    Sharing(super::resources::Sharing),
    Planning(super::planning::Planning),
}

fn item<T: Copy>(items: &[T], index: i64) -> Option<T> {
    items.get(usize::try_from(index).ok()?).copied()
}

/// The load is highest when some task starts.
fn fits(tasks: &[(usize, i64, i64)], capacity: i64, values: &[i64]) -> bool {
    tasks.iter().all(|&(starting, ..)| {
        let running = tasks.iter().filter(|&&(var, duration, _)| {
            (0..duration.into()).contains(&(i128::from(values[starting]) - i128::from(values[var])))
        });
        running.map(|task| i128::from(task.2)).sum::<i128>() <= capacity.into()
    })
}

impl Global {
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let at = |&var: &usize| i128::from(values[var]);
        let count =
            |vars: &[usize], value| vars.iter().filter(|&&var| values[var] == value).count();
        match self {
            Self::Table { vars, rows, allowed } => {
                rows.iter().any(|row| vars.iter().map(|&var| &values[var]).eq(row)) == *allowed
            }
            Self::Product(a, b, product) => at(a) * at(b) == at(product),
            Self::Arithmetic(case) => case.holds(values),
            Self::Abs(signed, magnitude) => at(signed).abs() == at(magnitude),
            Self::Min(vars, least) => vars.iter().map(at).min() == Some(at(least)),
            Self::Max(vars, greatest) => vars.iter().map(at).max() == Some(at(greatest)),
            Self::Element(items, index, result) => {
                item(items, values[*index]) == Some(values[*result])
            }
            Self::ElementOf(items, index, result) => {
                item(items, values[*index]).is_some_and(|var| values[var] == values[*result])
            }
            Self::Count(vars, value, times) => times.contains(&count(vars, *value)),
            Self::CountEquals(vars, value, total) => count(vars, *value) as i64 == values[*total],
            Self::Cardinality(vars, quotas) => {
                quotas.iter().all(|(value, times)| times.contains(&count(vars, *value)))
            }
            Self::Lex { pairs, strict } => {
                let order = pairs.iter().map(|(a, _)| at(a)).cmp(pairs.iter().map(|(_, b)| at(b)));
                order.is_lt() || order.is_eq() && !strict
            }
            Self::Regular { vars, transitions, accepting } => {
                let ends = vars.iter().fold(BTreeSet::from([1]), |states, &var| {
                    let taken =
                        transitions.iter().filter(|t| states.contains(&t.0) && t.1 == values[var]);
                    taken.map(|transition| transition.2).collect()
                });
                accepting.iter().any(|state| ends.contains(state))
            }
            Self::Permutation(own) => own.holds(values),
            Self::Circuit(vars) => {
                let next = |&node: &i64| item(vars, node).map(|var| values[var]);
                let mut tour = std::iter::successors(Some(0), next).skip(1).take(vars.len());
                tour.position(|node| node == 0) == vars.len().checked_sub(1)
            }
            Self::Sharing(case) => case.holds(values),
            Self::Planning(case) => case.holds(values),
            Self::Cumulative(tasks, capacity) => fits(tasks, *capacity, values),
            Self::NoOverlap(tasks) => {
                let tasks: Vec<_> =
                    tasks.iter().map(|&(var, duration)| (var, duration, 1)).collect();
                fits(&tasks, 1, values)
            }
        }
    }

    pub(super) fn post(&self, rules: &mut Constraints<Model>) -> Posted {
        match self.clone() {
            Self::Table { vars, rows, allowed: true } => rules.table(vars, rows),
            Self::Table { vars, rows, allowed: false } => rules.forbidden_table(vars, rows),
            Self::Product(a, b, product) => rules.product(a, b, product),
            Self::Arithmetic(case) => case.post(rules),
            Self::Abs(signed, magnitude) => rules.abs(signed, magnitude),
            Self::Min(vars, least) => rules.min(vars, least),
            Self::Max(vars, greatest) => rules.max(vars, greatest),
            Self::Element(items, index, result) => rules.element(items, index, result),
            Self::ElementOf(items, index, result) => rules.element_of(items, index, result),
            Self::Count(vars, value, times) => rules.count(vars, value, times),
            Self::CountEquals(vars, value, total) => rules.count_equals(vars, value, total),
            Self::Cardinality(vars, quotas) => rules.global_cardinality(vars, quotas),
            Self::Lex { pairs, strict } => {
                let (a, b): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
                if strict { rules.lex_less(a, b) } else { rules.lex_less_or_equal(a, b) }
            }
            Self::Regular { vars, transitions, accepting } => {
                rules.regular(vars, 1, transitions, accepting)
            }
            Self::Permutation(own) => own.post(rules),
            Self::Circuit(vars) => rules.circuit(vars),
            Self::Cumulative(tasks, capacity) => rules.cumulative(tasks, capacity),
            Self::NoOverlap(tasks) => rules.no_overlap(tasks),
            Self::Sharing(case) => case.post(rules),
            Self::Planning(case) => case.post(rules),
        }
    }

    /// The consistency that the documentation promises for the constraint alone.
    pub(super) fn claim(&self) -> Claim {
        let (claim, vars) = match self {
            Self::Table { .. } => return Claim::Domain,
            Self::Permutation(_) => return Claim::Nothing,
            Self::Arithmetic(_) => return Claim::Nothing,
            Self::Abs(a, b) | Self::Element(_, a, b) => (Claim::Domain, vec![*a, *b]),
            Self::Min(vars, result) | Self::Max(vars, result) => {
                (Claim::Bounds, [vars, &[*result][..]].concat())
            }
            Self::ElementOf(vars, index, result) => {
                (Claim::Domain, [vars, &[*index, *result][..]].concat())
            }
            Self::CountEquals(vars, _, total) => (Claim::Domain, [vars, &[*total][..]].concat()),
            Self::Count(vars, ..) | Self::Cardinality(vars, _) | Self::Regular { vars, .. } => {
                (Claim::Domain, vars.clone())
            }
            Self::Lex { pairs, .. } => {
                (Claim::Domain, pairs.iter().flat_map(|&(a, b)| [a, b]).collect())
            }
            Self::Planning(super::planning::Planning::Runs { vars, .. }) => {
                (Claim::Domain, vars.clone())
            }
            Self::Sharing(_) | Self::Planning(_) => return Claim::Nothing,
            Self::Product(..) | Self::Circuit(_) | Self::Cumulative(..) | Self::NoOverlap(_) => {
                return Claim::Nothing;
            }
        };
        if distinct(vars) { claim } else { Claim::Nothing }
    }
}
