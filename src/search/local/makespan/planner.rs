//! Makes a schedule from an order of the activities: each in turn starts as early as it can.
//!
//! This is the serial scheme in Kolisch, "Serial and parallel resource-constrained project scheduling
//! methods revisited", 1996. A pass backward in time and another forward often shorten the result. See
//! Valls, Ballestín and Quintanilla, "Justification and RCPSP", 2005.

use super::profile::Profile;
use crate::engine::{Domains, fit};
use crate::model::Task;
use crate::search::local::state::State;
use crate::structure::{Project, Rival};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    /// Its predecessors are being placed.
    Open,
    Placed,
}

pub(in crate::search::local) struct Planner<'a> {
    pub(in crate::search::local) project: &'a Project,
    root: &'a Domains,
    /// The start of each activity. In a backward pass it is negated.
    pub(in crate::search::local) times: Vec<i64>,
    /// The activities, each with its priority. The least goes first.
    pub(in crate::search::local) order: Vec<(i64, u32)>,
    /// For each activity, the resource, the length and the demand of each task that is present.
    needs: Vec<(u32, i64, i64)>,
    first_needs: Vec<u32>,
    profiles: Vec<Profile>,
    /// The times that the rivals of an activity leave it no room at, each from the first to the one after.
    barred: Vec<(i64, i64)>,
    progress: Vec<Progress>,
    stack: Vec<(u32, usize)>,
    work: usize,
}

impl<'a> Planner<'a> {
    pub(in crate::search::local) fn new(project: &'a Project, root: &'a Domains) -> Self {
        let count = project.starts.len();
        Self {
            project,
            root,
            times: vec![0; count],
            order: (0..fit(count)).map(|activity| (0, activity)).collect(),
            needs: Vec::new(),
            first_needs: Vec::new(),
            profiles: vec![Profile::default(); project.resources.len()],
            barred: Vec::new(),
            progress: vec![Progress::Waiting; count],
            stack: Vec::new(),
            work: 0,
        }
    }

    /// The length and the demand of a task on a resource, unless it occupies nothing.
    #[inline]
    pub(in crate::search::local) fn need(
        &self,
        resource: u32,
        task: &Task,
        state: &State<'_>,
    ) -> Option<(i64, i64)> {
        let (start, end, demand) = task.usage(state.values())?;
        let is_shared = self.project.resources[resource as usize].capacity.is_some();
        Some((fit(end - start), if is_shared { fit(demand) } else { 1 }))
    }

    #[inline]
    pub(in crate::search::local) fn lag(&self, lag: u32, state: &State<'_>) -> i64 {
        self.project.lags[lag as usize].value(state.values())
    }

    /// Whether a rival must keep its distance.
    #[inline]
    pub(in crate::search::local) fn competes(&self, rival: Rival, state: &State<'_>) -> bool {
        !self.project.exemptions[rival.exemptions as usize]
            .iter()
            .any(|it| it.holds(state.values()))
    }

    /// Lists, in order, the times from `earliest` on that the placed rivals of an activity bar.
    fn list_barred(&mut self, activity: u32, earliest: i64, is_backward: bool, state: &State<'_>) {
        self.barred.clear();
        for &rival in &self.project.rivals[activity] {
            if self.progress[rival.activity as usize] == Progress::Placed {
                let time = self.times[rival.activity as usize];
                let lag = |is_first: bool| {
                    self.lag(rival.lags[usize::from(is_first == is_backward)], state)
                };
                let (first, end) = (time - lag(false) + 1, time + lag(true));
                if end > earliest && self.competes(rival, state) {
                    self.barred.push((first, end));
                }
            }
        }
        self.barred.sort_unstable();
        self.work += 3 * self.project.rivals[activity].len() + 8 * self.barred.len();
    }

    /// Takes the times and the tasks from the state, and orders the activities by their times.
    pub(in crate::search::local) fn read(&mut self, state: &State<'_>) {
        let project = self.project;
        self.needs.clear();
        self.first_needs.clear();
        for (activity, &start) in (0..).zip(&project.starts) {
            self.times[activity as usize] = state.value(start);
            self.first_needs.push(fit(self.needs.len()));
            for &(resource, place) in &project.uses[activity] {
                let need = self.need(
                    resource,
                    &project.resources[resource as usize].tasks[place as usize].0,
                    state,
                );
                self.needs.extend(need.map(|(length, demand)| (resource, length, demand)));
            }
        }
        self.first_needs.push(fit(self.needs.len()));
        self.work += 2 * (self.times.len() + project.uses.items().len());
        self.sort_by(|planner, activity| planner.times[activity as usize]);
    }

    fn sort_by(&mut self, priority: fn(&Self, u32) -> i64) {
        for place in 0..self.order.len() {
            self.order[place].0 = priority(self, self.order[place].1);
        }
        self.sort();
    }

    /// Orders the activities by their priorities.
    pub(super) fn sort(&mut self) {
        self.order.sort_unstable_by_key(|entry| entry.0);
        self.work += 6 * self.order.len();
    }

