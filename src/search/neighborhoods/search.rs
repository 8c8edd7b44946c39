//! Picks one neighborhood after another around the current solution, and learns from each.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::apart::Apart;
use super::arms::{Arms, Keep, Outcome, Style};
use super::choose;
use super::decisions::Decisions;
use super::descent::{Descent, prepare};
use super::structure::Structure;
use super::task_order::TaskOrder;
use crate::engine::{Literal, Rng, Stop, Var, fit};
use crate::presolve::Uses;
use crate::propagators::Network;
use crate::search::local::Ground;
use crate::search::portfolio::{Incumbent, Team, ending, unless_stopped};
use crate::search::walker::Walker;
use crate::search::{Best, Ending, Goal, Job, Objective, Step, Watcher};
use crate::structure::Dataflow;

/// After so many neighborhoods without a gain, half of them may move to an equally good solution.
const STALE_BEFORE_SIDESTEPS: u64 = if cfg!(test) { 1 } else { 8 };
/// After each so many, a neighborhood gets its first allowance once more.
const STALE_PER_ALLOWANCE: u64 = if cfg!(test) { 2 } else { 400 };

/// In a large model failures are slow, so a neighborhood also ends after so many of the shortest
/// turns, or so many readings of the model if that is more.
const TURNS_PER_NEIGHBORHOOD: u64 = 200;
const READINGS_PER_NEIGHBORHOOD: u64 = 40;

/// A neighborhood may become a model of its own if no more than one in so many variables is open in it, and
/// the whole has at least this size. Otherwise building it would cost more than it saves.
const VARIABLES_PER_OPEN: usize = if cfg!(test) { 2 } else { 3 };
const LEAST_SIZE_FOR_SUB_MODELS: u64 = if cfg!(test) { 1 } else { 10_000 };

/// The decisions are looked for again after so many times the work that the last look took, and after ever
/// more while that finds nothing.
const WORK_PER_REVISION: u64 = 4;

pub(super) struct Search<'g> {
    flow: &'g Dataflow<'g>,
    /// The walker's work before which the decisions are not revised, and the revisions in vain.
    next_revision: (u64, u32),
    network: Network,
    pub(super) walker: Walker,
    structure: Structure,
    order: Arc<TaskOrder>,
    /// It is made for the first sub-model.
    uses: Option<Uses>,
    arms: Arms,
    /// As good as the best solution, though perhaps another.
    current: Incumbent,
    /// The neighborhoods since the last gain.
    stale: u64,
    rng: Rng,
}

impl<'g> Search<'g> {
    pub(super) fn new(
        team: &Team<'_>,
        ground: &'g Ground<'g>,
        objective: &Objective,
        current: Incumbent,
        seed: u64,
    ) -> Result<Box<Self>, Stop> {
        let mut lowered = team.job.network.builder(team.job.limits)?;
        let order = TaskOrder::install(&mut lowered);
        let network = team.job.network.extended(lowered)?;
        let (mut walker, unbounded) =
            (Walker::new(&network, team.job.limits)?, Best::new(objective, i64::MIN));
        let job = Job { network: &network, goal: Goal::Cheapest(&unbounded), ..team.job };
        walker.start(&job, &[]);
        walker.workspace.engine.store.meter.add(8 * network.size());
        let (flow, decisions) = (&ground.structure.flow, Decisions::new(&job, ground, objective));
        let mut structure = Structure::new(&job, decisions, objective)?;
        structure.revise(&job, &mut walker, (flow, &order), &current.values)?;
        let decisions = &structure.decisions;
        prepare(&mut walker, decisions, &Some);
        let (arms, rng) = (Arms::new(&structure), Rng::new(seed));
        Ok(Box::new(Self {
            flow,
            next_revision: (0, 0),
            network,
            walker,
            structure,
            order,
            uses: None,
            arms,
            current,
            stale: 0,
            rng,
        }))
    }

    /// Goes on from another's solution if that is better.
    pub(super) fn catch_up(&mut self, incumbent: Incumbent) {
        if incumbent.cost < self.current.cost {
            (self.current, self.stale) = (incumbent, 0);
        }
    }

