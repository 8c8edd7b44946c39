//! The ways to search, and checks that run in all of them.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use arcwise::order::{Degree, DomWdeg, Lcv, Mrv, Random};
use arcwise::{Annealed, Branching, Count, Csp, Inference, Outcome, Search, Solver};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Backtracking,
    ForwardChecking,
    ForwardCheckingWithOrders,
    EachValue,
    Default,
    Plain,
    Restarting,
    Learning,
    WeightedAndRandom,
    #[cfg(feature = "parallel")]
    Threads,
}

impl Mode {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        [Self::Backtracking, Self::ForwardChecking, Self::ForwardCheckingWithOrders]
            .into_iter()
            .chain(Self::propagating())
    }

    /// The modes that narrow bounds, without which a wide range is tried value by value.
    pub(crate) fn propagating() -> impl Iterator<Item = Self> {
        [
            Self::EachValue,
            Self::Default,
            Self::Plain,
            Self::Restarting,
            Self::Learning,
            Self::WeightedAndRandom,
            #[cfg(feature = "parallel")]
            Self::Threads,
        ]
        .into_iter()
    }

    pub(crate) fn search<C: Csp>(self, solver: &Solver<C>) -> Search<'_, C> {
        let search = solver.search();
        match self {
            Self::Backtracking => search.inference(Inference::None),
            Self::ForwardChecking => search.inference(Inference::ForwardChecking),
            Self::ForwardCheckingWithOrders => search
                .inference(Inference::ForwardChecking)
                .variable_order(Mrv.then(Degree))
                .value_order(Lcv),
            Self::EachValue => search.branching(Branching::EachValue),
            Self::Default => search,
            Self::Plain => search.learning(false),
            Self::Restarting => search.learning(false).restarts(true),
            Self::Learning => search.learning(true),
            Self::WeightedAndRandom => search.variable_order(DomWdeg).value_order(Random),
            #[cfg(feature = "parallel")]
            Self::Threads => search.threads(3),
        }
    }
}

/// The values of every solution, ascending, with any repeats.
pub(crate) fn rows<C: Csp>(search: Search<'_, C>) -> Vec<Vec<C::Value>> {
    let mut solutions = search.solutions().unwrap();
    let mut rows: Vec<_> = solutions.by_ref().map(|found| found.values().to_vec()).collect();
    assert_eq!(solutions.progress(), Count::Exact(rows.len() as u64));
    rows.sort();
    rows
}

/// Checks that every mode, the shards and annealing agree on `count` solutions, and returns them.
#[track_caller]
pub(crate) fn assert_solutions<C: Csp>(solver: &Solver<C>, count: u64) -> Vec<Vec<C::Value>> {
    assert_solutions_in(Mode::all(), solver, count)
}

#[track_caller]
pub(crate) fn assert_solutions_in<C: Csp>(
    modes: impl Iterator<Item = Mode>,
    solver: &Solver<C>,
    count: u64,
) -> Vec<Vec<C::Value>> {
    let expected = rows(solver.search());
    assert!(expected.is_sorted_by(|a, b| a < b), "a solution repeats");
    let is_solution = |values: &[C::Value]| expected.iter().any(|row| row == values);
    for mode in modes {
        assert_eq!(mode.search(solver).count().unwrap(), Count::Exact(count), "{mode:?}");
        assert!(rows(mode.search(solver)) == expected, "{mode:?}");
        match mode.search(solver).solve().unwrap() {
            Outcome::Solved(solution) => assert!(is_solution(solution.values()), "{mode:?}"),
            other => assert!(count == 0 && other == Outcome::Unsolvable, "{mode:?}"),
        }
        let mut in_shards: Vec<_> =
            (1..=3).flat_map(|index| rows(mode.search(solver).shard(index, 3))).collect();
        in_shards.sort();
        assert!(in_shards == expected, "{mode:?} in shards");
    }
    let moves = if count == 0 { 2000 } else { 10_000_000 };
    match solver.search().node_limit(moves).anneal().unwrap() {
        Annealed::Solved(solution) => assert!(is_solution(solution.values())),
        Annealed::Stopped(..) => assert_eq!(count, 0, "annealing found none"),
    }
    expected
}

/// Runs the test on a stack of 2 MiB, and fails rather than wait for it forever.
pub(crate) fn without_hanging(test: impl FnOnce() + Send + 'static) {
    let (running, ended) = channel::<()>();
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(move || {
        let _running = running;
        test();
    });
    let thread = thread.unwrap();
    let waited = ended.recv_timeout(Duration::from_secs(300));
    assert_eq!(waited, Err(RecvTimeoutError::Disconnected), "the test hangs");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}
