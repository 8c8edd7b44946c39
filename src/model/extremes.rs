//! The least and the greatest of some variables, in the order of any value type.

use std::borrow::Borrow;
use std::sync::Arc;

use super::{Constraints, Csp, Posted};
use crate::constraints::Extremum;

impl<C: Csp + ?Sized> Constraints<C> {
    /// `least` equals the least of the variables. With none, there is no solution. Bounds
    /// consistent.
    pub fn min(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        least: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.post("min", |this| {
            Ok(Arc::new(Extremum::min(this.vars(variables)?, this.var(least)?)))
        })
    }

    /// `greatest` equals the greatest of the variables. With none, there is no solution. Bounds
    /// consistent.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (grades, worst) = (variables.add_many(2, ['A', 'B', 'C']), variables.add(['B']));
    /// let report = variables.subject_to(|rules| {
    ///     rules.max(&grades, worst);
    /// });
    /// assert_eq!(Solver::new(&report)?.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn max(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        greatest: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.post("max", |this| {
            Ok(Arc::new(Extremum::max(this.vars(variables)?, this.var(greatest)?)))
        })
    }
}
