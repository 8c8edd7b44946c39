//! What is to be minimized, as a variable of the engine.

use std::sync::Arc;

use crate::engine::{Declarations, Declared, Domains, Lists, QuickMap, Stop, Var, fit};
use crate::model::merge_terms;
use crate::model::{Constraint, Mapping, Relation, Term, linear};
use crate::propagators::NetworkBuilder;

/// How many equations deep the terms of an objective are looked for.
const DEEPEST_DEFINITION: usize = 4;

/// What to subtract from a range so that it lies within `i64`, if anything does.
fn fitting_offset((least, most): (i128, i128)) -> Option<i128> {
    u64::try_from(most.checked_sub(least)?).ok()?;
    let fits = i64::try_from(least).is_ok() && i64::try_from(most).is_ok();
    if fits { Some(0) } else { least.checked_sub(i64::MIN.into()) }
}

/// A sum to minimize. Its *cost* is the sum less an offset, so that it fits in an `i64`.
pub(crate) struct Objective {
    /// A helper that is at least the cost.
    pub(crate) cost: Var,
    pub(super) stated: Vec<Term>,
    pub(super) offset: i128,
    /// The cost as a sum and a constant, with the sums that define its variables written out.
    pub(super) terms: Vec<(Var, i128)>,
    pub(super) constant: i128,
    /// How the cost depends on each variable, as far as that is known.
    guides: QuickMap<Var, Term>,
}

impl Objective {
    /// The least and the greatest sum that the declared domains allow, if those fit in 128 bits.
    pub(crate) fn range(terms: &[Term], declared: &Declarations) -> Option<(i128, i128)> {
        terms.iter().filter(|term| !term.is_zero()).try_fold((0_i128, 0_i128), |sum, term| {
            let (least, most) = term.range(declared)?;
            sum.0.checked_add(least).zip(sum.1.checked_add(most))
        })
    }

    /// Adds the cost to a network's builder. `None` if the sum ranges over more than 64 bits, or if
    /// the builder's meter stops.
    pub(crate) fn new(mut stated: Vec<Term>, lowered: &mut NetworkBuilder) -> Option<Self> {
        stated.retain(|term| !term.is_zero());
        let (least, most) = Self::range(&stated, &lowered.declarations)?;
        let offset = fitting_offset((least, most))?;
        let (mut terms, mut constant) = (Vec::new(), offset.checked_neg()?);
        for term in &stated {
            terms.push(match term {
                &Term::Linear(var, coefficient) => (var, coefficient),
                Term::Table(var, costs) => {
                    lowered.meter.charge(16 * costs.len()).ok()?;
                    let shift = fitting_offset(term.range(&lowered.declarations)?)?;
                    constant = constant.checked_add(shift)?;
                    (look_up(*var, costs, shift, lowered), 1)
                }
            });
        }
        let cost = lowered.add_helper(Declared::Range(fit(least - offset), fit(most - offset)));
        let bounded = terms.iter().copied().chain([(cost, -1)]).collect();
        let (terms, written_out) = write_out(terms, constant, lowered)?;
        let bound =
            linear(bounded, Relation::AtMost, constant.checked_neg()?, &lowered.declarations)?;
        lowered.meter.look().ok()?;
        lowered.enforce(&bound);
        let guides = guides(&terms, lowered).ok()?;
        Some(Self { cost, stated, offset, terms, constant: written_out, guides })
    }

    /// The work of one call of [`lower_bound`](Self::lower_bound).
    pub(super) fn work(&self) -> usize {
        self.stated.len()
    }

    /// Whether it has several terms, of which some may be cheap at the price of others.
    pub(super) fn is_sum(&self) -> bool {
        self.terms.len() > 1
    }

    /// Whether the variable is that of a term.
    pub(super) fn counts(&self, var: Var) -> bool {
        matches!(self.guides.get(&var), Some(Term::Linear(..)))
    }

    /// The plain sum for a cost.
    pub(crate) fn sum_at(&self, cost: i64) -> i128 {
        self.offset + i128::from(cost)
    }

    /// The remaining value that promises the least cost, if the objective cares.
    #[inline]
    pub(super) fn most_promising(&self, domains: &Domains, var: Var) -> Option<i64> {
        Some(self.guides.get(&var)?.cheapest(domains)?.0)
    }

    /// A lower bound on the cost that needs no propagation, and is exact in a solution.
    #[inline]
    pub(crate) fn lower_bound(&self, domains: &Domains) -> i64 {
        let least = self.stated.iter().filter_map(|term| term.cheapest(domains));
        fit(least.map(|cheapest| cheapest.1).sum::<i128>() - self.offset)
    }
}

