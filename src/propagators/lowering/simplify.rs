//! Adds and drops propagators by what only several constraints together show.

use super::NetworkBuilder;
use crate::engine::{Axis, Member, QuickMap, Stop, Var};
use crate::model::{Constraint, Relation, linear, merge_terms};
use crate::propagators::arithmetic::install_remainders;
use crate::propagators::distinct::{install_boards, install_sums_of_distinct};
use crate::propagators::linear::install_orderings;

impl NetworkBuilder {
    /// Ends the lowering of a model, once all its constraints are enforced.
    pub(super) fn simplify(&mut self) -> Result<(), Stop> {
        merge_equal_variables(self);
        install_sums_of_distinct(self)?;
        install_remainders(self)?;
        drop_implied_orderings(self)?;
        install_orderings(self)?;
        install_boards(self);
        self.simplify_clauses()
    }
}

/// Drops each ordering that an equation of three already propagates, as `end = start + length` does
/// `start <= end`.
fn drop_implied_orderings(lowered: &mut NetworkBuilder) -> Result<(), Stop> {
    let mut gaps = QuickMap::<(Var, Var), i128>::default();
    for enforced in &lowered.enforced {
        let (None, Constraint::Linear { terms, relation: Relation::Equal, constant }) = enforced
        else {
            continue;
        };
        let [(_, 1 | -1), (_, 1 | -1), (_, 1 | -1)] = **terms else { continue };
        lowered.meter.charge(32)?;
        for (after, before) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
            if terms[after].1 > terms[before].1 {
                // `after - before` is the constant less the third term.
                let (third, sign) = terms[3 - after - before];
                let ends = [lowered.declared(third).min(), lowered.declared(third).max()];
                let [a, b] = ends.map(|end| constant - sign * i128::from(end));
                gaps.insert((terms[before].0, terms[after].0), a.min(b));
                gaps.insert((terms[after].0, terms[before].0), -a.max(b));
            }
        }
    }
    if let Some(orderings) = &mut lowered.orderings {
        orderings.retain(|&(before, gap, after, _)| {
            gaps.get(&(before, after)).is_none_or(|&implied| implied < gap.into())
        });
    }
    Ok(())
}

/// For some variables, another and what must be added to that one's value.
#[derive(Default)]
struct Aliases(QuickMap<Var, (Var, i128)>);

impl Aliases {
    fn find(&mut self, var: Var) -> (Var, i128) {
        let (mut root, mut offset) = (var, 0);
        while let Some(&(next, more)) = self.0.get(&root) {
            // Halving the path keeps long chains of equations cheap.
            let (skip, further) = self.0.get(&next).copied().unwrap_or((next, 0));
            self.0.insert(root, (skip, more + further));
            (root, offset) = (skip, offset + more + further);
        }
        (root, offset)
    }

    fn join(&mut self, members: [Member; 2]) {
        let [(a, from_a), (b, from_b)] = members.map(|member| {
            let (root, offset) = self.find(member.var);
            (root, offset + i128::from(member.offset))
        });
        if a != b {
            self.0.insert(a, (b, from_b - from_a));
        }
    }
}

/// The two terms that a constraint makes equal, given the declared domains.
fn equated(constraint: &Constraint, lowered: &NetworkBuilder) -> Option<[Member; 2]> {
    let (axis, operands, result) = match constraint {
        Constraint::Equal(members) => return Some(*members),
        Constraint::Extremum { axis, operands, result } => (axis, operands, result),
        _ => return None,
    };
    let ends = |var| {
        let ends =
            [lowered.declared(var).min(), lowered.declared(var).max()].map(|end| axis.place(end));
        if *axis == Axis::Forward { (ends[0], ends[1]) } else { (ends[1], ends[0]) }
    };
    let best = operands.iter().copied().max_by_key(|&var| ends(var))?;
    let dominates = operands.iter().all(|&var| var == best || ends(var).1 <= ends(best).0);
    dominates.then_some([best, *result].map(|var| Member { var, offset: 0 }))
}

/// Restates each sum and disequality that has two equal variables with the two as one, which
/// propagation alone would find out a value at a time.
fn merge_equal_variables(lowered: &mut NetworkBuilder) {
    let mut aliases = Aliases::default();
    lowered
        .unconditional()
        .filter_map(|it| equated(it, lowered))
        .for_each(|pair| aliases.join(pair));
    for index in 0..if aliases.0.is_empty() { 0 } else { lowered.enforced.len() } {
        if lowered.meter.charge(32).is_err() {
            return;
        }
        let (guard, constraint) = &lowered.enforced[index];
        match (*guard, restated(constraint, &mut aliases, lowered)) {
            (Some(guard), Some(merged)) => lowered.when(guard, |lowered| lowered.enforce(&merged)),
            (None, Some(merged)) => lowered.enforce(&merged),
            _ => {}
        }
    }
}

fn restated(
    constraint: &Constraint,
    aliases: &mut Aliases,
    lowered: &NetworkBuilder,
) -> Option<Constraint> {
    let (terms, relation, mut constant) = match constraint {
        Constraint::NotEqual([a, b]) => {
            let gap = i128::from(b.offset) - i128::from(a.offset);
            (vec![(a.var, 1), (b.var, -1)], Relation::NotEqual, gap)
        }
        _ => {
            let sum = constraint.weighted_sum()?;
            let relation = if sum.least == sum.most { Relation::Equal } else { Relation::AtMost };
            (sum.terms, relation, sum.most)
        }
    };
    let mut merged = Vec::with_capacity(terms.len());
    for &(var, coefficient) in &terms {
        let (root, offset) = aliases.find(var);
        constant = constant.checked_sub(coefficient.checked_mul(offset)?)?;
        merged.push((root, coefficient));
    }
    let merged = merge_terms(merged).filter(|merged| merged.len() < terms.len())?;
    linear(merged, relation, constant, &lowered.declarations)
}
