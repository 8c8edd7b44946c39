//! Annealing as a strategy of the portfolio, for as long as there is no solution.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use super::{Annealer, Ground};
use crate::engine::{Limits, Literal, Stop};
use crate::search::portfolio::{Strategy, Team, ending, unless_stopped};
use crate::search::{Ending, Statistics, Step, Watcher};

/// Its greatest share where few rules hang on literals. With many, single changes seldom lead anywhere.
const PLAIN_MODEL_SHARE: f64 = 1.0;
const LOGICAL_MODEL_SHARE: f64 = 0.05;
/// The share grows from a tenth of that to all of it over this much work, about four seconds: the
/// longer complete search has failed, the less likely it is to succeed.
const WORK_TO_FULL_SHARE: f64 = 4e8;
/// It waits longer than the others, since its chances are on large problems.
const READINGS_TO_WAIT: u64 = 8;
/// Any model counts as this large, so that annealing leaves the first quarter second to the others.
const LEAST_SIZE: u64 = 30_000;

pub(in crate::search) struct Annealing<'a> {
    ground: &'a OnceCell<Option<Ground<'a>>>,
    annealer: Option<Annealer<'a>>,
    is_over: bool,
    share: f64,
    size: u64,
    variant: u64,
}

impl<'a> Annealing<'a> {
    /// The cell is for what it must borrow between turns.
    pub(in crate::search) fn new(
        team: &Team<'a>,
        ground: &'a OnceCell<Option<Ground<'a>>>,
        variant: u64,
    ) -> Self {
        let size = team.job.network.size();
        let share =
            if team.job.network.is_logical() { LOGICAL_MODEL_SHARE } else { PLAIN_MODEL_SHARE };
        Self { ground, annealer: None, is_over: false, share, size, variant }
    }
}

impl<'a> Strategy<'a> for Annealing<'a> {
    fn take_turn(&mut self, team: &Team<'a>, work: u64) -> ControlFlow<Ending> {
        let job = &team.job;

        let ground =
            self.ground.get_or_init(|| Ground::new(job.network, job.givens, job.limits).ok());
        let Some(ground) = ground else {
            self.is_over = true;
            return ControlFlow::Continue(());
        };
        let annealer = match &mut self.annealer {
            Some(annealer) => annealer,
            None => self.annealer.insert(unless_stopped(Annealer::new(
                ground,
                job,
                job.settings.seed ^ self.variant << 32,
            ))?),
        };
        // Its moves are no nodes.
        let limits =
            Limits { nodes_left: None, work: Some(annealer.work() + work), ..job.limits.clone() };
        let stop = annealer.run(&limits, u64::MAX);
        self.is_over = stop.is_some();
        if stop != Some(Stop::Stuck) {
            return ControlFlow::Continue(());
        }
        // A search confirms the assignment, and gives the other variables their values.
        let values: Vec<_> =
            (0..).zip(annealer.values()).map(|(var, &value)| Literal::Is(var, value)).collect();
        let mut walker = unless_stopped(team.pool.lease(job))?;
        walker.start(job, &values);
        match walker.next(job, &mut Watcher(None)) {
            Step::Solution => team.report(&walker),
            Step::Exhausted => ControlFlow::Continue(()),
            step => ending(step),
        }
    }

    fn share(&self, team: &Team<'a>, _: f64) -> f64 {
        let is_wanted = !self.is_over && team.job.best().is_none_or(|best| best.cost().is_none());
        if is_wanted && team.can_afford(READINGS_TO_WAIT, self.size.max(LEAST_SIZE)) {
            self.share * (team.work() as f64 / WORK_TO_FULL_SHARE).clamp(0.1, 1.0)
        } else {
            0.0
        }
    }

    fn work(&self) -> u64 {
        self.annealer.as_ref().map_or(0, |annealer| 16 * self.size + annealer.work())
    }

    fn statistics(&self) -> Statistics {
        Statistics::default()
    }
}
