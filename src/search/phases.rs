//! The values that a search returns to.

use crate::engine::{Domains, SearchStore, Var};

/// A value for some variables. While it has none it takes no memory, which spares a large model a
/// cache miss at each node.
#[derive(Default)]
pub(super) struct Phases(Vec<Option<i64>>);

impl Phases {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn get(&self, var: Var) -> Option<i64> {
        *self.0.get(var as usize)?
    }

    /// The value, if the variable can still take it.
    #[inline]
    pub(super) fn within(&self, domains: &Domains, var: Var) -> Option<i64> {
        self.get(var).filter(|&value| domains.contains(var, value))
    }

    #[inline]
    pub(super) fn set(&mut self, var: Var, value: i64) {
        if self.0.len() <= var as usize {
            self.0.resize(var as usize + 1, None);
        }
        self.0[var as usize] = Some(value);
    }

    pub(super) fn set_all(&mut self, values: &[i64]) {
        self.0.clear();
        self.0.extend(values.iter().copied().map(Some));
    }

    /// Before the changes above `level` are undone, moves each value into what they left. So the
    /// literals that were true stay the first to be tried.
    #[inline]
    pub(super) fn save(&mut self, store: &SearchStore, level: usize) {
        for var in store.changed_from(level + 1) {
            let (min, max) = store.bounds(var);
            match self.get(var) {
                _ if min == max => self.set(var, min),
                Some(value) => self.set(var, value.clamp(min, max)),
                None => {}
            }
        }
    }
}
