//! The moves that change the order of a project's activities, and schedule them all anew.

use super::Mover;
use crate::engine::{Rng, Var};
use crate::search::local::Handle;
use crate::search::local::focus::Target;
use crate::search::local::makespan::Planner;
use crate::search::local::state::State;

/// The most activities that are followed back along a critical path.
const LONGEST_PATH: usize = 256;

impl Planner<'_> {
    /// An activity whose end keeps this one from starting earlier, and whether that is for a resource.
    fn blocker(&self, activity: u32, state: &mut State<'_>, rng: &mut Rng) -> Option<(u32, bool)> {
        let (project, time) = (self.project, state.value(self.project.starts[activity as usize]));
        let rivals = &project.rivals[activity];
        state.meter.add(rivals.len() / 2);
        let ends_here = |&&(before, lag): &&(u32, u32)| {
            state.value(project.starts[before as usize]) + self.lag(lag, state) == time
        };
        if let Some(&(before, _)) = project.neighbors[0][activity].iter().find(ends_here) {
            return Some((before, false));
        }
        let is_close = |rival: &&crate::structure::Rival| {
            ends_here(&&(rival.activity, rival.lags[0])) && self.competes(**rival, state)
        };
        if let Some(rival) = rivals.iter().find(is_close) {
            return Some((rival.activity, true));
        }
        let uses = &project.uses[activity];
        let (earlier, later) = uses.split_at(rng.below(uses.len()));
        later.iter().chain(earlier).find_map(|&(resource, place)| {
            let tasks = &project.resources[resource as usize].tasks;
            self.need(resource, &tasks[place as usize].0, state)?;
            state.meter.add(tasks.len() / 8);
            let (earlier, later) = tasks.split_at(rng.below(tasks.len()));
            let ends_here = |task: &&(crate::model::Task, _)| {
                task.0.usage(state.values()).is_some_and(|usage| usage.1 == time.into())
            };
            Some((later.iter().chain(earlier).find(ends_here)?.1?, true))
        })
    }

    /// An activity on the critical path to this one, and one that holds its resource just before it.
    fn critical_pair(
        &self,
        mut activity: u32,
        state: &mut State<'_>,
        rng: &mut Rng,
    ) -> Option<(u32, u32)> {
        let (mut chosen, mut count, mut extends) = (None::<(u32, u32)>, 0, false);
        for _ in 0..LONGEST_PATH {
            let Some((blocker, is_rival)) = self.blocker(activity, state, rng) else { break };
            count += usize::from(is_rival);
            extends = is_rival && extends && !rng.one_in(3);
            if is_rival && rng.one_in(count) {
                (chosen, extends) = (Some((activity, blocker)), rng.one_in(2));
            } else if extends {
                chosen = chosen.map(|pair| (pair.0, blocker));
            }
            activity = blocker;
        }
        chosen
    }

    /// Puts one activity in the place of another in the order, or that in its place, or both.
    fn reorder(&mut self, activity: u32, rival: Option<u32>, rng: &mut Rng) -> Option<()> {
        let place = |activity: u32| self.order.iter().position(|entry| entry.1 == activity);
        let (own, step) = (place(activity)?, rng.length(self.order.len()));
        let near = if rng.one_in(2) {
            own.saturating_sub(step)
        } else {
            (own + step).min(self.order.len() - 1)
        };
        let other = rival.map_or(Some(near), place)?;
        let stretch = &mut self.order[own.min(other)..=own.max(other)];
        match rng.below(3) {
            0 => stretch.swap(0, stretch.len() - 1),
            1 => stretch.rotate_left(1),
            _ => stretch.rotate_right(1),
        }
        Some(())
    }

    /// A variable other than the start that one of the activity's tasks has, such as its machine.
    fn mode(&self, activity: u32, rng: &mut Rng) -> Option<Var> {
        let uses = &self.project.uses[activity];
        let &(resource, place) = uses.get(rng.below(uses.len()))?;
        self.project.resources[resource as usize].tasks[place as usize].0.variables().skip(1).last()
    }
}

impl Mover<'_> {
    /// Changes the order around an activity, or changes any other decision, and schedules anew.
    pub(super) fn replan(
        &mut self,
        mut target: Target,
        is_critical: bool,
        justifies: bool,
        state: &mut State<'_>,
    ) -> Option<()> {
        let (ground, planner) = (self.ground, self.planner.as_ref()?);
        let mut moved =
            planner.project.activity_of.get(&target.node).map(|&activity| (activity, None));
        if let Some((activity, _)) = moved.filter(|_| is_critical) {
            let (activity, rival) = planner.critical_pair(activity, state, &mut self.rng)?;
            let mode = planner.mode(activity, &mut self.rng).filter(|_| self.rng.one_in(2));
            let source = mode.map(|mode| ground.structure.flow.chain(mode, &|_| true).source);
            match source.filter(|&source| ground.handle(source) == Handle::Decision) {
                Some(source) => (target, moved) = (Target::any(source), None),
                None => moved = Some((activity, Some(rival))),
            }
        }
        if moved.is_none() {
            self.change(target, None, state)?;
            state.settle();
        }
        let planner = self.planner.as_mut()?;
        planner.read(state);
        if let Some((activity, rival)) = moved {
            planner.reorder(activity, rival, &mut self.rng)?;
        }
        planner.plan(justifies, state)?;
        for (&start, &time) in planner.project.starts.iter().zip(&planner.times) {
            if ground.space.contains(start, time) {
                state.assign(start, time);
            }
        }
        Some(())
    }
}
