//! The constraints on tasks that compete for a resource.

use std::fmt;
use std::sync::Arc;

use super::{Arg, Constraints, Csp, Expr, ModelError, ModelErrorKind, Posted, resolve};

use crate::model::{Amount, Constraint, Resource};
use crate::value::{Integer, widen};

/// Something that runs at the times `start..start + duration`, for
/// [`no_overlap`](Constraints::no_overlap) and [`cumulative`](Constraints::cumulative).
///
/// Its duration and its demand are each a constant or any [expression](Expr). A negative constant is an
/// error, and an expression is constrained to be at least zero. A task that is absent, or whose duration
/// or demand is zero, occupies nothing and may start at any time.
///
/// The tuples `(start, duration)` and `(start, duration, demand)` convert to tasks of constant size.
///
/// ```
/// use arcwise::{Solver, Task, Variables};
///
/// let mut variables = Variables::new();
/// let (bread, cake) = (variables.add(0..=1), variables.add(0..=1));
/// let oven = variables.add(0..=1);
/// let solver = Solver::with_constraints(&variables, |rules| {
///     // The bread is in oven 0. The cake is there only if it does not go to the other.
///     rules.no_overlap([Task::new(bread, 3), Task::new(cake, 2).present_if(oven, 0)]);
/// })?;
/// let plan = solver.search().solve()?.solution().expect("there are two ovens");
/// assert_eq!(plan[oven], 1);
/// # Ok::<(), arcwise::ModelError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Task<K> {
    start: K,
    duration: Expr<K>,
    demand: Expr<K>,
    presence: Option<(K, i128)>,
}

impl<K: Clone> Task<K> {
    /// A task with a demand of 1 that is always present. The duration is an integer or an
    /// [expression](Expr).
    pub fn new(start: impl Arg<K>, duration: impl Into<Expr<K>>) -> Self {
        let start = resolve(&start).into_owned();
        Self { start, duration: duration.into(), demand: 1.into(), presence: None }
    }

    /// Sets how much of a cumulative resource it takes while it runs.
    pub fn demand(self, demand: impl Into<Expr<K>>) -> Self {
        Self { demand: demand.into(), ..self }
    }

    /// Makes it optional: it is present exactly when `variable` has this value. A later call
    /// replaces the condition.
    pub fn present_if(self, variable: impl Arg<K>, value: impl Integer) -> Self {
        Self { presence: Some((resolve(&variable).into_owned(), widen(value))), ..self }
    }
}

impl<K: Clone, A: Arg<K>> From<(A, i64)> for Task<K> {
    fn from((start, duration): (A, i64)) -> Self {
        Self::new(start, duration)
    }
}

impl<K: Clone, A: Arg<K>> From<(A, i64, i64)> for Task<K> {
    fn from((start, duration, demand): (A, i64, i64)) -> Self {
        Self::new(start, duration).demand(demand)
    }
}

