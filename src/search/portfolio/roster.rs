//! Which strategies each thread has.

use super::{Strategy, Team, Tree};
use crate::search::bounding::Bounding;
use crate::search::cores::Cores;
use crate::search::job::Learning;
use crate::search::local::{LocalSearch, SharedGround};
use crate::search::neighborhoods::Neighborhoods;
use crate::search::walker::Walker;
use crate::search::{Ending, Statistics};

/// Runs one thread's strategies to the end. The effort leaves out that of the `opener`, which goes
/// on as the plain search if it is given.
///
/// Each thread has a learning search and a local search. The first also has the strategies that bound,
/// and the second all others. Further threads vary the seeds of those that find solutions.
pub(super) fn play<'a>(
    team: &Team<'a>,
    ground: &SharedGround<'_>,
    opener: Option<&mut Walker>,
    thread: usize,
    threads: usize,
) -> (Option<Ending>, Statistics) {
    let team = &team.clone();
    let counted = usize::from(opener.is_some());
    let (variant, finds) = (thread as u64, thread > 0 || threads == 1);
    let mut strategies: Vec<Box<dyn Strategy<'a>>> = Vec::new();
    let plain = (opener.is_none() && thread == 1).then_some((Learning::Never, 0));
    strategies.extend(opener.map(|opener| Box::new(Tree::resume(team, opener)) as _));
    for (learning, variant) in plain.into_iter().chain([(Learning::Always, variant)]) {
        match team.pool.lease(&team.job) {
            Ok(walker) => strategies.push(Box::new(Tree::start(team, walker, learning, variant))),
            Err(stop) => return (Some(Ending::Stopped(stop)), Statistics::default()),
        }
    }
    strategies.push(Box::new(LocalSearch::new(team, ground, variant)));
    if team.job.best().is_some() {
        strategies.extend(finds.then(|| Box::new(Neighborhoods::new(team, ground, variant)) as _));
        strategies.extend((thread == 0).then(|| Box::new(Bounding::new()) as _));
        strategies.extend(
            (thread == if threads > 2 { 2 } else { 0 }).then(|| Box::new(Cores::default()) as _),
        );
    }
    let ending = team.take_turns(&mut strategies);
    let mut statistics = Statistics::default();
    strategies[counted..].iter().for_each(|strategy| statistics += strategy.statistics());
    (ending, statistics)
}
