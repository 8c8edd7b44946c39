//! Finds the ranges in which a search gains nothing from holes, because only bounds of them are read.
//!
//! Sums, distances and looked-up costs are of this kind. Held as bounds, they cost far less to
//! narrow and to explain.

use std::any::Any;

use fixedbitset::FixedBitSet;

use super::{
    Abs, Cumulative, Element, ElementOf, Extremum, NoOverlap, Product, Quotient, Rectangles,
};
use crate::engine::{Declared, Lists, Literal, NetworkBuilder, Rule, Var};

/// The variables whose holes a rule reads, and those among which it only passes holes on.
fn uses_of_holes(rule: &dyn Rule) -> (Vec<Var>, Vec<Var>) {
    let any = rule as &dyn Any;
    if let Some(element) = any.downcast_ref::<Element>() {
        return (vec![element.index], Vec::new());
    }
    if let Some(ElementOf { items, index, result, .. }) = any.downcast_ref() {
        return (vec![*index], items.iter().chain([result]).copied().collect());
    }
    let sum = rule.weighted_sum();
    if any.is::<Abs>()
        || sum.as_ref().is_some_and(|sum| sum.least == sum.most && sum.terms.len() == 2)
    {
        return (Vec::new(), rule.scope().to_vec());
    }
    let is_arithmetic =
        sum.is_some() || any.is::<Extremum>() || any.is::<Product>() || any.is::<Quotient>();
    let is_placement = any.is::<NoOverlap>() || any.is::<Cumulative>() || any.is::<Rectangles>();
    (if is_arithmetic || is_placement { Vec::new() } else { rule.scope().to_vec() }, Vec::new())
}

/// Has those ranges held as bounds. Their rules must already be installed, and must tell an interval
/// by the store and not by the declaration.
pub(crate) fn coarsen(lowered: &mut NetworkBuilder) {
    let declared = &lowered.declarations.domains;
    let is_bitset = |domain: &Declared| domain.word_base().is_none() && !domain.is_interval();
    let mut coarse = FixedBitSet::with_capacity(declared.len());
    coarse.extend(
        (0..declared.len()).filter(|&var| {
            matches!(declared[var], Declared::Range(..)) && is_bitset(&declared[var])
        }),
    );
    if coarse.is_clear() {
        return;
    }
    let guards = lowered.rules.iter().filter_map(|(guard, _)| *guard);
    let literals = lowered.clauses.iter().flat_map(|clause| lowered.clauses.spell(clause));
    let literals = literals.chain(guards).chain(lowered.units.iter().copied());
    let mut read: Vec<Var> = literals
        .filter(|it| matches!(it, Literal::Is(..) | Literal::IsNot(..)))
        .map(Literal::var)
        .collect();
    let mut links = Lists::new();
    for (_, rule) in lowered
        .rules
        .iter()
        .filter(|(_, rule)| rule.scope().iter().any(|&var| coarse[var as usize]))
    {
        let (reads, passes) = uses_of_holes(&**rule);
        read.extend(reads);
        links.push(passes);
    }
    let uses = (0..crate::engine::fit(links.len()))
        .flat_map(|link: u32| links[link].iter().map(move |&var| (var, link)));
    let (links_of, mut is_followed) =
        (Lists::grouped(declared.len(), uses), FixedBitSet::with_capacity(links.len()));
    while let Some(var) = read.pop() {
        coarse.remove(var as usize);
        for &link in links_of[var].iter().filter(|&&link| !is_followed.put(link as usize)) {
            read.extend(&links[link]);
        }
    }
    lowered.declarations.coarse = coarse;
}
