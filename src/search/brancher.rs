//! Picks the next decision: by the user's orders and stages, or by default.

use super::chronology::{Advice, Chronology};
use super::learning::Activity;
use super::optimism::Optimism;
use super::phases::Phases;
use super::ranking::Ranking;
use super::stages::{Progress, toward};
use super::{Goal, Job};
use crate::engine::{Domains, Literal, Rng, SearchStore, Var};
use crate::order::{Assignment, Node};
use crate::propagators::Network;

/// What the default search goes by. It changes at restarts, since no one of these suits all models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Focus {
    /// The stages that the user advises, and then the order of time.
    Advice,
    /// The literal in the most recent conflicts.
    Literals,
    /// The variable with the fewest values for the weight of its failures.
    Variables,
    /// The terms of the cost at their cheapest values, and then as `Literals`.
    Cost,
}

impl Focus {
    #[inline]
    pub(super) fn follows_conflicts(self) -> bool {
        matches!(self, Self::Literals | Self::Cost)
    }
}

/// Many decisions that will likely all hold.
#[derive(Clone, Copy)]
pub(super) enum Batch {
    /// The tasks start as early as they can.
    Earliest,
    /// The followers take their best values.
    Followers,
}

/// A variable that only inequalities keep from one end of its domain.
#[derive(Clone, Copy)]
pub(super) struct Follower {
    pub(super) var: Var,
    pub(super) is_for_most: bool,
}

pub(super) struct Brancher {
    pub(super) ranking: Ranking,
    pub(super) activity: Activity,
    pub(super) assignment: Assignment,
    focus: Focus,
    optimism: Optimism,
    /// The value to try first: a hint, or one that the variable had in a good assignment.
    pub(super) target: Phases,
    /// The value to try next: the one that the variable had last.
    pub(super) saved: Phases,
    /// While hints are decided before all else, how many of them are done from some levels on.
    hinted: Option<Vec<(usize, usize)>>,
    stages: Progress,
    chronology: Chronology,
    /// They are decided once the variables that the ranking prefers are fixed.
    pub(super) followers: Vec<Follower>,
    /// The batch that can stand in for the last decision.
    pub(super) offer: Option<Batch>,
    pub(super) rng: Rng,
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
            activity: Activity::default(),
            assignment: Assignment::new(network.visible),
            focus: Focus::Advice,
            optimism: Optimism::default(),

