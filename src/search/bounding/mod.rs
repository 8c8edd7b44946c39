//! Branch and bound on the linear relaxation, in a search that learns.
//!
//! Its claim to the work follows the part of the gap that the relaxation closes at the root: the gap
//! between the best solution and the bound that propagation alone gives.

use std::ops::ControlFlow;

use super::portfolio::{Strategy, Team, ending, unless_stopped};
use super::{Ending, Lease, Statistics, Step};
use crate::engine::Var;

/// The share of a relaxation that closes none of the gap. It may do better deep in the tree.
const LEAST_SHARE: f64 = 0.05;
/// The share of one that closes all of it, and so is about to finish the proof.
const TIGHT_SHARE: f64 = 5.0;
/// The share while its root is being solved.
const ROOT_SHARE: f64 = 0.5;
/// The share of one that is solved and says something, while there is no solution.
const DIVE_SHARE: f64 = 0.5;
/// A poor solution makes any relaxation look loose, so until its tree has had a solution of its own
/// or this many failures, the gap counts for less.
const TRIAL_FAILURES: u64 = 10;
const SHARE_PER_CREDIT: f64 = 4.0;

pub(super) struct Bounding<'a> {
    walker: Option<Lease<'a>>,
    /// The cost's minimum before the relaxation.
    plain_bound: i64,
    /// The relaxation's optimum at the root, once that is reached.
    root_bound: Option<f64>,
    /// The cost to beat when the root was last solved. A lower one removes more there.
    solved_for: Option<Option<i64>>,
    /// The failures until then.
    failures: u64,
}

impl<'a> Bounding<'a> {
    pub(super) fn new() -> Self {
        Self {
            walker: None,
            plain_bound: i64::MIN,
            root_bound: None,
            solved_for: None,
            failures: 0,
        }
    }

    fn start(&mut self, team: &Team<'a>, cost: Var) -> ControlFlow<Ending> {
        let job = &team.job;
        let walker = self.walker.insert(unless_stopped(team.pool.lease(job))?);
        walker.start(job, &[]);
        walker.workspace.brancher.leave_hints();
        // Before it hears of the others' bounds.
        walker.return_to_root(job, []).map_or_else(ending, ControlFlow::Continue)?;
        self.plain_bound = walker.domains().min(cost);
        walker.two_way.port = Some(team.port());
        walker.return_to_root(job, []).map_or_else(ending, ControlFlow::Continue)?;
        walker.workspace.relax(job.network, cost);
        ControlFlow::Continue(())
    }
}

impl<'a> Strategy<'a> for Bounding<'a> {
    fn take_turn(&mut self, team: &Team<'a>, work: u64) -> ControlFlow<Ending> {
        let Some(best) = team.job.best() else { return ControlFlow::Continue(()) };
        let Some(walker) = &mut self.walker else { return self.start(team, best.objective.cost) };
        // A dive that has not yet failed goes on.
        let has_failed = walker.statistics().failures > self.failures;
        if self.solved_for.is_none_or(|cost| cost != best.cost() && has_failed) {
            self.failures = walker.statistics().failures;
            let (cost, before) = (best.cost(), walker.work());
            walker.return_to_root(&team.job, []).map_or_else(ending, ControlFlow::Continue)?;
            let relaxation = walker.workspace.relaxation.as_ref();
            let Some(relaxation) = relaxation.filter(|relaxation| relaxation.is_solved()) else {
                return ControlFlow::Continue(());
            };
            (self.solved_for, self.root_bound) = (Some(cost), Some(relaxation.bound()));
            // Others may find solutions faster than the root is solved, and must not starve the tree.
            let spent = walker.work() - before;
            walker.pause_after(u64::MAX, work.max(spent));
        } else {
            walker.pause_after(u64::MAX, work);
        }
        while team.advance(&team.job, walker)? == Step::Solution {}
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'a>, credit: f64) -> f64 {
        let (Some(walker), Some(best)) = (&self.walker, team.job.best()) else {
            return if team.can_afford_helper() { 1.0 } else { 0.0 };
        };
        let Some(relaxation) = &walker.workspace.relaxation else { return 0.0 };
        let plain = self.plain_bound as f64;
        let rise = self.root_bound.unwrap_or(relaxation.bound()) - plain;
        let Some(cost) = best.cost() else {
            return if self.root_bound.is_some() && rise > 0.0 {
                DIVE_SHARE
            } else {
                ROOT_SHARE / 2.0
            };
        };
        let gap = cost as f64 - plain;
        let closed = (rise / gap.max(1.0)).clamp(0.0, 1.0);
        // The work of a proof grows steeply with the gap that is left.
        let Statistics { failures, solutions, .. } = walker.statistics();
        let power = if solutions == 0 && failures < TRIAL_FAILURES { 1 } else { 8 };
        let least = if self.root_bound.is_some() { LEAST_SHARE } else { ROOT_SHARE };
        least.max(TIGHT_SHARE * closed.powi(power)) + SHARE_PER_CREDIT * credit
    }

    fn work(&self) -> u64 {
        self.walker.as_ref().map_or(0, |walker| walker.work())
    }

    fn statistics(&self) -> Statistics {
        self.walker.as_ref().map(|walker| walker.statistics()).unwrap_or_default()
    }
}
