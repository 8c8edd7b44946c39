//! Groups of variables that are searched in turn.

use std::cmp::Reverse;

use super::ranking::Ranking;
use super::{Job, Stage};
use crate::engine::{Domains, Literal, Rng, SearchStore, Var, fit};
use crate::order::{Branch, Select};

/// How far a search has come through its stages.
#[derive(Default)]
pub(super) struct Progress {
    /// From some levels on, all variables are fixed before a stage and a position in it.
    marks: Vec<(usize, (usize, usize))>,
}

impl Progress {
    pub(super) fn clear(&mut self) {
        self.marks.clear();
    }

    #[inline]
    pub(super) fn pop_to(&mut self, level: usize) {
        while self.marks.pop_if(|mark| mark.0 > level).is_some() {}
    }

    /// The next decision, unless all the stages' variables are fixed.
    pub(super) fn decide(
        &mut self,
        job: &Job<'_>,
        store: &mut SearchStore,
        ranking: &Ranking,
        rng: &mut Rng,
    ) -> Option<Literal> {
        let is_open = |var: &Var| !store.is_fixed(*var) && job.distinguishes(*var);
        let (mut stage, mut from) = self.marks.last().map_or((0, 0), |mark| mark.1);
        while let Some(Stage { variables, .. }) = job.settings.stages.get(stage) {
            match variables[from..].iter().position(is_open) {
                Some(fixed) => {
                    from += fixed;
                    break;
                }
                None => (stage, from) = (stage + 1, 0),
            }
        }
        self.marks.pop_if(|mark| mark.0 == store.level());
        self.marks.push((store.level(), (stage, from)));

        let Stage { variables, select, branch } = job.settings.stages.get(stage)?;
        let mut open = variables[from..].iter().copied().filter(is_open);
        let constraints = |var: Var| Reverse(job.network.weights[var as usize].to_bits());
        let regret =
            |var| store.next_above(var, store.min(var)).map(|next| next.abs_diff(store.min(var)));
        let var = match select {
            Select::First => open.next(),
            Select::FewestValues => open.min_by_key(|&var| store.size(var)),
            Select::MostValues => open.min_by_key(|&var| Reverse(store.size(var))),
            Select::LeastMin => open.min_by_key(|&var| store.min(var)),
            Select::GreatestMax => open.min_by_key(|&var| Reverse(store.max(var))),
            Select::MostConstraints => open.min_by_key(|&var| constraints(var)),
            Select::MostConstrained => open.min_by_key(|&var| (store.size(var), constraints(var))),
            Select::MaxRegret => open.min_by_key(|&var| Reverse(regret(var))),
            Select::DomWdeg => open.min_by_key(|&var| ranking.score(store, var).to_bits()),
        }?;
        store.meter.add(if *select == Select::First {
            0
        } else {
            (variables.len() - from) as u64 / 4
        });
        Some(first_branch(store, var, *branch, rng))
    }
}

fn first_branch(domains: &Domains, var: Var, branch: Branch, rng: &mut Rng) -> Literal {
    let (min, max) = domains.bounds(var);
    let middle = min.wrapping_add_unsigned(max.abs_diff(min) / 2);
    let nth = |index: u64| match domains.is_interval(var) {
        true => min.wrapping_add_unsigned(index),
        false => domains.values(var).nth(fit(index)).unwrap_or(max),
    };
    let value = match branch {
        Branch::LowerHalf => return Literal::AtMost(var, middle),
        Branch::UpperHalf => return Literal::AtLeast(var, middle + 1),
        Branch::NotMin => return Literal::AtLeast(var, min + 1),
        Branch::NotMax => return Literal::AtMost(var, max - 1),
        Branch::Min => min,
        Branch::Max => max,
        Branch::Median => nth((domains.size(var) - 1) / 2),
        Branch::Random => nth(rng.next() % domains.size(var)),
        Branch::Middle if domains.is_interval(var) => middle,
        Branch::Middle => {
            let distance = |&value: &i64| value.abs_diff(min).abs_diff(value.abs_diff(max));
            domains.values(var).min_by_key(distance).unwrap_or(min)
        }
    };
    toward(domains, var, value)
}

/// The decision that gives an open variable one of its values. An interval takes up to two.
#[inline]
pub(super) fn toward(domains: &Domains, var: Var, value: i64) -> Literal {
    match domains.is_interval(var) {
        true if value < domains.max(var) => Literal::AtMost(var, value),
        true => Literal::AtLeast(var, value),
        false => Literal::Is(var, value),
    }
}
