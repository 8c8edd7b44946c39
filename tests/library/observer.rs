//! What an observer is told.

use arcwise::{Count, Event, Inference, Observer, Search, Solver, Var};

use crate::modes::Mode;
use crate::problems::{Integers, pigeons, problem, queens};

/// Each event in words, with its depth.
#[derive(Default)]
struct Log(Vec<(String, usize)>);

impl Observer<Integers> for Log {
    fn observe(&mut self, event: Event<'_, Var, i64>, depth: usize) {
        let words = match event {
            Event::Choice(choice) => {
                format!("x{} {} {}", choice.variable.index(), choice.relation, choice.value)
            }
            other => format!("{other:?}"),
        };
        self.0.push((words, depth));
    }
}

impl Log {
    fn events(&self) -> Vec<(&str, usize)> {
        self.0.iter().map(|(words, depth)| (words.as_str(), *depth)).collect()
    }

    fn count(&self, start: &str) -> u64 {
        self.0.iter().filter(|(words, _)| words.starts_with(start)).count() as u64
    }
}

fn two_that_differ() -> Solver<Integers> {
    let (pair, _) = problem([1..=2, 1..=2], |rules, [x, y]| _ = rules.not_equal(x, y));
    pair
}

#[test]
fn plain_backtracking_step_by_step() {
    let (solver, mut log) = (two_that_differ(), Log::default());
    let outcome = solver.search().inference(Inference::None).observer(&mut log).solve().unwrap();
    assert_eq!(outcome.solution().unwrap().values(), [1, 2]);
    let expected = [
        ("x0 = 1", 1),
        ("x1 = 1", 2),
        ("Failure", 2),
        ("Backtrack", 1),
        ("x1 = 2", 2),
        ("Solution", 2),
    ];
    assert_eq!(log.events(), expected);
}

#[test]
fn the_second_of_two_branches_adds_no_depth() {
    let (solver, mut log) = (two_that_differ(), Log::default());
    let search = solver.search().branching(arcwise::Branching::TwoWay);
    let count = search.variable_order(arcwise::order::InputOrder).observer(&mut log).count();
    assert_eq!(count, Ok(Count::Exact(2)));
    let expected =
        [("x0 = 1", 1), ("Solution", 1), ("Backtrack", 0), ("x0 != 1", 0), ("Solution", 0)];
    assert_eq!(log.events(), expected);
}

#[test]
fn a_wide_range_is_split() {
    let (wide, _) = problem([0..=1_000_000], |_, _| {});
    let (solver, mut log) = (wide, Log::default());
    assert!(solver.search().observer(&mut log).solve().unwrap().solution().is_some());
    assert_eq!(log.events()[0], ("x0 <= 500000", 1));
}

/// Counts the solutions, checks the events against the statistics, and returns the restarts.
fn assert_events_add_up(search: Search<'_, Integers>, solutions: u64) -> u64 {
    let mut log = Log::default();
    let statistics = {
        let mut search = search.observer(&mut log);
        assert_eq!(search.count(), Ok(Count::Exact(solutions)));
        search.statistics()
    };
    assert_eq!(
        ["x", "Failure", "Restart", "Solution"].map(|start| log.count(start)),
        [statistics.tried, statistics.failures, statistics.restarts, solutions]
    );
    statistics.restarts
}

#[test]
fn the_events_add_up_to_the_statistics() {
    let solver = queens(7);
    for mode in Mode::all() {
        assert_events_add_up(mode.search(&solver), 40);
    }
    let solver = pigeons(7);
    assert!(assert_events_add_up(Mode::Restarting.search(&solver), 0) > 0);
}
