//! The two complete strategies: plain search, and search that learns.
//!
//! Learning can be exponentially faster than plain search, or ten times slower, and nothing tells
//! beforehand. Plain search gets the long turns while its progress through the tree suggests that
//! it will finish.

use std::ops::{ControlFlow, DerefMut};

use super::{Strategy, Team};
use crate::engine::Rng;
use crate::search::job::Learning;
use crate::search::path::is_promising;
use crate::search::walker::Walker;
use crate::search::{Ending, Statistics, Step};

const PROMISING_SHARE: f64 = 4.0;
/// Learning is the likelier to win where there is logic or a cost, however plain search progresses.
const RIVAL_SHARE: f64 = 0.5;
/// Not nothing, since the progress of plain search is often underestimated.
const UNPROMISING_SHARE: f64 = 0.08;

/// `W` is a walker, borrowed or leased.
pub(crate) struct Tree<W> {
    walker: W,
    /// The work done and the share of the tree left when progress was last judged, and the verdict.
    review: (u64, f64),
    is_promising: bool,
}

impl<W: DerefMut<Target = Walker>> Tree<W> {
    /// Goes on with a walker that has been started.
    pub(super) fn resume(team: &Team<'_>, mut walker: W) -> Self {
        walker.two_way.port = Some(team.port());
        let mut tree = Self { walker, review: (0, 1.0), is_promising: false };
        tree.review(team);
        tree
    }

    /// Judges by the latest stretch alone, since the first branches of a tree are often easy.
    fn review(&mut self, team: &Team<'_>) {
        let (work, unexplored) = (self.walker.work(), self.walker.two_way.unexplored());
        if 2 * work > 3 * self.review.0 {
            let stretch = (work - self.review.0, self.review.1 - unexplored);
            self.is_promising = is_promising(stretch, unexplored, team.work());
            self.review = (work, unexplored);
        }
    }

    /// Searches with another `variant` take other paths.
    pub(crate) fn start(team: &Team<'_>, mut walker: W, learning: Learning, variant: u64) -> Self {
        walker.start(&team.job, team.part);
        walker.two_way.learning = learning;
        let brancher = &mut walker.workspace.brancher;
        brancher.leave_hints();
        if variant > 0 {
            brancher.rng = Rng::new(brancher.rng.next() ^ variant);
            brancher.ranking.shake(&mut brancher.rng);
        }
        Self::resume(team, walker)
    }
}

impl<W: DerefMut<Target = Walker>> Strategy<'_> for Tree<W> {
    fn take_turn(&mut self, team: &Team<'_>, work: u64) -> ControlFlow<Ending> {
        self.walker.pause_after(u64::MAX, work);
        while team.advance(&mut self.walker)? == Step::Solution {}
        self.review(team);
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'_>, credit: f64) -> f64 {
        match self.walker.two_way.learning {
            Learning::Never
                if self.is_promising
                    && (team.job.best().is_some() || team.job.network.is_logical()) =>
            {
                RIVAL_SHARE
            }
            Learning::Never if self.is_promising => PROMISING_SHARE,
            Learning::Never => UNPROMISING_SHARE + credit / 4.0,
            _ => 1.0,
        }
    }

    fn work(&self) -> u64 {
        self.walker.work()
    }

    fn statistics(&self) -> Statistics {
        self.walker.statistics()
    }
}
