//! Configuring a search.

use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

use super::observer::Translated;
use super::{Observer, Solution, Solver};
use crate::engine::{CancelToken, Literal, Var};
use crate::order::{Bound, Orders, ValueOrder, VariableOrder};
use crate::problem::{Arg, Csp, ModelError, ModelErrorKind, resolve};
use crate::search::{Branching, Inference, Monitor, Settings, Statistics};

type OnImprovement<'a, C> = dyn FnMut(&Solution<C>, i64) -> ControlFlow<()> + Send + 'a;

/// One search on a [`Solver`]: chain the settings, then ask a question.
///
/// | Question | Method |
/// |---|---|
/// | Is there a solution? | [`solve`](Self::solve), or [`anneal`](Self::anneal) |
/// | Which are there? | [`solutions`](Self::solutions), [`for_each_solution`](Self::for_each_solution) |
/// | How many? | [`count`](Self::count), [`count_up_to`](Self::count_up_to), [`uniqueness`](Self::uniqueness) |
/// | Which is best? | [`minimize`](Self::minimize), [`maximize`](Self::maximize), [`minimize_costs`](Self::minimize_costs), [`maximize_costs`](Self::maximize_costs) |
/// | What follows without search? | [`propagate`](Self::propagate) |
/// | Why is there none? | [`explain`](Self::explain) |
///
/// Each returns a [`ModelError`] if a setting is invalid, such as a given for a variable that is
/// not declared, or learning without full inference. There are no limits by default.
///
/// If you choose no variable or value order, the solver uses its own heuristics, which may change in a
/// later release. A choice that you make is obeyed exactly. On one thread, equal input gives equal output.
///
/// ```
/// use arcwise::order::{Degree, Lcv, Mrv};
/// use arcwise::{Inference, Solver, Variables};
///
/// let mut variables = Variables::new();
/// let seats = variables.add_many(4, 1..=4);
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.all_different(&seats);
/// })?;
///
/// let mut search = solver
///     .search()
///     .given(seats[0], 3)
///     .inference(Inference::ForwardChecking)
///     .variable_order(Mrv.then(Degree))
///     .value_order(Lcv);
/// let solution = search.solve()?.solution().expect("there are six");
/// assert_eq!(solution.values(), [3, 1, 2, 4]);
/// assert_eq!(search.statistics().expanded, 3);
/// # Ok::<(), arcwise::ModelError>(())
/// ```
#[must_use = "a search does nothing until it is asked a question"]
pub struct Search<'a, C: Csp + ?Sized> {
    pub(super) solver: &'a Solver<C>,
    pub(super) settings: Settings,
    pub(super) orders: Orders<'a>,
    pub(super) givens: Vec<Literal>,
    /// The givens whose values have no code, by position in `givens`.
    pub(super) foreign_givens: Vec<(usize, C::Value)>,
    pub(super) time_limit: Option<Duration>,
    pub(super) node_limit: Option<u64>,
    pub(super) cancel: Option<CancelToken>,
    pub(super) monitor: Option<Box<dyn Monitor + 'a>>,
    pub(super) on_improvement: Option<Box<OnImprovement<'a, C>>>,
    pub(super) on_bound: Option<Box<dyn FnMut(i64) + Send + 'a>>,
    pub(super) gap: Option<f64>,
    pub(super) target: Option<i64>,
    pub(super) patience: Option<Duration>,
    pub(super) bound: Option<i64>,
    pub(super) error: Option<ModelError>,
    pub(super) statistics: Statistics,
}

impl<'a, C: Csp + ?Sized> Search<'a, C> {
    pub(super) fn new(solver: &'a Solver<C>) -> Self {
        Self {
            solver,
            settings: Settings::default(),
            orders: Orders::default(),
            givens: Vec::new(),
            foreign_givens: Vec::new(),
            time_limit: None,
            node_limit: None,
            cancel: None,
            monitor: None,
            on_improvement: None,
            on_bound: None,
            gap: None,
            target: None,
            patience: None,
            bound: None,
            error: None,
            statistics: Statistics::default(),
        }
    }

    /// Looks up a variable, or keeps the error for the question to return.
    #[inline]
    pub(super) fn var(&mut self, setting: &str, variable: impl Arg<C::Variable>) -> Option<Var> {
        let found = self.solver.described.names.index(&resolve(&variable));
        found.map_err(|error| self.error.get_or_insert_with(|| error.within(setting))).ok()
    }

