//! What a search did.

use std::ops::AddAssign;
use std::time::Duration;

/// The effort that a search took, summed over its threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Variables selected for branching. These are the nodes that a node limit counts.
    pub expanded: u64,
    /// Branches taken. Givens count neither here nor in `expanded`.
    pub tried: u64,
    /// Dead ends.
    pub failures: u64,
    /// Solutions reached, or improvements when optimizing.
    pub solutions: u64,
    /// Restarts.
    pub restarts: u64,
    /// Nogoods learned.
    pub learned: u64,
    /// Moves that local search tried, whether it kept them or not.
    pub moves: u64,
    /// Wall-clock time.
    pub elapsed: Duration,
}

impl AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.expanded += other.expanded;
        self.tried += other.tried;
        self.failures += other.failures;
        self.solutions += other.solutions;
        self.restarts += other.restarts;
        self.learned += other.learned;
        self.moves += other.moves;
        self.elapsed += other.elapsed;
    }
}
