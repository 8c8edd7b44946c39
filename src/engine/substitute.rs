//! A propagator that stands in for several rules while the search needs no reasons.

use super::{Culprit, Store, Var};

/// It deduces at least what the rules would, their disequalities included. It follows the trail
/// itself, so nothing wakes it, and it runs when all else is at a fixpoint.
pub(crate) trait Substitute: Send + Sync {
    /// Takes in the changes since its last run and filters to a fixpoint.
    fn propagate(&self, store: &mut Store, scratch: &mut Scratch) -> Result<(), Culprit<'_>>;

    /// Makes the next run reread the trail from `position` on, which has been rewritten.
    fn rewind(&self, store: &mut Store, position: usize);
}

/// What one search keeps for its substitute.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(crate) words: [Vec<u64>; 3],
    /// The bits to remove from the domains if a run succeeds. It is empty when a run begins, and one
    /// that fails leaves here the variables that it would have fixed.
    pub(crate) removals: Vec<(Var, u64)>,
}
