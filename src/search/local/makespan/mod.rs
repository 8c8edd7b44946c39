//! Searches for short schedules that take the annealer's place where the cost is a makespan.
//!
//! They know only the tasks, the resources and the precedences of a model. So they merely propose schedules,
//! and the annealer's graph checks each against the whole model.

mod evolution;
mod planner;
mod profile;
mod shop;

use evolution::Evolution;
pub(super) use planner::Planner;
use shop::{Shop, TabuSearch};

use super::Ground;
use super::state::State;
use crate::engine::Stop;

pub(super) trait Scheduler {
    /// Tries one more schedule. It leaves the state's values as they are.
    fn step(&mut self, state: &mut State<'_>) -> Result<(), Stop>;

    /// That of its best schedule.
    fn makespan(&self) -> i64;

    /// Writes its best schedule into an assignment of the user's variables.
    fn write_best(&self, values: &mut [i64]);

    /// Takes up the schedule in such an assignment, if it is better than its own.
    fn adopt(&mut self, values: &[i64]);
}

/// The scheduler that suits a model, if one does. The state must be at a solution.
pub(super) fn scheduler<'a>(
    ground: &'a Ground<'a>,
    state: &mut State<'_>,
    seed: u64,
) -> Option<Box<dyn Scheduler + 'a>> {
    let project = ground.structure.project.as_ref().filter(|_| !ground.graph.goals.is_empty())?;
    match Shop::find(ground, project, state) {
        Some(shop) => Some(Box::new(TabuSearch::new(shop, state.values(), seed)?)),
        None => Some(Box::new(Evolution::new(ground, project, state, seed)?)),
    }
}
