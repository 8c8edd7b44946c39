//! Finding the best solution.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::{Search, Solution};
use crate::constraints::{Objective, Term, merge_terms};
use crate::engine::{Limits, Stop, Var};
use crate::model::{Csp, Expr, ModelError, ModelErrorKind};
use crate::search::{Best, Ending, Goal, Inference};
use crate::value::{Codec, Integer, widen};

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

fn overflow() -> ModelError {
    ModelError::new(ModelErrorKind::Overflow, "objective: its value can exceed 64 bits")
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Finds the solution in which a linear expression is least.
    ///
    /// ```
    /// use arcwise::{Optimum, Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let [vans, trucks] = [(); 2].map(|()| variables.add(0..=20));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.linear((3 * vans + 8 * trucks).at_least(41));
    /// })?;
    ///
    /// let Optimum::Proved(fleet, price) = solver.search().minimize(40 * vans + 95 * trucks)? else {
    ///     unreachable!("there is no limit");
    /// };
    /// assert_eq!((fleet[vans], fleet[trucks], price), (3, 4, 500));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is invalid, the expression names an undeclared variable, or the declared
    /// domains let its value exceed an `i64`.
    pub fn minimize(
        &mut self,
        objective: impl Into<Expr<C::Variable>>,
    ) -> Result<Optimum<Solution<C>>, ModelError>
    where
        C::Value: Integer,
    {
        self.optimize_linear(objective.into(), 1)
    }

    /// Finds the solution in which a linear expression is greatest.
    ///
    /// # Errors
    ///
    /// As for [`minimize`](Self::minimize).
    pub fn maximize(
        &mut self,
        objective: impl Into<Expr<C::Variable>>,
    ) -> Result<Optimum<Solution<C>>, ModelError>
    where
        C::Value: Integer,
    {
        self.optimize_linear(objective.into(), -1)
    }

    /// Finds the solution with the least sum of costs, for any value type. The closure is asked
    /// once for the cost of each variable taking each of its values.
    ///
    /// # Errors
    ///
    /// If a setting is invalid, the sum can exceed an `i64`, or a variable has a range of more than
    /// 4,096 values.
    pub fn minimize_costs(
        &mut self,
        cost: impl FnMut(&C::Variable, &C::Value) -> i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        self.optimize_costs(cost, 1)
    }

    /// Finds the solution with the greatest sum, as [`minimize_costs`](Self::minimize_costs) finds
    /// the least.
    ///
    /// # Errors
    ///
    /// As for [`minimize_costs`](Self::minimize_costs).
    pub fn maximize_costs(
        &mut self,
        gain: impl FnMut(&C::Variable, &C::Value) -> i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        self.optimize_costs(gain, -1)
    }

    fn optimize_linear(
        &mut self,
        objective: Expr<C::Variable>,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError>
    where
        C::Value: Integer,
    {
        let (names, declared) = (&self.solver.compiled.names, &self.solver.compiled.declared);
        let (terms, constant) =
            (objective * sign).resolve(names).map_err(|error| error.within("objective"))?;
        let term = |(var, coefficient): (Var, i128)| match &*names.codec {
            Codec::Identity(_) => Some(Term::Linear(var, coefficient)),
            // An empty domain has a stand-in that is no rank.
            Codec::Ranked(_) if declared.empty.contains(&var) => {
                Some(Term::Linear(var, coefficient))
            }
            codec => {
                let cost = |code| Some((code, coefficient.checked_mul(widen(codec.decode(code)))?));
                declared[var]
                    .values()
                    .map(cost)
                    .collect::<Option<_>>()
                    .map(|costs| Term::table(var, costs))
            }
        };
        let terms = merge_terms(terms).and_then(|terms| terms.into_iter().map(term).collect());
        self.optimize(terms.ok_or_else(overflow)?, constant, sign)
    }

    fn optimize_costs(
        &mut self,
        mut cost: impl FnMut(&C::Variable, &C::Value) -> i64,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let (names, declared) = (&self.solver.compiled.names, &self.solver.compiled.declared);
        let variables = (0..).zip(&names.variables).filter(|_| declared.empty.is_empty());
        let terms = variables.map(|(var, variable)| {
            if declared[var].is_interval() {
                let message = format!(
                    "objective: variable {variable:?} has too many values to list their costs"
                );
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
            }
            let cost = |code| {
                (code, i128::from(sign) * i128::from(cost(variable, &names.codec.decode(code))))
            };
            Ok(Term::table(var, declared[var].values().map(cost).collect()))
        });
        self.optimize(terms.collect::<Result<_, _>>()?, 0, sign)
    }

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
    fn optimize(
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