/// A helper that is the cost of the variable's value, less `shift`.
fn look_up(var: Var, costs: &[(i64, i128)], shift: i128, lowered: &mut NetworkBuilder) -> Var {
    let pairs: Vec<(i64, i64)> =
        costs.iter().map(|&(value, cost)| (value, fit(cost - shift))).collect();
    let mapping = Arc::new(Mapping::new(pairs));
    let result = lowered.add_helper(Declared::List(mapping.constants.clone()));
    lowered.enforce(&Constraint::Element { mapping, index: var, result });
    result
}

/// Replaces each term by the sum that an equation makes it, where it is the widest in just one.
fn write_out(
    mut terms: Vec<(Var, i128)>,
    mut constant: i128,
    lowered: &mut NetworkBuilder,
) -> Option<(Vec<(Var, i128)>, i128)> {
    let (NetworkBuilder { declarations: declared, enforced, meter, .. }, mut equations) =
        (lowered, Vec::new());
    for (_, constraint) in enforced.iter().filter(|it| it.0.is_none()) {
        let sum = constraint.weighted_sum();
        meter.charge(2 + sum.as_ref().map_or(0, |sum| 4 * sum.terms.len())).ok()?;
        equations.extend(sum.filter(|sum| sum.least == sum.most));
    }
    let span = |&(var, by): &(Var, i128)| {
        by.abs() * i128::from(declared[var].max().abs_diff(declared[var].min()))
    };
    let widest: Vec<_> = equations.iter().map(|sum| sum.terms.iter().map(span).max()).collect();
    let uses = equations
        .iter()
        .enumerate()
        .flat_map(|(at, sum)| sum.terms.iter().map(move |&(var, by)| (var, (at, by))));
    let (uses, mut is_used) =
        (Lists::metered(declared.domains.len(), uses, meter).ok()?, vec![false; equations.len()]);

    // Large numbers end it, since the terms must stay easy to add.
    let is_small = |terms: &Vec<(Var, i128)>| terms.iter().all(|term| term.1.abs() < 1 << 40);
    for _ in 0..if is_small(&terms) { DEEPEST_DEFINITION } else { 0 } {
        let (mut next, mut shifted, is_alone) = (Vec::new(), Some(constant), terms.len() == 1);
        for &(var, factor) in &terms {
            meter.charge(8).ok()?;
            let mut unused = uses[var].iter().copied().filter(|&(at, _)| !is_used[at]);
            let defines = |&(at, own): &(usize, i128)| {
                own.abs() == 1
                    && (is_alone
                        || declared[var].size() > 2 && Some(span(&(var, own))) == widest[at])
            };
            let only = unused.next().filter(|_| is_alone || unused.next().is_none());
            let Some((at, own)) = only.filter(defines) else {
                next.push(Some((var, factor)));
                continue;
            };
            is_used[at] = true;
            let sum = &equations[at];
            let others = sum.terms.iter().filter(|term| term.0 != var);
            next.extend(others.map(|&(other, by)| Some((other, by.checked_mul(-own * factor)?))));
            shifted = shifted
                .and_then(|shifted| shifted.checked_add(sum.most.checked_mul(own * factor)?));
        }
        let next = next.into_iter().collect::<Option<_>>().and_then(merge_terms);
        let Some(written) = next.filter(is_small).zip(shifted) else { break };
        (terms, constant) = written;
    }
    Some((terms, constant))
}

/// The terms, and the indices of the lists in which their variables are looked up.
fn guides(
    terms: &[(Var, i128)],
    lowered: &mut NetworkBuilder,
) -> Result<QuickMap<Var, Term>, Stop> {
    let mut guides = QuickMap::with_capacity_and_hasher(terms.len(), Default::default());
    for &(var, by) in terms {
        lowered.meter.charge(4)?;
        guides.insert(var, Term::Linear(var, by));
    }
    for (_, constraint) in &lowered.enforced {
        lowered.meter.charge(1)?;
        if let Constraint::Element { mapping, index, result } = constraint
            && let Some(&Term::Linear(_, by)) = guides.get(result)
        {
            lowered.meter.charge(4 * mapping.pairs.len())?;
            let costs =
                mapping.pairs.iter().map(|&(key, value)| (key, by.signum() * i128::from(value)));
            guides.entry(*index).or_insert_with(|| Term::table(*index, costs.collect()));
        }
    }
    Ok(guides)
}
