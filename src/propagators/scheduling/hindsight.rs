//! The reason for a delay by the timetable, found when conflict analysis asks for it. On a large
//! resource each decision delays many tasks, and few of those delays are ever asked about.

use super::placement::{Placement, Presence};
use super::profile::Profile;
use crate::engine::{Antecedent, Axis, Literal, Past};
use crate::model::Task;

/// Names a task and the axis on which it is delayed.
pub(super) fn tag(task: u32, axis: Axis) -> u32 {
    2 * task + u32::from(axis == Axis::Mirrored)
}

/// Tasks whose starts are all that there is to decide, as they were at some moment.
struct Review<'a> {
    past: &'a Past<'a>,
    tasks: &'a [Task],
    axis: Axis,
}

impl Review<'_> {
    fn placement(&self, index: u32, (min, max): (i64, i64)) -> Placement<i128> {
        let task = &self.tasks[index as usize];
        let [duration, demand] = [task.duration, task.demand].map(|size| size.value(&[]).into());
        let (earliest, latest, presence) = (min.into(), max.into(), Presence::Sure);
        let forward = Placement { earliest, latest, duration, demand, presence, task: index };
        if self.axis == Axis::Forward { forward } else { forward.mirrored() }
    }

    fn now(&self, index: u32) -> Placement<i128> {
        self.placement(index, self.past.domains.bounds(self.tasks[index as usize].start))
    }

    fn then(&self, index: u32) -> Placement<i128> {
        let start = self.tasks[index as usize].start;
        let (min, max) = self.past.domains.bounds(start);
        let bound = |is_max, now| self.past.moved(start, is_max).map_or(now, |(_, then)| then);
        self.placement(index, (bound(false, min), bound(true, max)))
    }

    /// How far a task's variable lies after its start, on this axis.
    fn lead(&self, task: &Placement<i128>) -> i128 {
        if self.axis == Axis::Forward { 0 } else { task.duration }
    }

    fn cite_from(&self, task: &Placement<i128>, time: i128, found: &mut Vec<Antecedent>) {
        let literal =
            self.axis.at_least(self.tasks[task.task as usize].start, time + self.lead(task));
        self.past.trace(self.past.domains.normalized(literal), found);
    }

    fn cite_by(&self, task: &Placement<i128>, time: i128, found: &mut Vec<Antecedent>) {
        let literal =
            self.axis.at_most(self.tasks[task.task as usize].start, time + self.lead(task));
        self.past.trace(self.past.domains.normalized(literal), found);
    }
}

/// Lists why the tagged task could start only as `wanted` says. False if that is no such bound.
pub(super) fn explain_delay(
    (tasks, capacity): (&[Task], i64),
    past: &Past<'_>,
    tag: u32,
    wanted: Option<Literal>,
    found: &mut Vec<Antecedent>,
) -> bool {
    let (axis, bound) = match (tag % 2, wanted) {
        (0, Some(Literal::AtLeast(_, bound))) => (Axis::Forward, bound),
        (1, Some(Literal::AtMost(_, bound))) => (Axis::Mirrored, bound),
        _ => return false,
    };
    let review = Review { past, tasks, axis };
    let task = review.then(tag / 2);
    let (mut time, room) =
        (axis.place(bound) - review.lead(&task), i128::from(capacity) - task.demand);

    // A compulsory part only grows, so the present one tells which tasks to look up.
    let (from, until) = (task.earliest, time - 1 + task.duration);
    let is_near =
        |other: &Placement<i128>| other.latest.max(from) < other.earliest_end().min(until);
    let others = (0..).take(tasks.len()).filter(|&index| index != task.task);
    let near = others.filter(|&index| is_near(&review.now(index)));
    let near: Vec<_> = near.map(|index| review.then(index)).filter(is_near).collect();
    let mut profile = Profile::default();
    profile.build(&near, &mut Default::default());
    profile.segments.retain(|segment| segment.load > room);

    // From the last start that is ruled out back to the first, each time by the earliest clash.
    let mut obstacles = Vec::new();
    while time > task.earliest {
        let first = profile.segments.partition_point(|segment| segment.end < time);
        let segment = profile.segments[first];
        let end = time.max(segment.start + 1);
        let start = segment.start.max(end.min(task.earliest_end()) - 1);
        debug_assert!(start + 1 - task.duration < time, "the timetable delayed it so far");
        obstacles.push((start, end, 0));
        time = start + 1 - task.duration;
    }
    review.cite_from(&task, time, found);
    for other in &near {
        let first = obstacles.partition_point(|obstacle| obstacle.0 >= other.earliest_end());
        let covered =
            obstacles[first..].iter_mut().take_while(|obstacle| obstacle.0 >= other.latest);
        for (start, end, load) in covered.filter(|obstacle| obstacle.2 <= room) {
            review.cite_from(other, *end - other.duration, found);
            review.cite_by(other, *start, found);
            *load += other.demand;
        }
    }
    true
}
