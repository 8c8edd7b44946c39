//! Timetable edge finding, after Vilím and after Schutt and Stuckey. *Energy* is demand times
//! duration. A window of time must hold the compulsory parts in it, and what the tasks that start
//! in it must spend there. A task that would take more than is left starts later.

use super::orders::{Order, Sorted};
use super::placement::Placement;
use super::time::Time;
use super::timetable::Snapshot;
use crate::engine::{Failure, Store, Why};

/// A call looks at about this many windows, those that end last, and at two more for each task.
/// All of them would take quadratic time.
const MOST_WINDOWS: usize = if cfg!(test) { 4 } else { 2048 };

/// The times `start..end`.
#[derive(Clone, Copy)]
struct Window<T> {
    start: T,
    end: T,
}

impl<T: Time> Window<T> {
    /// The least time that the task spends in it.
    fn overlap(self, task: &Placement<T>) -> T {
        let shifted = (task.earliest_end() - self.start).min(self.end - task.latest);
        shifted.min(task.duration).min(self.end - self.start).max(T::ZERO)
    }

    /// The energy that the sure tasks but one leave.
    fn spare(self, now: &Snapshot<'_, T>, except: Option<u32>) -> T {
        let others = now.tasks.iter().filter(|task| task.is_sure() && Some(task.task) != except);
        let all = now.limit * (self.end - self.start);
        others.fold(all, |spare, task| spare - task.demand * self.overlap(task))
    }

    /// Cites what the sure tasks but one spend in it, leaving out up to `surplus` of energy.
    fn cite(self, why: &mut Why<'_>, now: &Snapshot<'_, T>, except: Option<u32>, mut surplus: T) {
        now.cite_capacity(why, now.limit);
        // The tasks with the least demand come last, and are the likeliest to be left out whole.
        for task in
            now.tasks.iter().rev().filter(|task| task.is_sure() && Some(task.task) != except)
        {
            let overlap = self.overlap(task);
            if task.demand * overlap <= surplus {
                surplus -= task.demand * overlap;
            } else {
                now.line.cite(why, task, self.start + overlap - task.duration, self.end - overlap);
            }
        }
    }

    fn fail(self, store: &mut Store, now: &Snapshot<'_, T>) -> Failure {
        store.because(|why| self.cite(why, now, None, -self.spare(now, None) - T::ONE));
        Failure
    }

    /// Delays a task that, started at its earliest, would take more of the window than is spare.
    /// Tells whether that is news.
    fn delay(
        self,
        store: &mut Store,
        now: &Snapshot<'_, T>,
        task: &Placement<T>,
    ) -> Result<bool, Failure> {
        store.charge(now.tasks.len())?;
        let spare = self.spare(now, Some(task.task));
        if spare < T::ZERO {
            return Err(self.fail(store, now));
        }
        let too_long = (spare / task.demand + T::ONE).max(self.overlap(task));
        let time = self.end - too_long + T::ONE;
        if !now.line.is_news(store, task, time) {
            return Ok(false);
        }
        now.line.delay(store, task, time, |why| {
            now.line.cite_from(why, task, self.start + too_long - task.duration);
            self.cite(why, now, Some(task.task), too_long * task.demand - spare - T::ONE);
        })?;
        Ok(true)
    }
}

#[derive(Default)]
pub(super) struct EdgeFinder<T> {
    sorted: Sorted<T>,
    /// The tasks with a choice, by earliest start, each with the profile's energy before that.
    open: Vec<(Placement<T>, T)>,
    /// Their latest ends, ascending, each with the profile's energy before it.
    ends: Vec<(T, T)>,
}

impl<T: Time> EdgeFinder<T> {
    /// `orders` are for the earliest starts and for the latest ends. Tells whether it pruned.
    pub(super) fn filter(
        &mut self,
        store: &mut Store,
        now: &Snapshot<'_, T>,
        orders: &mut [Order; 2],
    ) -> Result<bool, Failure> {
        self.prepare(now, orders);
        let Self { open, ends, .. } = self;
        let energies = open.iter().map(|(task, _)| task.demand * task.duration);
        let most_energy = energies.max().unwrap_or(T::ZERO);
        let mut windows_left = MOST_WINDOWS + 2 * open.len();
        // No window that ends at the last end that was looked at, with the energy that the profile
        // leaves before that end taken off, has less than this to spare.
        let mut floor = None;
        let (mut starting, mut changed) = (open.as_slice(), false);
        for &(end, energy_before_end) in ends.iter().rev() {
            let free_before_end = now.limit * end - energy_before_end;
            if floor.is_some_and(|floor| floor + free_before_end >= most_energy) {
                continue;
            }
            while let [earlier @ .., (last, _)] = starting
                && last.earliest >= end
            {
                starting = earlier;
            }
            let Some(left) = windows_left.checked_sub(starting.len()) else { break };
            windows_left = left;
            store.charge(starting.len() / 3)?;
            floor = Some(
                scan(store, now, starting, end, free_before_end, &mut changed)? - free_before_end,
            );
        }
        Ok(changed)
    }

    fn prepare(&mut self, now: &Snapshot<'_, T>, [by_start, by_end]: &mut [Order; 2]) {
        let (Self { sorted, open, ends }, tasks) = (self, now.tasks);
        let has_choice = |index: usize| {
            Some(&tasks[index]).filter(|task| {
                !task.is_ignored() & (!task.is_sure() | (task.earliest < task.latest))
            })
        };
        by_start.sort(tasks.len(), sorted, |index| has_choice(index).map(|task| task.earliest));
        let energies = now.profile.energies_before(sorted.iter().map(|item| item.0));
        open.clear();
        open.extend(sorted.iter().map(|item| tasks[item.1 as usize]).zip(energies));

        by_end.sort(tasks.len(), sorted, |index| has_choice(index).map(Placement::latest_end));
        sorted.dedup_by_key(|item| item.0);
        let times = sorted.iter().map(|item| item.0);
        ends.clear();
        ends.extend(times.clone().zip(now.profile.energies_before(times)));
    }
}

/// Checks the windows from the earliest start of each task to `end`, and returns the least energy
/// that one has to spare.
#[inline]
fn scan<T: Time>(
    store: &mut Store,
    now: &Snapshot<'_, T>,
    starting: &[(Placement<T>, T)],
    end: T,
    free_before_end: T,
    changed: &mut bool,
) -> Result<T, Failure> {
    let (mut free, mut least_spare) = (free_before_end, -T::DAWN / T::from(2));
    // The task that could lose most by a lack of energy, and the energy that it needs not to.
    let (mut neediest, mut need) = (0, T::ZERO);
    for (index, (task, energy_before)) in starting.iter().enumerate().rev() {
        let if_late = (end - task.latest).min(task.duration).max(T::ZERO);
        let mut extra = if_late;
        if task.is_sure() {
            let compulsory = (task.earliest_end().min(end) - task.latest).max(T::ZERO);
            free -= task.demand * (if_late - compulsory);
            extra = (end - task.earliest).min(task.duration) - if_late;
        }
        if task.demand * extra > need {
            (neediest, need) = (index, task.demand * extra);
        }
        let spare = free - (now.limit * task.earliest - *energy_before);
        least_spare = least_spare.min(spare);
        if spare < need {
            let window = Window { start: task.earliest, end };
            if spare < T::ZERO {
                return Err(window.fail(store, now));
            }
            *changed |= window.delay(store, now, &starting[neediest].0)?;
            need = T::ZERO;
        }
    }
    Ok(least_spare)
}
