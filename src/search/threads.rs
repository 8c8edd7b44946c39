//! Runs workers on threads of their own until one has the answer.

use std::sync::OnceLock;
use std::thread;

use super::{Ending, Job, Statistics};
use crate::engine::{CancelToken, Limits};

/// Stops the other workers if this one panics.
struct StopOnPanic<'a>(&'a CancelToken);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.cancel();
        }
    }
}

/// A worker gets the job and its number, and returns how the whole job ends, if it knows.
pub(super) type Worker<'a> = &'a (dyn Fn(&Job<'_>, usize) -> (Option<Ending>, Statistics) + Sync);

/// The caller is worker 0, and must be able to finish alone: the system may have no threads to spare.
pub(super) fn race(job: &Job<'_>, threads: usize, worker: Worker<'_>) -> (Ending, Statistics) {
    let (finished, ending) = (CancelToken::new(), OnceLock::new());
    let limits = Limits { finished: Some(finished.clone()), ..job.limits.clone() };
    let work = |number| {
        let _guard = StopOnPanic(&finished);
        let (outcome, statistics) = worker(&Job { limits: &limits, ..*job }, number);
        if let Some(outcome) = outcome {
            ending.get_or_init(|| outcome);
            finished.cancel();
        }
        statistics
    };
    let statistics = thread::scope(|scope| {
        let spawn = |number| thread::Builder::new().spawn_scoped(scope, move || work(number)).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let mut statistics = work(0);
        for other in others {
            statistics += other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        statistics
    });
    (ending.into_inner().unwrap_or(Ending::Exhausted), statistics)
}
