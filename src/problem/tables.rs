//! The constraints that list combinations of values.

use std::sync::Arc;

use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted};
use crate::constraints::Table;
use crate::engine::Rule;

impl<C: Csp + ?Sized> Constraints<C> {
    /// The values of the variables, in their order, are one of the rows. Domain consistent.
    ///
    /// A row with a value outside its variable's domain is ignored. One of the wrong length is an
    /// error.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (frame, wheels) = (variables.add(["road", "trail"]), variables.add(["slim", "fat"]));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.table([frame, wheels], [["road", "slim"], ["trail", "slim"], ["trail", "fat"]]);
    /// })?;
    /// assert_eq!(solver.search().given(wheels, "fat").count()?, Count::Exact(1));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn table(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Arg<C::Value>>>,
    ) -> Posted {
        self.post("table", |this| this.table_rule(variables, rows, true))
    }

    /// The values of the variables are none of the rows, which are given as for
    /// [`table`](Self::table). Domain consistent.
    pub fn forbidden_table(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Arg<C::Value>>>,
    ) -> Posted {
        self.post("forbidden_table", |this| this.table_rule(variables, rows, false))
    }

    fn table_rule(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Arg<C::Value>>>,
        allowed: bool,
    ) -> Result<Arc<dyn Rule>, ModelError> {
        let vars = self.vars(variables)?;
        let (mut cells, mut count) = (Vec::new(), 0);
        for row in rows {
            cells.extend(row.into_iter().map(|value| self.code(value)));
            let (length, wanted) = (cells.len() - count * vars.len(), vars.len());
            if length != wanted {
                let message = format!("the row at index {count} has length {length}, not {wanted}");
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
            }
            count += 1;
        }
        Ok(Arc::new(Table::new(&vars, &cells, count, allowed, &mut self.declared)))
    }
}
