//! What each constraint means. Everything else must agree with this definition.

use smallvec::{SmallVec, smallvec};

use super::{Constraint, Quota, Relation, Total};
use crate::engine::{Literal, Var, odometer};

/// A distance that may not fit in 64 bits.
pub(super) fn saturated(distance: impl TryInto<u64>) -> u64 {
    distance.try_into().unwrap_or(u64::MAX)
}

impl Constraint {
    /// Whether an assignment satisfies it. `values` is indexed by variable.
    pub(crate) fn holds(&self, values: &[i64]) -> bool {
        // These can tell sooner whether they hold than how far they are from it.
        match self {
            Self::Table { vars, rows, allowed } => rows.contains(vars, values) == *allowed,
            Self::Regular { vars, automaton } => automaton.accepts(vars, values),
            Self::Custom { vars, user } => user.holds(vars, values),
            Self::AllOf(parts) => parts.iter().all(|part| part.holds(values)),
            Self::AnyOf(alternatives) => alternatives.iter().any(|part| part.holds(values)),
            Self::Not(inner) => !inner.holds(values),
            Self::Reified { flag, inner } => is_true(*flag, values) == inner.holds(values),
            _ => self.violation(values) == 0,
        }
    }

    /// How far an assignment is from satisfying it, which guides local search. It is zero exactly
    /// when the constraint holds.
    pub(crate) fn violation(&self, values: &[i64]) -> u64 {
        let value = |var: &Var| {
            odometer::tick(1);
            values[*var as usize]
        };
        let wide = |var: &Var| i128::from(value(var));
        match self {
            Self::Literal(Literal::AtLeast(var, bound)) => distance(value(var), (*bound, i64::MAX)),
            Self::Literal(Literal::AtMost(var, bound)) => distance(value(var), (i64::MIN, *bound)),
            Self::Literal(literal) => (!is_true(*literal, values)).into(),
            Self::Among { var, values, inside } => {
                (values.binary_search(&value(var)).is_ok() != *inside).into()
            }
            Self::Equal([a, b]) => {
                saturated(a.shifted(value(&a.var)).abs_diff(b.shifted(value(&b.var))))
            }
            Self::NotEqual([a, b]) => (a.shifted(value(&a.var)) == b.shifted(value(&b.var))).into(),
            Self::Precedence { before, gap, after } => {
                saturated((wide(before) + i128::from(*gap) - wide(after)).max(0))
            }
            Self::Linear { terms, relation, constant } => {
                let excess = terms.iter().map(|(var, by)| by * wide(var)).sum::<i128>() - constant;
                match relation {
                    Relation::Equal => saturated(excess.abs()),
                    Relation::NotEqual => (excess == 0).into(),
                    Relation::AtMost => saturated(excess.max(0)),
                }
            }
            Self::Parity { vars, is_odd } => {
                vars.iter().fold(*is_odd, |differs, var| differs ^ (value(var) % 2 != 0)).into()
            }
            Self::Operation { operator, vars: [a, b, result] } => operator
                .apply(value(a), value(b))
                .map_or(1, |due| saturated(due.abs_diff(wide(result)))),
            Self::Abs { signed, magnitude } => {
                saturated(wide(signed).abs().abs_diff(wide(magnitude)))
            }
            Self::Extremum { axis, operands, result } => {
                let extreme = operands.iter().map(|var| axis.place(value(var))).max();
                extreme.map_or(1, |extreme| saturated(extreme.abs_diff(axis.place(value(result)))))
            }
            Self::AllDifferent { members, .. } => {
                repeats(members.iter().map(|member| member.shifted(value(&member.var))).collect())
            }
            Self::AllDifferentExcept { vars, exempt } => {
                repeats(vars.iter().map(wide).filter(|&taken| taken != (*exempt).into()).collect())
            }
            Self::DistinctTuples { cells, count } => {
                let cells: Vec<i64> = cells.iter().map(value).collect();
                let width = cells.len() / count.max(&1);
                let mut tuples: Vec<_> =
                    (0..*count).map(|at| &cells[at * width..][..width]).collect();
                tuples.sort_unstable();
                tuples.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64
            }
            Self::Count { vars, value: counted, total } => {
                let count = vars.iter().map(|var| i64::from(value(var) == *counted)).sum();
                match total {
                    Total::Within(min, max) => distance(count, (*min, *max)),
                    Total::Variable(total) => count.abs_diff(value(total)),
                }
            }
            Self::Cardinality { vars, quotas } => missed_quotas(vars.iter().map(value), quotas),
            Self::Element { mapping, index, result } => match mapping.get(value(index)) {
                Some(due) => due.abs_diff(value(result)),
                None => mapping.distance_to_a_key(value(index)),
            },
            Self::ElementOf { items, index, result } => match at(items, value(index)) {
                Some(item) => value(item).abs_diff(value(result)),
                None => distance(value(index), (0, items.len() as i64 - 1)),
            },
            Self::Inverse([a, b]) => {
                let returns =
                    |position, var| at(b, value(var)).is_some_and(|back| value(back) == position);
                (0..).zip(a.iter()).filter(|&(position, var)| !returns(position, var)).count()
                    as u64
            }
            Self::Circuit { successors, is_subcircuit } => {
                let next =
                    |node: usize| usize::try_from(value(&successors[node])).unwrap_or(usize::MAX);
                spare_walks(successors.len(), next, *is_subcircuit)
            }
            Self::Accumulates { successors, quantity } => quantity.violation(successors, values),
            Self::Computes { inputs, formula, result } => {
                formula.value(inputs, values).abs_diff(value(result))
            }
            Self::Table { vars, rows, allowed: true } => rows.distance(vars, values),
            Self::Regular { vars, automaton } => automaton.distance(vars, values),
            Self::Lex { pairs, strict } => {
                let first = pairs.iter().map(|(a, b)| (value(a), value(b))).find(|(a, b)| a != b);
                first.map_or((*strict).into(), |(a, b)| a.max(b).abs_diff(b))
            }
            Self::NoOverlap(resource) => resource.overload(values, 1),
            Self::Cumulative(resource) => resource.overload(values, i128::MAX),
            Self::Rectangles(sides) => sides[0].shared_area(&sides[1], values),
            Self::BinPacking { items, loads } => {
                let (mut errors, mut strays) = (loads.iter().map(wide).collect::<Vec<_>>(), 0);
                for (bin, size) in items.iter() {
                    match usize::try_from(value(bin)).ok().and_then(|bin| errors.get_mut(bin)) {
                        Some(error) => *error -= size,
                        None => strays += 1,
                    }
                }
                saturated(errors.iter().map(|error| error.abs()).sum::<i128>() + strays)
            }
            Self::Custom { vars, user } => user.violation(vars, values),
            Self::Clause(literals) => {
                (!literals.iter().any(|&literal| is_true(literal, values))).into()
            }
            Self::AllOf(parts) => {
                parts.iter().map(|part| part.violation(values)).fold(0, u64::saturating_add)
            }
            Self::AnyOf(alternatives) => {
                alternatives.iter().map(|part| part.violation(values)).min().unwrap_or(1)
            }
            Self::Table { allowed: false, .. } | Self::Not(_) | Self::Reified { .. } => {
                (!self.holds(values)).into()
            }
        }
    }
}

