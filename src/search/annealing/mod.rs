//! Simulated annealing: change a full assignment a little at a time until it violates nothing.

mod hidden;
mod index_set;
mod moves;
mod permutations;
mod schedule;
mod space;
mod state;
mod strategy;
mod sums;
mod tallies;

use index_set::IndexSet;
use moves::Mover;
use permutations::Permutations;
use schedule::Schedule;
use space::Space;
use state::State;
pub(super) use strategy::Annealing;

use super::{Job, Statistics};
use crate::engine::{Limits, Literal, Meter, Rng, Stop, Var, fit};
use crate::order::Checked;
use crate::propagators::Network;

/// Units of work, each about ten nanoseconds, between two looks at the clock.
const WORK_BETWEEN_POLLS: u64 = if cfg!(test) { 32 } else { 256 };
/// The work of a move, beside that of the rules that it touches.
const WORK_PER_MOVE: u64 = 12;

/// The reheats after which a run ends that has no limit and is known to be in vain.
const REHEATS_IN_VAIN: u64 = 8;

/// How a run ended.
pub(crate) struct Run {
    /// The assignment with the least violation, if there was one to start from.
    pub(crate) best: Option<Vec<i64>>,
    /// Why it went no further, which matters unless `best` is a solution.
    pub(crate) stop: Stop,
    pub(crate) statistics: Statistics,
}

/// What a run moves on.
pub(super) struct Ground<'a> {
    space: Space<'a>,
    checked: Checked<'a>,
    permutations: Permutations,
}

impl<'a> Ground<'a> {
    fn new(network: &'a Network, givens: &[Literal], limits: &Limits) -> Result<Self, Stop> {
        let space = Space::new(network, givens, limits)?;
        let meter = &mut Meter::new(limits);
        let checked = Checked::new(network, meter)?;
        let permutations = Permutations::new(&space, checked, meter);
        meter.look().map(|()| Self { permutations, space, checked })
    }
}

/// A run that can pause and go on.
struct Annealer<'a> {
    state: State<'a>,
    record: Record,
    schedule: Schedule,
    mover: Mover<'a>,
    rng: Rng,
    statistics: Statistics,
}

impl<'a> Annealer<'a> {
    fn new(
        Ground { space, checked, permutations }: &'a Ground<'a>,
        job: &Job<'_>,
        seed: u64,
    ) -> Result<Self, Stop> {
        let mut rng = Rng::new(seed);
        let values = starting_values(&job.settings.hints, space, permutations, &mut rng);
        let state = State::new(space, *checked, values, &mut Meter::new(job.limits))?;
        let mover = Mover::new(space, permutations, Rng::new(rng.next()));
        let (record, schedule) = (Record::new(&state), Schedule::new(space.movable_variables()));
        Ok(Self { state, record, schedule, mover, rng, statistics: Statistics::default() })
    }

    fn work(&self) -> u64 {
        self.state.work() / 2 + WORK_PER_MOVE * self.statistics.expanded
    }

    /// The assignment with the least violation so far.
    fn values(&self) -> &[i64] {
        &self.record.values
    }

    /// Moves until nothing that can move is at fault, which is [`Stop::Stuck`], or until a limit is
    /// reached. `None` if that is the one on work.
    fn run(&mut self, limits: &Limits, most_reheats: u64) -> Option<Stop> {
        let mut next_poll = 0;
        loop {
            #[cfg(test)]
            self.state.assert_equals_recount();
            if !self.state.has_faults() || self.schedule.reheats() >= most_reheats {
                return Some(Stop::Stuck);
            }
            if self.work() >= next_poll {
                next_poll = self.work() + WORK_BETWEEN_POLLS;
                let stop = limits.reached();
                if stop.is_some() || limits.work.is_some_and(|most| self.work() >= most) {
                    return stop;
                }
            }
            if !limits.take_node() {
                return Some(Stop::NodeLimit);
            }
            self.try_move();
        }
    }

    #[inline]
    fn try_move(&mut self) {
        let Self { state, record, schedule, mover, rng, statistics } = self;
        statistics.expanded += 1;
        let is_complete = mover.propose(state);
        if is_complete && schedule.accepts(state.evaluate(), rng) {
            statistics.tried += 1;
            record.note_changes(state);
            state.accept();
            record.keep_if_best(state);
        } else {
            statistics.failures += 1;
            state.reject();
        }
        schedule.advance(state.cost());
    }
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
    let ground = Ground::new(job.network, job.givens, job.limits)?;
    let mut annealer = Annealer::new(&ground, job, job.settings.seed)?;
    let is_in_vain = ground.space.is_refuted() && is_unlimited(job.limits);
    let stop = annealer.run(job.limits, if is_in_vain { REHEATS_IN_VAIN } else { u64::MAX });
    let statistics = Statistics { restarts: annealer.schedule.reheats(), ..annealer.statistics };
    Ok(Run { best: Some(annealer.record.values), stop: stop.unwrap_or(Stop::Stuck), statistics })
}

fn is_unlimited(limits: &Limits) -> bool {
    limits.deadline.is_none() && limits.nodes_left.is_none() && limits.cancel.is_none()
}

/// The hints, and random values elsewhere that differ within each permutation.
fn starting_values(
    hints: &[(Var, i64)],
    space: &Space<'_>,
    permutations: &Permutations,
    rng: &mut Rng,
) -> Vec<i64> {
    let variables = 0..fit::<Var, _>(space.variables());
    let mut chosen: Vec<_> = variables.clone().map(|var| space.value(var)).collect();
    for &(var, value) in hints {
        if space.contains(var, value) {
            chosen[var as usize] = Some(value);
        }
    }
    permutations.deal(space, &mut chosen, rng);
    variables.zip(chosen).map(|(var, value)| value.unwrap_or_else(|| space.any(var, rng))).collect()
}

/// The best assignment so far.
struct Record {
    values: Vec<i64>,
    cost: i128,
    /// Where the current assignment may differ. Copying it whole would make a descent quadratic.
    stale: IndexSet,
}

impl Record {
    fn new(state: &State<'_>) -> Self {
        let values = state.values().to_vec();
        Self { stale: IndexSet::new(values.len()), values, cost: state.cost() }
    }

    fn note_changes(&mut self, state: &State<'_>) {
        state.changed().for_each(|var| self.stale.set(var, true));
    }

    fn keep_if_best(&mut self, state: &State<'_>) {
        if state.cost() < self.cost {
            self.cost = state.cost();
            while let Some(var) = self.stale.pop() {
                self.values[var as usize] = state.value(var);
            }
        }
    }
}
