//! Why a problem has no solution.

use std::cell::Cell;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::blame::Blame;
use super::{Search, Solution};
use crate::engine::{Literal, Stop};
use crate::order::Orders;
use crate::problem::{Csp, ModelError};
use crate::search::{Ending, Goal, Job, Settings, Statistics, Watcher, explore, minimal_conflict};

/// The answer of [`Search::explain`]. `S` is a [`Solution`], and `X` a [`Conflict`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Explanation<S, X> {
    /// There is no solution, and this is why.
    Conflict(X),
    /// There is nothing to explain: here is a solution.
    Solved(S),
    /// The search ended before it knew whether there is a solution.
    Stopped(Stop),
}

impl<S, X> Explanation<S, X> {
    /// The conflict, if the problem is proved unsolvable.
    #[must_use]
    pub fn conflict(self) -> Option<X> {
        if let Self::Conflict(conflict) = self { Some(conflict) } else { None }
    }
}

/// Givens and named constraints that cannot all hold, over variables `K` and values `V`.
///
/// The domains and the unnamed constraints always apply, and are never listed. If they conflict by
/// themselves, both lists are empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict<K, V> {
    givens: Vec<(K, V)>,
    constraints: Vec<String>,
    /// The places in `constraints`, as a chain of causes.
    chain: Vec<usize>,
    stop: Option<Stop>,
}

impl<K, V> Conflict<K, V> {
    /// The givens that take part, in the order in which they were given.
    #[must_use]
    pub fn givens(&self) -> &[(K, V)] {
        &self.givens
    }

    /// The names of the constraints that take part, in the order of posting.
    #[must_use]
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }

    /// The same names, ordered to read as a chain of causes. The order starts from the variables of the
    /// givens, if there are any, and goes from each constraint to one that shares a variable with it,
    /// wherever that is possible.
    pub fn chain(&self) -> impl ExactSizeIterator<Item = &str> {
        self.chain.iter().map(|&place| self.constraints[place].as_str())
    }

    /// Whether dropping any one member is proved to end the conflict. Only a limit or a
    /// cancellation makes this false.
    #[must_use]
    pub fn is_minimal(&self) -> bool {
        self.stop.is_none()
    }
}

/// Lists the givens and then the [chain](Conflict::chain), with variables and values as `Debug` shows them.
impl<K: fmt::Debug, V: fmt::Debug> fmt::Display for Conflict<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let givens =
            self.givens.iter().map(|(variable, value)| format!("{variable:?} = {value:?}"));
        let members: Vec<String> = givens.chain(self.chain().map(str::to_owned)).collect();
        match members.as_slice() {
            [] => f.write_str("the domains and the unnamed constraints leave no solution"),
            [only] => write!(f, "this cannot hold: {only}"),
            _ => write!(f, "these cannot all hold: {}", members.join("; ")),
        }
    }
}

type Explained<C> = Explanation<Solution<C>, Conflict<<C as Csp>::Variable, <C as Csp>::Value>>;

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Solves the problem and, if it has no solution, finds a minimal set of givens and
    /// [named](crate::Posted::named) constraints that conflict. There may be other such sets.
    ///
    /// It first proves that there is no solution. It then tries to do without each given and constraint
    /// that the proof used, which takes one search for each. The limits apply to all the searches
    /// together. It covers the whole problem, even if you have set a [shard](Self::shard).
    ///
    /// ```
    /// use arcwise::{Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let [cook, eat, wash] = [(); 3].map(|()| variables.add(18..=22));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.less(cook, eat).named("cook first");
    ///     rules.less(eat, wash).named("wash up last");
    /// })?;
    ///
    /// let explanation = solver.search().given(cook, 19).given(eat, 22).explain()?;
    /// let conflict = explanation.conflict().expect("it is too late");
    /// assert_eq!(conflict.givens(), [(eat, 22)]);
    /// assert_eq!(conflict.constraints(), ["wash up last"]);
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn explain(&mut self) -> Result<Explained<C>, ModelError> {
        let ((limits, start), solver) = (self.begin()?, self.solver);
        let (compiled, found) = (&solver.described, OnceLock::new());

        let job = Job {
            network: &solver.network,
            settings: &self.settings,
            orders: &self.orders,
            givens: &self.givens,
            limits: &limits,
            goal: Goal::Any,
        };
        let (ending, mut statistics) =
            explore(&job, None, &solver.pool, &mut Watcher(None), &|domains| {
                found.get_or_init(|| Solution::read(&compiled.names, domains));
                ControlFlow::Break(())
            });
        let explanation = match (found.into_inner(), ending) {
            (Some(solution), _) => Explanation::Solved(solution),
            (None, Ending::Stopped(stop)) => Explanation::Stopped(stop),
            (None, _) => Explanation::Conflict(self.conflict(&job, &mut statistics)),
        };
        self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
        Ok(explanation)
    }

    /// The fewest givens that all the constraints refute, and then the fewest constraints that
    /// refute those.
    fn conflict(
        &self,
        refuted: &Job<'_>,
        statistics: &mut Statistics,
    ) -> Conflict<C::Variable, C::Value> {
        let settings = Settings { tuning: self.settings.tuning, ..Settings::default() };
        let job = Job { settings: &settings, orders: &Orders::default(), givens: &[], ..*refuted };
        let stop = Cell::new(None);
        let mut shrink = |job: &Job<'_>, assumptions: &[Literal], thorough| {
            let conflict = minimal_conflict(job, assumptions, thorough);
            *statistics += conflict.statistics;
            stop.set(stop.get().or(conflict.stop));
            conflict.members
        };
        let givens = shrink(&job, &self.givens, true);
        let literals: Vec<_> = givens.iter().map(|&place| self.givens[place]).collect();

        // The many that the first refutation does not use need not slow the searches after it.
        let blame = Blame::new(&self.solver.described);
        let mut suspects: Vec<usize> = (0..blame.names.len()).collect();
        for thorough in [false, true] {
            if suspects.is_empty() {
                break;
            }
            let Ok((network, flags)) = blame
                .network_with(&suspects, job.limits)
                .inspect_err(|&why| stop.set(stop.get().or(Some(why))))
            else {
                break;
            };
            let members =
                shrink(&Job { network: &network, givens: &literals, ..job }, &flags, thorough);
            suspects = members.into_iter().map(|place| suspects[place]).collect();
        }
        Conflict {
            givens: givens.into_iter().filter_map(|place| self.typed_given(place)).collect(),
            constraints: suspects.iter().map(|&name| blame.names[name].to_owned()).collect(),
            chain: blame.chain(&suspects, literals.iter().map(|literal| literal.var())),
            stop: stop.get(),
        }
    }

    fn typed_given(&self, place: usize) -> Option<(C::Variable, C::Value)> {
        let names = &self.solver.described.names;
        let Literal::Is(var, code) = self.givens[place] else { return None };
        let foreign = self.foreign_givens.iter().find(|(position, _)| *position == place);
        let value = foreign.map_or_else(|| names.codec.decode(code), |(_, value)| value.clone());
        Some((names.variables[var as usize].clone(), value))
    }
}
