//! The constants of the default search. Tests shrink them to reach every path on tiny models.
//!
//! Work is counted in the units of [`Store::charge`](crate::engine::Store::charge), about ten
//! nanoseconds each, so that a run repeats exactly.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Failures in a row after which plain search gets help. Most easy problems end before that.
    pub(crate) patience: u64,
    /// Failures in which plain search weighs all that each had fixed. That finds the tight part of a
    /// problem early, but in a long search the culprits alone are the better guide.
    pub(crate) early_failures: u64,
    /// Failures for which hints that all still hold are decided first.
    pub(crate) hint_patience: u64,
    /// Failures in the shortest run between restarts.
    pub(crate) restart_unit: u64,
    /// How long a record of progress stands, in failures, so that the search can leave a dead end.
    pub(crate) failures_per_record: u64,
    /// Improvements after which the bound is probed in larger steps.
    pub(crate) improvements_per_probe: u64,
    /// Failures that one thread is given before the others start.
    #[cfg_attr(not(feature = "parallel"), expect(dead_code))]
    pub(crate) solo_failures: u64,
    /// The work of a strategy's shortest turn, below which changing turns would cost too much.
    pub(crate) shortest_turn: u64,
    /// The work of the others before a strategy with a setup begins, for each unit of the model's
    /// size. A problem that ends sooner never pays for the setup.
    pub(crate) setup_delay: u64,
    /// Failures allowed in one neighborhood. Many small ones find more than few large ones.
    pub(crate) failures_per_neighborhood: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            patience: 150,
            early_failures: 2000,
            hint_patience: 20_000,
            restart_unit: 50,
            failures_per_record: 2000,
            improvements_per_probe: 32,
            solo_failures: 500,
            shortest_turn: 20_000,
            setup_delay: 100,
            failures_per_neighborhood: 100,
        }
    }
}
