//! When to restart: the Luby sequence 1, 1, 2, 1, 1, 2, 4, ... Its runs grow without bound, so a
//! restarting search ends even if it forgets all that it learns.

#[derive(Default)]
pub(super) struct Restarts {
    /// Knuth's "reluctant doubling" pair, whose second item is the current term.
    pair: (u64, u64),
    failures: u64,
}

impl Restarts {
    pub(super) fn new() -> Self {
        Self { pair: (1, 1), failures: 0 }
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
