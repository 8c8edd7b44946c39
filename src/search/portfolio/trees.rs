//! The two complete strategies: plain search, and search that learns.
//!
//! Learning can be exponentially faster than plain search, or ten times slower, and nothing tells
//! beforehand. Plain search gets the long turns while its progress through the tree suggests that
//! it will finish.

use std::ops::{ControlFlow, DerefMut};

use super::{Strategy, Team};
use crate::engine::Rng;
use crate::search::job::Learning;
use crate::search::walker::Walker;
use crate::search::{Ending, Statistics, Step};

const PROMISING_SHARE: f64 = 4.0;
/// Not nothing, since the progress of plain search is often underestimated.
const UNPROMISING_SHARE: f64 = 0.08;

/// `W` is a walker, borrowed or leased.
pub(crate) struct Tree<W> {
    walker: W,
}

impl<W: DerefMut<Target = Walker>> Tree<W> {
    /// Goes on with a walker that has been started.
    pub(super) fn resume(team: &Team<'_>, mut walker: W) -> Self {
        walker.two_way.port = Some(team.port());
        Self { walker }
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
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'_>, credit: f64) -> f64 {
        match self.walker.two_way.learning {
            Learning::Never if self.walker.two_way.is_promising(self.work(), team.work()) => {
                PROMISING_SHARE
            }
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