/// `what` names the number in the error.
pub(super) fn check_sign(number: i128, what: impl fmt::Display) -> Result<(), ModelError> {
    if number < 0 {
        let message = format!("{what} is negative: {number}");
        return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
    }
    Ok(())
}

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// No two tasks run at the same time.
    ///
    /// Each is a [`Task`], whose demand is ignored, or a tuple `(start, duration)`. It occupies the times
    /// `start..start + duration`, so one of duration zero may lie anywhere. A negative duration is an
    /// error. It narrows the earliest and latest start of each task, and makes optional tasks absent if
    /// they cannot fit. The algorithms are overload checking, edge finding and detectable precedences.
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
        tasks: impl IntoIterator<Item: Into<Task<C::Variable>>>,
    ) -> Posted {
        self.post_arithmetic("no_overlap", |this| {
            let tasks = this.tasks(tasks.into_iter().map(|task| task.into().demand(1)))?;
            Ok(Constraint::NoOverlap(Arc::new(Resource::new(
                tasks,
                Amount::Constant(1),
                &this.model.declared,
            ))))
        })
    }

    /// Like [`no_overlap`](Self::no_overlap), with a gap between tasks that depends on the pair, such as
    /// the time to change a machine's tool.
    ///
    /// `setup(a, b)` is the least time from the end of task `a` to the start of task `b`, if `b` runs
    /// later. The tasks are numbered from 0 in the order of the list. The gap holds even if other tasks run
    /// in between. A task that occupies nothing needs no gap, and a negative gap is an error.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables, maximum};
    /// let mut variables = Variables::new();
    /// let [white, black] = [(); 2].map(|()| variables.add(0..=100));
    /// let cleaning = [[0, 5], [30, 0]];
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.no_overlap_with_setups([(white, 10), (black, 10)], |a, b| cleaning[a][b])
    /// })?;
    /// let (plan, _) = solver.search().minimize(maximum([white, black]))?.best().expect("both fit");
    /// assert_eq!((plan[white], plan[black]), (0, 15));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn no_overlap_with_setups(
        &mut self,
        tasks: impl IntoIterator<Item: Into<Task<C::Variable>>>,
        mut setup: impl FnMut(usize, usize) -> i64,
    ) -> Posted {
        self.need_arithmetic();
        self.post_all("no_overlap_with_setups", |this| {
            let tasks = this.tasks(tasks.into_iter().map(|task| task.into().demand(1)))?;
            for (second, b) in tasks.iter().enumerate() {
                for (first, a) in tasks[..second].iter().enumerate() {
                    this.meter().count_callback().and(this.meter().charge(64))?;
                    let gaps = [setup(first, second), setup(second, first)];
                    check_sign(
                        gaps[0].into(),
                        format_args!("the setup from task {first} to {second}"),
                    )?;
                    check_sign(
                        gaps[1].into(),
                        format_args!("the setup from task {second} to {first}"),
                    )?;
                    let declared = &this.model.declared;
                    if gaps != [0; 2] {
                        let orders =
                            [a.precedes(b, gaps[0], declared), b.precedes(a, gaps[1], declared)];
                        let ways = orders
                            .into_iter()
                            .chain(a.absences(declared))
                            .chain(b.absences(declared));
                        this.rules.push(Constraint::any_of(&ways.collect::<Vec<_>>()));
                    }
                }
            }
            let machine = Resource::new(tasks, Amount::Constant(1), &this.model.declared);
            this.rules.push(Constraint::NoOverlap(Arc::new(machine)));
            Ok(())
        })
    }

    /// At no time do the running tasks demand more than `capacity` together.
    ///
    /// Each is a [`Task`] or a tuple `(start, duration, demand)`, and runs at the times
    /// `start..start + duration`. A negative duration, demand or capacity is an error. It narrows the
    /// earliest and latest start of each task, using the times at which tasks are sure to run (timetable
    /// filtering) and each task's duration times its demand (its energy). The time that this takes does
    /// not depend on how long the schedule is.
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
        tasks: impl IntoIterator<Item: Into<Task<C::Variable>>>,
        capacity: i64,
    ) -> Posted {
        self.post_cumulative("cumulative", tasks, &capacity.into())
    }

    /// Like [`cumulative`](Self::cumulative), with a capacity that may be an expression. The capacity is
    /// constrained to be at least zero, and may be more than the tasks ever demand.
    ///
    /// ```
    /// # use arcwise::{Solver, Task, Variables};
    /// let mut variables = Variables::new();
    /// let starts = variables.add_many(5, 0..=4);
    /// let crew = variables.add(0..=20);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.cumulative_within(starts.iter().map(|start| Task::new(start, 2).demand(3)), crew);
    /// })?;
    /// assert_eq!(solver.search().minimize(crew)?.best().map(|(_, crew)| crew), Some(6));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn cumulative_within(
        &mut self,
        tasks: impl IntoIterator<Item: Into<Task<C::Variable>>>,
        capacity: impl Into<Expr<C::Variable>>,
    ) -> Posted {
        self.post_cumulative("cumulative_within", tasks, &capacity.into())
    }

    fn post_cumulative(
        &mut self,
        kind: &str,
        tasks: impl IntoIterator<Item: Into<Task<C::Variable>>>,
        capacity: &Expr<C::Variable>,
    ) -> Posted {
        self.post_arithmetic(kind, |this| {
            let capacity = this.amount(capacity, "the capacity")?;
            let tasks = this.tasks(tasks.into_iter().map(Into::into))?;
            Ok(Constraint::Cumulative(Arc::new(Resource::new(
                tasks,
                capacity,
                &this.model.declared,
            ))))
        })
    }

    fn tasks(
        &mut self,
        tasks: impl Iterator<Item = Task<C::Variable>>,
    ) -> Result<Vec<crate::model::Task>, ModelError> {
        tasks.map(|task| self.task(&task, ["duration", "demand"])).collect()
    }

    /// `words` are what errors call its duration and its demand.
    pub(super) fn task(
        &mut self,
        task: &Task<C::Variable>,
        words: [&str; 2],
    ) -> Result<crate::model::Task, ModelError> {
        let name = &task.start;
        let duration = self.amount(&task.duration, format_args!("the {} of {name:?}", words[0]))?;
        let demand = self.amount(&task.demand, format_args!("the {} of {name:?}", words[1]))?;
        let mut presence = None;
        if let Some((variable, value)) = &task.presence {
            let var = self.var(variable)?;
            let value = i64::try_from(*value).map_err(|_| too_large("the value of a presence"))?;
            presence = Some((var, value));
        }
        Ok(crate::model::Task { start: self.var(name)?, duration, demand, presence })
    }

    /// `what` names it in an error.
    fn amount(
        &mut self,
        amount: &Expr<C::Variable>,
        what: impl fmt::Display,
    ) -> Result<Amount, ModelError> {
        // Almost every amount is a constant or a variable, which need no lowering.
        let var = match amount.resolve(&self.names) {
            Ok((terms, constant)) if terms.is_empty() => {
                check_sign(constant, &what)?;
                return constant.try_into().map(Amount::Constant).map_err(|_| too_large(what));
            }
            Ok((terms, 0)) if matches!(*terms, [(_, 1)]) => terms[0].0,
            _ => {
                let mut lowering = self.lowering();
                let sum = lowering.sum(amount)?;
                if !sum.conditions().is_empty() {
                    let message = format!("{what} has no value for some values of its variables");
                    return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
                }
                lowering.hidden.variable(&sum)?
            }
        };
        Ok(Amount::of(var, &self.model.declared))
    }
}

fn too_large(what: impl fmt::Display) -> ModelError {
    ModelError::new(ModelErrorKind::Overflow, format!("{what} does not fit in an i64"))
}
