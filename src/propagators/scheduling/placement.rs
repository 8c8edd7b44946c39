//! Where tasks can lie, seen with time running either way, and the literals that say so.
//!
//! The filters take each task at its least positive duration and demand. That relaxes the
//! constraint, and makes a size that can still be zero one more way of being optional.

use super::time::Time;
use crate::engine::{Axis, Domains, Failure, Filtered, Literal, Store, Why};
use crate::model::{Amount, Task};

/// Whether a task occupies anything, or else the one condition on which that hangs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Sure,
    IfChosen,
    IfLasting,
    IfDemanding,
    /// It is absent, or hangs on several conditions. Nothing follows from it or for it.
    Ignored,
}

/// Where a task could lie when this was taken. Mirrored, its end is its start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement<T> {
    pub(crate) earliest: T,
    pub(crate) latest: T,
    pub(crate) duration: T,
    pub(crate) demand: T,
    pub(crate) presence: Presence,
    /// Its index among the tasks.
    pub(crate) task: u32,
}

impl<T: Time> Placement<T> {
    #[inline(always)]
    fn new(task: &Task, index: u32, domains: &Domains) -> Self {
        let mut presence = Presence::Sure;
        let mut hang_on = |condition| {
            presence = if presence == Presence::Sure { condition } else { Presence::Ignored };
        };
        let mut least = |amount, condition| match amount {
            Amount::Constant(amount) => amount,
            Amount::Variable(var) if domains.min(var) > 0 => domains.min(var),
            Amount::Variable(var) => {
                let positive = domains.next_above(var, 0);
                hang_on(if positive.is_some() { condition } else { Presence::Ignored });
                positive.unwrap_or(0)
            }
        };
        let duration = least(task.duration, Presence::IfLasting).into();
        let demand = least(task.demand, Presence::IfDemanding).into();
        match task.presence {
            Some((var, value)) if !domains.contains(var, value) => hang_on(Presence::Ignored),
            Some((var, _)) if !domains.is_fixed(var) => hang_on(Presence::IfChosen),
            _ => {}
        }
        let (min, max) = domains.bounds(task.start);
        Self { earliest: min.into(), latest: max.into(), duration, demand, presence, task: index }
    }

    /// Replaces `placements` by those of the tasks, with time running forward.
    #[inline]
    pub(crate) fn take(placements: &mut Vec<Self>, tasks: &[Task], domains: &Domains) {
        placements.clear();
        placements.extend(tasks.iter().zip(0..).map(|(task, at)| Self::new(task, at, domains)));
    }

    #[inline]
    pub(crate) fn mirrored(&self) -> Self {
        Self { earliest: -self.latest_end(), latest: -self.earliest_end(), ..*self }
    }

    #[inline]
    pub(crate) fn earliest_end(&self) -> T {
        self.earliest + self.duration
    }

    #[inline]
    pub(crate) fn latest_end(&self) -> T {
        self.latest + self.duration
    }

    #[inline]
    pub(crate) fn is_sure(&self) -> bool {
        self.presence == Presence::Sure
    }

    #[inline]
    pub(crate) fn is_ignored(&self) -> bool {
        self.presence == Presence::Ignored
    }

    /// Whether it occupies `time` wherever it starts.
    #[inline]
    pub(crate) fn covers(&self, time: T) -> bool {
        self.is_sure() & (self.latest <= time) & (time < self.earliest_end())
    }
}

/// The tasks that placements stand for, and the way in which time runs for them.
#[derive(Clone, Copy)]
pub(crate) struct Timeline<'a> {
    pub(crate) tasks: &'a [Task],
    pub(crate) axis: Axis,
}