pub(super) fn is_true(literal: Literal, values: &[i64]) -> bool {
    odometer::tick(1);
    literal.is_true_of(values[literal.var() as usize], 0)
}

pub(super) fn at(list: &[Var], index: i64) -> Option<&Var> {
    list.get(usize::try_from(index).ok()?)
}

/// How far a number is from an inclusive range.
fn distance(number: i64, (min, max): (i64, i64)) -> u64 {
    if number < min { min.abs_diff(number) } else { number.max(max).abs_diff(max) }
}

/// How many of the numbers equal an earlier one.
fn repeats(mut numbers: SmallVec<[i128; 32]>) -> u64 {
    numbers.sort_unstable();
    numbers.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64
}

fn missed_quotas(taken: impl Iterator<Item = i64>, quotas: &[Quota]) -> u64 {
    let mut counts: SmallVec<[i64; 64]> = smallvec![0; quotas.len()];
    for place in taken.filter_map(|value| quotas.binary_search_by_key(&value, |quota| quota.0).ok())
    {
        counts[place] += 1;
    }
    counts
        .iter()
        .zip(quotas)
        .map(|(&count, quota)| distance(count, quota.1))
        .fold(0, u64::saturating_add)
}

/// The number of walks that it takes to visit every node that belongs on the cycle, not counting a
/// first one that closes.
pub(super) fn spare_walks(nodes: usize, next: impl Fn(usize) -> usize, is_subcircuit: bool) -> u64 {
    let mut visited: SmallVec<[bool; 256]> = smallvec![false; nodes];
    let (mut walks, mut first_closes) = (0, false);
    for start in 0..nodes {
        if visited[start] || is_subcircuit && next(start) == start {
            continue;
        }
        walks += 1;
        let mut node = start;
        while visited.get(node) == Some(&false) {
            visited[node] = true;
            node = next(node);
        }
        first_closes |= walks == 1 && node == start;
    }
    walks - u64::from(first_closes)
}
