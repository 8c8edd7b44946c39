//! What a search may do with a store, and a propagator may not: open levels, undo them, and read
//! the history.

use std::ops::{Deref, DerefMut};

use super::trail::Event;
use super::{Cause, Domains, Journal, Limits, Meter, Store, Var};

/// A [`Store`] as its search sees it.
pub(crate) struct SearchStore(Store);

impl Deref for SearchStore {
    type Target = Store;

    #[inline]
    fn deref(&self) -> &Store {
        &self.0
    }
}

impl DerefMut for SearchStore {
    #[inline]
    fn deref_mut(&mut self) -> &mut Store {
        &mut self.0
    }
}

impl SearchStore {
    pub(super) fn new(domains: Domains) -> Self {
        Self(Store::new(domains))
    }

    /// Returns to the declared domains, of which `fixed` are the ones with a single value.
    pub(super) fn reset(&mut self, initial: &Domains, fixed: &[Var], limits: &Limits) {
        let store = &mut self.0;
        store.domains.copy_from(initial);
        (store.trail.len, store.fixed.len, store.announced, store.eliminated) = (0, 0, 0, 0);
        fixed.iter().for_each(|&var| store.fixed.push_if(true, var));
        store.levels.clear();
        store.meter = Meter::new(limits);
        _ = store.meter.look();
    }

    /// Replaces the state of the propagators by that of others, until the next reset.
    pub(crate) fn replace_state(&mut self, state: &[u64]) {
        let domains = &mut self.0.domains;
        domains.words.truncate(domains.state_start);
        domains.words.extend_from_slice(state);
    }

    #[inline]
    pub(crate) fn push_level(&mut self) {
        let store = &mut self.0;
        if let Some(journal) = &mut store.journal {
            journal.push_level(store.levels.len());
        }
        store.levels.push(store.mark());
    }

    /// Undoes every change made above `level`.
    #[inline]
    pub(crate) fn pop_to(&mut self, level: usize) {
        let store = &mut self.0;
        let Some(&mark) = store.levels.get(level) else { return };
        if let Some(journal) = &mut store.journal {
            journal.pop_to(level);
        }
        store.levels.truncate(level);
        // Each change that is undone stands for the work of making and announcing it.
        let work_per_change = if store.journal.is_some() { 4 } else { 2 };
        store.meter.add((store.trail.len - mark.trail) * work_per_change);
        store.undo(mark);
    }

    /// Attributes the coming changes to `cause`.
    #[inline]
    pub(crate) fn set_cause(&mut self, cause: Cause) {
        self.0.attribute_to(cause);
    }

    /// The changes with their causes, if they are kept.
    pub(crate) fn journal(&self) -> Option<&Journal> {
        self.0.journal.as_deref()
    }

    /// The fixed variables, oldest first.
    #[inline]
    pub(crate) fn fixed(&self) -> &[Var] {
        self.0.fixed.items()
    }

    /// The variables fixed at `level` or below.
    #[inline]
    pub(crate) fn fixed_at(&self, level: usize) -> &[Var] {
        &self.fixed()[..self.levels.get(level).map_or(self.fixed.len, |mark| mark.fixed)]
    }

    /// The variables changed at `level` or deeper, with repeats.
    pub(crate) fn changed_from(&self, level: usize) -> impl Iterator<Item = Var> {
        self.changed_since(self.changes_before(level))
    }

    /// The length of the trail when `level` began.
    pub(crate) fn changes_before(&self, level: usize) -> usize {
        level
            .checked_sub(1)
            .map_or(0, |below| self.levels.get(below).map_or(self.trail.len, |it| it.trail))
    }

    /// The variables changed after a mark that was taken at a fixpoint, with repeats.
    pub(crate) fn changed_since(&self, mark: usize) -> impl Iterator<Item = Var> {
        let changes = self.trail.items()[mark.min(self.trail.len)..].iter();
        changes.filter(|change| change.event != Event::Silent).map(|change| change.slot)
    }

    /// The domains as they were at an earlier level.
    #[cfg(test)]
    pub(crate) fn domains_at(&self, level: usize) -> Domains {
        let mut domains = self.domains.clone();
        let later = &self.trail.items()[self.levels[level].trail..];
        later.iter().rev().for_each(|change| domains.words[change.slot as usize] = change.old);
        domains
    }
}