    /// The time at which the last task ends, given the start of each activity.
    pub(super) fn makespan(&self, starts: &[i64]) -> i64 {
        (0..).zip(starts).map(|(activity, start)| start + self.length(activity)).max().unwrap_or(0)
    }

    #[inline]
    fn needs_of(&self, activity: u32) -> std::ops::Range<usize> {
        self.first_needs[activity as usize] as usize
            ..self.first_needs[activity as usize + 1] as usize
    }

    /// How long the longest task of an activity takes.
    fn length(&self, activity: u32) -> i64 {
        self.needs[self.needs_of(activity)].iter().map(|need| need.1).max().unwrap_or(0)
    }

    /// Schedules the activities in their order. With `justifies`, it then goes backward and forward again.
    pub(in crate::search::local) fn plan(
        &mut self,
        justifies: bool,
        state: &mut State<'_>,
    ) -> Option<()> {
        self.pass(None, state)?;
        if justifies {
            self.sort_by(|planner, activity| {
                -planner.times[activity as usize] - planner.length(activity)
            });
            self.pass(Some(-self.order[0].0), state)?;
            self.sort_by(|planner, activity| -planner.times[activity as usize]);
            self.pass(None, state)?;
        }
        Some(())
    }

    /// Goes forward in time, or backward from a horizon. Each activity's predecessors go before it.
    fn pass(&mut self, horizon: Option<i64>, state: &mut State<'_>) -> Option<()> {
        let (project, neighbors) =
            (self.project, &self.project.neighbors[usize::from(horizon.is_some())]);
        for (resource, pool) in (0..).zip(&project.resources) {
            self.profiles[resource as usize]
                .reset(pool.capacity.map_or(1, |capacity| capacity.value(state.values())));
            for (task, _) in pool.tasks.iter().filter(|task| task.1.is_none()) {
                let Some((length, demand)) = self.need(resource, task, state) else { continue };
                let start = if horizon.is_some() {
                    -state.value(task.start) - length
                } else {
                    state.value(task.start)
                };
                self.profiles[resource as usize].occupy(start, length, demand, &mut self.work);
            }
        }
        self.progress.fill(Progress::Waiting);
        self.stack.clear();
        for place in 0..self.order.len() {
            let mut next = Some((self.order[place].1, 0))
                .filter(|next| self.progress[next.0 as usize] == Progress::Waiting);
            while let Some((activity, seen)) = next.take().or_else(|| self.stack.pop()) {
                self.progress[activity as usize] = Progress::Open;
                let unseen = &neighbors[activity][seen..];
                match unseen
                    .iter()
                    .position(|before| self.progress[before.0 as usize] == Progress::Waiting)
                {
                    Some(at) => self.stack.extend([(activity, seen + at + 1), (unseen[at].0, 0)]),
                    None => self.place(activity, &neighbors[activity], horizon, state),
                }
            }
            // A step of a profile takes a fraction of a unit of work.
            state.meter.charge(self.work / 4).ok()?;
            self.work %= 4;
        }
        Some(())
    }

    #[inline]
    fn place(
        &mut self,
        activity: u32,
        predecessors: &[(u32, u32)],
        horizon: Option<i64>,
        state: &State<'_>,
    ) {
        let start = self.project.starts[activity as usize];
        let (min, max) = self.root.bounds(start);
        let (least, most) =
            horizon.map_or((min, max), |horizon| (-max.min(horizon - self.length(activity)), -min));
        let placed = predecessors
            .iter()
            .filter(|before| self.progress[before.0 as usize] == Progress::Placed);
        let mut time = placed
            .map(|&(before, lag)| self.times[before as usize] + self.lag(lag, state))
            .fold(least, i64::max);
        self.list_barred(activity, time, horizon.is_some(), state);
        let mut barred = self.barred.iter().peekable();
        let (needs, back) = (&self.needs[self.needs_of(activity)], i64::from(horizon.is_some()));
        // It goes around the resources until all agree.
        let (mut agreed, mut around) = (0, needs.iter().cycle());
        while agreed < needs.len().max(1) {
            if horizon.is_none() && time < most && !self.root.contains(start, time) {
                (agreed, time) = (0, self.root.next_above(start, time).unwrap_or(most));
            }
            while let Some(&(_, end)) = barred.next_if(|barred| barred.0 <= time) {
                (agreed, time) = if end > time { (0, end) } else { (agreed, time) };
            }
            let Some(&(resource, length, demand)) = around.next() else { break };
            let fits = self.profiles[resource as usize].earliest(
                time - back * length,
                length,
                demand,
                &mut self.work,
            ) + back * length;
            let is_checked = barred.peek().is_none_or(|barred| barred.0 > fits);
            (agreed, time) = (if fits == time { agreed + 1 } else { is_checked.into() }, fits);
            self.work += 4;
        }
        let time = time.min(most);
        for &(resource, length, demand) in needs {
            self.profiles[resource as usize].occupy(
                time - back * length,
                length,
                demand,
                &mut self.work,
            );
        }
        (self.times[activity as usize], self.progress[activity as usize]) =
            (time, Progress::Placed);
        self.work += 8 + 2 * predecessors.len();
    }
}
