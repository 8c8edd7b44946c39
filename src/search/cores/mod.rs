//! Core-guided search: raises the bound on a sum from below.
//!
//! It assumes that every term takes its cheapest value. A refutation gives a *core*: terms of which
//! one must cost more. They are then replaced by a helper for their sum, whose least value is so
//! much higher. Once the assumptions hold, the solution is the best. Heavy terms come first, and the
//! helpers join the network in batches.

mod sum;

use std::ops::ControlFlow;

use sum::Sum;

use super::assumptions::Core;
use super::portfolio::{Strategy, Team, ending, unless_stopped};
use super::walker::Walker;
use super::{Best, Ending, Job, Statistics, Step};
use crate::engine::{Literal, Stop};
use crate::propagators::Network;

const LEAST_SHARE: f64 = 0.1;
const SHARE_PER_CREDIT: f64 = 3.0;
/// A core of up to this many terms is shrunk, with so many failures for each attempt.
const LARGEST_SHRUNK: usize = if cfg!(test) { 3 } else { 64 };
const FAILURES_PER_ATTEMPT: u64 = if cfg!(test) { 1 } else { 20 };

#[derive(Default)]
pub(super) struct Cores {
    search: Option<Box<Search>>,
}

impl Strategy<'_> for Cores {
    fn take_turn(&mut self, team: &Team<'_>, work: u64) -> ControlFlow<Ending> {
        let (until, Some(best)) = (self.work() + work, team.job.best()) else {
            return ControlFlow::Continue(());
        };
        let search = match &mut self.search {
            Some(search) => search,
            None => self.search.insert(unless_stopped(Search::new(team, best))?),
        };
        while search.work() < until && !search.has_overflowed {
            search.step(team, best, until)?;
        }
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'_>, credit: f64) -> f64 {
        let is_able = self.search.as_ref().is_none_or(|search| !search.has_overflowed);
        if is_able && team.can_afford_helper() {
            LEAST_SHARE + SHARE_PER_CREDIT * credit
        } else {
            0.0
        }
    }

    fn work(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.work())
    }

    fn statistics(&self) -> Statistics {
        self.search.as_ref().map(|search| search.walker.statistics()).unwrap_or_default()
    }
}

struct Search {
    sum: Sum,
    network: Network,
    walker: Walker,
    /// The work of the walkers on earlier networks, and of building them.
    earlier_work: u64,
    /// The terms that an unfinished attempt assumes, and the turns that it has had.
    paused: Option<(Vec<usize>, u32)>,
    /// The turns after which an attempt starts anew, with what the others have found meanwhile.
    patience: u32,
    has_overflowed: bool,
}

impl Search {
    fn new(team: &Team<'_>, best: &Best<'_>) -> Result<Box<Self>, Stop> {
        let (model, limits) = (team.job.network, team.job.limits);
        let sum = Sum::new(best.objective, model.builder(limits)?);
        let network = model.extended(model.builder(limits)?)?;
        let (walker, earlier_work) = (Self::start(team, &network)?, 8 * network.size());
        Ok(Box::new(Self {
            sum,
            network,
            walker,
            earlier_work,
            paused: None,
            patience: 1,
            has_overflowed: false,
        }))
    }

    fn start(team: &Team<'_>, network: &Network) -> Result<Walker, Stop> {
        let mut walker = Walker::new(network, team.job.limits)?;
        walker.start(&Job { network, ..team.job }, &[]);
        walker.workspace.brancher.leave_hints();
        walker.two_way.port = Some(team.port());
        Ok(walker)
    }

    fn work(&self) -> u64 {
        self.earlier_work + self.walker.work()
    }

