//! The variables on which a violated constraint or a penalty depends.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use crate::engine::Scope;
use crate::model::Definitions;
use crate::problem::{Csp, Names};

/// The list is made when it is first read. For each step of a running total it is as long as all the
/// steps before, so making every list at once would be quadratic.
#[derive(Clone)]
pub(super) struct Sources<K> {
    /// The variables as they were written, hidden ones included.
    written: Scope,
    all: Arc<Vec<K>>,
    /// They never change, so a panic cannot leave them half done.
    definitions: Arc<AssertUnwindSafe<Arc<Definitions>>>,
    clone: fn(&K) -> K,
    listed: OnceLock<Vec<K>>,
}

impl<K> Sources<K> {
    pub(super) fn new<C: Csp<Variable = K> + ?Sized>(names: &Names<C>, written: Scope) -> Self
    where
        K: Clone,
    {
        let definitions = Arc::new(AssertUnwindSafe(names.computed.definitions.clone()));
        Self {
            written,
            all: names.variables.clone(),
            definitions,
            clone: K::clone,
            listed: OnceLock::new(),
        }
    }

    /// Each once, in order of declaration.
    pub(super) fn get(&self) -> &[K] {
        self.listed.get_or_init(|| {
            let sources = self.definitions.sources(&self.written);
            sources.map(|var| (self.clone)(&self.all[var as usize])).collect()
        })
    }
}

impl<K: PartialEq> PartialEq for Sources<K> {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl<K: Eq> Eq for Sources<K> {}

impl<K: Hash> Hash for Sources<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.get().hash(state);
    }
}

impl<K: fmt::Debug> fmt::Debug for Sources<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}