impl<'a> Timeline<'a> {
    #[inline]
    pub(crate) fn task<T>(self, placement: &Placement<T>) -> &'a Task {
        &self.tasks[placement.task as usize]
    }

    /// Where the start variable lies on this axis if the task starts at `time`.
    #[inline]
    fn position<T: Time>(self, task: &Placement<T>, time: T) -> i128 {
        if self.axis == Axis::Forward { time } else { time + task.duration }.into()
    }

    #[inline]
    pub(crate) fn cite_from<T: Time>(self, why: &mut Why<'_>, task: &Placement<T>, time: T) {
        why.literal(self.axis.at_least(self.task(task).start, self.position(task, time)));
    }

    #[inline]
    pub(crate) fn cite_by<T: Time>(self, why: &mut Why<'_>, task: &Placement<T>, time: T) {
        why.literal(self.axis.at_most(self.task(task).start, self.position(task, time)));
    }

    /// Cites that the task is present at its size, but for the condition that is open.
    #[inline]
    pub(crate) fn cite_size<T: Time>(self, why: &mut Why<'_>, placement: &Placement<T>) {
        let task = self.task(placement);
        if let Some(var) = task.duration.var().filter(|_| placement.presence != Presence::IfLasting)
        {
            why.literal(Axis::Forward.at_least(var, placement.duration.into()));
        }
        if let Some(var) = task.demand.var().filter(|_| placement.presence != Presence::IfDemanding)
        {
            why.literal(Axis::Forward.at_least(var, placement.demand.into()));
        }
        if let Some(flag) = task.presence_literal()
            && placement.presence != Presence::IfChosen
        {
            why.literal(flag);
        }
    }

    /// Cites that the task is present at its size, and starts within `from..=by`.
    #[inline]
    pub(crate) fn cite<T: Time>(self, why: &mut Why<'_>, task: &Placement<T>, from: T, by: T) {
        self.cite_from(why, task, from);
        self.cite_by(why, task, by);
        self.cite_size(why, task);
    }

    /// Makes the task absent, or fails if it is sure. The stated reason shows that it cannot be
    /// present, and includes [`cite_size`](Self::cite_size).
    pub(crate) fn rule_out<T: Time>(self, store: &mut Store, placement: &Placement<T>) -> Filtered {
        let task = self.task(placement);
        match (placement.presence, task.presence, task.duration.var(), task.demand.var()) {
            (Presence::IfChosen, Some((var, value)), ..) => {
                store.impose(Literal::IsNot(var, value))
            }
            (Presence::IfLasting, _, Some(var), _) => {
                store.set_max_i128(var, placement.duration.into() - 1)
            }
            (Presence::IfDemanding, _, _, Some(var)) => {
                store.set_max_i128(var, placement.demand.into() - 1)
            }
            _ => Err(Failure),
        }
    }

    /// Whether anything follows if the task, when present, cannot start before `time`.
    #[inline]
    pub(crate) fn is_news<T: Time>(self, domains: &Domains, task: &Placement<T>, time: T) -> bool {
        if task.is_sure() {
            time > task.earliest
                && self.axis.bounds(domains, self.task(task).start).0 < self.position(task, time)
        } else {
            time > task.latest && self.task(task).absence(domains).is_none()
        }
    }

    /// Acts on what [`is_news`](Self::is_news) found. The reason need not cite the task's size.
    #[inline]
    pub(crate) fn delay<T: Time>(
        self,
        store: &mut Store,
        task: &Placement<T>,
        time: T,
        reason: impl FnOnce(&mut Why<'_>),
    ) -> Filtered {
        store.because(|why| {
            reason(why);
            self.cite_size(why, task);
            if !task.is_sure() {
                self.cite_by(why, task, time - T::ONE);
            }
        });
        if task.is_sure() { self.start_from(store, task, time) } else { self.rule_out(store, task) }
    }

    /// Delays a sure task, for the stated reason.
    #[inline]
    pub(crate) fn start_from<T: Time>(
        self,
        store: &mut Store,
        task: &Placement<T>,
        time: T,
    ) -> Filtered {
        self.axis.set_min(store, self.task(task).start, self.position(task, time))
    }
}
