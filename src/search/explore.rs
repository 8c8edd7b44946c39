//! Runs a job to its end, passing on each solution.

use std::ops::ControlFlow;

use super::probe::probe_bound;
use super::split::own_parts;
use super::walker::Walker;
use super::{Goal, Job, Pool, Statistics, Step, Watcher, portfolio};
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

pub(crate) fn explore(
    job: &Job<'_>,
    pool: &Pool,
    watcher: &mut Watcher<'_>,
    sink: Sink<'_>,
) -> (Ending, Statistics) {
    let mut walker = pool.lease(job.network);
    let parts = match own_parts(job, &mut walker) {
        Ok(parts) => parts,
        Err(stop) => return (Ending::Stopped(stop), walker.statistics()),
    };
    if watcher.0.is_none() && job.suits_portfolio() {
        let mut statistics = Statistics::default();
        let mut endings = parts
            .iter()
            .map(|part| portfolio::solve(job, pool, &mut walker, part, sink, &mut statistics));
        let ending = endings.find(|&ending| ending != Ending::Exhausted);
        statistics += walker.statistics();
        return (ending.unwrap_or(Ending::Exhausted), statistics);
    }
    #[cfg(feature = "parallel")]
    if watcher.0.is_none() && job.threads() > 1 {
        return super::parallel::explore(job, pool, walker, parts, sink);
    }
    let mut endings = parts.iter().filter_map(|part| {
        walker.start(job, part);
        drain(job, pool, &mut walker, part, watcher, sink)
    });
    let ending = endings.find(|&ending| ending != Ending::Exhausted).unwrap_or(Ending::Exhausted);
    (ending, walker.statistics())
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
        if let Goal::Cheapest(best) = job.goal
            && found % job.settings.tuning.improvements_per_probe == 0
        {
            let mut prober = pool.lease(job.network);
            let flow = probe_bound(job, best, &mut prober, part, sink);
            walker.workspace.statistics += prober.statistics();
            if flow.is_break() {
                return Some(Ending::Satisfied);
            }
        }
    }
    Some(Ending::Exhausted)
}
