//! When to restart: the Luby sequence 1, 1, 2, 1, 1, 2, 4, ... Its runs grow without bound, so a
//! restarting search ends even if it forgets all that it learns.

use super::brancher::Focus;

/// Each focus with its share of the work.
const FOCUSES: [(Focus, u64); 3] =
    [(Focus::Advice, 2), (Focus::Variables, 1), (Focus::Literals, 6)];

#[derive(Default)]
pub(super) struct Restarts {
    /// The work that each focus has had.
    spent: [u64; 3],
    /// The focus of the current run, and the work done before it.
    current: Option<(usize, u64)>,
    /// Knuth's "reluctant doubling" pair, whose second item is the current term.
    pair: (u64, u64),
    failures: u64,
}

impl Restarts {
    pub(super) fn new() -> Self {
        Self { pair: (1, 1), ..Self::default() }
    }

    /// The focus for the run that begins, which is the one furthest behind its share.
    pub(super) fn next_focus(&mut self, work: u64, is_advised: bool) -> Focus {
        if let Some((focus, started)) = self.current {
            self.spent[focus] += work - started;
        }
        let focuses = usize::from(!is_advised)..FOCUSES.len();
        let next = focuses.min_by_key(|&focus| self.spent[focus] / FOCUSES[focus].1).unwrap_or(0);
        self.current = Some((next, work));
        FOCUSES[next].0
    }

    /// Counts a failure, and tells whether it ends the run.
    pub(super) fn ends_run(&mut self, unit: u64) -> bool {
        let (run, term) = self.pair;
        self.failures += 1;
        if self.failures < term * unit {
            return false;
        }
        self.failures = 0;
        self.pair = if run & run.wrapping_neg() == term { (run + 1, 1) } else { (run, 2 * term) };
        true
    }
}

#[cfg(test)]
mod tests {
    use super::Restarts;

    #[test]
    fn runs_follow_the_luby_sequence() {
        let mut restarts = Restarts::new();
        let runs = (0..15).map(|_| (1..99).find(|_| restarts.ends_run(3)).unwrap_or(0) / 3);
        assert_eq!(runs.collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