            target: Phases::default(),
            saved: Phases::default(),
            hinted: None,
            stages: Progress::default(),
            chronology: Chronology::new(&network.lowered),
            followers: Vec::new(),
            offer: None,
            rng: Rng::default(),
            candidates: Vec::new(),
            values: Vec::new(),
        }
    }

    pub(super) fn reset(&mut self, job: &Job<'_>) {
        self.ranking.reset(job);
        self.activity.reset(0);
        self.assignment.reset(job.limits);
        self.stages.clear();
        self.saved.clear();
        self.target.clear();
        (self.focus, self.rng) = (Focus::Advice, Rng::new(job.settings.seed));
        job.settings.hints.iter().for_each(|&(var, value)| self.target.set(var, value));
        self.hinted = (!job.settings.hints.is_empty() && job.chooses_variables()).then(Vec::new);
    }

    #[inline]
    pub(super) fn focus(&self) -> Focus {
        self.focus
    }

    /// Begins a run with this focus.
    pub(super) fn turn_to(&mut self, focus: Focus) {
        self.focus = focus;
        self.optimism.restart();
    }

    /// Follows the store, which is about to undo all above `level`.
    #[inline]
    pub(super) fn pop_to(&mut self, store: &SearchStore, level: usize) {
        self.ranking.touch_changed(store, level + 1);
        self.assignment.unfollow(store.fixed(), store.fixed_at(level).len());
        self.activity.pop_to(level);
        self.stages.pop_to(level);
        self.optimism.pop_to(level);
        while self.hinted.as_mut().and_then(|marks| marks.pop_if(|mark| mark.0 > level)).is_some() {
        }
    }

    /// Makes the values of these fixed variables the first to be tried again.
    pub(super) fn aim_at(&mut self, job: &Job<'_>, domains: &Domains, fixed: &[Var]) {
        if job.orders.values.is_none() && !self.follows_hints() {
            fixed.iter().for_each(|&var| self.target.set(var, domains.min(var)));
        }
    }

    /// Makes a solution the first assignment to be tried.
    pub(super) fn aim_at_solution(&mut self, job: &Job<'_>, values: &[i64]) {
        self.leave_hints();
        if job.orders.values.is_none() {
            self.target.set_all(values);
        }
    }

    /// Whether there is anything for [`Focus::Advice`] to go by.
    pub(super) fn has_advice(&self, job: &Job<'_>) -> bool {
        !job.settings.stages.is_empty() || !self.chronology.is_empty()
    }

    /// If the last decision was the first of many that will likely all hold, those decisions.
    pub(super) fn batch(&self, domains: &Domains) -> Option<Vec<Literal>> {
        let at_end = |Follower { var, is_for_most }| {
            let end = if is_for_most { domains.max(var) } else { domains.min(var) };
            (!domains.is_fixed(var)).then_some(Literal::Is(var, end))
        };
        let batch: Vec<_> = match self.offer? {
            Batch::Earliest => {
                let starts = self.chronology.starts();
                starts.filter_map(|var| at_end(Follower { var, is_for_most: false })).collect()
            }
            Batch::Followers => self.followers.iter().copied().filter_map(at_end).collect(),
        };
        (!batch.is_empty()).then_some(batch)
    }

    pub(super) fn follows_hints(&self) -> bool {
        self.hinted.is_some()
    }

    /// From now on hints only say which value to try first.
    pub(super) fn leave_hints(&mut self) {
        self.hinted = None;
    }

    /// Whether some hint cannot be kept together with those before it.
    pub(super) fn has_broken_hint(&self, job: &Job<'_>, domains: &Domains) -> bool {
        job.settings.hints.iter().any(|&(var, _)| self.target.within(domains, var).is_none())
    }

    fn next_hint(&mut self, job: &Job<'_>, store: &SearchStore) -> Option<Literal> {
        let marks = self.hinted.as_mut()?;
        let hints = job.settings.hints.iter().zip(0..).skip(marks.last().map_or(0, |mark| mark.1));
        let mut open =
            hints.filter(|(hint, _)| !store.is_fixed(hint.0) && job.distinguishes(hint.0));
        let next =
            open.find_map(|(&(var, _), done)| Some((var, self.target.within(store, var)?, done)));
        marks.push((store.level(), next.map_or(job.settings.hints.len(), |next| next.2)));
        next.map(|(var, value, _)| toward(store, var, value))
    }

    /// The first of two branches, unless the user's variables are all fixed.
    #[inline]
    pub(super) fn decide(
        &mut self,
        job: &Job<'_>,
        store: &mut SearchStore,
        learns: bool,
    ) -> Option<Literal> {
        if let Some(hint) = self.next_hint(job, store) {
            return Some(hint);
        }
        let chooses = job.chooses_variables();
        if self.focus == Focus::Cost
            && let Some(best) = job.best()
            && let Some(wish) = self.optimism.decide(best.objective, store, &mut self.rng)
        {
            return Some(wish);
        }
        if learns
            && chooses
            && self.focus.follows_conflicts()
            && job.orders.values.is_none()
            && store.fixed().len() < store.len()
            && let Some(atom) = self.activity.best(store, store.level())
        {
            return Some(self.side_of(job, store, atom));
        }
        let is_advised = chooses && self.focus != Focus::Variables && job.orders.values.is_none();
        if !job.settings.stages.is_empty()
            && (job.settings.obeys_stages || is_advised)
            && let Some(decision) = self.stages.decide(job, store, &self.ranking, &mut self.rng)
        {
            // Where the advice only fills in for literals, good values matter more than its own.
            let var = decision.var();
            let aimed = self
                .target
                .within(store, var)
                .filter(|_| self.focus.follows_conflicts() && chooses);
            return Some(aimed.map_or(decision, |value| toward(store, var, value)));
        }
        if is_advised && !self.chronology.is_empty() && !matches!(job.goal, Goal::All) {
            match self.chronology.advise(store, &self.target) {
                Advice::Decide(decision) => return Some(decision),
                Advice::AllEarliest => {
                    self.offer = Some(Batch::Earliest);
                    let open = self.chronology.starts().filter(|&start| !store.is_fixed(start));
                    return open
                        .min_by_key(|&start| store.min(start))
                        .map(|start| toward(store, start, store.min(start)));
                }
                Advice::Nothing => {}
            }
        }
        let var = self.next_unfixed(job, store)?;
        if !self.followers.is_empty() && self.ranking.is_later(var) {
            self.offer = Some(Batch::Followers);
        }
        Some(self.first_branch(job, store, var, learns))
    }

    /// An atom or its negation, whichever the preferred value makes true.
    #[inline]
    fn side_of(&self, job: &Job<'_>, domains: &Domains, atom: Literal) -> Literal {
        let var = atom.var();
        let preferred = match atom {
            Literal::Is(..) => {
                self.target.within(domains, var).or_else(|| self.saved.within(domains, var))
            }
            _ => self.target.get(var).or_else(|| self.saved.get(var)),
        };
        let preferred = preferred.or_else(|| job.most_promising(domains, var));
        let is_flag = domains.size(var) == 2;
        match preferred.or(is_flag.then(|| domains.min(var))) {
            Some(value) if !atom.is_true_of(value, 0) => atom.negated(),
            _ => atom,
        }
    }

    /// The next unassigned variable.
    #[inline]
    pub(super) fn next_unassigned(&mut self, job: &Job<'_>, store: &SearchStore) -> Option<Var> {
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
    pub(super) fn next_unfixed(&mut self, job: &Job<'_>, store: &SearchStore) -> Option<Var> {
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
        let preferred = self.target.get(var);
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
            _ => to_front(values, job.most_promising(domains, var)),
        }
        match preferred.filter(|&value| domains.contains(var, value)) {
            Some(value) if split => values[0] = value,
            preferred => to_front(values, preferred),
        }
        values
    }

    /// The first of two branches on an open variable.
    #[inline]
    fn first_branch(
        &mut self,
        job: &Job<'_>,
        domains: &Domains,
        var: Var,
        learns: bool,
    ) -> Literal {
        let split = domains.is_interval(var);
        if let Some(value) = self.target.within(domains, var) {
            return if split && !learns && self.ranking.has_failed(var) {
                halves(domains, var, value)[0]
            } else {
                toward(domains, var, value)
            };
        }
        let value = match self.saved.within(domains, var) {
            _ if job.orders.values.is_some() => self.arranged(job, domains, var, split)[0],
            Some(value) => value,
            None => job.most_promising(domains, var).unwrap_or_else(|| domains.min(var)),
        };
        // A leap to one end of a range saves many decisions, but could fail a value at a time.
        let leaps = (learns || job.best().is_some())
            && !self.ranking.has_failed(var)
            && job.orders.values.is_none();
        if split && !leaps { halves(domains, var, value)[0] } else { toward(domains, var, value) }
    }
}