    /// Makes one attempt under the assumptions, and acts on its result.
    fn step(&mut self, team: &Team<'_>, best: &Best<'_>, until: u64) -> ControlFlow<Ending> {
        let (job, cost) = (Job { network: &self.network, ..team.job }, best.objective.cost);
        let (walker, sum) = (&mut self.walker, &mut self.sum);
        let turn = until.saturating_sub(self.earlier_work + walker.work());
        walker.pause_after(u64::MAX, turn);
        let (attempt, terms, turns) = match self.paused.take() {
            Some((terms, turns)) => (walker.resume(&job), terms, turns),
            None => {
                walker.return_to_root(&job, []).map_or_else(ending, ControlFlow::Continue)?;
                let bound = Literal::AtLeast(cost, sum.bound(walker.domains()));
                walker.return_to_root(&job, [bound]).map_or_else(ending, ControlFlow::Continue)?;
                let (terms, assumptions) = sum.assumptions(walker.domains());
                walker.workspace.engine.store.meter.add(4 * sum.len());
                (walker.assume(&job, &assumptions), terms, 0)
            }
        };
        match attempt {
            (Step::Exhausted, core) if !core.is_empty() => {
                let core = shrink(team, &job, walker, core, turn)?;
                let members: Vec<_> =
                    core.iter().map(|&(place, needed)| (terms[place], needed)).collect();
                let lone = if let [(_, needed)] = *members { Some(needed.negated()) } else { None };
                walker.return_to_root(&job, lone).map_or_else(ending, ControlFlow::Continue)?;
                self.has_overflowed = sum.relax(&members, walker.domains()).is_none();
            }
            (Step::Solution, _) => {
                team.report(walker)?;
                if sum.move_on(walker.domains().len()) {
                    return self.rebuild(team);
                }
            }
            (Step::Paused, _) if turns < self.patience => self.paused = Some((terms, turns + 1)),
            (Step::Paused, _) => {
                sum.hold_back();
                self.patience += 1;
            }
            (last, _) => ending(last)?,
        }
        ControlFlow::Continue(())
    }

    /// Moves to a network with the new helpers, and takes along all that was learned.
    fn rebuild(&mut self, team: &Team<'_>) -> ControlFlow<Ending> {
        let old = &mut self.walker;
        old.return_to_root(&Job { network: &self.network, ..team.job }, [])
            .map_or_else(ending, ControlFlow::Continue)?;
        let lowered = self.sum.lowered(team.job.limits);
        let network =
            unless_stopped(lowered.and_then(|lowered| team.job.network.extended(lowered)))?;
        let mut walker = unless_stopped(Self::start(team, &network))?;
        let job = Job { network: &network, ..team.job };
        walker.workspace.statistics = old.statistics();
        let known = self.network.initial.variables().flat_map(|var| old.domains().summary(var));
        let mut moved = walker.return_to_root(&job, known);
        walker.two_way.begin_at(&job, &mut walker.workspace, 0);
        let engine = &mut walker.workspace.engine;
        for (nogood, glue) in old.workspace.engine.clauses.nogoods() {
            let imported =
                engine.clauses.import(&nogood, glue, &network.initial, &mut engine.store);
            moved = moved.and(imported.map_err(|_| Step::Exhausted));
        }
        self.earlier_work += old.work() + 8 * network.size();
        (self.network, self.walker) = (network, walker);
        moved.map_or_else(ending, ControlFlow::Continue)
    }
}

/// Drops the members without which a refutation is still quick.
fn shrink(
    team: &Team<'_>,
    job: &Job<'_>,
    walker: &mut Walker,
    mut core: Core,
    work: u64,
) -> ControlFlow<Ending, Core> {
    let (mut needed, until) = (0, walker.work() + work.max(job.settings.tuning.shortest_turn));
    while (2..=LARGEST_SHRUNK).contains(&core.len()) && needed < core.len() && walker.work() < until
    {
        let tried = [&core[..needed], &core[needed + 1..]].concat();
        walker.return_to_root(job, []).map_or_else(ending, ControlFlow::Continue)?;
        walker.pause_after(FAILURES_PER_ATTEMPT, work);
        match walker.assume(job, &tried.iter().map(|member| member.1).collect::<Vec<_>>()) {
            (Step::Exhausted, smaller) if !smaller.is_empty() => {
                needed = smaller.partition_point(|&(place, _)| place < needed);
                core =
                    smaller.into_iter().map(|(place, literal)| (tried[place].0, literal)).collect();
                continue;
            }
            (Step::Solution, _) => team.report(walker)?,
            (step, _) => ending(step)?,
        }
        needed += 1;
    }
    ControlFlow::Continue(core)
}
