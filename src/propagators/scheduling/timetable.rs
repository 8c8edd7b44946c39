//! Timetable filtering: each task must fit on the compulsory parts of the others. A reason names
//! the tasks that run at one point in time where that will do, after Schutt and others.

use std::ops::Range;

use super::hindsight;
use super::placement::{Placement, Timeline};
use super::profile::{Profile, Segment};
use super::time::Time;
use crate::engine::{Axis, Failure, Filtered, Store, Why};
use crate::model::Amount;

/// A resource as it was when the placements were taken.
#[derive(Clone, Copy)]
pub(super) struct Snapshot<'a, T> {
    pub(super) line: Timeline<'a>,
    pub(super) tasks: &'a [Placement<T>],
    pub(super) profile: &'a Profile<T>,
    pub(super) capacity: Amount,
    /// The most that the capacity can be.
    pub(super) limit: T,
    /// Whether the reasons for delays are left to [hindsight](super::hindsight).
    pub(super) defers: bool,
}

impl<T: Time> Snapshot<'_, T> {
    #[inline]
    pub(super) fn cite_capacity(&self, why: &mut Why<'_>, at_most: T) {
        if let Some(var) = self.capacity.var() {
            why.literal(Axis::Forward.at_most(var, at_most.into()));
        }
    }

    /// The capacity is at least `load`, for the stated reason.
    fn require(&self, store: &mut Store, load: T) -> Filtered {
        self.capacity.var().map_or(Err(Failure), |var| store.set_min_i128(var, load.into()))
    }
}

/// The part `start..end` of a crowded segment, where a task has no room.
#[derive(Clone, Copy)]
struct Obstacle<T> {
    segment: usize,
    start: T,
    end: T,
}

#[derive(Default)]
pub(super) struct Timetable<T> {
    /// The segments that have no room for some task.
    crowded: Vec<Segment<T>>,
    /// For each of them, where its tasks are in `running`, once a reason has needed them.
    known: Vec<Range<usize>>,
    running: Vec<u32>,
    /// What an optional task would have to pass.
    passed: Vec<Obstacle<T>>,
    /// The work that reasons took, and that is not yet spent.
    work: usize,
    changed: bool,
}

impl<T: Time> Timetable<T> {
    /// The capacity holds each task alone, and the peak of the profile.
    pub(super) fn check(&mut self, store: &mut Store, now: &Snapshot<'_, T>) -> Filtered {
        let (line, mut least) = (now.line, T::from(now.capacity.bounds(store).0));
        if now.profile.peak > least {
            least = now.profile.peak.min(now.limit + T::ONE);
            store.because(|why| {
                self.select(now.profile, least - T::ONE);
                let Segment { start, end, .. } = self.crowded[0];
                let middle = start + (end - start) / T::from(2);
                let obstacle = Obstacle { segment: 0, start: middle, end: middle + T::ONE };
                self.cite_load(why, now, obstacle, None, least - T::ONE);
            });
            now.require(store, least)?;
        }
        for task in now.tasks {
            if task.demand > least && task.is_sure() {
                store.because(|why| line.cite_size(why, task));
                now.require(store, task.demand)?;
                least = task.demand;
            } else if task.demand > now.limit && !task.is_ignored() {
                store.because(|why| {
                    line.cite_size(why, task);
                    now.cite_capacity(why, task.demand - T::ONE);
                });
                line.rule_out(store, task)?;
            }
        }
        Ok(())
    }

