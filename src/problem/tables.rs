//! The constraints that list combinations of values.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError};

use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted, resolve};
use crate::model::{Constraint, Rows};

/// The rows of the tables posted so far. They are known by the user's values, which are quicker to
/// compare than to encode.
pub(super) struct KnownRows<V> {
    /// By the number of rows, and then by their cells.
    rows: BTreeMap<usize, BTreeMap<Vec<V>, Arc<Rows>>>,
    spare: Vec<V>,
}

impl<V> Default for KnownRows<V> {
    fn default() -> Self {
        Self { rows: BTreeMap::new(), spare: Vec::new() }
    }
}

impl<C: Csp + ?Sized> Constraints<C> {
    /// The values of the variables, in their order, are one of the rows. Domain consistent.
    ///
    /// A row with a value outside its variable's domain is ignored. One of the wrong length is an
    /// error. Tables with the same rows, on variables with the same domains, are stored once.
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
    ) -> Result<Constraint, ModelError> {
        let vars = self.vars(variables)?;
        let (mut cells, mut count) = (std::mem::take(&mut self.known_rows.spare), 0);
        for row in rows {
            cells.extend(row.into_iter().map(|value| resolve(&value).into_owned()));
            let (length, wanted) = (cells.len() - count * vars.len(), vars.len());
            if length != wanted {
                let message = format!("the row at index {count} has length {length}, not {wanted}");
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
            }
            self.meter().charge(2 * length)?;
            count += 1;
        }
        let known = self.known_rows.rows.entry(count).or_default();
        if let Some(rows) = known.get(&cells) {
            cells.clear();
            self.known_rows.spare = cells;
            return Ok(Constraint::Table { vars, rows: rows.clone(), allowed });
        }
        let meter = self.meter.get_mut().unwrap_or_else(PoisonError::into_inner);
        meter.reserve(3 * size_of::<i64>() * cells.len())?;
        let mut codes = Vec::with_capacity(cells.len());
        for value in &cells {
            meter.charge(2)?;
            codes.push(self.names.codec.encode_or_absent(value));
        }
        let rows = Arc::new(Rows::sorted(&codes, count));
        cells.shrink_to_fit();
        known.insert(cells, rows.clone());
        Ok(Constraint::Table { vars, rows, allowed })
    }
}
