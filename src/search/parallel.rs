//! One job on several threads, which take parts of the space from a common list.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::explore::drain;
use super::job::Learning;
use super::split::{Part, refine};
use super::threads::race;
use super::{Branching, Ending, Goal, Job, Lease, Pool, Sink, Statistics, Watcher};

/// Parts differ widely in size, so many are needed to keep all threads busy to the end.
const PARTS_PER_THREAD: usize = 128;

pub(super) fn explore(
    job: &Job<'_>,
    pool: &Pool,
    mut walker: Lease<'_>,
    parts: Vec<Part>,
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
        walker.pause_after(job.settings.tuning.solo_failures, u64::MAX);
        if let Some(ending) = drain(job, pool, &mut walker, whole, &mut Watcher(None), sink) {
            return (ending, walker.statistics());
        }
    }
    let threads = job.usable_threads();
    let parts = refine(job, &mut walker, parts, threads * PARTS_PER_THREAD);
    let statistics = walker.statistics();
    drop(walker);
    // What is learned in one part is lost in the next, so one thread keeps to the whole.
    let learns = job.branching() == Branching::TwoWay && job.learning() != Learning::Never;
    match parts {
        Ok(parts) => share(job, pool, threads, whole.filter(|_| learns), &parts, sink, statistics),
        Err(stop) => (Ending::Stopped(stop), statistics),
    }
}

fn share(
    job: &Job<'_>,
    pool: &Pool,
    threads: usize,
    whole: Option<Part>,
    parts: &[Part],
    sink: Sink<'_>,
    mut statistics: Statistics,
) -> (Ending, Statistics) {
    let (taken, exhausted) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = |job: &Job<'_>, worker: usize| {
        let mut walker = match pool.lease(job) {
            Ok(walker) => walker,
            Err(stop) => return (Some(Ending::Stopped(stop)), Statistics::default()),
        };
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
        (outcome, walker.statistics())
    };
    if parts.is_empty() {
        return (Ending::Exhausted, statistics);
    }
    let (ending, effort) = race(job, threads, &work);
    statistics += effort;
    (ending, statistics)
}
