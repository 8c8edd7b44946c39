//! The least and the greatest of some variables, in the order of any value type.

use super::{Arg, Constraints, Csp, Posted};
use crate::engine::Axis;
use crate::model::Constraint;

impl<C: Csp + ?Sized> Constraints<C> {
    /// `least` equals the least of the variables. With an empty list, there is no solution. Bounds
    /// consistent.
    pub fn min(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        least: impl Arg<C::Variable>,
    ) -> Posted {
        self.post("min", |this| {
            Ok(Constraint::Extremum {
                axis: Axis::Mirrored,
                operands: this.vars(variables)?,
                result: this.var(least)?,
            })
        })
    }

    /// `greatest` equals the greatest of the variables. With an empty list, there is no solution. Bounds
    /// consistent.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (grades, worst) = (variables.add_many(2, ['A', 'B', 'C']), variables.add(['B']));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.max(&grades, worst);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn max(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        greatest: impl Arg<C::Variable>,
    ) -> Posted {
        self.post("max", |this| {
            Ok(Constraint::Extremum {
                axis: Axis::Forward,
                operands: this.vars(variables)?,
                result: this.var(greatest)?,
            })
        })
    }
}
