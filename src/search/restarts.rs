//! When to restart: the Luby sequence 1, 1, 2, 1, 1, 2, 4, ... Its runs grow without bound, so a
//! restarting search ends even if it forgets all that it learns.

use super::brancher::Focus;

/// Each focus with its share of the work: where the model is mostly globals on small domains, and
/// where it has logic or a cost.
const FOCUSES: [(Focus, [u64; 2]); 4] = [
    (Focus::Advice, [3, 2]),
    (Focus::Variables, [8, 1]),
    (Focus::Literals, [1, 6]),
    (Focus::Cost, [3, 3]),
];

/// The work of a run on the cost counts once more for each such run in vain before it, up to so many times.
const MOST_DISCOUNT: u64 = 12;

/// What the choice of a focus depends on.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    pub(super) is_advised: bool,
    pub(super) favors_learning: bool,
    /// Whether the search may decide the terms of a cost.
    pub(super) has_terms: bool,
}

const HEAD_START: u64 = if cfg!(test) { 0 } else { 200_000 };

#[derive(Default)]
pub(super) struct Restarts {
    /// The work that each focus has had.
    spent: [u64; FOCUSES.len()],
    /// The runs on the cost since one of them found a solution.
    runs_in_vain: u64,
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
    pub(super) fn next_focus(&mut self, work: u64, model: Traits) -> Focus {
        let Traits { is_advised, favors_learning, has_terms } = model;
        if let Some((focus, started)) = self.current {
            self.runs_in_vain += u64::from(self.is_on_cost());
            let times = if self.is_on_cost() { self.runs_in_vain.min(MOST_DISCOUNT) } else { 1 };
            self.spent[focus] += (work - started) * times;
        }
        let focuses = usize::from(!is_advised)..FOCUSES.len() - usize::from(!has_terms);
        // The head start keeps a focus with a small share out of a short search.
        let behind = |&focus: &usize| {
            (self.spent[focus] + HEAD_START) / FOCUSES[focus].1[usize::from(favors_learning)]
        };
        let next = if is_advised && self.current.is_none() {
            0
        } else {
            focuses.min_by_key(behind).unwrap_or(0)
        };
        self.current = Some((next, work));
        FOCUSES[next].0
    }

    fn is_on_cost(&self) -> bool {
        self.current.is_some_and(|(focus, _)| FOCUSES[focus].0 == Focus::Cost)
    }

    pub(super) fn note_solution(&mut self) {
        if self.is_on_cost() {
            self.runs_in_vain = 0;
        }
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
