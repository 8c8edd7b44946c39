//! Limits and cancellation end every search, and are never taken for proof.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use arcwise::{
    Annealed, CancelToken, Constraint, Count, Explanation, Failure, Optimum, Outcome, Propagation,
    ScopeDomains, Stop, Uniqueness, sum,
};

use crate::modes::{Mode, without_hanging};
use crate::problems::{creeping_bounds, pigeons, queens, uniform};

const SHORT: Duration = Duration::from_millis(20);

#[test]
fn a_node_limit_is_no_proof() {
    let solver = queens(8);
    for mode in Mode::all() {
        let mut search = mode.search(&solver).node_limit(1);
        assert_eq!(search.solve(), Ok(Outcome::Stopped(Stop::NodeLimit)), "{mode:?}");
        assert_eq!(search.statistics().expanded, 1, "{mode:?}");
        assert_eq!(search.count(), Ok(Count::Stopped(0, Stop::NodeLimit)), "{mode:?}");
        assert_eq!(search.uniqueness(), Ok(Uniqueness::Stopped(None, Stop::NodeLimit)), "{mode:?}");
        assert_eq!(search.explain(), Ok(Explanation::Stopped(Stop::NodeLimit)), "{mode:?}");
    }
}

#[test]
fn a_stop_keeps_the_best_so_far() {
    let solver = uniform(20, 2, |_, _| {});
    let total = sum(solver.variables());
    for mode in Mode::all() {
        let mut first = None;
        // The hint keeps the first solution from being the best.
        let search = mode.search(&solver).hint(solver.variables().iter().map(|bit| (bit, 0)));
        let optimum = search
            .on_improvement(|solution, value| {
                first = Some((solution.clone(), value));
                ControlFlow::Break(())
            })
            .maximize(total.clone());
        let (solution, value) = first.unwrap();
        assert_eq!(solution.values().iter().sum::<i64>(), value, "{mode:?}");
        assert_eq!(optimum, Ok(Optimum::Unproved(solution, value, Stop::Canceled)), "{mode:?}");
    }
}

#[test]
fn a_node_limit_keeps_the_best_so_far() {
    let solver = queens(12);
    let weighted = solver.variables().iter().map(|&row| row * row.index().pow(2));
    let optimum = solver.search().node_limit(300).maximize(weighted.sum::<arcwise::Expr<_>>());
    assert!(matches!(optimum, Ok(Optimum::Unproved(_, _, Stop::NodeLimit))), "{optimum:?}");
}

#[test]
fn a_time_limit_ends_a_long_search() {
    without_hanging(|| {
        let solver = pigeons(30);
        for mode in Mode::all() {
            let outcome = mode.search(&solver).time_limit(SHORT).solve();
            assert_eq!(outcome, Ok(Outcome::Stopped(Stop::TimeLimit)), "{mode:?}");
        }
        let annealed = solver.search().time_limit(SHORT).anneal();
        assert!(matches!(annealed, Ok(Annealed::Stopped(_, Stop::TimeLimit))));
    });
}

#[test]
fn a_time_limit_holds_inside_propagation() {
    without_hanging(|| {
        let solver = creeping_bounds();
        for mode in Mode::all() {
            let outcome = mode.search(&solver).time_limit(SHORT).solve().unwrap();
            let is_honest =
                matches!(outcome, Outcome::Stopped(Stop::TimeLimit) | Outcome::Unsolvable);
            assert!(is_honest, "{mode:?}: {outcome:?}");
        }
        let mut search = solver.search().time_limit(SHORT);
        assert!(search.propagate().unwrap().remaining().is_none());
        assert!(matches!(search.anneal(), Ok(Annealed::Stopped(..))));
    });
}

#[test]
fn the_longest_time_limit_is_none() {
    let solver = queens(6);
    assert_eq!(solver.search().time_limit(Duration::MAX).count(), Ok(Count::Exact(4)));
}