    /// Delays the tasks past the segments that have no room for them, and tells whether any moved.
    pub(super) fn delay_tasks(
        &mut self,
        store: &mut Store,
        now: &Snapshot<'_, T>,
    ) -> Result<bool, Failure> {
        let room_at_peak = now.limit - now.profile.peak;
        let movable = now.tasks.iter().filter(|task| {
            let is_open = !task.is_ignored() & (!task.is_sure() | (task.earliest < task.latest));
            is_open & (task.demand > room_at_peak) & (task.demand <= now.limit)
        });
        let Some(tallest) = movable.clone().map(|task| task.demand).max() else { return Ok(false) };
        self.select(now.profile, now.limit - tallest);
        self.changed = false;
        for task in movable {
            // Hindsight is asked for bounds, which a variable of one word does not report.
            if now.defers && !store.is_word(now.line.task(task).start) {
                self.leap(store, now, task)?;
            } else {
                self.sweep(store, now, task)?;
            }
            store.charge(1 + std::mem::take(&mut self.work) / 4)?;
        }
        Ok(self.changed)
    }

    /// Keeps the variable demands and durations of the sure tasks within the room that they have.
    /// Time must run forward.
    pub(super) fn limit_sizes(&mut self, store: &mut Store, now: &Snapshot<'_, T>) -> Filtered {
        self.select(now.profile, T::ZERO);
        for task in now.tasks.iter().filter(|task| task.is_sure()) {
            self.limit_demand(store, now, task)?;
            self.limit_duration(store, now, task)?;
            store.charge(1 + std::mem::take(&mut self.work) / 4)?;
        }
        Ok(())
    }

    fn select(&mut self, profile: &Profile<T>, load_above: T) {
        self.crowded.clear();
        self.crowded.extend(profile.segments.iter().filter(|segment| segment.load > load_above));
        self.known.clear();
        self.running.clear();
        self.work = 0;
    }

    #[inline]
    fn first_ending_after(&self, time: T) -> usize {
        self.crowded.partition_point(|segment| segment.end <= time)
    }

    /// Delays a sure task past all its obstacles at once, and defers the reason.
    #[inline]
    fn leap(&mut self, store: &mut Store, now: &Snapshot<'_, T>, task: &Placement<T>) -> Filtered {
        let (line, room, mut earliest) = (now.line, now.limit - task.demand, task.earliest);
        for segment in &self.crowded[self.first_ending_after(earliest)..] {
            if segment.start >= earliest + task.duration || earliest > task.latest {
                break;
            }
            self.work += 1;
            if segment.load > room && !task.covers(segment.start) {
                earliest = segment.end.min(task.latest + T::ONE);
            }
        }
        if !line.is_news(store, task, earliest) {
            return Ok(());
        }
        self.changed = true;
        store.defer(hindsight::tag(task.task, line.axis));
        line.start_from(store, task, earliest)
    }

    #[inline]
    fn sweep(&mut self, store: &mut Store, now: &Snapshot<'_, T>, task: &Placement<T>) -> Filtered {
        let (line, room, mut earliest) = (now.line, now.limit - task.demand, task.earliest);
        self.passed.clear();
        for index in self.first_ending_after(earliest)..self.crowded.len() {
            let segment = self.crowded[index];
            if segment.start >= earliest + task.duration {
                break;
            }
            self.work += 1;
            if segment.load <= room || task.covers(segment.start) {
                continue;
            }
            // Of the segment, the last time that the task would occupy if it started now, and as
            // much more as it takes to move the task past the segment or past its latest start.
            let end = segment.end.min(task.latest.max(segment.start) + T::ONE);
            let start = end.min(earliest + task.duration) - T::ONE;
            self.passed.push(Obstacle { segment: index, start, end });
            earliest = end;
            if line.is_news(store, task, end) {
                line.delay(store, task, end, |why| {
                    line.cite_from(why, task, self.passed[0].start + T::ONE - task.duration);
                    for step in 0..self.passed.len() {
                        self.cite_lack_of_room(why, now, self.passed[step], task, task.demand);
                    }
                })?;
                self.changed = true;
            }
            if earliest > task.latest {
                break;
            }
            if task.is_sure() {
                self.passed.clear();
            }
        }
        Ok(())
    }

