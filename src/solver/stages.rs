//! Searching groups of variables in turn.

use super::Search;
use crate::order::{Branch, Select};
use crate::problem::{Arg, Csp};
use crate::search::Stage;

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Adds a *stage*: a group of variables that the search assigns before it goes on to others. Stages
    /// run in the order of the calls. Variables in no stage come last, and are picked by the
    /// [variable order](Self::variable_order) or by the default heuristic.
    ///
    /// The search branches two ways: it tries a choice such as `x = 3`, and then its opposite, `x != 3`.
    /// It neither learns nor restarts unless that is chosen too. A [hint](Self::hint) does not change what
    /// a stage tries first.
    ///
    /// ```
    /// use arcwise::order::{Branch, Select};
    /// use arcwise::{Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let [a, b, c] = [(); 3].map(|()| variables.add(1..=3));
    /// let solver = Solver::with_constraints(&variables, |rules| rules.all_different([a, b, c]))?;
    /// let mut search = solver
    ///     .search()
    ///     .stage([c], Select::First, Branch::Min)
    ///     .stage([a, b], Select::FewestValues, Branch::Max);
    /// assert_eq!(search.solve()?.solution().expect("there are six").values(), [3, 2, 1]);
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn stage(
        mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        select: Select,
        branch: Branch,
    ) -> Self {
        if !std::mem::replace(&mut self.settings.obeys_stages, true) {
            self.settings.stages.clear();
        }
        self.add_stage("stage", variables, select, branch)
    }

    /// Describes a [stage](Self::stage) as advice: the default search follows it for part of the time, and
    /// prefers the stage's variables when it picks which ones to change in order to improve a solution. A
    /// search with a stage or a variable order ignores the advice.
    pub fn advise(
        self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        select: Select,
        branch: Branch,
    ) -> Self {
        if self.settings.obeys_stages {
            self
        } else {
            self.add_stage("advise", variables, select, branch)
        }
    }

    fn add_stage(
        mut self,
        setting: &str,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        select: Select,
        branch: Branch,
    ) -> Self {
        let variables =
            variables.into_iter().filter_map(|variable| self.var(setting, variable)).collect();
        self.settings.stages.push(Stage { variables, select, branch });
        self
    }
}
