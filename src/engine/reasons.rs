//! How a propagator gives the reasons for its changes. While the search does not learn, all of this
//! does nothing.

use super::{Cause, Store, Why};

impl Store {
    /// States the reason for the changes, or the failure, that follow. It stands until the next
    /// call, so a filter that states one reason must state them all. A filter that states none
    /// gets the domains of its whole scope as the reason.
    #[inline]
    pub(crate) fn because(&mut self, reason: impl FnOnce(&mut Why<'_>)) {
        if let Some(journal) = self.journal.as_mut().filter(|journal| journal.explains()) {
            journal.state_reason(&self.domains, reason);
        }
    }

    /// Like [`because`](Self::because), but leaves it to the running propagator to
    /// [explain](super::Propagator::explain) the changes when it is asked, by this tag.
    #[inline]
    pub(crate) fn defer(&mut self, tag: u32) {
        if let Some(journal) = &mut self.journal
            && let Cause::Scope { propagator, .. } = journal.fallback
        {
            journal.cause = Cause::Deferred { propagator, tag };
        }
    }

    /// Whether changes get reasons at present.
    #[inline]
    pub(crate) fn explains(&self) -> bool {
        self.journal.as_ref().is_some_and(|journal| journal.explains())
    }

    /// Whether changes are written to the journal, with or without reasons.
    #[inline]
    pub(crate) fn keeps_journal(&self) -> bool {
        self.journal.is_some()
    }

    /// Withdraws the stated reason, before handing over to a filter that may state none.
    #[inline]
    pub(crate) fn forget_reason(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.cause = journal.fallback;
        }
    }

    /// Adds premises to every reason that the running filter states from now on.
    #[inline]
    pub(crate) fn add_premises(&mut self, premises: impl FnOnce(&mut Why<'_>)) {
        if let Some(journal) = self.journal.as_mut().filter(|journal| journal.explains()) {
            journal.add_premises(&self.domains, premises);
        }
    }

    /// A mark for [`truncate_premises`](Self::truncate_premises).
    #[inline]
    pub(crate) fn premise_count(&self) -> usize {
        self.journal.as_ref().map_or(0, |journal| journal.premises.len())
    }

    /// Drops the premises added since the mark.
    #[inline]
    pub(crate) fn truncate_premises(&mut self, mark: usize) {
        if let Some(journal) = &mut self.journal {
            journal.premises.truncate(mark);
        }
    }

    /// Attributes the coming changes to `cause`.
    #[inline]
    pub(super) fn attribute_to(&mut self, cause: Cause) {
        if let Some(journal) = &mut self.journal {
            journal.set_cause(cause);
        }
    }
}
