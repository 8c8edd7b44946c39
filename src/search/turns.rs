//! Shares the default search's effort between plain search and learning.
//!
//! Learning can be exponentially faster, or ten times slower, and nothing tells beforehand. So the
//! two take turns, and each goes on where it stopped. Plain search gets the long turns while its
//! progress through the tree suggests that it will finish, and learning gets them otherwise.

/// A long turn equals the work done so far. A short one is that divided by these. Plain search gets
/// more, since its progress is often underestimated.
const SHORT_LEARNING_TURN: u64 = 12;
const SHORT_PLAIN_TURN: u64 = 6;

/// Plain search is promising if it should end within this many times the work done so far.
const HORIZON: f64 = 100.0;

/// Work is in the units of [`Store::spend`](crate::engine::Store::spend), so that the turns are the
/// same on every run.
#[derive(Default)]
pub(super) struct Turns {
    /// The work done when the search last had a result.
    origin: u64,
    started: u64,
    ends: u64,
    /// The share of the tree that was unexplored when plain search began its turn.
    unexplored: f64,
    plain_is_promising: bool,
}

impl Turns {
    pub(super) fn new(work: u64, unexplored: f64) -> Self {
        Self { origin: work, started: work, ends: work, unexplored, plain_is_promising: false }
    }

    pub(super) fn is_over(&self, work: u64) -> bool {
        work >= self.ends
    }

    pub(super) fn begin_learning(&mut self, work: u64, unexplored: f64) {
        let (spent, explored) = ((work - self.started) as f64, self.unexplored - unexplored);
        self.plain_is_promising =
            spent * unexplored < HORIZON * (work - self.origin) as f64 * explored;
        self.unexplored = unexplored;
        self.begin(work, if self.plain_is_promising { SHORT_LEARNING_TURN } else { 1 });
    }

    pub(super) fn begin_plain(&mut self, work: u64) {
        self.begin(work, if self.plain_is_promising { 1 } else { SHORT_PLAIN_TURN });
    }

    fn begin(&mut self, work: u64, divisor: u64) {
        (self.started, self.ends) = (work, work + (work - self.origin) / divisor);
    }
}

#[cfg(test)]
mod tests {
    use super::Turns;

    /// The lengths of learning's turn and of the next plain one.
    fn turns_after(explored: f64) -> (u64, u64) {
        let mut turns = Turns::new(0, 1.0);
        turns.begin_learning(1200, 1.0 - explored);
        let switch = (1200..).find(|&work| turns.is_over(work)).unwrap();
        turns.begin_plain(switch);
        (switch - 1200, (0..).find(|more| turns.is_over(switch + more)).unwrap())
    }

    #[test]
    fn the_long_turn_goes_to_plain_search_only_while_it_makes_progress() {
        assert_eq!(turns_after(0.2), (100, 1300));
        assert_eq!(turns_after(1e-6), (1200, 400));
    }
}
