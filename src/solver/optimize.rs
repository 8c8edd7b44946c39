//! Finding the best solution.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::{Search, Solution};
use crate::constraints::{Objective, Term};
use crate::engine::{Limits, Stop};
use crate::problem::{Csp, ModelError, ModelErrorKind};
use crate::search::{Best, Ending, Goal, Inference};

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

pub(super) fn overflow() -> ModelError {
    ModelError::new(ModelErrorKind::Overflow, "objective: its value can exceed 64 bits")
}

impl<C: Csp + ?Sized> Search<'_, C> {
    fn relax(&mut self, objective: &mut Objective, limits: &Limits) {
        if objective.is_sum() && self.settings.inference == Inference::Full {
            let (compiled, pool) = (&self.solver.compiled, &self.solver.pool);
            let mut walker = pool.lease(&compiled.network);
            if walker.propagate_root(&self.job(limits, Goal::Any).0).is_ok() {
                objective.relax(&compiled.rules, &compiled.declared, walker.domains(), limits);
            }
        }
    }

    /// Minimizes the terms plus the constant, which is the user's objective times `sign`.
    pub(super) fn optimize(
        &mut self,
        terms: Vec<Term>,
        constant: i128,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let names = &self.solver.compiled.names;
        let mut objective =
            Objective::new(terms, &self.solver.compiled.declared).ok_or_else(overflow)?;
        let clock = self.begin()?;
        self.relax(&mut objective, &clock.0);
        let value_at = |cost| {
            i64::try_from(objective.sum_at(cost).checked_add(constant)?.checked_mul(sign.into())?)
                .ok()
        };
        let (ideal, _) = value_at(0).zip(value_at(objective.span())).ok_or_else(overflow)?;

        let best = Best::new(&objective);
        let shared = Mutex::new((None, self.on_improvement.take(), ControlFlow::Continue(())));
        let ending = self.run_from(clock, Goal::Cheapest(&best), &|domains| {
            let Ok(mut turn) = shared.lock() else { return ControlFlow::Break(()) };
            let (kept, on_improvement, flow) = &mut *turn;
            let cost = objective.lower_bound(domains);
            if flow.is_continue() && best.improve(cost) {
                let (solution, value) =
                    kept.insert((Solution::read(names, domains), value_at(cost).unwrap_or(ideal)));
                *flow = on_improvement.as_mut().map_or(*flow, |watch| watch(solution, *value));
            }
            *flow
        });
        let (kept, on_improvement, _) =
            shared.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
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