    /// How much to deduce at each node. The default is [`Inference::Full`].
    pub fn inference(mut self, inference: Inference) -> Self {
        self.settings.inference = inference;
        self
    }

    /// Which variable to branch on.
    ///
    /// This also selects the textbook's backtracking search, with [`Branching::EachValue`] and no learning
    /// or restarts, unless those are chosen too. The order looks at every unassigned variable at each
    /// node, which the default does not.
    ///
    /// It turns off the default search's other strategies, which a large problem needs: local search, and
    /// neighborhood search, which improves a solution by solving parts of it again.
    /// [`advise_variable_order`](Self::advise_variable_order) does not.
    pub fn variable_order(mut self, order: impl VariableOrder<C> + 'a) -> Self {
        self.orders.variables = Some(Box::new(Bound(&*self.solver.described.names, order)));
        self
    }

    /// Which value to try first.
    ///
    /// The solver then runs a single backtracking search. This turns off the default search's other
    /// strategies, including the local search and neighborhood search that a large problem needs.
    /// [`advise_value_order`](Self::advise_value_order) does not.
    pub fn value_order(mut self, order: impl ValueOrder<C> + 'a) -> Self {
        self.orders.values = Some(Box::new(Bound(&*self.solver.described.names, order)));
        self
    }

    /// Gives a variable order as advice. When it looks for one solution or for the best, the default
    /// search begins with this order, and after that follows it for part of the time. Any other search
    /// ignores the advice.
    ///
    /// ```
    /// # use arcwise::order::{Lcv, Mrv};
    /// # use arcwise::{Solver, Variables, sum};
    /// let mut variables = Variables::new();
    /// let seats = variables.add_many(5, 1..=9);
    /// let solver = Solver::with_constraints(&variables, |rules| rules.all_different(&seats))?;
    /// let mut search = solver.search().advise_variable_order(Mrv).advise_value_order(Lcv);
    /// assert_eq!(search.minimize(sum(&seats))?.best().map(|(_, total)| total), Some(15));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn advise_variable_order(mut self, order: impl VariableOrder<C> + 'a) -> Self {
        self.orders.advice().variables =
            Some(Box::new(Bound(&*self.solver.described.names, order)));
        self
    }

    /// Gives a value order as advice, as [`advise_variable_order`](Self::advise_variable_order) does a
    /// variable order.
    pub fn advise_value_order(mut self, order: impl ValueOrder<C> + 'a) -> Self {
        self.orders.advice().values = Some(Box::new(Bound(&*self.solver.described.names, order)));
        self
    }

    /// How the search divides the problem at each choice, under [`Inference::Full`].
    pub fn branching(mut self, branching: Branching) -> Self {
        self.settings.branching = Some(branching);
        self
    }

    /// Whether to learn from every failure (`true`) or from none (`false`). To learn is to record a rule
    /// that keeps the search from repeating the mistake. By default the search starts to learn once plain
    /// search has failed for a while. Learning needs [`Inference::Full`] and two-way branching.
    pub fn learning(mut self, learn: bool) -> Self {
        self.settings.learning = Some(learn);
        self
    }

    /// Whether the search now and then undoes its choices and starts again (`true`), or never does
    /// (`false`). By default the search restarts while it learns. Restarts need [`Inference::Full`] and
    /// two-way branching.
    pub fn restarts(mut self, restart: bool) -> Self {
        self.settings.restarts = Some(restart);
        self
    }

    /// The seed of random value orders, of annealing, and of the default search's random choices. The
    /// default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Counts and lists solutions as different only if they differ on these variables. Each combination of
    /// their values is reported once, with one choice of values for the other variables. A second call
    /// adds more variables to the list.
    pub fn distinct_on(mut self, variables: impl IntoIterator<Item: Arg<C::Variable>>) -> Self {
        let mut chosen = self.settings.distinct_on.take().unwrap_or_default();
        chosen.grow(self.solver.network.visible);
        chosen.extend(
            variables
                .into_iter()
                .filter_map(|variable| self.var("distinct_on", variable))
                .map(|var| var as usize),
        );
        self.settings.distinct_on = Some(chosen);
        self
    }

    /// Stops after this much time, counted from when the question is asked.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops rather than [expand](Statistics::expanded) more than this many nodes, on all threads
    /// together.
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.node_limit = Some(limit);
        self
    }

    /// Stops soon after the token is canceled.
    pub fn cancel_token(mut self, token: &CancelToken) -> Self {
        self.cancel = Some(token.clone());
        self
    }

    /// Searches on this many threads. 0 means one thread for each core. The default is 1.
    ///
    /// Counts, sets of solutions and optimal costs are the same as on one thread. Which of several
    /// solutions a hard search finds may vary from run to run. A panic in your code reaches the
    /// caller. [`solutions`](Self::solutions), [`anneal`](Self::anneal) and an
    /// [observed](Self::observer) search keep to the calling thread.
    #[cfg(feature = "parallel")]
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// Searches only shard `index` of `count`, counted from 1.
    ///
    /// A shard is one part of the search, which can run in its own process or on its own machine. Every
    /// solution is in exactly one shard. All shards must use the same release of this crate, problem,
    /// givens, [`distinct_on`](Self::distinct_on) and question. Every other setting may differ between
    /// them. Each answer, and the [bound](Self::bound), covers only that shard: add up the counts, or take
    /// the best of the optima.
    pub fn shard(mut self, index: usize, count: usize) -> Self {
        if (1..=count).contains(&index) {
            self.settings.shard = Some((index - 1, count));
        } else {
            let message = format!("there is no shard {index} of {count}: shards count from 1");
            self.error.get_or_insert(ModelError::new(ModelErrorKind::InvalidArgument, message));
        }
        self
    }

    /// Reports each choice, failure and backtrack to the observer.
    pub fn observer(mut self, observer: impl Observer<C> + 'a) -> Self {
        self.monitor = Some(Box::new(Translated { names: &self.solver.described.names, observer }));
        self
    }

    /// While optimizing, calls the closure with each solution that beats all before it, and its
    /// objective value. [`ControlFlow::Break`] ends the search with that solution.
    pub fn on_improvement(
        mut self,
        watch: impl FnMut(&Solution<C>, i64) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.on_improvement = Some(Box::new(watch));
        self
    }

    /// While optimizing, calls the closure each time that the [bound](Self::bound) tightens.
    pub fn on_bound(mut self, watch: impl FnMut(i64) + Send + 'a) -> Self {
        self.on_bound = Some(Box::new(watch));
        self
    }

    /// Ends an optimization with [`Stop::Gap`](crate::Stop::Gap) once the best value is no further from
    /// the [bound](Self::bound) than this fraction of the best value's magnitude. With 0.01, a best cost
    /// of 200 is enough once the bound reaches 198.
    pub fn stop_at_gap(mut self, fraction: f64) -> Self {
        if fraction >= 0.0 {
            self.gap = Some(fraction);
        } else {
            let message = format!("the gap is {fraction}, and must be a fraction of 0 or more");
            self.error.get_or_insert(ModelError::new(ModelErrorKind::InvalidArgument, message));
        }
        self
    }

    /// Ends an optimization with [`Stop::Target`](crate::Stop::Target) once a solution has this objective
    /// value or a better one.
    pub fn stop_at_target(mut self, value: i64) -> Self {
        self.target = Some(value);
        self
    }

    /// Ends an optimization with [`Stop::Stalled`](crate::Stop::Stalled) once it has found no better
    /// solution for this long. It never ends an optimization that has no solution yet.
    ///
    /// With several priorities, a stall moves the search on to the next priority instead, and the search
    /// ends after the last one.
    pub fn stop_when_stalled(mut self, patience: Duration) -> Self {
        self.patience = Some(patience);
        self
    }

    /// The effort that the last question took.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    #[cfg(test)]
    pub(crate) fn tuning(mut self, tuning: crate::search::Tuning) -> Self {
        self.settings.tuning = tuning;
        self
    }
}

impl<C: Csp + ?Sized> fmt::Debug for Search<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("givens", &self.givens.len())
            .field("inference", &self.settings.inference)
            .field("time_limit", &self.time_limit)
            .field("node_limit", &self.node_limit)
            .finish_non_exhaustive()
    }
}
