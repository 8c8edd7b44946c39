//! A cost to keep under a bound that falls as solutions are found.

use std::sync::Arc;

use super::costs::{Costs, Term};
use super::relaxation::Relaxation;
use crate::engine::{Declarations, Domains, Filtered, Limits, Rule, Store, Var};

/// A sum to minimize. Its costs are counted from the least that the declared domains allow, so
/// that they fit in a `u64`.
pub(crate) struct Objective {
    costs: Costs,
    least: i128,
    /// The most that the declared domains allow, counted from the least.
    span: u64,
    relaxation: Option<Relaxation>,
}

impl Objective {
    /// `None` if the sum ranges over more than 64 bits.
    pub(crate) fn new(terms: Vec<Term>, declared: &Declarations) -> Option<Self> {
        let costs = Costs::new(terms);
        let (least, most) = costs.range(declared)?;
        Some(Self { costs, least, span: (most - least).try_into().ok()?, relaxation: None })
    }

    /// Whether it has several terms. Propagation alone bounds a single one.
    pub(crate) fn is_sum(&self) -> bool {
        self.costs.terms().len() > 1
    }

    /// Adds a bound that knows of the rules, if that gains anything within the `root` domains.
    pub(crate) fn relax(
        &mut self,
        rules: &[Arc<dyn Rule>],
        declared: &Declarations,
        root: &Domains,
        limits: &Limits,
    ) {
        if i64::try_from(self.least).is_ok() {
            self.relaxation = Relaxation::new(&self.costs, rules, declared, root, limits);
        }
    }

    /// The plain sum for a cost.
    pub(crate) fn sum_at(&self, cost: u64) -> i128 {
        self.least + i128::from(cost)
    }

    pub(crate) fn span(&self) -> u64 {
        self.span
    }

    /// The remaining value that promises the least cost, if the objective cares.
    #[inline]
    pub(crate) fn most_promising(&self, domains: &Domains, var: Var) -> Option<i64> {
        let guided = self.relaxation.as_ref().and_then(|relaxed| relaxed.guide.term_of(var));
        Some(guided.or_else(|| self.costs.term_of(var))?.cheapest(domains).0)
    }

    /// A lower bound on the cost, exact once the variables are fixed.
    #[inline]
    pub(crate) fn lower_bound(&self, domains: &Domains) -> u64 {
        (self.costs.least(domains) - self.least) as u64
    }

    /// Enforces `cost < bound`.
    pub(crate) fn keep_below(&self, store: &mut Store, bound: u64) -> Filtered {
        let most = self.sum_at(bound) - 1;
        self.relaxation.iter().try_for_each(|relaxed| relaxed.keep_at_most(store, most))?;
        self.costs.keep_at_most(store, most, |_| {})
    }
}
