//! The constraints on how often values occur.

use std::ops::{Bound, RangeBounds};

use super::{Arg, Constraints, Csp, Posted};
use crate::model::{Constraint, Total};
use crate::value::Integer;

/// The least and the greatest number in a range, saturating far beyond any real count.
pub(super) fn limits(times: &impl RangeBounds<usize>) -> (i64, i64) {
    let number = |&count: &usize| i64::try_from(count).unwrap_or(i64::MAX);
    let min = match times.start_bound().map(number) {
        Bound::Included(min) => min,
        Bound::Excluded(below) => below.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let max = match times.end_bound().map(number) {
        Bound::Included(max) => max,
        Bound::Excluded(above) => above - 1,
        Bound::Unbounded => i64::MAX,
    };
    (min, max)
}

impl<C: Csp + ?Sized> Constraints<C> {
    /// The number of variables that take the value lies in a range, such as `2..=3`, `..=1` or
    /// `1..`. A variable listed twice counts twice. Domain consistent.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let week = variables.add_many(7, ["work", "rest"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.count(&week, "rest", 2..=3);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(21 + 35));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn count(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        value: impl Arg<C::Value>,
        times: impl RangeBounds<usize>,
    ) -> Posted {
        self.post("count", |this| {
            let (min, max) = limits(&times);
            Ok(Constraint::Count {
                vars: this.vars(variables)?,
                value: this.code(value),
                total: Total::Within(min, max),
            })
        })
    }

    /// `total` is the number of variables that take the value. Domain consistent.
    pub fn count_equals(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        value: impl Arg<C::Value>,
        total: impl Arg<C::Variable>,
    ) -> Posted
    where
        C::Value: Integer,
    {
        self.post_arithmetic("count_equals", |this| {
            let (vars, total) = (this.vars(variables)?, Total::Variable(this.var(total)?));
            Ok(Constraint::Count { vars, value: this.code(value), total })
        })
    }

    /// For each pair `(value, range)`, the number of variables that take the value lies in the range.
    /// Values that are not listed may occur any number of times, and a value listed twice must meet both
    /// ranges.
    ///
    /// Domain consistent. It can rule out more values than a separate [`count`](Self::count) for each
    /// value.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let nurses = variables.add_many(4, ["day", "night", "off"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.global_cardinality(&nurses, [("day", 2..=3), ("night", 1..=1)]);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(16));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn global_cardinality(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        quotas: impl IntoIterator<Item = (impl Arg<C::Value>, impl RangeBounds<usize>)>,
    ) -> Posted {
        self.post("global_cardinality", |this| {
            let quotas =
                quotas.into_iter().map(|(value, times)| (this.code(value), limits(&times)));
            Ok(Constraint::cardinality(this.vars(variables)?, quotas.collect()))
        })
    }
}
