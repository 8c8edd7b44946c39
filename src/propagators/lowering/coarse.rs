//! Finds the ranges in which a search gains nothing from holes, because only bounds of them are read.
//!
//! Sums, distances and looked-up costs are of this kind. Held as bounds, they cost far less to
//! narrow and to explain.

use fixedbitset::FixedBitSet;

use super::NetworkBuilder;
use crate::engine::{Declared, Lists, Literal, Scope, Stop, Var};
use crate::model::{Constraint, Operator, Relation};

/// The variables whose holes a constraint's filter reads, and those among which it only passes holes on.
fn uses_of_holes(constraint: &Constraint) -> (Scope, Scope) {
    let none = Scope::new();
    match constraint {
        Constraint::Element { index, .. } => (Scope::from_slice(&[*index]), none),
        Constraint::ElementOf { items, index, result } => {
            (Scope::from_slice(&[*index]), items.iter().chain([result]).copied().collect())
        }
        Constraint::Abs { .. } | Constraint::Equal(_) => (none, constraint.variables()),
        Constraint::Linear { terms, relation: Relation::Equal, .. } if terms.len() == 2 => {
            (none, constraint.variables())
        }
        Constraint::Precedence { .. }
        | Constraint::Linear { relation: Relation::Equal | Relation::AtMost, .. }
        | Constraint::Extremum { .. }
        | Constraint::Operation { operator: Operator::Product | Operator::Quotient, .. }
        | Constraint::NoOverlap(_)
        | Constraint::Cumulative(_)
        | Constraint::Rectangles(_) => (none.clone(), none),
        // It is always safe to take a filter to read all holes.
        _ => (constraint.variables(), none),
    }
}

/// Has those ranges held as bounds. Their filters must already be installed, and must tell an interval
/// by the store and not by the declaration.
pub(crate) fn coarsen(lowered: &mut NetworkBuilder) -> Result<(), Stop> {
    let declared = &lowered.declarations.domains;
    let is_bitset = |domain: &Declared| domain.word_base().is_none() && !domain.is_interval();
    let mut coarse = FixedBitSet::with_capacity(declared.len());
    coarse.extend(
        (0..declared.len()).filter(|&var| {
            matches!(declared[var], Declared::Range(..)) && is_bitset(&declared[var])
        }),
    );
    if coarse.is_clear() {
        return Ok(());
    }
    let guards = lowered.enforced.iter().filter_map(|(guard, _)| *guard);
    let literals = lowered.clauses.iter().flat_map(|clause| lowered.clauses.spell(clause));
    let (mut read, mut links) = (Vec::<Var>::new(), Lists::new());
    for literal in literals.chain(guards).chain(lowered.units.iter().copied()) {
        lowered.meter.charge(1)?;
        read.extend(
            matches!(literal, Literal::Is(..) | Literal::IsNot(..)).then_some(literal.var()),
        );
    }
    for (_, constraint) in &lowered.enforced {
        let (reads, passes) = uses_of_holes(constraint);
        lowered.meter.charge(4 + reads.len() + passes.len())?;
        if constraint.variables().iter().any(|&var| coarse[var as usize]) {
            read.extend(reads);
            links.push(passes);
        }
    }
    let uses = (0..crate::engine::fit(links.len()))
        .flat_map(|link: u32| links[link].iter().map(move |&var| (var, link)));
    let (links_of, mut is_followed) = (
        Lists::metered(declared.len(), uses, &mut lowered.meter)?,
        FixedBitSet::with_capacity(links.len()),
    );
    while let Some(var) = read.pop() {
        lowered.meter.charge(2)?;
        coarse.remove(var as usize);
        for &link in links_of[var].iter().filter(|&&link| !is_followed.put(link as usize)) {
            read.extend(&links[link]);
        }
    }
    lowered.declarations.coarse = coarse;
    Ok(())
}
