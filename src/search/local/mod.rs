//! Local search: change a full assignment a little at a time, until it breaks nothing and costs little.
//!
//! The [`Ground`] is what the model gives: its structure, and the graph that evaluates a move. A
//! [`Searcher`] anneals on it. It draws each move from a mix that adapts, and raises the weights of the
//! constraints that stay violated.

mod focus;
mod graph;
mod index_set;
mod makespan;
mod mix;
mod moves;
mod occupancy;
mod peaks;
mod queue;
mod record;
mod schedule;
mod searcher;
mod share;
mod space;
mod start;
mod state;
mod strategy;
mod sums;
mod tour;
mod weights;

use graph::Graph;
use peaks::Peaks;
use searcher::{Pause, Searcher};
use space::Space;
pub(super) use strategy::{LocalSearch, SharedGround};
use tour::Map;

use super::{Job, Statistics};
use crate::engine::{Limits, Literal, Meter, Stop, Var, fit};
use crate::model::Term;
use crate::propagators::Network;
use crate::structure::Structure;

/// The coolings after which a run ends that has no limit and is known to be in vain.
const COOLINGS_IN_VAIN: u64 = 8;

/// A variable with more values is taken for an amount.
const MOST_CHOICES: u64 = 64;

/// How a move can change a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Handle {
    /// It is constant, or is computed.
    None,
    Decision,
    /// It belongs to a stop of a route.
    Stop {
        route: u32,
        stop: u32,
    },
}

/// What a search moves on. Threads share it.
pub(super) struct Ground<'a> {
    space: Space<'a>,
    pub(super) structure: Structure<'a>,
    graph: Graph,
    peaks: Peaks,
    maps: Vec<Map>,
    /// One for each variable of the dataflow.
    handles: Vec<Handle>,
    /// The decisions, and the successors that can change.
    pub(super) movable: Vec<Var>,
    has_objective: bool,
    /// The work of making it.
    work: u64,
}

impl<'a> Ground<'a> {
    /// The cost is the sum of the objective's terms, less its offset.
    fn new(
        network: &'a Network,
        givens: &[Literal],
        objective: Option<(&[Term], i128)>,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (space, meter) = (Space::new(network, givens, limits)?, &mut Meter::new(limits));
        let cost = objective.unwrap_or_default();
        let structure = Structure::find(&network.stated.model, &space, cost.0, meter)?;
        let (graph, flow) = (Graph::new(&structure, cost, meter)?, &structure.flow);
        // A cost that has goals is lowered through them, and is never priced.
        let priced = if graph.goals.is_empty() { cost.0 } else { &[] };
        let peaks = Peaks::find(&graph, flow, priced, meter)?;
        let handle = |var| if flow.is_decision(var) { Handle::Decision } else { Handle::None };
        let mut handles: Vec<_> = (0..fit(flow.len())).map(handle).collect();
        let (mut maps, mut movable) = (Vec::new(), structure.lines.members[0].to_vec());
        for (route, its) in (0..).zip(&structure.routes) {
            maps.push(Map::new(its, &space, meter)?);
            movable.extend(its.successors.iter().filter(|&&var| flow.constant(var).is_none()));
            for (stop, &successor) in (0..).zip(its.successors.iter()) {
                let quantities = its.quantities.iter().flat_map(|it| {
                    [it.vars.get(stop as usize).copied(), it.links[stop as usize].ahead]
                });
                for var in quantities
                    .flatten()
                    .chain([successor])
                    .filter(|&var| flow.constant(var).is_none())
                {
                    handles[var as usize] = Handle::Stop { route, stop };
                }
            }
        }
        meter.look()?;
        let (has_objective, work) = (objective.is_some(), meter.work());
        Ok(Self { space, structure, graph, peaks, maps, handles, movable, has_objective, work })
    }

    #[inline]
    fn handle(&self, node: graph::Node) -> Handle {
        self.handles.get(node as usize).copied().unwrap_or(Handle::None)
    }

    /// Whether a decision is taken for an amount, of which a cheap solution has little.
    #[inline]
    fn is_amount(&self, var: Var) -> bool {
        self.has_objective && self.space.size(var) > MOST_CHOICES
    }

    /// Whether a move may give a decision this value.
    #[inline]
    fn allows(&self, var: Var, value: i64) -> bool {
        self.handle(var) == Handle::Decision && self.space.contains(var, value)
    }
}

/// How a call of [`anneal`] ended.
pub(crate) struct Run {
    /// The assignment with the least violation, if there was one to start from.
    pub(crate) best: Option<Vec<i64>>,
    /// Why it went no further, which matters unless `best` is a solution.
    pub(crate) stop: Stop,
    pub(crate) statistics: Statistics,
}

pub(crate) fn anneal(job: &Job<'_>) -> Run {
    try_to_anneal(job).unwrap_or_else(|stop| Run {
        best: None,
        stop,
        statistics: Statistics::default(),
    })
}

/// It fails if it is stopped before it has a first assignment.
fn try_to_anneal(job: &Job<'_>) -> Result<Run, Stop> {
    let (ground, limits) = (Ground::new(job.network, job.givens, None, job.limits)?, job.limits);
    if let Some(solution) =
        start::hinted_solution(&ground, &job.settings.hints, &mut Meter::new(limits))?
    {
        return Ok(Run {
            best: Some(solution),
            stop: Stop::Stuck,
            statistics: Statistics::default(),
        });
    }
    let mut searcher = Searcher::new(&ground, &job.settings.hints, (job.settings.seed, 0), limits)?;
    let is_unlimited =
        limits.deadline.is_none() && limits.nodes_left.is_none() && limits.cancel.is_none();
    let is_in_vain = ground.space.is_refuted() && is_unlimited;
    let stop = loop {
        match searcher.run(u64::MAX) {
            Ok(Pause::Cooled) if is_in_vain && searcher.statistics.restarts >= COOLINGS_IN_VAIN => {
                break Stop::Stuck;
            }
            Ok(Pause::Cooled | Pause::Due) => {}
            Ok(Pause::Finished) => break Stop::Stuck,
            Err(stop) => break stop,
        }
    };
    let best = (0..)
        .zip(searcher.record.values(&ground))
        .map(|(var, value)| ground.space.nearest(var, value));
    Ok(Run { best: Some(best.collect()), stop, statistics: searcher.statistics })
}

#[cfg(test)]
#[derive(Debug)]
pub(crate) struct Cheapest {
    pub(crate) values: Vec<i64>,
    pub(crate) cost: i64,
    /// Whether a scheduler had taken the annealer's place, and kept it.
    pub(crate) is_scheduled: bool,
    /// The moves that were refused before all of the user's closures had been called.
    pub(crate) cut_short: u32,
}

/// The cheapest solution that local search alone finds within the limits.
#[cfg(test)]
pub(crate) fn minimize(job: &Job<'_>, objective: &[Term]) -> Option<Cheapest> {
    let ground = Ground::new(job.network, job.givens, Some((objective, 0)), job.limits).ok()?;
    let mut searcher =
        Searcher::new(&ground, &job.settings.hints, (job.settings.seed, 0), job.limits).ok()?;
    while searcher.run(searcher.work() + 1000).is_ok_and(|pause| pause != Pause::Finished) {}
    let (values, is_scheduled) = (searcher.record.values(&ground), searcher.is_scheduling());
    Some(Cheapest {
        values,
        cost: searcher.record.cost()?,
        is_scheduled,
        cut_short: searcher.moves_cut_short(),
    })
}
