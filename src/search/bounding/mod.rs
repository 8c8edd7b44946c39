//! Branch and bound on the linear relaxation, in a search that learns.

use std::ops::ControlFlow;

use super::portfolio::{Strategy, Team, ending};
use super::{Ending, Lease, Statistics, Step};
use crate::relaxation::Relaxation;

const LEAST_SHARE: f64 = 0.1;
const SHARE_PER_CREDIT: f64 = 4.0;
/// The share while its bound is the best, and has closed most of the gap that propagation left.
const TIGHT_SHARE: f64 = 1.5;

pub(super) struct Bounding<'a> {
    size: u64,
    walker: Option<Lease<'a>>,
    /// The cost's minimum before the relaxation.
    plain_bound: i64,
}

impl Bounding<'_> {
    pub(super) fn new(team: &Team<'_>) -> Self {
        Self { size: team.job.network.size(), walker: None, plain_bound: i64::MIN }
    }
}

impl<'a> Strategy<'a> for Bounding<'a> {
    fn take_turn(&mut self, team: &Team<'a>, work: u64) -> ControlFlow<Ending> {
        let (job, lowered) = (&team.job, &team.job.network.lowered);
        let Some(best) = job.best() else { return ControlFlow::Continue(()) };
        let Some(walker) = &mut self.walker else {
            let walker = self.walker.insert(team.pool.lease(job.network));
            walker.start(job, team.part);
            walker.workspace.brancher.leave_hints();
            walker.two_way.port = Some(team.port());
            walker.return_to_root(job, []).map_or_else(ending, ControlFlow::Continue)?;
            let (space, cost) = (&mut walker.workspace, best.objective.cost);
            self.plain_bound = space.engine.store.min(cost);
            let clauses =
                lowered.clauses.iter().map(|clause| lowered.clauses.spell(clause).collect());
            space.relaxation =
                Relaxation::new(&lowered.rules, clauses, &mut space.engine.store, cost)
                    .map(Box::new);
            return ControlFlow::Continue(());
        };
        walker.pause_after(u64::MAX, work);
        while team.advance(walker)? == Step::Solution {}
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'a>, credit: f64) -> f64 {
        let (Some(walker), Some(best)) = (&self.walker, team.job.best()) else {
            return if team.can_afford(1, self.size) { 1.0 } else { 0.0 };
        };
        let Some(relaxation) = &walker.workspace.relaxation else { return 0.0 };
        let closed = relaxation.bound().min(best.bound() as f64) - self.plain_bound as f64;
        let is_tight = best
            .cost()
            .is_some_and(|cost| 5.0 * closed > 4.0 * (cost as f64 - self.plain_bound as f64));
        SHARE_PER_CREDIT * credit + if is_tight { TIGHT_SHARE } else { LEAST_SHARE }
    }

    fn work(&self) -> u64 {
        self.walker.as_ref().map_or(0, |walker| walker.work())
    }

    fn statistics(&self) -> Statistics {
        self.walker.as_ref().map(|walker| walker.statistics()).unwrap_or_default()
    }
}
