//! Replaces the cost by what defines it. Left as columns, the cost and its parts would make long
//! rows, and their bounds would hide the prices of what lies behind them.

use std::collections::BTreeMap;

use super::atoms::Fact;
use super::statements::Statement;
use crate::engine::{Domains, Lists, Var};

/// The cost is at least this sum.
#[derive(Default)]
pub(super) struct Objective {
    pub(super) numbers: BTreeMap<Var, i128>,
    pub(super) facts: Vec<(Fact, i128)>,
    pub(super) constant: i128,
}

/// Marks as used the statements that are now part of the objective. `None` on overflow.
pub(super) fn expand(
    (cost, offset): (Var, i128),
    statements: &mut [Statement],
    statements_on: &Lists<usize>,
    is_used: &mut [bool],
    root: &Domains,
) -> Option<Objective> {
    let mut objective = Objective { numbers: BTreeMap::new(), facts: Vec::new(), constant: offset };
    objective.numbers.insert(cost, 1);
    let mut pending = vec![cost];
    while let Some(var) = pending.pop() {
        let mut unused = statements_on[var].iter().copied().filter(|&index| !is_used[index]);
        let (Some(index), None) = (unused.next(), unused.next()) else { continue };
        let statement = &mut statements[index];
        let weight = objective.numbers.get(&var).copied().unwrap_or(0);
        let Some(&(_, a)) = statement.numbers.iter().find(|term| term.0 == var) else { continue };
        let (Some(0), Some(times)) = (weight.checked_rem(a), weight.checked_div(a)) else {
            continue;
        };
        // `weight * var` is at least `times * (limit - the other terms)`.
        let limit = if times > 0 { statement.least } else { statement.most };
        if times == 0 || statement.when != Fact::TRUE || limit == i128::MIN || limit == i128::MAX {
            continue;
        }
        // Propagation between the cost and its only term loses nothing that their bounds say.
        let is_whole = objective.numbers.len() == 1 && objective.facts.is_empty();
        let is_defined =
            statement.defines == Some(var) || keeps_within_bounds(statement, var, a, root);
        if !is_whole && !is_defined {
            continue;
        }
        is_used[index] = true;
        objective.numbers.remove(&var);
        objective.constant = objective.constant.checked_add(times.checked_mul(limit)?)?;
        for &(other, b) in statement.numbers.iter().filter(|term| term.0 != var) {
            let weight = objective.numbers.entry(other).or_default();
            *weight = weight.checked_sub(times.checked_mul(b)?)?;
            pending.push(other);
        }
        for (fact, b) in std::mem::take(&mut statement.facts) {
            objective.facts.push((fact, times.checked_mul(b)?.checked_neg()?));
        }
    }
    Some(objective)
}

/// Whether the statement is an equation whose other terms cannot take `a * var` out of its range.
fn keeps_within_bounds(statement: &Statement, var: Var, a: i128, root: &Domains) -> bool {
    let range = |var, a: i128| {
        let [x, y] = [root.min(var), root.max(var)].map(|bound| a.saturating_mul(bound.into()));
        (x.min(y), x.max(y))
    };
    let numbers =
        statement.numbers.iter().filter(|term| term.0 != var).map(|term| range(term.0, term.1));
    let others = numbers.chain(statement.facts.iter().map(|&(_, b)| (b.min(0), b.max(0))));
    let (low, high) = others.fold((statement.least, statement.least), |(low, high), (min, max)| {
        (low.saturating_sub(max), high.saturating_sub(min))
    });
    statement.least == statement.most && range(var, a).0 <= low && high <= range(var, a).1
}
