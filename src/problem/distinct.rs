//! The variants of all-different.

use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted};
use crate::model::Constraint;

impl<C: Csp + ?Sized> Constraints<C> {
    /// No two of the variables are equal, unless they take this value. Once a variable is fixed to any
    /// other value, that value is removed from the other variables.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let desks = variables.add_many(2, ["window", "door", "at home"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.all_different_except(&desks, "at home");
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(7));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn all_different_except(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        value: impl Arg<C::Value>,
    ) -> Posted {
        self.post("all_different_except", |this| {
            Ok(Constraint::AllDifferentExcept {
                vars: this.vars(variables)?,
                exempt: this.code(value),
            })
        })
    }

    /// No two of the tuples have the same values in every position. Tuples of different lengths are an
    /// error.
    ///
    /// If one tuple is fixed to `(1, 2)` and another is `(1, y)`, then 2 is removed from `y`. The
    /// constraint also limits how often a value occurs in one position to the number of combinations of
    /// the other positions: with two rooms, at most two `(period, room)` tuples can share a period.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let periods = variables.add_many(3, ["morning", "afternoon"]);
    /// let rooms = variables.add_many(3, ["lab", "hall"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.all_different_tuples((0..3).map(|lesson| [periods[lesson], rooms[lesson]]));
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(4 * 3 * 2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn all_different_tuples(
        &mut self,
        tuples: impl IntoIterator<Item: IntoIterator<Item: Arg<C::Variable>>>,
    ) -> Posted {
        self.post("all_different_tuples", |this| {
            let (mut cells, mut count, mut width) = (Vec::new(), 0, None);
            for tuple in tuples {
                let vars = this.vars(tuple)?;
                let (length, wanted) = (vars.len(), *width.get_or_insert(vars.len()));
                if length != wanted {
                    let message =
                        format!("the tuple at index {count} has length {length}, not {wanted}");
                    return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
                }
                cells.extend_from_slice(&vars);
                count += 1;
            }
            Ok(Constraint::DistinctTuples { cells: cells.into(), count })
        })
    }
}
