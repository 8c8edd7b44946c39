//! One job on several threads, which take parts of the space from a common list.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::explore::drain;
use super::split::{Part, refine};
use super::{Branching, Ending, Goal, Job, Lease, Pool, Sink, Statistics, Watcher};
use crate::engine::{CancelToken, Limits};

/// Parts differ widely in size, so many are needed to keep all threads busy to the end.
const PARTS_PER_THREAD: usize = 128;
const MOST_THREADS: usize = 1024;

/// The number of threads, if more than one.
pub(super) fn thread_count(job: &Job<'_>) -> Option<usize> {
    let threads = match job.settings.threads? {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads.min(MOST_THREADS),
    };
    (threads > 1).then_some(threads)
}

/// Stops the other workers if this one panics.
struct StopOnPanic<'a>(&'a CancelToken);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.cancel();
        }
    }
}

pub(super) fn explore(
    job: &Job<'_>,
    pool: &Pool,
    mut walker: Lease<'_>,
    parts: Vec<Part>,
    threads: usize,
    sink: Sink<'_>,
) -> (Ending, Statistics) {
    // Unless it enumerates, a job may search some of its space twice.
    let whole = match (job.goal, parts.as_slice()) {
        (Goal::Any | Goal::Cheapest(_), [whole]) => Some(whole.clone()),
        _ => None,
    };
    if let Some(whole) = &whole {
        // An easy problem ends here, with just the answer that one thread gives.
        walker.start(job, whole);
        walker.allow_failures(job.settings.tuning.solo_failures);
        if let Some(ending) = drain(job, pool, &mut walker, whole, &mut Watcher(None), sink) {
            return (ending, walker.statistics());
        }
    }
    let parts = refine(job, &mut walker, parts, threads * PARTS_PER_THREAD);
    let statistics = walker.statistics();
    drop(walker);
    // What is learned in one part is lost in the next, so one thread keeps to the whole.
    let learns = job.branching() == Branching::TwoWay && job.patience() != u64::MAX;
    match parts {
        Ok(parts) => share(job, pool, whole.filter(|_| learns), &parts, threads, sink, statistics),
        Err(stop) => (Ending::Stopped(stop), statistics),
    }
}

fn share(
    job: &Job<'_>,
    pool: &Pool,
    whole: Option<Part>,
    parts: &[Part],
    threads: usize,
    sink: Sink<'_>,
    statistics: Statistics,
) -> (Ending, Statistics) {
    let finished = CancelToken::new();
    let limits = Limits { finished: Some(finished.clone()), ..job.limits.clone() };
    let job = &Job { limits: &limits, ..*job };
    let (taken, exhausted) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let (ending, statistics) = (OnceLock::new(), Mutex::new(statistics));
    let work = |worker: usize| {
        let _guard = StopOnPanic(&finished);
        let mut walker = pool.lease(job.network);
        let mut search = |part: &Part| {
            walker.start(job, part);
            drain(job, pool, &mut walker, part, &mut Watcher(None), sink)
        };
        let outcome = match &whole {
            Some(whole) if worker == 0 => search(whole),
            _ => std::iter::from_fn(|| parts.get(taken.fetch_add(1, Ordering::Relaxed))).find_map(
                |part| {
                    search(part).filter(|&ending| {
                        ending != Ending::Exhausted
                            || exhausted.fetch_add(1, Ordering::AcqRel) + 1 == parts.len()
                    })
                },
            ),
        };
        if let Some(outcome) = outcome {
            ending.get_or_init(|| outcome);
            finished.cancel();
        }
        *statistics.lock().unwrap_or_else(PoisonError::into_inner) += walker.statistics();
    };
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        _ if parts.is_empty() => {}
        Ok(workers) => drop(workers.broadcast(|context| work(context.index()))),
        // The system has no threads to spare, but the answer can still be had.
        Err(_) => work(0),
    }
    let statistics = statistics.into_inner().unwrap_or_else(PoisonError::into_inner);
    (ending.into_inner().unwrap_or(Ending::Exhausted), statistics)
}
