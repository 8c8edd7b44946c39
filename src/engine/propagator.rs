//! What the engine asks of a propagator.

use smallvec::SmallVec;

use super::{
    Antecedent, Bound, Congruence, Domains, Event, Filtered, Inequality, Interest, Literal, Past,
    Store, Var,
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

    /// The work of a run that prunes nothing, beside what it charges itself.
    fn work(&self) -> usize {
        self.scope().len() + 1
    }

    /// Lists why a change whose reason was [deferred](Store::defer) implied `wanted` or, without
    /// that, why it failed. If it returns false, the reason is all that was known about the scope.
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
