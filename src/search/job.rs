//! Everything that defines one search.

use fixedbitset::FixedBitSet;

use super::{Best, Tuning};
use crate::engine::{Domains, Limits, Literal, Var};
use crate::order::{Branch, Orders, Select};
use crate::propagators::Network;

/// How much the search deduces at each node.
///
/// The first two are the textbook's modes. They always use [`Branching::EachValue`], and neither
/// learn nor restart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Inference {
    /// Plain backtracking. Nothing is pruned, not even by givens. A value fails if it breaks a
    /// constraint with the assigned variables.
    None,
    /// An assignment removes the conflicting values of unassigned neighbors, in one step with no
    /// cascade.
    ForwardChecking,
    /// Every constraint filters to a fixpoint, at the root and at each node. For constraints on
    /// two variables that is arc consistency.
    #[default]
    Full,
}

/// The shape of the search tree under [`Inference::Full`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Branching {
    /// As in the textbook: select a variable, even one with a single value left, and try each of
    /// its values in turn. This tree neither learns nor restarts.
    EachValue,
    /// Try `x = v`. If that fails, propagate `x != v` and select a variable anew. This is usually
    /// faster.
    TwoWay,
}

/// A group of variables, and how to branch on them.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub(crate) variables: Vec<Var>,
    pub(crate) select: Select,
    pub(crate) branch: Branch,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) inference: Inference,
    pub(crate) branching: Option<Branching>,
    pub(crate) learning: Option<bool>,
    pub(crate) restarts: Option<bool>,
    pub(crate) seed: u64,
    pub(crate) hints: Vec<(Var, i64)>,
    pub(crate) stages: Vec<Stage>,
    /// If not, they are advice.
    pub(crate) obeys_stages: bool,
    /// Solutions count as different only if they differ on these.
    pub(crate) distinct_on: Option<FixedBitSet>,
    /// The index from 0, and the count.
    pub(crate) shard: Option<(usize, usize)>,
    /// `None` is one thread, and zero is one for each core.
    #[cfg(feature = "parallel")]
    pub(crate) threads: Option<usize>,
    pub(crate) tuning: Tuning,
}

