//! The two complete strategies: plain search, and search that learns.

use std::ops::{ControlFlow, DerefMut};

use super::{Strategy, Team};
use crate::engine::Rng;
use crate::search::job::Learning;
use crate::search::turns::Pace;
use crate::search::walker::Walker;
use crate::search::{Ending, Job, Statistics, Step};

/// The shares of plain search while it is promising, and while not. The second is not nothing,
/// since its progress is often underestimated.
const PLAIN_SHARES: [f64; 2] = [4.0, 0.08];
/// The same where learning is the likelier to win.
const RIVAL_SHARES: [f64; 2] = [0.4, 0.05];

/// Learning waits for so many times the work of the first propagation, so that on a large model local search
/// can begin.
const ROOTS_BEFORE_LEARNING: u64 = 3;

/// What plain search gets beside that if it follows the user's advice.
const ADVISED_SHARE: f64 = 0.3;

/// Plain search follows the orders that the user advises.
fn job_for<'a>(team: &Team<'a>, learning: Learning) -> Job<'a> {
    if learning == Learning::Never { team.job.advised() } else { team.job }
}

/// `W` is a walker, borrowed or leased.
pub(crate) struct Tree<W> {
    walker: W,
    pace: Pace,
    is_promising: bool,
}

impl<W: DerefMut<Target = Walker>> Tree<W> {
    /// Goes on with a walker that has been started.
    pub(super) fn resume(team: &Team<'_>, mut walker: W) -> Self {
        walker.two_way.port = Some(team.port());
        let mut tree =
            Self { walker, pace: Pace { work: 0, unexplored: 1.0 }, is_promising: false };
        tree.review(team);
        tree
    }

    /// Searches with another `variant` take other paths.
    pub(crate) fn start(team: &Team<'_>, mut walker: W, learning: Learning, variant: u64) -> Self {
        walker.start(&job_for(team, learning), &[]);
        walker.two_way.learning = learning;
        let brancher = &mut walker.workspace.brancher;
        brancher.leave_hints();
        if variant > 0 {
            brancher.rng = Rng::new(brancher.rng.next() ^ variant);
            brancher.ranking.shake(&mut brancher.rng);
        }
        Self::resume(team, walker)
    }

    /// Judges the pace each time that the work has grown by half.
    fn review(&mut self, team: &Team<'_>) {
        let now = Pace { work: self.walker.work(), unexplored: self.walker.two_way.unexplored() };
        if 2 * now.work > 3 * self.pace.work {
            self.is_promising = self.pace.is_promising(now, team.work());
        }
    }
}

impl<W: DerefMut<Target = Walker>> Strategy<'_> for Tree<W> {
    fn take_turn(&mut self, team: &Team<'_>, work: u64) -> ControlFlow<Ending> {
        self.walker.pause_after(u64::MAX, work);
        let job = job_for(team, self.walker.two_way.learning);
        while team.advance(&job, &mut self.walker)? == Step::Solution {}
        self.review(team);
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'_>, credit: f64) -> f64 {
        if self.walker.two_way.learning != Learning::Never {
            return if team.can_afford_roots(ROOTS_BEFORE_LEARNING) { 1.0 } else { 0.0 };
        }
        (if team.job.favors_learning() { RIVAL_SHARES } else { PLAIN_SHARES })
            [usize::from(!self.is_promising)]
            + credit / 4.0
            + if team.job.orders.advice.is_some() { ADVISED_SHARE } else { 0.0 }
    }

    fn work(&self) -> u64 {
        self.walker.work()
    }

    fn statistics(&self) -> Statistics {
        self.walker.statistics()
    }
}
