//! What the engine asks of a constraint.

use std::any::Any;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Antecedent, Bound, Congruence, Declarations, Domains, Event, Filtered, Inequality, Interest,
    Literal, Member, NetworkBuilder, Past, Store, Var,
};

/// Distinct variables.
pub(crate) type Scope = SmallVec<[Var; 4]>;

pub(crate) fn scope_of(variables: impl IntoIterator<Item = Var>) -> Scope {
    let mut scope: Scope = variables.into_iter().collect();
    scope.sort_unstable();
    scope.dedup();
    scope
}

/// When a filter runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    /// The least change to a variable of the scope that can let it prune more.
    pub(crate) on: Event,
    /// It waits until the cheap filters are done.
    pub(crate) costly: bool,
    /// A second run straight after the first would change nothing.
    pub(crate) idempotent: bool,
}

impl Schedule {
    pub(crate) const fn on(event: Event) -> Self {
        Self { on: event, costly: false, idempotent: false }
    }

    pub(crate) const fn costly(self) -> Self {
        Self { costly: true, ..self }
    }

    pub(crate) const fn idempotent_if(self, idempotent: bool) -> Self {
        Self { idempotent, ..self }
    }
}

/// Removes values that are in no solution. It is shared by all threads: what changes during search
/// lives in the store.
pub(crate) trait Propagator: Send + Sync {
    /// The variables that it reads or narrows, each once.
    fn scope(&self) -> &[Var];

    fn schedule(&self) -> Schedule;

    /// Narrows domains. It may be skipped at some nodes, as when it is one of several
    /// alternatives, so it cannot count on having seen every change.
    fn propagate(&self, store: &mut Store) -> Filtered;

    /// The [`Interest`] in the variable at a position of the scope.
    fn interest(&self, _position: usize) -> u8 {
        Interest::of(self.schedule().on)
    }

    /// The work of a run that prunes nothing, beside what it spends itself.
    fn work(&self) -> usize {
        self.scope().len() + 1
    }

    /// Lists why a change whose reason was [deferred](Store::defer) implied `wanted` or, without
    /// that, why it failed. If it returns false, all that was known about the scope is blamed.
    fn explain(
        &self,
        _past: &Past<'_>,
        _tag: u32,
        _wanted: Option<Literal>,
        _found: &mut Vec<Antecedent>,
    ) -> bool {
        false
    }

    /// The work of one such explanation.
    fn explanation_work(&self) -> usize {
        self.scope().len()
    }

    /// The inequalities by which it moves bounds at present, so that creeping can be cut short.
    /// It need list only those with the `pushed` variable.
    fn inequalities(&self, _domains: &Domains, _pushed: Var, _found: &mut Vec<Inequality>) {}

    /// If it pushes that bound as far as the loosest of several inequalities does, those. One of
    /// them holds wherever the premises of all do.
    fn alternatives(&self, _domains: &Domains, _pushed: Bound) -> Vec<Inequality> {
        Vec::new()
    }

    /// The congruence by which it rounds bounds at present.
    fn congruence(&self, _domains: &Domains) -> Option<Congruence> {
        None
    }
}

/// A sum that must lie within `least..=most`. No sum of its terms exceeds 125 bits.
pub(crate) struct WeightedSum {
    pub(crate) terms: Vec<(Var, i128)>,
    pub(crate) least: i128,
    pub(crate) most: i128,
}

/// A constraint: a test of full assignments, and a filter. With its whole scope fixed, the filter
/// must fail exactly when the test does.
pub(crate) trait Rule: Propagator + Any {
    /// The test. `values` is indexed by variable, and holds declared values for the scope.
    fn holds(&self, values: &[i64]) -> bool;

    /// How far `values` is from passing the test: zero exactly when it passes.
    fn violation(&self, values: &[i64]) -> u64 {
        u64::from(!self.holds(values))
    }

    /// Whether the rule cannot hold within the current domains, which it must know once all are
    /// fixed. If so, it [cites](Store::cite) why.
    fn is_refuted(&self, store: &mut Store) -> bool {
        refuted_by_trial(store, self.scope(), |store| self.propagate(store))
    }

    /// Whether the rule surely holds within the current domains. If so, it [cites](Store::cite)
    /// why. It may always say no. Only a rule without a [negation](Self::negation) is asked.
    fn is_entailed(&self, _store: &mut Store) -> bool {
        false
    }

    /// The opposite rule, if there is one that filters better than by testing.
    fn negation(&self) -> Option<Arc<dyn Rule>> {
        None
    }

    /// The terms that must differ pairwise, if that is all the rule says.
    fn distinct_members(&self) -> Option<&[Member]> {
        None
    }

    /// The sum, if the [violation](Self::violation) is just its distance from a range.
    fn weighted_sum(&self) -> Option<WeightedSum> {
        None
    }

    /// Appends normalized literals, on just the variables of its scope, whose disjunction says what
    /// the rule says. If there are none such it returns false, and what it appended means nothing.
    fn literals(&self, _declared: &Declarations, _clause: &mut Vec<Literal>) -> bool {
        false
    }

    /// Whether it only joins other rules, which its [`install`](Self::install) enforces.
    fn is_operator(&self) -> bool {
        false
    }

    /// Whether [`install`](Self::install) heeds the builder's [guard](NetworkBuilder::guard) itself,
    /// and refutes it where the rule cannot hold.
    fn minds_guard(&self, _declared: &Declarations) -> bool {
        false
    }

    /// Whether propagation is to remove the value of each fixed distinct member from the others.
    /// If not, the installed filters must enforce the rule alone.
    fn needs_elimination(&self) -> bool {
        true
    }

    /// Adds what enforces the rule under the current guard, and returns false if that is
    /// just its own filter.
    fn install(&self, _this: &Arc<dyn Rule>, _network: &mut NetworkBuilder) -> bool {
        false
    }
}

/// Whether a run of the filter would fail. If so, it cites the domains of its whole scope.
pub(crate) fn refuted_by_trial(
    store: &mut Store,
    scope: &[Var],
    filter: impl FnOnce(&mut Store) -> Filtered,
) -> bool {
    let refuted = store.would_fail(filter);
    if refuted {
        store.cite(|why| scope.iter().for_each(|&var| why.domain(var)));
    }
    refuted
}
