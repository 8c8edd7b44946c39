//! Which strategies each thread has.

use super::{Strategy, Team, Tree};
use crate::search::job::Learning;
use crate::search::walker::Walker;
use crate::search::{Ending, Statistics};

/// Runs one thread's strategies to the end. The effort leaves out that of the `opener`, which goes
/// on as the plain search if it is given.
pub(super) fn play(
    team: &Team<'_>,
    opener: Option<&mut Walker>,
    thread: usize,
    threads: usize,
) -> (Option<Ending>, Statistics) {
    let (lease, counted) = (|| team.pool.lease(team.job.network), usize::from(opener.is_some()));
    let mut strategies: Vec<Box<dyn Strategy>> = Vec::new();
    match opener {
        Some(opener) => strategies.push(Box::new(Tree::resume(team, opener))),
        None if thread == 1 => {
            strategies.push(Box::new(Tree::start(team, lease(), Learning::Never, 0)))
        }
        None => {}
    }
    strategies.push(Box::new(Tree::start(team, lease(), Learning::Always, thread as u64)));
    let _ = threads;
    let ending = team.take_turns(&mut strategies);
    let mut statistics = Statistics::default();
    strategies[counted..].iter().for_each(|strategy| statistics += strategy.statistics());
    (ending, statistics)
}
