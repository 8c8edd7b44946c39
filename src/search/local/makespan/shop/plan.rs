//! Reads a project as a shop.

use crate::engine::{Lists, Var, fit, scope_of};
use crate::model::Task;
use crate::search::local::Ground;
use crate::search::local::state::State;
use crate::structure::{Pool, Project};

/// An operation has no more ways to run, and its tasks are computed through no more variables.
const MOST_MODES: u64 = 64;
const MOST_DEFINITIONS: usize = 256;

/// One way to run an operation.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    /// `None` for a milestone.
    pub(super) machine: Option<u32>,
    pub(super) length: i64,
}

pub(in crate::search::local::makespan) struct Shop {
    starts: Vec<Var>,
    /// The earliest start of each operation.
    pub(super) releases: Vec<i64>,
    pub(super) modes: Lists<Mode>,
    /// For each mode of all the operations, the decisions that select it.
    selections: Lists<(Var, i64)>,
    /// For each operation, those before it and those after it in its job, each with the pause between them.
    pub(super) neighbors: [Lists<(u32, i64)>; 2],
    pub(super) machines: usize,
}

impl Shop {
    /// `None` if the model is no shop. It tries each mode on the state, and leaves that as it was.
    pub(in crate::search::local::makespan) fn find(
        ground: &Ground<'_>,
        project: &Project,
        state: &mut State<'_>,
    ) -> Option<Self> {
        let is_machine =
            |pool: &Pool| pool.capacity.is_none() && pool.tasks.iter().all(|task| task.1.is_some());
        let is_shop = !project.rivals.has_items() && project.resources.iter().all(is_machine);
        is_shop.then_some(())?;
        let (mut modes, mut selections, mut arcs) = (Lists::new(), Lists::new(), Vec::new());
        for operation in 0..fit(project.starts.len()) {
            let (mut own, followers) = (Vec::new(), &project.neighbors[1][operation]);
            let mut pauses = vec![i64::MIN; followers.len()];
            for selection in candidate_selections(ground, project, operation)? {
                state.meter.charge(16).ok()?;
                selection.iter().for_each(|&(var, value)| state.assign(var, value));
                state.settle();
                if let Some(mode) = mode_in(project, operation, state.values()) {
                    for (pause, &(_, lag)) in pauses.iter_mut().zip(followers) {
                        *pause = (project.lags[lag as usize].value(state.values()) - mode.length)
                            .max(*pause);
                    }
                    own.push(mode);
                    selections.push(selection);
                }
                state.reject();
            }
            own.first()?;
            modes.push(own);
            arcs.extend(
                followers.iter().zip(pauses).map(|(&(after, _), pause)| (operation, after, pause)),
            );
        }
        let list = |is_forward: bool| {
            let ends = move |&(before, after, pause): &(u32, u32, i64)| {
                if is_forward { (before, (after, pause)) } else { (after, (before, pause)) }
            };
            Lists::grouped(project.starts.len(), arcs.iter().map(ends))
        };
        Some(Self {
            starts: project.starts.clone(),
            releases: project.starts.iter().map(|&start| ground.space.min(start)).collect(),
            modes,
            selections,
            neighbors: [false, true].map(list),
            machines: project.resources.len(),
        })
    }

    pub(super) fn len(&self) -> u32 {
        fit(self.starts.len())
    }

    /// The start of an operation in an assignment, and its mode there, counted among all modes.
    pub(super) fn read(&self, operation: u32, values: &[i64]) -> (i64, u32) {
        let mut modes = self.modes.places(operation).map(fit);
        let first = modes.clone().next().unwrap_or(0);
        let is_selected = |&mode: &u32| {
            self.selections[mode].iter().all(|&(var, value)| values[var as usize] == value)
        };
        (values[self.starts[operation as usize] as usize], modes.find(is_selected).unwrap_or(first))
    }

    /// The reverse of [`read`](Self::read).
    pub(super) fn write(&self, operation: u32, (start, mode): (i64, u32), values: &mut [i64]) {
        values[self.starts[operation as usize] as usize] = start;
        self.selections[mode].iter().for_each(|&(var, value)| values[var as usize] = value);
    }
}

fn tasks_of(project: &Project, operation: u32) -> impl Iterator<Item = (u32, &Task)> {
    let task = |&(machine, place): &(u32, u32)| {
        (machine, &project.resources[machine as usize].tasks[place as usize].0)
    };
    project.uses[operation].iter().map(task)
}

/// `None` unless the operation occupies exactly one machine, or has no task at all.
fn mode_in(project: &Project, operation: u32, values: &[i64]) -> Option<Mode> {
    let mut modes = tasks_of(project, operation).filter_map(|(machine, task)| {
        task.usage(values)
            .map(|(start, end, _)| Mode { machine: Some(machine), length: fit(end - start) })
    });
    match (modes.next(), modes.next()) {
        (None, _) if project.uses[operation].is_empty() => Some(Mode::default()),
        (only, None) => only,
        _ => None,
    }
}

/// The assignments that may select a mode: each value of the one decision behind an operation's tasks, or
/// each of several flags alone.
fn candidate_selections(
    ground: &Ground<'_>,
    project: &Project,
    operation: u32,
) -> Option<Vec<Vec<(Var, i64)>>> {
    let (flow, space) = (&ground.structure.flow, &ground.space);
    let mut pending: Vec<_> =
        tasks_of(project, operation).flat_map(|(_, task)| task.variables().skip(1)).collect();
    let mut decisions = Vec::new();
    for _ in 0..MOST_DEFINITIONS {
        let Some(var) = pending.pop() else { break };
        decisions.extend(flow.is_decision(var).then_some(var));
        pending.extend(flow.definition(var).into_iter().flat_map(|it| it.inputs(var)));
    }
    pending.is_empty().then_some(())?;
    match *scope_of(decisions) {
        [] => Some(vec![Vec::new()]),
        [only] if space.size(only) <= MOST_MODES => {
            Some(space.values(only).map(|value| vec![(only, value)]).collect())
        }
        ref flags if flags.iter().all(|&flag| space.bounds(flag) == (0, 1)) => {
            let alone =
                |chosen: &Var| flags.iter().map(|flag| (*flag, (flag == chosen).into())).collect();
            Some(flags.iter().map(alone).collect())
        }
        _ => None,
    }
}
