//! Several threads give the answers of one, and stop together.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use arcwise::{CancelToken, Count, Expr, Optimum, Stop};

use crate::modes::{Mode, rows, without_hanging};
use crate::problems::{post_queens, queens, uniform};

#[test]
fn any_number_of_threads_finds_the_same_solutions() {
    let solver = queens(8);
    let expected = rows(solver.search());
    for (mode, threads) in Mode::all().flat_map(|mode| [0, 1, 2, 8].map(|count| (mode, count))) {
        let mut found = Vec::new();
        let count = mode.search(&solver).threads(threads).for_each_solution(|solution| {
            found.push(solution.values().to_vec());
            ControlFlow::Continue(())
        });
        found.sort();
        assert_eq!((count, &found), (Ok(Count::Exact(92)), &expected), "{mode:?} on {threads}");
    }
}

#[test]
fn any_number_of_threads_finds_the_same_optimum() {
    let solver = queens(9);
    let weight = |column: usize| column.pow(2) as i64;
    let score = |row: &Vec<i64>| row.iter().enumerate().map(|(at, row)| weight(at) * row).sum();
    let expected: i64 = rows(solver.search()).iter().map(score).max().unwrap();
    let objective: Expr<_> = solver.variables().iter().map(|&x| weight(x.index()) * x).sum();
    for threads in [1, 2, 8] {
        let optimum = solver.search().threads(threads).maximize(objective.clone()).unwrap();
        assert!(matches!(optimum, Optimum::Proved(_, value) if value == expected), "{optimum:?}");
    }
}

#[test]
fn shards_add_up_whatever_their_threads() {
    let solver = queens(8);
    let in_shard = |index| solver.search().shard(index, 4).threads(index).count().unwrap().exact();
    assert_eq!((1..=4).map(in_shard).sum::<Option<u64>>(), Some(92));
}

#[test]
fn limits_stop_every_worker() {
    without_hanging(|| {
        let solver = queens(40);
        let count = solver.search().threads(4).time_limit(Duration::from_millis(200)).count();
        assert!(matches!(count, Ok(Count::Stopped(_, Stop::TimeLimit))), "{count:?}");

        let mut search = solver.search().threads(4).node_limit(20_000);
        assert!(matches!(search.count(), Ok(Count::Stopped(_, Stop::NodeLimit))));
        assert!(search.statistics().expanded <= 20_000);

        assert_eq!(solver.search().threads(4).count_up_to(5), Ok(Count::AtLeast(5)));
    });
}

#[test]
fn cancellation_stops_every_worker() {
    without_hanging(|| {
        let (solver, token) = (queens(40), CancelToken::new());
        let count = solver.search().threads(4).cancel_token(&token).for_each_solution(|_| {
            token.cancel();
            ControlFlow::Continue(())
        });
        assert!(matches!(count, Ok(Count::Stopped(1.., Stop::Canceled))), "{count:?}");
    });
}

#[test]
fn a_panic_in_a_constraint_reaches_the_caller() {
    without_hanging(|| {
        let (caller, armed) = (std::thread::current().id(), Arc::new(AtomicBool::new(true)));
        // Just one worker panics. The others would count for ages if nothing stopped them.
        let solver = uniform(40, 40, move |rules, rows| {
            post_queens(rules, rows);
            let armed = armed.clone();
            rules.predicate(rows, move |_| {
                if std::thread::current().id() != caller && armed.swap(false, Relaxed) {
                    panic!("the constraint broke");
                }
                true
            });
        });
        let panic = catch_unwind(AssertUnwindSafe(|| solver.search().threads(4).count()));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"the constraint broke"));
        assert_eq!(solver.search().threads(4).count_up_to(3), Ok(Count::AtLeast(3)));
    });
}

#[test]
fn a_panic_in_a_callback_reaches_the_caller() {
    without_hanging(|| {
        let solver = queens(40);
        let visit = || solver.search().threads(4).for_each_solution(|_| panic!("the visit broke"));
        let panic = catch_unwind(AssertUnwindSafe(visit));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"the visit broke"));
    });
}

/// A pool that lent its idle threads to the search would run other jobs inside this call.
#[test]
fn a_search_runs_none_of_its_callers_other_jobs() {
    let (solver, lock) = (queens(8), std::sync::Mutex::new(()));
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.scope(|scope| {
        for _ in 0..32 {
            scope.spawn(|_| {
                let _held = lock.try_lock().expect("no other job is open");
                assert_eq!(solver.search().threads(2).count(), Ok(Count::Exact(92)));
            });
        }
    });
}
