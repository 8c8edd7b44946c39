//! Shares the effort between plain search and learning.
//!
//! Learning can be exponentially faster, or ten times slower, and nothing tells beforehand. So plain
//! search has the upper hand while its progress through the tree suggests that it will finish.

/// How many times the work so far plain search may still need, and count as promising.
const HORIZON: f64 = 60.0;
/// After a turn of learning, plain search gets the work so far divided by this.
const PLAIN_TURN: u64 = 4;

/// The progress of a plain search.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// The work done, and the share of the tree that was left, at the start of the latest stretch.
    pub(super) work: u64,
    pub(super) unexplored: f64,
}

impl Pace {
    /// Ends a stretch, and tells whether the search would end before long at its pace, on the scale
    /// of the `total` work. Earlier stretches do not count, since first branches are often easy.
    pub(super) fn is_promising(&mut self, now: Self, total: u64) -> bool {
        let before = std::mem::replace(self, now);
        let (spent, covered) =
            ((now.work - before.work) as f64, before.unexplored - now.unexplored);
        spent * now.unexplored < HORIZON * total as f64 * covered
    }
}

/// The turns within one tree.
#[derive(Default)]
pub(super) struct Turns {
    /// The work done when the search last had a result.
    origin: u64,
    ends: u64,
    pace: Pace,
}

impl Turns {
    pub(super) fn new(work: u64, unexplored: f64) -> Self {
        Self { origin: work, ends: work, pace: Pace { work, unexplored } }
    }

    pub(super) fn is_over(&self, work: u64) -> bool {
        work >= self.ends
    }

    /// Ends a turn of plain search, and tells whether learning gets the next. That is as long as
    /// all before it, or `for_good`.
    pub(super) fn passes_to_learning(
        &mut self,
        work: u64,
        unexplored: f64,
        for_good: bool,
    ) -> bool {
        let passes = !self.pace.is_promising(Pace { work, unexplored }, work - self.origin);
        self.ends = if passes && for_good { u64::MAX } else { work + (work - self.origin) };
        passes
    }

    pub(super) fn pass_to_plain(&mut self, work: u64) {
        (self.pace.work, self.ends) = (work, work + (work - self.origin) / PLAIN_TURN);
    }
}

#[cfg(test)]
mod tests {
    use super::Turns;

    #[test]
    fn learning_gets_a_turn_only_while_plain_search_makes_little_progress() {
        assert!(!Turns::new(0, 1.0).passes_to_learning(1200, 0.8, false));
        let mut turns = Turns::new(0, 1.0);
        assert!(turns.passes_to_learning(1200, 1.0 - 1e-6, false));
        assert!(!turns.is_over(2399) && turns.is_over(2400));
        turns.pass_to_plain(2400);
        assert!(!turns.is_over(2999) && turns.is_over(3000));
    }
}
