//! Large-neighborhood search: keep most of the best solution, and search the rest for a better one.
//!
//! See Shaw, "Using constraint programming and local search methods to solve vehicle routing problems",
//! 1998, and Laborie and Godard, "Self-adapting large neighborhood search", 2007.

mod apart;
mod arms;
mod choose;
mod decisions;
mod descent;
mod search;
mod structure;
mod task_order;

use std::ops::ControlFlow;

use search::Search;

use super::local::SharedGround;
use super::portfolio::{Strategy, Team, unless_stopped};
use super::{Ending, Statistics};

const LEAST_SHARE: f64 = 0.25;
const SHARE_PER_CREDIT: f64 = 10.0;

pub(super) struct Neighborhoods<'n, 'g> {
    ground: &'g SharedGround<'n>,
    seed: u64,
    /// Whether the model's structure could not be had.
    is_retired: bool,
    search: Option<Box<Search<'g>>>,
}

impl<'n, 'g> Neighborhoods<'n, 'g> {
    pub(super) fn new(team: &Team<'_>, ground: &'g SharedGround<'n>, variant: u64) -> Self {
        Self { ground, seed: team.seed(variant), is_retired: false, search: None }
    }
}

impl Strategy<'_> for Neighborhoods<'_, '_> {
    fn take_turn(&mut self, team: &Team<'_>, work: u64) -> ControlFlow<Ending> {
        let until = self.work() + work;
        while self.work() < until
            && let (Some(best), Some(incumbent)) = (team.job.best(), team.exchange.incumbent())
        {
            let search = match &mut self.search {
                Some(search) => search,
                None => {
                    let Some(ground) = self.ground.get(&team.job) else {
                        self.is_retired = true;
                        break;
                    };
                    let search =
                        Search::new(team, ground, best.objective, incumbent.clone(), self.seed);
                    self.search.insert(unless_stopped(search)?)
                }
            };
            search.catch_up(incumbent);
            search.try_neighborhood(team, best.objective)?;
        }
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'_>, credit: f64) -> f64 {
        let is_ready =
            !self.is_retired && team.exchange.incumbent().is_some() && team.can_afford_helper();
        if is_ready { LEAST_SHARE + SHARE_PER_CREDIT * credit } else { 0.0 }
    }

    fn work(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.walker.work())
    }

    fn statistics(&self) -> Statistics {
        self.search.as_ref().map(|search| search.walker.statistics()).unwrap_or_default()
    }
}
