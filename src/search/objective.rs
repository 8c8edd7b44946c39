//! What is to be minimized, as a variable of the engine.

use std::any::Any;
use std::sync::Arc;

use crate::constraints::{Element, Relation, coarsen, linear, merge_terms};
use crate::engine::{
    Declarations, Declared, Domains, Lists, Network, NetworkBuilder, QuickMap, Rule, Var, fit,
};

/// How many equations deep the terms of an objective are looked for.
const DEEPEST_DEFINITION: usize = 4;

/// What one variable adds to the cost.
#[derive(Clone)]
pub(crate) enum Term {
    /// Its value times a nonzero coefficient.
    Linear(Var, i128),
    /// Each declared value with its cost, cheapest first.
    Table(Var, Vec<(i64, i128)>),
}

impl Term {
    pub(crate) fn table(var: Var, mut costs: Vec<(i64, i128)>) -> Self {
        costs.sort_by_key(|&(_, cost)| cost);
        Self::Table(var, costs)
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Table(_, costs) if costs.iter().all(|cost| cost.1 == 0))
    }

    /// The cheapest remaining value and its cost.
    #[inline]
    fn cheapest(&self, domains: &Domains) -> Option<(i64, i128)> {
        match self {
            &Self::Linear(var, coefficient) => {
                let value = if coefficient > 0 { domains.min(var) } else { domains.max(var) };
                Some((value, coefficient.saturating_mul(value.into())))
            }
            Self::Table(var, costs) => {
                costs.iter().copied().find(|cost| domains.contains(*var, cost.0))
            }
        }
    }

    fn range(&self, declared: &Declarations) -> Option<(i128, i128)> {
        match self {
            &Self::Linear(var, coefficient) => {
                let a = coefficient.checked_mul(declared[var].min().into())?;
                let b = coefficient.checked_mul(declared[var].max().into())?;
                Some((a.min(b), a.max(b)))
            }
            Self::Table(_, costs) => Some((costs.first()?.1, costs.last()?.1)),
        }
    }
}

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
    stated: Vec<Term>,
    offset: i128,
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

    /// Also returns the model's rules with the cost among them. `None` if the sum ranges over more
    /// than 64 bits. Coarse ones have fewer holes in their domains, which only an order or a stage
    /// could tell.
    pub(crate) fn new(
        mut stated: Vec<Term>,
        model: &Network,
        is_coarse: bool,
    ) -> Option<(Self, NetworkBuilder)> {
        stated.retain(|term| !term.is_zero());
        let (least, most) = Self::range(&stated, model.declared())?;
        let (offset, mut lowered) = (fitting_offset((least, most))?, model.lowered.clone());
        let (mut terms, mut constant) = (Vec::new(), offset.checked_neg()?);
        for term in &stated {
            terms.push(match term {
                &Term::Linear(var, coefficient) => (var, coefficient),
                Term::Table(var, costs) => {
                    let shift = fitting_offset(term.range(model.declared())?)?;
                    constant = constant.checked_add(shift)?;
                    (look_up(*var, costs, shift, &mut lowered), 1)
                }
            });
        }
        let cost = lowered.add_helper(Declared::Range(fit(least - offset), fit(most - offset)));
        let bounded = terms.iter().copied().chain([(cost, -1)]).collect();
        let (terms, written_out) = write_out(terms, constant, &lowered)?;
        let bound =
            linear(bounded, Relation::AtMost, constant.checked_neg()?, &lowered.declarations)?;
        lowered.enforce(&bound);
        if is_coarse {
            coarsen(&mut lowered);
        }
        let guides = guides(&terms, &lowered.rules);
        let objective = Self { cost, stated, offset, terms, constant: written_out, guides };
        Some((objective, lowered))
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
    let distinct = pairs.chunk_by(|a, b| a.1 == b.1).map(|same| same[0].1);
    let result = lowered.add_helper(Declared::List(distinct.collect()));
    lowered.enforce(&(Arc::new(Element::keyed(pairs, var, result)) as Arc<dyn Rule>));
    result
}

/// Replaces each term by the sum that an equation makes it, where it is the widest in just one.
fn write_out(
    mut terms: Vec<(Var, i128)>,
    mut constant: i128,
    lowered: &NetworkBuilder,
) -> Option<(Vec<(Var, i128)>, i128)> {
    let declared = &lowered.declarations;
    let enforced = lowered.rules.iter().filter(|(guard, _)| guard.is_none());
    let sums = enforced.filter_map(|(_, rule)| rule.weighted_sum());
    let equations: Vec<_> = sums.filter(|sum| sum.least == sum.most).collect();
    let span = |&(var, by): &(Var, i128)| {
        by.abs() * i128::from(declared[var].max().abs_diff(declared[var].min()))
    };
    let widest: Vec<_> = equations.iter().map(|sum| sum.terms.iter().map(span).max()).collect();
    let uses = equations
        .iter()
        .enumerate()
        .flat_map(|(at, sum)| sum.terms.iter().map(move |&(var, by)| (var, (at, by))));
    let (uses, mut is_used) =
        (Lists::grouped(declared.domains.len(), uses), vec![false; equations.len()]);

    // Large numbers end it, since the terms must stay easy to add.
    let is_small = |terms: &Vec<(Var, i128)>| terms.iter().all(|term| term.1.abs() < 1 << 40);
    for _ in 0..if is_small(&terms) { DEEPEST_DEFINITION } else { 0 } {
        let (mut next, mut shifted, is_alone) = (Vec::new(), Some(constant), terms.len() == 1);
        for &(var, factor) in &terms {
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
    rules: &[(Option<crate::engine::Literal>, Arc<dyn Rule>)],
) -> QuickMap<Var, Term> {
    let mut guides: QuickMap<_, _> =
        terms.iter().map(|&(var, by)| (var, Term::Linear(var, by))).collect();
    for element in
        rules.iter().filter_map(|(_, rule)| (&**rule as &dyn Any).downcast_ref::<Element>())
    {
        if let Some(&Term::Linear(_, by)) = guides.get(&element.result) {
            let costs =
                element.pairs().iter().map(|&(key, value)| (key, by.signum() * i128::from(value)));
            guides
                .entry(element.index)
                .or_insert_with(|| Term::table(element.index, costs.collect()));
        }
    }
    guides
}
