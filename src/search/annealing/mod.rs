//! Simulated annealing: change a full assignment a little at a time until it violates nothing.

mod index_set;
mod moves;
mod permutations;
mod schedule;
mod space;
mod state;
mod sums;
mod tallies;

use std::sync::Arc;

use index_set::IndexSet;
use moves::Mover;
use permutations::Permutations;
use schedule::Schedule;
use space::Space;
use state::State;

use super::{Job, Statistics};
use crate::engine::{Declarations, Limits, Rng, Rule, Stop, Var};

/// Units of work, each about ten nanoseconds, between two looks at the clock.
const WORK_BETWEEN_POLLS: u64 = 4096;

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

/// `rules` are the ones from which the job's network was built, on the user's variables alone.
pub(crate) fn anneal(job: &Job<'_>, declared: &Declarations, rules: &[Arc<dyn Rule>]) -> Run {
    let space = match Space::new(job, declared) {
        Ok(space) => space,
        Err(stop) => return Run { best: None, stop, statistics: Statistics::default() },
    };
    let mut rng = Rng::new(job.settings.seed);
    let permutations = Permutations::new(&space, rules);
    let start = starting_values(job, &space, &permutations, &mut rng);
    let mut state = State::new(&space, rules, start);
    let mut record = Record::new(&state);
    let mut schedule = Schedule::new(space.movable_variables());
    let mut mover = Mover::new(&space, &permutations, Rng::new(rng.next()));
    let most_reheats =
        if space.is_refuted() && is_unlimited(job.limits) { REHEATS_IN_VAIN } else { u64::MAX };

    let (mut statistics, mut next_poll) = (Statistics::default(), 0);
    let stop = loop {
        #[cfg(test)]
        state.assert_equals_recount();
        if !state.has_faults() || schedule.reheats() >= most_reheats {
            break Stop::Stuck;
        }
        if state.work() + statistics.expanded >= next_poll {
            next_poll = state.work() + statistics.expanded + WORK_BETWEEN_POLLS;
            if let Some(stop) = job.limits.reached() {
                break stop;
            }
        }
        if !job.limits.take_node() {
            break Stop::NodeLimit;
        }
        statistics.expanded += 1;
        let is_complete = mover.propose(&mut state);
        if is_complete && schedule.accepts(state.evaluate(), &mut rng) {
            statistics.tried += 1;
            record.note_changes(&state);
            state.accept();
            record.keep_if_best(&state);
        } else {
            statistics.failures += 1;
            state.reject();
        }
        schedule.advance(state.cost());
    };
    statistics.restarts = schedule.reheats();
    Run { best: Some(record.values), stop, statistics }
}

fn is_unlimited(limits: &Limits) -> bool {
    limits.deadline.is_none() && limits.nodes_left.is_none() && limits.cancel.is_none()
}

/// The hints, and random values elsewhere that differ within each permutation.
fn starting_values(
    job: &Job<'_>,
    space: &Space<'_>,
    permutations: &Permutations,
    rng: &mut Rng,
) -> Vec<i64> {
    let variables = 0..space.variables() as Var;
    let mut chosen: Vec<_> = variables.clone().map(|var| space.value(var)).collect();
    for &(var, value) in &job.settings.hints {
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
