//! Shrinks an unsolvable set of assumptions until each one is needed.

use super::walker::Walker;
use super::{Job, Statistics, Step};
use crate::engine::{Literal, Stop};

pub(crate) struct Conflict {
    /// The places of the assumptions that are left, ascending. Together they are still unsolvable.
    pub(crate) members: Vec<usize>,
    /// Why shrinking ended early, if it did.
    pub(crate) stop: Option<Stop>,
    pub(crate) statistics: Statistics,
}

/// Starts from the core of a refutation, and tries to drop each member of that. Each refutation on
/// the way drops all that it does not use. With `thorough` false, the first core is the answer.
pub(crate) fn minimal_conflict(job: &Job<'_>, assumptions: &[Literal], thorough: bool) -> Conflict {
    if assumptions.is_empty() {
        return Conflict { members: Vec::new(), stop: None, statistics: Statistics::default() };
    }
    let mut members: Vec<usize> = (0..assumptions.len()).collect();
    let mut walker = match Walker::new(job.network, job.limits) {
        Ok(walker) => walker,
        Err(stop) => {
            return Conflict { members, stop: Some(stop), statistics: Statistics::default() };
        }
    };
    walker.start(job, &[]);
    let result = shrink(job, &mut walker, assumptions, &mut members, thorough);
    let stop = if let Err(Step::Stopped(stop)) = result { Some(stop) } else { None };
    if result == Err(Step::Exhausted) {
        members.clear();
    }
    Conflict { members, stop, statistics: walker.statistics() }
}

fn shrink(
    job: &Job<'_>,
    walker: &mut Walker,
    assumptions: &[Literal],
    members: &mut Vec<usize>,
    thorough: bool,
) -> Result<(), Step> {
    let mut core_of = |tried: Vec<usize>| {
        walker.return_to_root(job, [])?;
        walker.workspace.engine.store.meter.add(4 * tried.len());
        let literals: Vec<_> = tried.iter().map(|&member| assumptions[member]).collect();
        match walker.assume(job, &literals) {
            (Step::Exhausted, core) => {
                Ok(Some(core.iter().map(|&(place, _)| tried[place]).collect::<Vec<_>>()))
            }
            (Step::Solution, _) => Ok(None),
            (step, _) => Err(step),
        }
    };
    core_of(members.clone())?.into_iter().for_each(|core| *members = core);
    // Those before this are known to be needed, and so are in every core among the members.
    let mut needed = 0;
    while thorough && needed < members.len() {
        match core_of([&members[..needed], &members[needed + 1..]].concat())? {
            Some(core) => *members = core,
            None => needed += 1,
        }
    }
    Ok(())
}
