//! The step between the posted rules and the network. It runs once for a model, knows no givens,
//! calls none of the user's code, and keeps every variable, so all answers stay in the user's terms.
//!
//! Each rule drops what its declared domains entail as it is installed. Here is what only the rules
//! together show.

use std::any::Any;
use std::sync::Arc;

use super::{
    Axis, Equal, Extremum, NotEqual, Relation, install_boards, install_orderings, linear,
    merge_terms, sums_of_distinct,
};
use crate::engine::{Member, Network, NetworkBuilder, QuickMap, Rule, Rules, Var};

/// The network of all that was enforced, and of the definitions of the hidden variables.
pub(crate) fn simplified(mut lowered: NetworkBuilder, posted: Arc<Rules>) -> Network {
    let definitions = lowered.declarations.definitions.clone();
    definitions.rules.iter().for_each(|rule| lowered.enforce(rule));
    merge_equal_variables(&mut lowered);
    let enforced = lowered.rules.iter().filter(|(guard, _)| guard.is_none());
    let enforced: Vec<_> = enforced.map(|(_, rule)| rule.clone()).collect();
    for propagator in sums_of_distinct(&enforced, &lowered.declarations) {
        lowered.add_implied(propagator);
    }
    drop_implied_orderings(&enforced, &mut lowered);
    install_orderings(&mut lowered);
    install_boards(&mut lowered);
    lowered.simplify_clauses();
    Network::new(lowered, posted)
}

/// Drops each ordering that an equation of three already propagates, as `end = start + length` does
/// `start <= end`.
fn drop_implied_orderings(enforced: &[Arc<dyn Rule>], lowered: &mut NetworkBuilder) {
    let mut gaps = QuickMap::<(Var, Var), i128>::default();
    let triples = enforced.iter().filter(|rule| rule.scope().len() == 3);
    for sum in triples.filter_map(|rule| rule.weighted_sum()).filter(|sum| sum.least == sum.most) {
        let terms @ [(_, 1 | -1), (_, 1 | -1), (_, 1 | -1)] = &*sum.terms else { continue };
        for (after, before) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
            if terms[after].1 > terms[before].1 {
                // `after - before` is the constant less the third term.
                let (third, sign) = terms[3 - after - before];
                let ends = [lowered.declared(third).min(), lowered.declared(third).max()];
                let [a, b] = ends.map(|end| sum.most - sign * i128::from(end));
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

/// The two terms that a rule makes equal, given the declared domains.
fn equated(rule: &dyn Rule, lowered: &NetworkBuilder) -> Option<[Member; 2]> {
    if let Some(equal) = (rule as &dyn Any).downcast_ref::<Equal>() {
        return Some(equal.members);
    }
    let Extremum { axis, operands, result, .. } = (rule as &dyn Any).downcast_ref()?;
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
    let enforced = lowered.rules.iter().filter(|(guard, _)| guard.is_none());
    enforced.filter_map(|(_, rule)| equated(&**rule, lowered)).for_each(|pair| aliases.join(pair));
    for index in 0..if aliases.0.is_empty() { 0 } else { lowered.rules.len() } {
        let (guard, rule) = &lowered.rules[index];
        match (*guard, restated(&**rule, &mut aliases, lowered)) {
            (Some(guard), Some(rule)) => lowered.when(guard, |lowered| lowered.enforce(&rule)),
            (None, Some(rule)) => lowered.enforce(&rule),
            _ => {}
        }
    }
}

fn restated(
    rule: &dyn Rule,
    aliases: &mut Aliases,
    lowered: &NetworkBuilder,
) -> Option<Arc<dyn Rule>> {
    let (terms, relation, mut constant) = match (rule as &dyn Any).downcast_ref::<NotEqual>() {
        Some(&NotEqual { members: [a, b], .. }) => {
            let gap = i128::from(b.offset) - i128::from(a.offset);
            (vec![(a.var, 1), (b.var, -1)], Relation::NotEqual, gap)
        }
        None => {
            let sum = rule.weighted_sum()?;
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
