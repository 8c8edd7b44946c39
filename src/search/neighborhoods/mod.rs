//! Large-neighborhood search: keep most of the best solution, and search the rest for a better one.

mod arms;
mod choose;
mod structure;
mod task_order;

use std::ops::ControlFlow;
use std::sync::Arc;

use arms::{Arms, Keep};
use structure::Structure;
use task_order::TaskOrder;

use super::brancher::Focus;
use super::portfolio::{Incumbent, Strategy, Team, ending, unless_stopped};
use super::walker::Walker;
use super::{Best, Ending, Goal, Job, Objective, Statistics, Step, Watcher};
use crate::engine::{Literal, Rng, Stop};
use crate::propagators::Network;

const LEAST_SHARE: f64 = 0.25;
const SHARE_PER_CREDIT: f64 = 10.0;
/// After so many neighborhoods without a gain, half of them may move to an equally good solution.
const STALE_BEFORE_SIDESTEPS: u64 = if cfg!(test) { 1 } else { 8 };
/// After each so many, a neighborhood gets its first allowance of failures once more.
const STALE_PER_ALLOWANCE: u64 = if cfg!(test) { 2 } else { 400 };

/// In a large model failures are slow, so a neighborhood also ends after so many of the shortest
/// turns, or so many readings of the model if that is more.
const TURNS_PER_NEIGHBORHOOD: u64 = 200;
const READINGS_PER_NEIGHBORHOOD: u64 = 150;

/// The setup can be quadratic. While local search leads, it is given up if it takes this part of all the
/// work so far, and is tried again when that has grown by the same factor.
const WORK_PER_SETUP: u64 = 4;

pub(super) struct Neighborhoods {
    seed: u64,
    /// The work of all strategies when a setup was last given up.
    given_up_at: u64,
    size: u64,
    search: Option<Box<Search>>,
}

impl Neighborhoods {
    pub(super) fn new(team: &Team<'_>, variant: u64) -> Self {
        Self {
            seed: team.job.settings.seed ^ variant << 32,
            given_up_at: 0,
            size: team.job.network.size(),
            search: None,
        }
    }
}

impl Strategy<'_> for Neighborhoods {
    fn take_turn(&mut self, team: &Team<'_>, work: u64) -> ControlFlow<Ending> {
        let until = self.work() + work;
        while self.work() < until
            && let (Some(best), Some(incumbent)) = (team.job.best(), team.exchange.incumbent())
        {
            let search = match &mut self.search {
                Some(search) => search,
                None => {
                    let search = Search::new(team, best.objective, incumbent.clone(), self.seed);
                    let Some(search) = unless_stopped(search)? else {
                        self.given_up_at = team.work();
                        break;
                    };
                    self.search.insert(search)
                }
            };
            if incumbent.cost < search.current.cost {
                (search.current, search.stale) = (incumbent, 0);
            }
            search.try_neighborhood(team, best.objective)?;
        }
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'_>, credit: f64) -> f64 {
        let waits = team.local_search_leads.get()
            && self.search.is_none()
            && team.work() < WORK_PER_SETUP * self.given_up_at;
        let is_ready = team.exchange.incumbent().is_some() && team.can_afford(self.size) && !waits;
        if is_ready { LEAST_SHARE + SHARE_PER_CREDIT * credit } else { 0.0 }
    }

    fn work(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.walker.work())
    }

    fn statistics(&self) -> Statistics {
        self.search.as_ref().map(|search| search.walker.statistics()).unwrap_or_default()
    }
}

struct Search {
    network: Network,
    walker: Walker,
    structure: Structure,
    order: Arc<TaskOrder>,
    arms: Arms,
    /// As good as the best solution, though perhaps another.
    current: Incumbent,
    /// The neighborhoods since the last gain.
    stale: u64,
    size: u64,
    rng: Rng,
}