impl Settings {
    /// Describes two choices that cannot both be obeyed, if there are any.
    pub(crate) fn contradiction(&self) -> Option<String> {
        let wish = match *self {
            Self { learning: Some(true), .. } => "learning(true)",
            Self { restarts: Some(true), .. } => "restarts(true)",
            Self { branching: Some(Branching::TwoWay), .. } => "Branching::TwoWay",
            Self { obeys_stages: true, .. } => "a stage",
            _ => return None,
        };
        if self.inference != Inference::Full {
            return Some(format!("{wish} needs Inference::Full, not {:?}", self.inference));
        }
        (self.branching == Some(Branching::EachValue))
            .then(|| format!("{wish} needs Branching::TwoWay, not EachValue"))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Learning {
    #[default]
    Never,
    /// Once plain search has failed for a while and does not look like ending.
    WhenStuck,
    Always,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// One solution ends the search.
    Any,
    /// Each solution, once.
    All,
    /// Ever cheaper solutions.
    Cheapest(&'a Best<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) network: &'a Network,
    pub(crate) settings: &'a Settings,
    pub(crate) orders: &'a Orders<'a>,
    pub(crate) givens: &'a [Literal],
    pub(crate) limits: &'a Limits,
    pub(crate) goal: Goal<'a>,
}

impl Job<'_> {
    pub(super) fn branching(&self) -> Branching {
        let Settings { inference, branching, learning, restarts, .. } = *self.settings;
        let wants_two_way = self.orders.variables.is_none()
            || self.orders.is_advice
            || learning == Some(true)
            || restarts == Some(true)
            || self.settings.obeys_stages;
        match branching {
            _ if inference != Inference::Full => Branching::EachValue,
            Some(chosen) => chosen,
            None if wants_two_way => Branching::TwoWay,
            None => Branching::EachValue,
        }
    }

    #[cfg(feature = "parallel")]
    pub(super) fn wants_threads(&self) -> bool {
        self.settings.threads.is_some_and(|threads| threads != 1)
    }

    /// How many of the threads that were asked for are worth starting, and fit in memory.
    #[cfg(feature = "parallel")]
    pub(super) fn usable_threads(&self) -> usize {
        /// A thread's stack, and the address space that the allocator sets aside for it.
        const BYTES_PER_THREAD: u64 = 128 << 20;
        /// More would only exhaust the system.
        const MOST_THREADS: usize = 1024;
        let wanted = match self.settings.threads {
            None => 1,
            Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
            Some(threads) => threads.min(MOST_THREADS),
        };
        let each = 4 * self.network.search_bytes() as u64 + BYTES_PER_THREAD;
        let fitting =
            crate::engine::free_memory().and_then(|free| usize::try_from(free / each).ok());
        wanted.min(fitting.unwrap_or(usize::MAX)).max(1)
    }

    /// The same job under the orders that the user advises, if there are any.
    pub(super) fn advised(&self) -> Self {
        Self { orders: self.orders.advice.as_deref().unwrap_or(self.orders), ..*self }
    }

    /// Whether the choice of variables is left to the solver.
    #[inline]
    pub(super) fn chooses_variables(&self) -> bool {
        self.orders.variables.is_none() && !self.settings.obeys_stages
    }

    /// Whether it has logic or a cost, with which learning is the likelier to win.
    #[inline]
    pub(super) fn favors_learning(&self) -> bool {
        self.best().is_some() || self.network.is_logical()
    }

    /// When a lone two-way search learns.
    pub(super) fn learning(&self) -> Learning {
        match self.settings.learning {
            Some(true) => Learning::Always,
            // Learning that begins later begins with a restart.
            None if self.chooses_variables() && self.settings.restarts == Some(false) => {
                Learning::Always
            }
            None if self.chooses_variables() => Learning::WhenStuck,
            _ => Learning::Never,
        }
    }

    /// Whether it asks for one solution or the best, and leaves all else to the solver.
    pub(crate) fn suits_portfolio(&self) -> bool {
        self.branching() == Branching::TwoWay
            && self.learning() == Learning::WhenStuck
            && self.settings.restarts.is_none()
            && self.orders.values.is_none()
            && !matches!(self.goal, Goal::All)
    }

    /// Whether it asks for one solution or the best, and no order or stage looks at the domains.
    pub(super) fn hides_its_domains(&self) -> bool {
        self.branching() == Branching::TwoWay
            && self.chooses_variables()
            && self.orders.values.is_none()
            && !matches!(self.goal, Goal::All)
    }

    #[inline]
    pub(super) fn best(&self) -> Option<&Best<'_>> {
        if let Goal::Cheapest(best) = self.goal { Some(best) } else { None }
    }

    /// The value that the objective likes best, if it cares.
    #[inline]
    pub(super) fn most_promising(&self, domains: &Domains, var: Var) -> Option<i64> {
        self.best()?.objective.most_promising(domains, var)
    }

    /// While enumerating, a choice on a helper would make a solution repeat.
    #[inline]
    pub(super) fn may_branch_on(&self, var: Var) -> bool {
        match self.goal {
            Goal::Any => true,
            Goal::All => (var as usize) < self.network.visible && self.distinguishes(var),
            Goal::Cheapest(best) => var != best.objective.cost,
        }
    }

    /// The variables on which reported solutions must differ, if not all.
    pub(super) fn distinct_on(&self) -> Option<&FixedBitSet> {
        self.settings.distinct_on.as_ref().filter(|_| matches!(self.goal, Goal::All))
    }

    /// Whether another value of `var` makes another solution.
    pub(super) fn distinguishes(&self, var: Var) -> bool {
        self.distinct_on().is_none_or(|chosen| chosen.contains(var as usize))
    }
}
