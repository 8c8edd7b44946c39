//! Which parts of the space belong to a shard.

use super::split::{Part, refine};
use super::{Goal, Job, Pool, Settings, Statistics, Step, Walker};
use crate::engine::{Literal, Stop};
use crate::order::Orders;
use crate::propagators::Network;

const PARTS_PER_SHARD: usize = 64;
const MOST_PARTS: usize = 1 << 16;

/// The parts of the job's shard, if it has one, and the effort of finding them.
///
/// All shards must cut the space alike. So the job's network must be the model as it was compiled,
/// and no setting but `distinct_on` has a say.
pub(crate) fn own_parts(
    job: &Job<'_>,
    pool: &Pool,
) -> (Result<Option<Vec<Part>>, Stop>, Statistics) {
    let Some((index, count)) = job.settings.shard else { return (Ok(None), Statistics::default()) };
    let settings =
        Settings { distinct_on: job.settings.distinct_on.clone(), ..Settings::default() };
    let job = Job { settings: &settings, orders: &Orders::default(), ..*job };
    let wanted = count.saturating_mul(PARTS_PER_SHARD).min(MOST_PARTS);
    let mut walker = match pool.lease(&job) {
        Ok(walker) => walker,
        Err(stop) => return (Err(stop), Statistics::default()),
    };
    let parts = refine(&job, &mut walker, vec![Part::new()], wanted);
    let own = parts.map(|parts| Some(parts.into_iter().skip(index).step_by(count).collect()));
    (own, walker.statistics())
}

/// The network with the further constraint that a solution lies in one of the parts.
pub(super) fn confined(job: &Job<'_>, parts: &[Part]) -> Result<Network, Stop> {
    let mut lowered = job.network.builder(job.limits)?;
    let flags: Vec<_> = parts.iter().map(|_| lowered.add_flag()).collect();
    for (part, flag) in parts.iter().zip(&flags) {
        for &literal in part {
            // An optimization may hold the variable as its bounds alone.
            let bounds = match literal {
                Literal::Is(var, value) => {
                    [Literal::AtLeast(var, value), Literal::AtMost(var, value)]
                }
                bound => [bound; 2],
            };
            bounds.into_iter().for_each(|bound| lowered.add_clause([flag.negated(), bound]));
        }
    }
    lowered.add_clause(flags);
    job.network.extended(lowered)
}

/// For each part, the least cost that propagation allows in it or in a later one. The list is empty
/// unless the job is to optimize.
pub(super) fn remaining_bounds(job: &Job<'_>, walker: &mut Walker, parts: &[Part]) -> Vec<i64> {
    let Goal::Cheapest(best) = job.goal else { return Vec::new() };
    let (mut bounds, mut least) = (Vec::new(), i64::MAX);
    for part in parts.iter().rev() {
        match walker.propagate_part(job, part) {
            Ok(()) => least = least.min(walker.domains().min(best.objective.cost)),
            Err(Step::Stopped(_)) => return Vec::new(),
            Err(_) => {}
        }
        bounds.push(least.min(job.network.initial.max(best.objective.cost)));
    }
    bounds.reverse();
    bounds
}
