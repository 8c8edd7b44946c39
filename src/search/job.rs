//! Everything that defines one search.

use fixedbitset::FixedBitSet;

use super::Best;
use crate::engine::{Limits, Literal, Network, Var};
use crate::order::Orders;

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

/// The constants of the default search. Tests shrink them to reach every path on tiny models.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Failures in a row after which the default search starts to learn.
    pub(crate) patience: u64,
    /// Failures in the shortest run between restarts.
    pub(crate) restart_unit: u64,
    /// Nogoods kept before the first cull.
    pub(crate) nogoods: usize,
    /// Improvements after which the bound is probed in larger steps.
    pub(crate) improvements_per_probe: u64,
    /// Failures that one thread is given before the others start.
    #[cfg_attr(not(feature = "parallel"), expect(dead_code))]
    pub(crate) solo_failures: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            patience: 150,
            restart_unit: 50,
            nogoods: 2000,
            improvements_per_probe: 32,
            solo_failures: 500,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) inference: Inference,
    pub(crate) branching: Option<Branching>,
    pub(crate) learning: Option<bool>,
    pub(crate) restarts: Option<bool>,
    pub(crate) seed: u64,
    pub(crate) hints: Vec<(Var, i64)>,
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
            _ => return None,
        };
        if self.inference != Inference::Full {
            return Some(format!("{wish} needs Inference::Full, not {:?}", self.inference));
        }
        (self.branching == Some(Branching::EachValue))
            .then(|| format!("{wish} needs Branching::TwoWay, not EachValue"))
    }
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
        let wants_two_way =
            self.orders.variables.is_none() || learning == Some(true) || restarts == Some(true);
        match branching {
            _ if inference != Inference::Full => Branching::EachValue,
            Some(chosen) => chosen,
            None if wants_two_way => Branching::TwoWay,
            None => Branching::EachValue,
        }
    }

    /// The number of failures in a row after which a two-way search learns.
    pub(super) fn patience(&self) -> u64 {
        match self.settings.learning {
            Some(true) => 0,
            None if self.orders.variables.is_none() => self.settings.tuning.patience,
            _ => u64::MAX,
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
