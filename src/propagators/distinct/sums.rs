//! A weighted sum under a bound, where some terms are members of one all-different and so cannot
//! all take their minima. After Beldiceanu, Carlsson, Petit and Régin.
//!
//! The least sum of a group comes from walking up the values, and giving each to the heaviest term
//! that can have it. A run of values that are given out is a *block*.

use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::engine::{
    Axis, Declarations, Event, Failure, Filtered, Lists, Propagator, Schedule, Scope, SharedSort,
    Stop, Store, Var, fit, grouped, scope_of,
};
use crate::model::Constraint;
use crate::propagators::NetworkBuilder;

/// Only so many of a variable's all-differents are considered, which keeps the grouping linear.
const MOST_MEMBERSHIPS: usize = if cfg!(test) { 2 } else { 8 };

/// Totals take 66 bits, so the weights may add up to this without any overflow.
const MOST_WEIGHT: u128 = 1 << 56;

/// `weight` times where `var + offset` lies on the axis.
#[derive(Clone, Copy)]
struct Term {
    var: Var,
    axis: Axis,
    weight: i128,
    offset: i128,
}

struct SumOfDistinct {
    /// The terms of one group differ. Each has one axis.
    groups: Vec<Vec<Term>>,
    most: i128,
    scope: Scope,
}

#[derive(Default)]
struct Buffers {
    /// The minimum and the position of each term of a group.
    minima: Vec<(i128, usize)>,
    waiting: BinaryHeap<i128>,
    /// For each term of each group in turn, the last value of its block.
    ends: Vec<i128>,
}

impl SumOfDistinct {
    /// How far the least sum lies under the bound, given the minimum of each variable on its axis.
    ///
    /// Without one of the terms, the least sum falls by at most its weight times the end of its
    /// block, since it could be put back there. So the term can pass that end only by the slack.
    fn slack(&self, min: impl Fn(&Term) -> i128, buffers: &mut Buffers) -> i128 {
        let (Buffers { minima, waiting, ends }, mut slack) = (buffers, self.most);
        ends.clear();
        for group in &self.groups {
            minima.clear();
            minima.extend(group.iter().map(|term| min(term) + term.offset).zip(0..));
            minima.sort_unstable();
            let first = ends.len();
            ends.resize(first + group.len(), 0);
            let mut next = 0;
            while let Some(&(mut value, _)) = minima.get(next) {
                let start = next;
                loop {
                    while let Some(&(_, position)) = minima.get(next).filter(|own| own.0 <= value) {
                        waiting.push(group[position].weight);
                        next += 1;
                    }
                    slack -= value * waiting.pop().unwrap_or(0);
                    if waiting.is_empty() && minima.get(next).is_none_or(|own| own.0 > value + 1) {
                        break;
                    }
                    value += 1;
                }
                minima[start..next].iter().for_each(|own| ends[first + own.1] = value);
            }
        }
        slack
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.groups.iter().flatten()
    }

    /// Whether it prunes the declared domains more than the plain sum does.
    fn beats_plain_sum(&self, declared: &Declarations) -> bool {
        let bounds = |term: &Term| {
            let [a, b] = [declared[term.var].min(), declared[term.var].max()];
            (term.axis.place(a).min(term.axis.place(b)), term.axis.place(a).max(term.axis.place(b)))
        };
        let mut buffers = Buffers::default();
        let slack = self.slack(|term| bounds(term).0, &mut buffers);
        let least = self.terms().map(|term| term.weight * (bounds(term).0 + term.offset));
        let plain_slack = self.most - least.sum::<i128>();
        slack < 0
            || self.terms().zip(&buffers.ends).any(|(term, end)| {
                let (min, max) = bounds(term);
                end - term.offset + slack / term.weight < max.min(min + plain_slack / term.weight)
            })
    }

