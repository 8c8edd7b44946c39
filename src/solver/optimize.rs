//! Finding the best solution.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use super::run::lock;
use super::{Search, Solution};
use crate::engine::{Enough, Stop};
use crate::model::Term;
use crate::problem::{Csp, ModelError, ModelErrorKind};
use crate::propagators::coarsen;
use crate::search::{
    Best, Ending, Floor, Goal, Job, Objective, Pool, Statistics, explore, own_parts,
};

/// The answer of an optimization. `S` is a [`Solution`], and the number beside it is its objective
/// value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Optimum<S> {
    /// No solution is better than this one.
    Proved(S, i64),
    /// This was the best so far when the search was stopped.
    Unproved(S, i64, Stop),
    /// It is proved that there is no solution.
    Unsolvable,
    /// The search was stopped before it found any.
    Stopped(Stop),
}

impl<S> Optimum<S> {
    /// The best solution found and its objective value, proved or not.
    #[must_use]
    pub fn best(self) -> Option<(S, i64)> {
        match self {
            Self::Proved(solution, value) | Self::Unproved(solution, value, _) => {
                Some((solution, value))
            }
            Self::Unsolvable | Self::Stopped(_) => None,
        }
    }

    /// Converts the solution, if there is one.
    pub fn map<T>(self, convert: impl FnOnce(S) -> T) -> Optimum<T> {
        match self {
            Self::Proved(solution, value) => Optimum::Proved(convert(solution), value),
            Self::Unproved(solution, value, stop) => {
                Optimum::Unproved(convert(solution), value, stop)
            }
            Self::Unsolvable => Optimum::Unsolvable,
            Self::Stopped(stop) => Optimum::Stopped(stop),
        }
    }

    /// Whether there is a solution, and it is proved to be the best.
    #[must_use]
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved(..))
    }
}

/// What is to be minimized: the terms plus the constant.
#[derive(Default)]
pub(super) struct Cost {
    pub(super) terms: Vec<Term>,
    pub(super) constant: i128,
    pub(super) floor: Floor,
}

