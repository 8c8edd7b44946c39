//! The constraints that list combinations of values.

use std::borrow::Borrow;
use std::sync::Arc;

use super::{Constraints, Csp, ModelError, ModelErrorKind, Posted};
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
    /// let bike = variables.subject_to(|rules| {
    ///     rules.table([frame, wheels], [["road", "slim"], ["trail", "slim"], ["trail", "fat"]]);
    /// });
    /// assert_eq!(Solver::new(&bike)?.search().given(wheels, "fat").count()?, Count::Exact(1));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn table(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Borrow<C::Value>>>,
    ) -> Posted<'_> {
        self.post("table", |this| this.table_rule(variables, rows, true))
    }

    /// The values of the variables are none of the rows, which are given as for
    /// [`table`](Self::table). Domain consistent.
    pub fn forbidden_table(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Borrow<C::Value>>>,
    ) -> Posted<'_> {
        self.post("forbidden_table", |this| this.table_rule(variables, rows, false))
    }

    fn table_rule(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Borrow<C::Value>>>,
        allowed: bool,
    ) -> Result<Arc<dyn Rule>, ModelError> {
        let vars = self.vars(variables)?;
        let (mut cells, mut count) = (Vec::new(), 0);
        for row in rows {
            cells.extend(row.into_iter().map(|value| self.code(value.borrow())));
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
