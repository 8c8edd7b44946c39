//! Why a problem has no solution.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::{Search, Solution};
use crate::engine::{Literal, Network, Stop};
use crate::problem::{Compiled, Csp, ModelError};
use crate::search::{
    Core, Ending, Goal, Job, Pool, Settings, Statistics, Watcher, explore, minimal_core,
};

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
/// The domains and the unnamed constraints are taken for granted. If they conflict by themselves,
/// both lists are empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict<K, V> {
    givens: Vec<(K, V)>,
    constraints: Vec<String>,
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

    /// Whether dropping any one member is proved to end the conflict. Only a limit or a
    /// cancellation makes this false.
    #[must_use]
    pub fn is_minimal(&self) -> bool {
        self.stop.is_none()
    }
}

/// Lists the members, with variables and values as `Debug` shows them.
impl<K: fmt::Debug, V: fmt::Debug> fmt::Display for Conflict<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let givens =
            self.givens.iter().map(|(variable, value)| format!("{variable:?} = {value:?}"));
        let members: Vec<String> = givens.chain(self.constraints.iter().cloned()).collect();
        match members.as_slice() {
            [] => f.write_str("the domains and the unnamed constraints leave no solution"),
            [only] => write!(f, "this cannot hold: {only}"),
            _ => write!(f, "these cannot all hold: {}", members.join("; ")),
        }
    }
}

/// The distinct names of a model's constraints, and for each rule the index of its name.
struct Blame<'a> {
    names: Vec<&'a str>,
    of_rule: Vec<Option<usize>>,
}

impl<'a> Blame<'a> {
    fn new<C: Csp + ?Sized>(compiled: &'a Compiled<C>) -> Self {
        let (mut names, mut indices) = (Vec::new(), BTreeMap::new());
        let mut of_rule = vec![None; compiled.rules.len()];
        for statement in &compiled.named {
            let index = *indices.entry(&statement.name).or_insert_with(|| {
                names.push(statement.name.as_str());
                names.len() - 1
            });
            of_rule[statement.rules.clone()].fill(Some(index));
        }
        Self { names, of_rule }
    }

    fn network_with<C: Csp + ?Sized>(&self, compiled: &Compiled<C>, kept: &[bool]) -> Network {
        let rules = compiled.rules.iter().zip(&self.of_rule);
        let rules = rules.filter(|(_, name)| name.is_none_or(|name| kept[name]));
        Network::new(&compiled.declared, rules.map(|(rule, _)| rule))
    }
}

type Explained<C> = Explanation<Solution<C>, Conflict<<C as Csp>::Variable, <C as Csp>::Value>>;

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Solves the problem and, if it has no solution, finds a minimal set of givens and
    /// [named](crate::Posted::named) constraints that conflict. There may be other such sets.
    ///
    /// This takes many searches, on which the limits apply together. It speaks of the whole
    /// problem, whatever the [shard](Self::shard).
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
        let (compiled, settings) =
            (&solver.compiled, Settings { shard: None, ..self.settings.clone() });
        let (mut statistics, found) = (Statistics::default(), OnceLock::new());
        let mut is_solvable = |network: &Network, pool: &Pool, givens: &[Literal]| {
            let job = Job {
                network,
                settings: &settings,
                orders: &self.orders,
                givens,
                limits: &limits,
                goal: Goal::Any,
            };
            let (ending, effort) = explore(&job, pool, &mut Watcher(None), &|domains| {
                found.get_or_init(|| Solution::read(&compiled.names, domains));
                ControlFlow::Break(())
            });
            statistics += effort;
            if let Ending::Stopped(stop) = ending {
                Err(stop)
            } else {
                Ok(ending == Ending::Satisfied)
            }
        };

        let conflict = is_solvable(&compiled.network, &solver.pool, &self.givens).map(|solvable| {
            (!solvable).then(|| {
                let givens_among =
                    |kept: &[bool]| kept_items(&self.givens, kept).copied().collect::<Vec<_>>();
                let givens = minimal_core(self.givens.len(), |kept| {
                    is_solvable(&compiled.network, &solver.pool, &givens_among(kept))
                });
                let (blame, facts) = (Blame::new(compiled), givens_among(&givens.kept));
                let constraints = minimal_core(blame.names.len(), |kept| {
                    is_solvable(&blame.network_with(compiled, kept), &Pool::default(), &facts)
                });
                Conflict {
                    givens: self.typed_givens(&givens),
                    constraints: kept_items(&blame.names, &constraints.kept)
                        .map(|&name| name.to_owned())
                        .collect(),
                    stop: givens.stop.or(constraints.stop),
                }
            })
        });
        self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
        Ok(match (conflict, found.into_inner()) {
            (Ok(Some(conflict)), _) => Explanation::Conflict(conflict),
            (_, Some(solution)) => Explanation::Solved(solution),
            (conflict, None) => Explanation::Stopped(conflict.err().unwrap_or(Stop::Canceled)),
        })
    }

    fn typed_givens(&self, core: &Core) -> Vec<(C::Variable, C::Value)> {
        let names = &self.solver.compiled.names;
        let kept = self.givens.iter().enumerate().filter(|&(index, _)| core.kept[index]);
        kept.filter_map(|(index, &given)| {
            let Literal::Is(var, code) = given else { return None };
            let foreign = self.foreign_givens.iter().find(|(position, _)| *position == index);
            let value =
                foreign.map_or_else(|| names.codec.decode(code), |(_, value)| value.clone());
            Some((names.variables[var as usize].clone(), value))
        })
        .collect()
    }
}

fn kept_items<'a, T>(items: &'a [T], kept: &[bool]) -> impl Iterator<Item = &'a T> {
    items.iter().zip(kept).filter(|&(_, &kept)| kept).map(|(item, _)| item)
}
