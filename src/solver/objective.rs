//! The ways to state what is to be optimized.

use super::optimize::overflow;
use super::{Optimum, Search, Solution};
use crate::constraints::merge_terms;
use crate::engine::Var;
use crate::problem::{Csp, Expr, ModelError, ModelErrorKind};
use crate::search::Term;
use crate::value::{Codec, Integer, widen};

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
}
