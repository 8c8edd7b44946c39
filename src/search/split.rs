//! Cuts the search space into disjoint parts, for threads and shards.

use super::brancher::halves;
use super::walker::Walker;
use super::{Goal, Job};
use crate::engine::{Literal, Stop};

/// The facts that mark out a part.
pub(crate) type Part = Vec<Literal>;

/// A variable with more values is cut in halves.
const MOST_BRANCHES: u64 = 256;
/// Ends the cutting of a space in which nearly every branch fails.
const MOST_ROUNDS: usize = 48;

/// Cuts the parts until there are about `wanted`, in the order in which a search would reach them.
/// Only parts without solutions are lost, and the result depends on nothing but the job.
pub(super) fn refine(
    job: &Job<'_>,
    walker: &mut Walker,
    mut parts: Vec<Part>,
    wanted: usize,
) -> Result<Vec<Part>, Stop> {
    // A bound would make the cuts depend on timing.
    let goal = if let Goal::All = job.goal { Goal::All } else { Goal::Any };
    let job = &Job { goal, ..*job };
    if walker.propagate_root(job).is_err() {
        parts.clear();
    }
    for _ in 0..MOST_ROUNDS {
        if parts.len() >= wanted {
            break;
        }
        let (mut finer, mut left, mut progress) = (Vec::new(), parts.len(), false);
        for part in parts {
            left -= 1;
            let branches =
                if finer.len() + left < 2 * wanted { branches(job, walker, &part) } else { None };
            progress |= branches.is_some();
            match branches {
                Some(branches) => {
                    finer.extend(branches.into_iter().map(|branch| [&*part, &[branch]].concat()))
                }
                None => finer.push(part),
            }
        }
        parts = finer;
        if !progress {
            break;
        }
    }
    walker.workspace.engine.store.meter.stopped().map_or(Ok(parts), Err)
}

/// The branches that cut a part: none if it has no solution, and `None` if it cannot be cut.
fn branches(job: &Job<'_>, walker: &mut Walker, part: &[Literal]) -> Option<Vec<Literal>> {
    let space = &mut walker.workspace;
    space.pop_to(0);
    space.engine.store.push_level();
    if part.iter().any(|&fact| space.engine.store.impose(fact).is_err())
        || space.propagate(job).is_err()
    {
        return Some(Vec::new());
    }
    let store = &space.engine.store;
    let staged = job
        .settings
        .stages
        .iter()
        .filter(|_| job.settings.obeys_stages)
        .flat_map(|it| &it.variables);
    let first = staged.copied().find(|&var| !store.is_fixed(var) && job.distinguishes(var));
    let var = first
        .or_else(|| space.brancher.next_unfixed(job, store))
        .filter(|&var| job.distinguishes(var))?;
    space.expand().ok()?;
    let store = &space.engine.store;
    Some(if store.is_interval(var) || store.size(var) > MOST_BRANCHES {
        halves(store, var, store.min(var)).to_vec()
    } else {
        store.values(var).map(|value| Literal::Is(var, value)).collect()
    })
}