    /// `memberships` has, for each term, its all-differents and its offset in each.
    fn new(terms: &[(Var, i128)], mut most: i128, memberships: &Lists<(u32, i64)>) -> Option<Self> {
        let mut members = Vec::new();
        for (position, &(var, weight)) in terms.iter().enumerate() {
            let own = memberships[var].iter().take(MOST_MEMBERSHIPS);
            members.extend(own.map(|&(rule, offset)| ((rule, weight > 0), (position, offset))));
        }
        let mut candidates = grouped(members);
        candidates.shared_sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
        let term = |(position, offset): (usize, i64)| {
            let (var, weight) = terms[position];
            let axis = if weight > 0 { Axis::Forward } else { Axis::Mirrored };
            Term { var, axis, weight: weight.abs(), offset: axis.place(offset) }
        };
        let (mut groups, mut is_free) = (Vec::<Vec<Term>>::new(), vec![true; terms.len()]);
        for (_, mut members) in candidates {
            members.retain(|member| is_free[member.0]);
            members.dedup_by_key(|member| member.0);
            if members.len() > 1 {
                members.iter().for_each(|member| is_free[member.0] = false);
                groups.push(members.into_iter().map(term).collect());
            }
        }
        if groups.is_empty() {
            return None;
        }
        most += groups.iter().flatten().map(|term| term.weight * term.offset).sum::<i128>();
        groups.extend((0..terms.len()).filter(|&at| is_free[at]).map(|at| vec![term((at, 0))]));
        Some(Self { groups, most, scope: scope_of(terms.iter().map(|term| term.0)) })
    }
}

impl Propagator for SumOfDistinct {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.charge(self.scope.len())?;
        store.with_scratch(|store, buffers| {
            let min = |domains: &_, term: &Term| term.axis.bounds(domains, term.var).0;
            let slack = self.slack(|term| min(store, term), buffers);
            let explain = |store: &mut Store| {
                store.because(|why| {
                    for term in self.terms() {
                        why.literal(term.axis.at_least(term.var, min(why.domains, term)));
                    }
                });
            };
            if slack < 0 {
                explain(store);
                return Err(Failure);
            }
            let mut has_reason = false;
            for (term, end) in self.terms().zip(&buffers.ends) {
                let most = end - term.offset + slack / term.weight;
                if most < term.axis.bounds(store, term.var).1 {
                    if !std::mem::replace(&mut has_reason, true) {
                        explain(store);
                    }
                    term.axis.set_max(store, term.var, most)?;
                }
            }
            Ok(())
        })
    }
}

/// Adds the propagators that follow from a sum and the all-differents on its terms, which must all
/// hold unconditionally. There is one only where it prunes the declared domains more than the sum does.
pub(crate) fn install_sums_of_distinct(lowered: &mut NetworkBuilder) -> Result<(), Stop> {
    let NetworkBuilder { enforced, declarations: declared, meter, .. } = lowered;
    let unconditional = enforced.iter().filter(|it| it.0.is_none()).map(|it| &it.1);
    let groups = unconditional.clone().filter_map(Constraint::distinct_members);
    let members = groups.filter(|members| members.len() > 2).enumerate().flat_map(|(rule, all)| {
        all.iter().map(move |member| (member.var, (fit::<u32, _>(rule), member.offset)))
    });
    if members.clone().next().is_none() {
        return Ok(());
    }
    let memberships = Lists::metered(declared.domains.len(), members, meter)?;
    let mut found: Vec<Arc<dyn Propagator>> = Vec::new();
    for mut sum in unconditional.filter_map(Constraint::weighted_sum) {
        meter.charge(32 * sum.terms.len())?;
        sum.terms.retain(|term| term.1 != 0);
        let weights = sum.terms.iter().map(|term| term.1.unsigned_abs());
        if weights.fold(0, u128::saturating_add) > MOST_WEIGHT {
            continue;
        }
        for (sign, most) in [(1, sum.most), (-1, sum.least.saturating_neg())] {
            // No sum of such weights comes near a larger bound.
            if most.unsigned_abs() < MOST_WEIGHT << 66 {
                let terms: Vec<_> = sum.terms.iter().map(|&(var, w)| (var, sign * w)).collect();
                let own = SumOfDistinct::new(&terms, most, &memberships);
                let own = own.filter(|own| own.beats_plain_sum(declared));
                found.extend(own.map(|own| Arc::new(own) as _));
            }
        }
    }
    found.into_iter().for_each(|propagator| lowered.add_implied(propagator));
    Ok(())
}
