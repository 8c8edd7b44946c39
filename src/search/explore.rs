//! Runs a job to its end, passing on each solution.

use std::ops::ControlFlow;

use super::probe::probe_bound;
use super::shard::{confined, remaining_bounds};
use super::walker::Walker;
use super::{Goal, Job, Part, Pool, Statistics, Step, Watcher, portfolio};
use crate::engine::{Domains, Stop};

/// Takes solutions, from any thread. In an optimization it must lower the cost to beat.
pub(crate) type Sink<'a> = &'a (dyn Fn(&Domains) -> ControlFlow<()> + Sync);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exhausted,
    /// The sink had enough.
    Satisfied,
    Stopped(Stop),
}

/// Searches the parts of a shard, or without one the whole space.
pub(crate) fn explore(
    job: &Job<'_>,
    shard: Option<&[Part]>,
    pool: &Pool,
    watcher: &mut Watcher<'_>,
    sink: Sink<'_>,
) -> (Ending, Statistics) {
    let searched = search(job, shard, pool, watcher, sink);
    searched.unwrap_or_else(|stop| (Ending::Stopped(stop), Statistics::default()))
}

/// It fails if it is stopped before it begins.
fn search(
    job: &Job<'_>,
    shard: Option<&[Part]>,
    pool: &Pool,
    watcher: &mut Watcher<'_>,
    sink: Sink<'_>,
) -> Result<(Ending, Statistics), Stop> {
    if watcher.0.is_none() && job.suits_portfolio() {
        let Some(parts) = shard else { return portfolio::solve(job, pool, sink) };
        // As a constraint, the shard has bounds and neighborhoods that span all its parts.
        let network = confined(job, parts)?;
        return portfolio::solve(&Job { network: &network, ..*job }, &Pool::default(), sink);
    }
    let (mut walker, whole) = (pool.lease(job)?, [Part::new()]);
    let parts = shard.unwrap_or(&whole);
    let bounds = remaining_bounds(job, &mut walker, shard.unwrap_or_default());
    let publish_bound = |done: usize| {
        if let Some((best, &bound)) = job.best().zip(bounds.get(done)) {
            best.raise_bound(bound);
        }
    };
    #[cfg(feature = "parallel")]
    if watcher.0.is_none() && job.wants_threads() {
        publish_bound(0);
        return Ok(super::parallel::explore(job, pool, walker, parts.to_vec(), sink));
    }
    let mut endings = parts.iter().enumerate().filter_map(|(done, part)| {
        publish_bound(done);
        walker.start(job, part);
        drain(job, pool, &mut walker, part, watcher, sink)
    });
    let ending = endings.find(|&ending| ending != Ending::Exhausted).unwrap_or(Ending::Exhausted);
    Ok((ending, walker.statistics()))
}

/// Takes a walker that was started on `part` to its end. `None` if it paused.
pub(super) fn drain(
    job: &Job<'_>,
    pool: &Pool,
    walker: &mut Walker,
    part: &[crate::engine::Literal],
    watcher: &mut Watcher<'_>,
    sink: Sink<'_>,
) -> Option<Ending> {
    for found in 1_u64.. {
        match walker.next(job, watcher) {
            Step::Solution => {}
            Step::Exhausted => break,
            Step::Stopped(stop) => return Some(Ending::Stopped(stop)),
            Step::Paused => return None,
        }
        if sink(walker.domains()).is_break() {
            return Some(Ending::Satisfied);
        }
        // The sink reads every variable, and may call the user's code.
        let meter = &mut walker.workspace.engine.store.meter;
        if let Err(stop) = meter.count_callback().and(meter.charge(job.network.visible / 8)) {
            return Some(Ending::Stopped(stop));
        }
        if let Goal::Cheapest(best) = job.goal
            && found % job.settings.tuning.improvements_per_probe == 0
            && let Ok(mut prober) = pool.lease(job)
        {
            let flow = probe_bound(job, best, &mut prober, part, sink);
            walker.workspace.statistics += prober.statistics();
            if flow.is_break() {
                return Some(Ending::Satisfied);
            }
        }
    }
    Some(Ending::Exhausted)
}
