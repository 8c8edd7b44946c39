//! The ways to state what is to be optimized.

use super::optimize::Cost;
use super::priorities::Levels;
use super::{Optimum, Search, Solution};
use crate::engine::Meter;
use crate::model::Term;
use crate::problem::{Csp, Expr, ModelError, ModelErrorKind};

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Finds the solution in which an [expression](Expr) is least.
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
        C::Value: 'static,
    {
        self.optimize_expression(objective.into(), 1)
    }

    /// Finds the solution in which an [expression](Expr) is greatest.
    ///
    /// # Errors
    ///
    /// As for [`minimize`](Self::minimize).
    pub fn maximize(
        &mut self,
        objective: impl Into<Expr<C::Variable>>,
    ) -> Result<Optimum<Solution<C>>, ModelError>
    where
        C::Value: 'static,
    {
        self.optimize_expression(objective.into(), -1)
    }

    /// Minimizes the first expression, then the second among the solutions that are best in the
    /// first, and so on. Negate an expression to maximize it.
    ///
    /// The number in the answer, and the [bound](Self::bound), refer to the first expression;
    /// [`Solution::value_of`] gives the others. The limits apply to all the objectives together. Work on
    /// an objective begins only when each one before it is proved optimal, is within the
    /// [gap](Self::stop_at_gap), or has [stalled](Self::stop_when_stalled).
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [vans, trucks] = [(); 2].map(|()| variables.add(0..=20));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.linear((3 * vans + 8 * trucks).at_least(41));
    /// })?;
    /// let best = solver.search().minimize_in_order([vans + trucks, 40 * vans + 95 * trucks])?;
    /// let (fleet, drivers) = best.best().expect("there is no limit");
    /// assert_eq!((drivers, fleet[vans], fleet[trucks]), (6, 1, 5));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`minimize`](Self::minimize), and if a [shard](Self::shard) is set and there is more than
    /// one objective.
    pub fn minimize_in_order(
        &mut self,
        objectives: impl IntoIterator<Item: Into<Expr<C::Variable>>>,
    ) -> Result<Optimum<Solution<C>>, ModelError>
    where
        C::Value: 'static,
    {
        self.optimize_levels(|lowering| {
            let sums = objectives.into_iter().map(|objective| lowering.sum(&objective.into()));
            Ok(Levels::in_order(sums.collect::<Result<_, _>>()?))
        })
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

    fn optimize_expression(
        &mut self,
        objective: Expr<C::Variable>,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError>
    where
        C::Value: 'static,
    {
        self.optimize_levels(|lowering| Ok(Levels::one(lowering.sum(&(objective * sign))?, sign)))
    }

    fn optimize_costs(
        &mut self,
        mut cost: impl FnMut(&C::Variable, &C::Value) -> i64,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let ((limits, start), solver) = (self.begin()?, self.solver);
        let (names, declared) = (&solver.described.names, &solver.described.model.declared);
        let mut meter = Meter::new(&limits);
        let variables = (0..).zip(names.variables.iter()).filter(|_| declared.empty.is_empty());
        let terms = variables.map(|(var, variable)| {
            if declared[var].is_interval() {
                let message = format!(
                    "objective: variable {variable:?} has too many values to list their costs"
                );
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
            }
            let mut costs = Vec::new();
            for code in declared[var].values() {
                meter.count_callback().and(meter.charge(8))?;
                costs.push((
                    code,
                    i128::from(sign) * i128::from(cost(variable, &names.codec.decode(code))),
                ));
            }
            Ok(Term::table(var, costs))
        });
        match terms.collect() {
            Ok(terms) => self.optimize_rest(
                solver,
                start,
                Vec::new(),
                Cost { terms, ..Cost::default() },
                sign,
            ),
            Err(error) => self.stopped_by(error, start),
        }
    }
}