impl Search {
    fn new(
        team: &Team<'_>,
        objective: &Objective,
        current: Incumbent,
        seed: u64,
    ) -> Result<Option<Box<Self>>, Stop> {
        let mut lowered = team.job.network.builder(team.job.limits)?;
        let order = TaskOrder::install(&mut lowered);
        let network = team.job.network.extended(lowered)?;
        let (mut walker, unbounded) =
            (Walker::new(&network, team.job.limits)?, Best::new(objective, i64::MIN));
        let job = Job { network: &network, goal: Goal::Cheapest(&unbounded), ..team.job };
        walker.start(&job, &[]);
        walker.workspace.brancher.leave_hints();
        walker.workspace.engine.store.meter.add(8 * network.size());
        let most_work =
            if team.local_search_leads.get() { team.work() / WORK_PER_SETUP } else { u64::MAX };
        let structure =
            Structure::new(&job, &mut walker, objective, &order, &current.values, most_work)?;
        let Some(structure) = structure else { return Ok(None) };
        let arms = Arms::new(&structure);
        Ok(Some(Box::new(Self {
            network,
            walker,
            structure,
            order,
            arms,
            current,
            stale: 0,
            size: team.job.network.size(),
            rng: Rng::new(seed),
        })))
    }

    fn try_neighborhood(&mut self, team: &Team<'_>, objective: &Objective) -> ControlFlow<Ending> {
        let Self { network, walker, structure, order, arms, current, stale, size, rng } = self;
        let (cutoff, started) = (Best::new(objective, i64::MIN), walker.work());
        let job = Job { network, goal: Goal::Cheapest(&cutoff), ..team.job };
        let root = walker.return_to_root(&job, [Literal::AtMost(objective.cost, current.cost)]);
        root.map_or_else(ending, ControlFlow::Continue)?;

        let arm = arms.pick(rng);
        let store = &mut walker.workspace.engine.store;
        let free = choose::free_variables(structure, arms.get(arm), &current.values, store, rng);
        let mut kept = structure.kept(arms.get(arm).keep, &free, &current.values);
        if arms.get(arm).keep == Keep::Orders {
            kept.push(order.keep(&current.values, |start| !structure.is_free(&free, start)));
        }
        store.meter.add(kept.len() + structure.decisions.len());

        let sidesteps = *stale >= STALE_BEFORE_SIDESTEPS && rng.below(2) == 0;
        if !sidesteps {
            cutoff.improve(current.cost);
        }
        walker.confine(&job, kept);
        let brancher = &mut walker.workspace.brancher;
        brancher.focus =
            rng.pick(&[Focus::Literals, Focus::Literals, Focus::Variables, Focus::Advice]);
        brancher.target.set_all(&current.values);
        if sidesteps || rng.below(2) == 0 {
            brancher.target.clear();
            brancher.saved.clear();
            brancher.ranking.shake(rng);
        }

        let (tuning, allowances) = (&job.settings.tuning, 1 + *stale / STALE_PER_ALLOWANCE);
        let work =
            (TURNS_PER_NEIGHBORHOOD * tuning.shortest_turn).max(READINGS_PER_NEIGHBORHOOD * *size);
        walker.pause_after(tuning.failures_per_neighborhood * allowances, work * allowances);
        let before = current.cost;
        let last = loop {
            match walker.next(&job, &mut Watcher(None)) {
                Step::Solution => {}
                Step::Stopped(stop) => return ControlFlow::Break(Ending::Stopped(stop)),
                last => break last,
            }
            let cost = objective.lower_bound(walker.domains());
            cutoff.improve(cost);
            *current = Incumbent { cost, values: walker.workspace.values(&team.job).into() };
            team.report(walker)?;
        };
        let gains = current.cost < before;
        *stale = if gains { 0 } else { *stale + 1 };
        arms.learn(arm, gains, last == Step::Exhausted, walker.work() - started);
        ControlFlow::Continue(())
    }
}