pub(super) fn overflow() -> ModelError {
    ModelError::new(ModelErrorKind::Overflow, "objective: its value can exceed 64 bits")
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// The least objective value that a solution can have after [`minimize`](Self::minimize), or the
    /// greatest after [`maximize`](Self::maximize), as far as the last optimization proved it.
    ///
    /// If the optimum was proved, the bound equals it. The result is `None` before the first optimization,
    /// or after one that showed that there is no solution.
    ///
    /// ```
    /// use arcwise::{Solver, Variables, sum};
    ///
    /// let mut variables = Variables::new();
    /// let seats = variables.add_many(12, 1..=30);
    /// let solver = Solver::with_constraints(&variables, |rules| rules.all_different(&seats))?;
    ///
    /// let mut search = solver.search().node_limit(100);
    /// let (_, total) = search.minimize(sum(&seats))?.best().expect("a first solution is easy");
    /// assert!(search.bound().is_some_and(|bound| bound <= total));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    #[must_use]
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// Minimizes the cost, which is the user's objective times `sign`.
    pub(super) fn optimize(
        &mut self,
        Cost { terms, constant, floor }: Cost,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let (mut limits, start) = self.begin()?;
        let is_coarse = self.job(&limits, Goal::Any).0.suits_portfolio()
            && self.monitor.is_none()
            && self.orders.advice.is_none();
        let (model, pool) = (&self.solver.network, &self.solver.pool);
        let (shard, mut statistics) = own_parts(&self.job(&limits, Goal::Any).0, pool);
        let value_of =
            |sum: i128| i64::try_from(sum.checked_add(constant)?.checked_mul(sign.into())?).ok();
        let (least, most) = Objective::range(&terms, model.declared()).ok_or_else(overflow)?;
        let (ideal, _) = value_of(least).zip(value_of(most)).ok_or_else(overflow)?;

        let extend = || {
            let (shard, mut lowered) = (shard?, model.builder(&limits)?);
            let objective = Objective::new(terms, &mut lowered);
            lowered.meter.check()?;
            let Some(objective) = objective else { return Ok(None) };
            // Only an order, a stage or an observer could tell that holes are missing.
            if is_coarse {
                coarsen(&mut lowered)?;
            }
            Ok(Some((objective, model.extended(lowered)?, shard)))
        };
        let (objective, network, shard) = match extend() {
            Ok(extended) => extended.ok_or_else(overflow)?,
            Err(stop) => {
                self.bound = Some(ideal);
                self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
                return Ok(Optimum::Stopped(stop));
            }
        };
        let value_at = |cost| value_of(objective.sum_at(cost)).unwrap_or(ideal);

        let (gap, target) = (self.gap, self.target);
        let enough = limits.enough.insert(Arc::new(Enough::new(self.patience))).clone();
        let check_gap = |best: &Best<'_>| {
            if let (Some(gap), Some(cost)) = (gap, best.cost().filter(|&cost| cost > best.bound()))
            {
                let (value, bound) = (value_at(cost), value_at(best.bound()));
                if value.abs_diff(bound) as f64 <= gap * (value as f64).abs() {
                    enough.declare(Stop::Gap);
                }
            }
        };
        let on_bound = Mutex::new((self.on_bound.take(), None));
        let watch_bound = |best: &Best<'_>| {
            let (watch, told) = &mut *lock(&on_bound);
            if let Some(watch) =
                watch.as_mut().filter(|_| told.replace(best.bound()) != Some(best.bound()))
            {
                watch(value_at(best.bound()));
            }
            check_gap(best);
        };
        let best = Best::new(&objective, network.initial.min(objective.cost)).watched(&watch_bound);

        let names = &self.solver.described.names;
        let shared = Mutex::new((None, self.on_improvement.take(), ControlFlow::Continue(())));
        let (job, mut watcher) = self.job(&limits, Goal::Cheapest(&best));
        let job = Job { network: &network, ..job };
        floor.raise_bound(&job, &best);
        let (ending, effort) =
            explore(&job, shard.as_deref(), &Pool::default(), &mut watcher, &|domains| {
                let Ok(mut turn) = shared.lock() else { return ControlFlow::Break(()) };
                let (kept, on_improvement, flow) = &mut *turn;
                let cost = objective.lower_bound(domains);
                if flow.is_continue() && best.improve(cost) {
                    let (solution, value) =
                        kept.insert((Solution::read(names, domains), value_at(cost)));
                    *flow = on_improvement.as_mut().map_or(*flow, |watch| watch(solution, *value));
                    enough.note_solution();
                    let is_short =
                        |target: &i64| if sign > 0 { *value > *target } else { *value < *target };
                    if target.as_ref().is_some_and(|target| !is_short(target)) {
                        enough.declare(Stop::Target);
                    }
                    check_gap(&best);
                }
                *flow
            });
        network.discard(Box::new(()));
        statistics += effort;
        if let Some(cost) = best.cost().filter(|_| ending == Ending::Exhausted) {
            best.raise_bound(cost);
        }
        let is_unsolvable = ending == Ending::Exhausted && best.cost().is_none();
        self.bound = (!is_unsolvable).then(|| value_at(best.bound()));
        self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
        self.on_bound = lock(&on_bound).0.take();
        let (kept, on_improvement, _) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.on_improvement = on_improvement;

        Ok(match (kept, ending) {
            (Some((solution, value)), Ending::Exhausted) => Optimum::Proved(solution, value),
            (Some((solution, value)), Ending::Satisfied) => {
                Optimum::Unproved(solution, value, Stop::Canceled)
            }
            (Some((solution, value)), Ending::Stopped(stop)) => {
                Optimum::Unproved(solution, value, stop)
            }
            (None, Ending::Stopped(stop)) => Optimum::Stopped(stop),
            (None, _) => Optimum::Unsolvable,
        })
    }
}
