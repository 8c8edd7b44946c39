//! The search within one neighborhood, for ever better solutions.

use std::ops::ControlFlow;

use super::arms::Style;
use super::decisions::Decisions;
use crate::engine::{Rng, Var};
use crate::search::brancher::Follower;
use crate::search::walker::Walker;
use crate::search::{Ending, Job, Step, Watcher};

#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub(super) style: Style,
    /// It ends after so many failures, or so much work.
    pub(super) failures: u64,
    pub(super) work: u64,
    pub(super) seed: u64,
}

/// Has a walker take the decisions first. `number` tells what each variable is for the walker, if anything.
pub(super) fn prepare(
    walker: &mut Walker,
    decisions: &Decisions,
    number: &dyn Fn(Var) -> Option<Var>,
) {
    let brancher = &mut walker.workspace.brancher;
    let first: Vec<_> = decisions.all.iter().filter_map(|&var| number(var)).collect();
    let follower = |it: &Follower| Some(Follower { var: number(it.var)?, ..*it });
    brancher.leave_hints();
    brancher.ranking.prefer(&first);
    brancher.followers = decisions.followers.iter().filter_map(follower).collect();
    walker.two_way.keeps_focus = true;
}

impl Descent {
    /// Takes a walker that is confined and propagated from one solution to a better one, until it runs out
    /// of them or of its allowance, and tells which. `near` has the current values of the first variables.
    pub(super) fn run(
        self,
        job: &Job<'_>,
        walker: &mut Walker,
        near: &[i64],
        found: &mut dyn FnMut(&Walker) -> ControlFlow<Ending>,
    ) -> ControlFlow<Ending, Step> {
        let Some(cutoff) = job.best() else { return ControlFlow::Continue(Step::Exhausted) };
        walker.pause_after(self.failures, self.work);
        let brancher = &mut walker.workspace.brancher;
        brancher.turn_to(self.style.focus);
        brancher.rng = Rng::new(self.seed);
        if self.style.stays_near {
            brancher.target.set_all(near);
        } else {
            brancher.target.clear();
            brancher.saved.clear();
            brancher.ranking.shake(&mut brancher.rng);
        }
        if self.style.is_relaxed {
            walker.workspace.relax(job.network, cutoff.objective.cost);
        }
        let last = loop {
            match walker.next(job, &mut Watcher(None)) {
                Step::Solution => cutoff.improve(cutoff.objective.lower_bound(walker.domains())),
                Step::Stopped(stop) => return ControlFlow::Break(Ending::Stopped(stop)),
                last => break last,
            };
            found(walker)?;
        };
        walker.workspace.relaxation = None;
        ControlFlow::Continue(last)
    }
}