#[test]
fn canceled_before_the_start() {
    let token = CancelToken::new();
    token.cancel();
    for solver in [queens(8), uniform(0, 1, |_, _| {})] {
        for mode in Mode::all() {
            let mut search = mode.search(&solver).cancel_token(&token);
            assert_eq!(search.solve(), Ok(Outcome::Stopped(Stop::Canceled)), "{mode:?}");
            assert_eq!(search.count(), Ok(Count::Stopped(0, Stop::Canceled)), "{mode:?}");
            assert_eq!(search.minimize(0), Ok(Optimum::Stopped(Stop::Canceled)), "{mode:?}");
            assert_eq!(search.explain(), Ok(Explanation::Stopped(Stop::Canceled)), "{mode:?}");
            assert_eq!(search.anneal(), Ok(Annealed::Stopped(None, Stop::Canceled)));
            assert!(matches!(search.propagate(), Ok(Propagation::Stopped(Stop::Canceled))));
            let mut solutions = search.solutions().unwrap();
            assert_eq!(solutions.next(), None, "{mode:?}");
            assert_eq!(solutions.progress(), Count::Stopped(0, Stop::Canceled), "{mode:?}");
        }
    }
}

#[test]
fn canceled_from_another_thread() {
    without_hanging(|| {
        let solver = pigeons(30);
        let token_in_a_while = || {
            let token = CancelToken::new();
            let remote = token.clone();
            std::thread::spawn(move || {
                std::thread::sleep(SHORT);
                remote.cancel();
            });
            token
        };
        for mode in Mode::all() {
            let outcome = mode.search(&solver).cancel_token(&token_in_a_while()).solve();
            assert_eq!(outcome, Ok(Outcome::Stopped(Stop::Canceled)), "{mode:?}");
        }
        let annealed = solver.search().cancel_token(&token_in_a_while()).anneal();
        assert!(matches!(annealed, Ok(Annealed::Stopped(_, Stop::Canceled))));
    });
}

#[test]
fn canceled_between_two_solutions() {
    let (solver, token) = (queens(8), CancelToken::new());
    let mut solutions = solver.search().cancel_token(&token).solutions().unwrap();
    assert_eq!(solutions.by_ref().take(3).count(), 3);
    assert_eq!(solutions.progress(), Count::AtLeast(3));
    token.cancel();
    assert_eq!(solutions.next(), None);
    assert_eq!(solutions.progress(), Count::Stopped(3, Stop::Canceled));
}

#[test]
fn canceled_amid_the_tests_of_one_filter() {
    const VALUES: i64 = 4000;
    let (token, calls) = (CancelToken::new(), Arc::new(AtomicU64::new(0)));
    let (remote, counter) = (token.clone(), calls.clone());
    let never = uniform(2, VALUES, move |rules, pair| {
        let (remote, counter) = (remote.clone(), counter.clone());
        rules.predicate(pair, move |_| {
            if counter.fetch_add(1, Relaxed) == 10 {
                remote.cancel();
            }
            false
        });
    });
    let outcome = never.search().cancel_token(&token).solve();
    assert_eq!(outcome, Ok(Outcome::Stopped(Stop::Canceled)));
    assert!(calls.load(Relaxed) < VALUES as u64, "it went on through the pairs");
}

#[test]
fn a_filter_of_the_user_can_watch_the_limits() {
    struct Endless;

    impl Constraint<i64> for Endless {
        fn holds(&self, _: &[i64]) -> bool {
            true
        }

        fn filter(&self, domains: &mut ScopeDomains<'_, i64>) -> Result<(), Failure> {
            loop {
                domains.check_limits()?;
            }
        }
    }

    without_hanging(|| {
        let solver = uniform(2, 2, |rules, all| _ = rules.custom(all, Endless));
        let solver = solver;
        for mode in Mode::propagating() {
            let outcome = mode.search(&solver).time_limit(SHORT).solve();
            assert_eq!(outcome, Ok(Outcome::Stopped(Stop::TimeLimit)), "{mode:?}");
        }
    });
}
