//! The constraints on tasks that compete for a resource.

use std::fmt;
use std::sync::Arc;

use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted, resolve};
use crate::constraints::{Cumulative, NoOverlap, Task};
use crate::value::Integer;

fn check_sign(number: i64, what: impl fmt::Display) -> Result<(), ModelError> {
    if number < 0 {
        let message = format!("{what} is negative: {number}");
        return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
    }
    Ok(())
}

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// No two tasks run at the same time.
    ///
    /// A task `(start, duration)` occupies the times `start..start + duration`, so one of duration
    /// zero may lie anywhere. A negative duration is an error. It narrows bounds by overload
    /// checking, edge finding and detectable precedences.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [talk, demo, lunch] = [(); 3].map(|()| variables.add(9..=12));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.no_overlap([(talk, 2), (demo, 1), (lunch, 3)]);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn no_overlap(
        &mut self,
        tasks: impl IntoIterator<Item = (impl Arg<C::Variable>, i64)>,
    ) -> Posted {
        self.post_arithmetic("no_overlap", |this| {
            let tasks = tasks.into_iter().map(|(start, duration)| (start, duration, 1));
            Ok(Arc::new(NoOverlap::new(this.tasks(tasks)?)))
        })
    }

    /// At no time do the running tasks demand more than `capacity` together.
    ///
    /// A task `(start, duration, demand)` runs at the times `start..start + duration`. A negative
    /// duration, demand or capacity is an error. It narrows bounds by timetable filtering, at a cost
    /// that does not depend on the length of the horizon.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [dig, pour, paint] = [(); 3].map(|()| variables.add(0..=1_000_000));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     let workers = 4;
    ///     rules.cumulative([(dig, 5, 3), (pour, 2, 2), (paint, 4, 1)], workers);
    /// })?;
    /// let optimum = solver.search().given(dig, 0).minimize(pour + paint)?;
    /// let (plan, _) = optimum.best().expect("there is time enough");
    /// assert_eq!((plan[pour], plan[paint]), (5, 0));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn cumulative(
        &mut self,
        tasks: impl IntoIterator<Item = (impl Arg<C::Variable>, i64, i64)>,
        capacity: i64,
    ) -> Posted {
        self.post_arithmetic("cumulative", |this| {
            check_sign(capacity, "the capacity")?;
            Ok(Arc::new(Cumulative::new(this.tasks(tasks)?, capacity)))
        })
    }

    /// The tasks that use any of the resource.
    fn tasks(
        &self,
        given: impl IntoIterator<Item = (impl Arg<C::Variable>, i64, i64)>,
    ) -> Result<Vec<Task>, ModelError> {
        let mut tasks = Vec::new();
        for (start, duration, demand) in given {
            let name = resolve::<C::Variable>(&start);
            check_sign(duration, format_args!("the duration of {name:?}"))?;
            check_sign(demand, format_args!("the demand of {name:?}"))?;
            let task = Task { start: self.var(&*name)?, duration, demand };
            tasks.extend((duration > 0 && demand > 0).then_some(task));
        }
        Ok(tasks)
    }
}