    fn limit_demand(
        &mut self,
        store: &mut Store,
        now: &Snapshot<'_, T>,
        task: &Placement<T>,
    ) -> Filtered {
        let Some(var) = now.line.task(task).demand.var() else { return Ok(()) };
        if T::from(store.max(var)) <= task.demand.max(now.limit - now.profile.peak) {
            return Ok(());
        }
        let covered = (self.first_ending_after(task.latest)..self.crowded.len())
            .take_while(|&index| task.covers(self.crowded[index].start));
        let highest = covered.inspect(|_| self.work += 1).max_by_key(|&at| self.crowded[at].load);
        let others = highest.map_or(T::ZERO, |index| self.crowded[index].load - task.demand);
        let room = now.limit - others;
        if T::from(store.max(var)) <= room {
            return Ok(());
        }
        store.because(|why| {
            now.line.cite_size(why, task);
            let Some(segment) = highest else { return now.cite_capacity(why, now.limit) };
            let start = self.crowded[segment].start;
            now.line.cite_from(why, task, start + T::ONE - task.duration);
            now.line.cite_by(why, task, start);
            let obstacle = Obstacle { segment, start, end: start + T::ONE };
            self.cite_lack_of_room(why, now, obstacle, task, room + T::ONE);
        });
        store.set_max_i128(var, room.into())
    }

    /// The task ends by the first time from its latest start on that has no room for it.
    fn limit_duration(
        &mut self,
        store: &mut Store,
        now: &Snapshot<'_, T>,
        task: &Placement<T>,
    ) -> Filtered {
        let Some(var) = now.line.task(task).duration.var() else { return Ok(()) };
        let (from, until) =
            (task.latest.max(task.earliest_end()), task.earliest + T::from(store.max(var)));
        if from >= until {
            return Ok(());
        }
        let mut reached = (self.first_ending_after(from)..self.crowded.len())
            .take_while(|&index| self.crowded[index].start < until)
            .inspect(|_| self.work += 1);
        let is_full = |&index: &usize| self.crowded[index].load > now.limit - task.demand;
        let Some(segment) = reached.find(is_full) else { return Ok(()) };
        let start = self.crowded[segment].start.max(from);
        store.because(|why| {
            now.line.cite(why, task, task.earliest, start);
            let obstacle = Obstacle { segment, start, end: start + T::ONE };
            self.cite_lack_of_room(why, now, obstacle, task, task.demand);
        });
        store.set_max_i128(var, (start - task.earliest).into())
    }

    /// Cites why the other tasks leave less than `demand` throughout the obstacle.
    fn cite_lack_of_room(
        &mut self,
        why: &mut Why<'_>,
        now: &Snapshot<'_, T>,
        obstacle: Obstacle<T>,
        task: &Placement<T>,
        demand: T,
    ) {
        let load = self.cite_load(why, now, obstacle, Some(task.task), now.limit - demand);
        now.cite_capacity(why, load + demand - T::ONE);
    }

    /// Cites tasks that cover the obstacle until they demand more than `room`, and returns their
    /// load.
    fn cite_load(
        &mut self,
        why: &mut Why<'_>,
        now: &Snapshot<'_, T>,
        Obstacle { segment, start, end }: Obstacle<T>,
        except: Option<u32>,
        room: T,
    ) -> T {
        self.known.resize(self.crowded.len(), 0..0);
        if self.known[segment].is_empty() {
            let first = self.running.len();
            let covering = now.tasks.iter().filter(|task| task.covers(start));
            self.running.extend(covering.map(|task| task.task));
            self.known[segment] = first..self.running.len();
            self.work += now.tasks.len() / 2;
        }
        let mut load = T::ZERO;
        for &index in &self.running[self.known[segment].clone()] {
            if load > room {
                break;
            }
            if Some(index) != except {
                let task = &now.tasks[index as usize];
                now.line.cite(why, task, end - task.duration, start);
                load += task.demand;
                self.work += 4;
            }
        }
        load
    }
}