    /// A neighborhood that is too hard may owe that to variables that are no decisions yet.
    fn revise_if_due(&mut self, team: &Team<'_>, objective: &Objective) -> Result<(), Stop> {
        let Self { flow, next_revision: (due, in_vain), network, walker, structure, order, .. } =
            self;
        let (started, unbounded) = (walker.work(), Best::new(objective, i64::MIN));
        if started >= *due {
            let job = Job { network, goal: Goal::Cheapest(&unbounded), ..team.job };
            let is_news = structure.revise(&job, walker, (flow, order), &self.current.values)?;
            if is_news {
                prepare(walker, &structure.decisions, &Some);
            }
            *in_vain = if is_news { 0 } else { (*in_vain + 1).min(20) };
            *due = walker.work() + (WORK_PER_REVISION << *in_vain) * (walker.work() - started);
        }
        Ok(())
    }

    pub(super) fn try_neighborhood(
        &mut self,
        team: &Team<'_>,
        objective: &Objective,
    ) -> ControlFlow<Ending> {
        let Self { network, walker, structure, order, uses, arms, current, stale, rng, .. } = self;
        let (cutoff, started, before) =
            (Best::new(objective, i64::MIN), walker.work(), current.clone());
        let job = Job { network, goal: Goal::Cheapest(&cutoff), ..team.job };
        let root = walker.return_to_root(&job, [Literal::AtMost(objective.cost, before.cost)]);
        root.map_or_else(ending, ControlFlow::Continue)?;

        let (arm, style) = arms.pick(rng);
        let store = &mut walker.workspace.engine.store;
        let free = choose::free_variables(structure, arm, &before.values, store, rng);
        let mut kept = structure.kept(arm.keep, &free, &before.values, &mut store.meter);
        let keeps_task_order = arm.keep == Keep::Orders && !structure.resources.is_empty();
        if keeps_task_order {
            kept.push(order.keep(&before.values, |start| !structure.is_free(&free, start)));
        }
        let sidesteps = *stale >= STALE_BEFORE_SIDESTEPS && rng.one_in(2);
        if !sidesteps {
            cutoff.improve(before.cost);
        }
        let style = Style { stays_near: style.stays_near && !sidesteps, ..style };
        let descent = allowance(&job, style, *stale, rng);
        let mut found = |walker: &Walker| {
            let cost = objective.lower_bound(walker.domains());
            *current = Incumbent { cost, values: walker.workspace.values(&team.job).into() };
            team.report(walker)
        };

        walker.confine(&job, kept);
        let last = match walker.narrow(&job, []) {
            Err(last) => last,
            Ok(()) if keeps_task_order || !is_small_part(&job, walker) || !arms.goes_apart(rng) => {
                descent.run(&job, walker, &before.values, &mut found)?
            }
            Ok(()) => {
                let meter = &mut walker.workspace.engine.store.meter;
                let uses = match uses {
                    Some(uses) => uses,
                    None => uses.insert(unless_stopped(Uses::new(&network.stated.model, meter))?),
                };
                let apart = unless_stopped(Apart::new(&job, walker, objective, uses))?;
                let (last, best) =
                    apart.search((&job, walker), &structure.decisions, descent, &before.values)?;
                // The whole confirms it, since a job can have conditions that its model does not.
                if best.is_some_and(|best| walker.narrow(&job, best).is_ok()) {
                    walker.pause_after(u64::MAX, u64::MAX);
                    if walker.next(&job, &mut Watcher(None)) == Step::Solution {
                        found(walker)?;
                    }
                }
                last
            }
        };
        walker.workspace.check_stopped().map_or_else(ending, ControlFlow::Continue)?;
        let (gain, work) = (before.cost.abs_diff(current.cost), walker.work() - started);
        *stale = if gain > 0 { 0 } else { *stale + 1 };
        arms.learn(Outcome { gain, work, is_exhausted: last == Step::Exhausted });
        if last != Step::Exhausted {
            unless_stopped(self.revise_if_due(team, objective))?;
        }
        ControlFlow::Continue(())
    }
}

fn allowance(job: &Job<'_>, style: Style, stale: u64, rng: &mut Rng) -> Descent {
    let (tuning, times) = (&job.settings.tuning, 1 + stale / STALE_PER_ALLOWANCE);
    let work = (TURNS_PER_NEIGHBORHOOD * tuning.shortest_turn)
        .max(READINGS_PER_NEIGHBORHOOD * job.network.size());
    let failures = tuning.failures_per_neighborhood * times;
    Descent { style, failures, work: work * times, seed: rng.next() }
}

fn is_small_part(job: &Job<'_>, walker: &Walker) -> bool {
    let variables = job.network.stated.model.declared.domains.len();
    let open = (0..fit::<Var, _>(variables)).filter(|&var| !walker.domains().is_fixed(var));
    job.network.size() >= LEAST_SIZE_FOR_SUB_MODELS
        && VARIABLES_PER_OPEN * open.count() <= variables
}
