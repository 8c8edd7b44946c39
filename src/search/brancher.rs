//! Picks the variable to branch on and the order of its values, by the user's orders or by default.

use super::ranking::Ranking;
use super::{Goal, Job};
use crate::engine::{Domains, Literal, Network, Rng, Store, Var};
use crate::order::{Assignment, Node};

pub(super) struct Brancher {
    pub(super) ranking: Ranking,
    pub(super) assignment: Assignment,
    /// The value to try first: a hint, or one that the variable had in a good assignment.
    preferred: Vec<Option<i64>>,
    has_preferences: bool,
    rng: Rng,
    candidates: Vec<Var>,
    values: Vec<i64>,
}

/// The two halves of a domain, the one with `wanted` first.
pub(super) fn halves(domains: &Domains, var: Var, wanted: i64) -> [Literal; 2] {
    let (min, max) = domains.bounds(var);
    let lower = Literal::AtMost(var, min.wrapping_add_unsigned(max.abs_diff(min) / 2));
    if wanted.abs_diff(min) <= wanted.abs_diff(max) {
        [lower, lower.negated()]
    } else {
        [lower.negated(), lower]
    }
}

impl Brancher {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            ranking: Ranking::new(network),
            assignment: Assignment::new(network.visible),
            preferred: vec![None; network.initial.len()],
            has_preferences: false,
            rng: Rng::default(),
            candidates: Vec::new(),
            values: Vec::new(),
        }
    }

    pub(super) fn reset(&mut self, job: &Job<'_>) {
        self.ranking.reset(job);
        self.assignment.truncate(0);
        self.rng = Rng::new(job.settings.seed);
        if std::mem::take(&mut self.has_preferences) {
            self.preferred.fill(None);
        }
        job.settings.hints.iter().for_each(|&(var, value)| self.prefer(var, value));
    }

    /// Without preferences, this spares a large model a cache miss.
    #[inline]
    fn preference(&self, var: Var) -> Option<i64> {
        self.has_preferences.then(|| self.preferred[var as usize])?
    }

    #[inline]
    fn prefer(&mut self, var: Var, value: i64) {
        self.preferred[var as usize] = Some(value);
        self.has_preferences = true;
    }

    /// Makes the values of these fixed variables the first to be tried again.
    pub(super) fn save_values(&mut self, job: &Job<'_>, domains: &Domains, fixed: &[Var]) {
        if job.orders.values.is_none() {
            fixed.iter().for_each(|&var| self.prefer(var, domains.min(var)));
        }
    }

    /// The next unassigned variable.
    #[inline]
    pub(super) fn next_unassigned(&mut self, job: &Job<'_>, store: &Store) -> Option<Var> {
        let Self { ranking, assignment, candidates, .. } = self;
        match &job.orders.variables {
            _ if assignment.assigned().len() == job.network.visible => None,
            None => ranking.best(store, |var| assignment.is_open(var)),
            Some(order) => {
                let node = Node {
                    network: job.network,
                    domains: store,
                    assignment,
                    weights: &ranking.weights,
                };
                order.pick(node, job.distinct_on(), candidates)
            }
        }
    }

    /// The next variable with more than one value.
    #[inline]
    pub(super) fn next_unfixed(&mut self, job: &Job<'_>, store: &Store) -> Option<Var> {
        if job.orders.variables.is_some() || job.orders.values.is_some() {
            self.assignment.follow(store.fixed());
        }
        match job.orders.variables {
            _ if store.fixed().len() == store.len() => None,
            Some(_) => self.next_unassigned(job, store),
            None => self.ranking.best_unfixed(store),
        }
    }

    /// The values of `var` in the order to try them; just its bounds if it is to be `split`.
    pub(super) fn arranged(
        &mut self,
        job: &Job<'_>,
        domains: &Domains,
        var: Var,
        split: bool,
    ) -> &[i64] {
        let preferred = self.preference(var);
        let Self { values, assignment, ranking, rng, .. } = self;
        values.clear();
        if split {
            values.extend([domains.min(var), domains.max(var)]);
        } else {
            values.extend(domains.values(var));
        }
        let to_front = |values: &mut [i64], first: Option<i64>| {
            if let Some(place) =
                first.and_then(|first| values.iter().position(|&value| value == first))
            {
                values[..=place].rotate_right(1);
            }
        };
        match &job.orders.values {
            _ if values.len() == 1 => return values,
            Some(order) if (var as usize) < job.network.visible => {
                let node =
                    Node { network: job.network, domains, assignment, weights: &ranking.weights };
                order.arrange(node, var, values, rng);
            }
            _ => to_front(values, cheapest(job, domains, var)),
        }
        match preferred.filter(|&value| domains.contains(var, value)) {
            Some(value) if split => values[0] = value,
            preferred => to_front(values, preferred),
        }
        values
    }

    /// The first of two branches on an unfixed variable.
    #[inline]
    pub(super) fn first_branch(&mut self, job: &Job<'_>, domains: &Domains, var: Var) -> Literal {
        let preferred = self.preference(var).filter(|&value| domains.contains(var, value));
        let split = domains.is_interval(var);
        let value = match preferred {
            Some(value) => value,
            None if job.orders.values.is_some() => self.arranged(job, domains, var, split)[0],
            None => cheapest(job, domains, var).unwrap_or_else(|| domains.min(var)),
        };
        if split { halves(domains, var, value)[0] } else { Literal::Is(var, value) }
    }
}

/// The value that the objective likes best, if it cares.
#[inline]
fn cheapest(job: &Job<'_>, domains: &Domains, var: Var) -> Option<i64> {
    let Goal::Cheapest(best) = job.goal else { return None };
    best.objective.most_promising(domains, var)
}
