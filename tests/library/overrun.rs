//! No constraint, however large, holds a search long past its time limit.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use arcwise::{CancelToken, Compiler, Event, Expr, Observer, Solver, Stop, Var, Variables, sum};

use crate::large_models;
use crate::modes::{Mode, without_hanging};

const LIMIT: Duration = Duration::from_millis(20);

/// Far more than the benchmark `limits` allows, as tests run unoptimized and side by side.
const LONGEST_OVERRUN: Duration = Duration::from_secs(1);

#[test]
fn every_constraint_stops_on_time() {
    without_hanging(|| {
        let mut late = Vec::new();
        for large in large_models::all().into_iter().chain(large_models::shapes()) {
            let solver = large.solver();
            for mode in [Mode::Default, Mode::Learning] {
                let overrun = || {
                    let start = Instant::now();
                    let _ = mode.search(&solver).time_limit(LIMIT).count().unwrap();
                    start.elapsed().saturating_sub(LIMIT)
                };
                // A busy machine delays one run, and a fault all of them.
                if (0..3).all(|_| overrun() > LONGEST_OVERRUN) {
                    late.push((large.name, mode));
                }
            }
        }
        assert_eq!(late, []);
    });
}

#[test]
fn compiling_stops_on_time() {
    let start = Instant::now();
    let error = large_models::roster().compile(&Compiler::new().time_limit(LIMIT)).unwrap_err();
    assert_eq!(error.stop(), Some(Stop::TimeLimit));
    assert!(start.elapsed() < LIMIT + 2 * LONGEST_OVERRUN);
}

#[test]
fn nothing_is_built_after_compiling_is_canceled() {
    let (mut variables, token, built) = (Variables::new(), CancelToken::new(), Cell::new(0));
    let x = variables.add(0..9);
    let error = Compiler::new().cancel_token(&token).compile_with(&variables, |rules| {
        token.cancel();
        (0..1000).for_each(|_| _ = rules.all_of(|_| built.set(built.get() + 1)));
        rules.is(x, 3);
    });
    assert_eq!(error.unwrap_err().stop(), Some(Stop::Canceled));
    assert!(built.get() <= 32, "{built:?}");
}

/// Slow code of the user's, which counts its calls.
#[derive(Clone, Default)]
struct Slow(Arc<AtomicUsize>);

impl Slow {
    fn call(&self) {
        self.0.fetch_add(1, Relaxed);
        std::thread::sleep(LIMIT / 2);
    }
}

impl Observer<Variables<i64>> for Slow {
    fn observe(&mut self, _: Event<'_, Var, i64>, _: usize) {
        self.call();
    }
}

#[test]
fn slow_code_of_the_user_is_not_called_past_the_limit() {
    let mut variables = Variables::new();
    let all = variables.add_many(3, 0..1000);
    let [visitor, watcher, observer, test] = [(); 4].map(|()| Slow::default());
    let solver = Solver::new(&variables).unwrap();
    let search = || solver.search().time_limit(LIMIT);
    let go_on = |slow: &Slow| {
        slow.call();
        ControlFlow::Continue(())
    };
    _ = search().for_each_solution(|_| go_on(&visitor)).unwrap();
    _ = search().on_improvement(|_, _| go_on(&watcher)).maximize(all[0] * all[1] % 997).unwrap();
    _ = search().observer(observer.clone()).count().unwrap();
    let solver = Solver::with_constraints(&variables, |rules| {
        let test = test.clone();
        rules.predicate(&all, move |_| go_on(&test).is_break())
    });
    _ = solver.unwrap().search().time_limit(LIMIT).solve().unwrap();
    let calls = [visitor, watcher, observer, test].map(|slow| slow.0.load(Relaxed));
    assert!(calls.iter().all(|&calls| calls <= 6), "{calls:?}");
}

/// The bytes that a computation allocates in all grow no faster than its size.
fn assert_linear(compute: impl Fn(usize)) {
    let bytes = |size| allocation_counter::measure(|| compute(size)).bytes_total;
    let (small, large) = (bytes(500), bytes(2000));
    assert!(large < 6 * small, "{small} and {large} bytes");
}

#[test]
fn a_sum_grows_from_either_side_in_linear_time() {
    type Fold = fn(Expr<Var>, &Var) -> Expr<Var>;
    let folds: [Fold; 4] =
        [|total, x| total + x, |total, x| x + total, |total, x| x - total, |total, x| -total + x];
    for fold in folds {
        assert_linear(|size| _ = Variables::new().add_many(size, 0..4).iter().fold(0.into(), fold));
    }
}

#[test]
fn a_running_term_takes_linear_space_in_every_search() {
    let stock = |days| {
        let mut variables = Variables::new();
        let changes = variables.add_many(days, -3..=3);
        let solver = Solver::with_constraints(&variables, |rules| {
            let mut level = Expr::from(0);
            for (day, change) in changes.iter().enumerate() {
                level = (level + change).max(0);
                // Without it, each decision would move the bounds of all later levels.
                rules.linear(level.clone().at_most(20));
                rules.linear(level.clone().at_most(10)).named(format!("day {day}"));
            }
            rules.linear(sum(&changes).at_least(4 * i64::try_from(days).unwrap())).named("total");
        });
        solver.unwrap()
    };
    assert_linear(|days| _ = stock(days).search().node_limit(10).anneal().unwrap());
    assert_linear(|days| _ = stock(days).search().explain().unwrap());
    assert_linear(|days| {
        let forward = arcwise::Inference::ForwardChecking;
        _ = stock(days).search().inference(forward).node_limit(10).solve().unwrap();
    });
}
