//! Counts the work of a computation, and looks at its limits often enough to stop on time.
//!
//! Every loop whose length the input decides must charge a meter. Work is counted in units of about
//! ten nanoseconds and not in time, so that what is scheduled by work repeats exactly.

use std::time::Duration;

use super::memory::{MemoryGuard, free_aside};
use super::{Instant, Limits, Stop};

/// The work between two looks at the limits.
const WORK_BETWEEN_LOOKS: u64 = 4096;
/// The work between two checks of the memory, each of which costs a system call.
const WORK_BETWEEN_MEMORY_CHECKS: u64 = 1 << 19;
/// What so much work has built is freed in a few milliseconds.
const WORK_TO_DISCARD_AT_ONCE: u64 = 1 << 20;
/// The work charged for a call that may reach the user's code. It is that of a simple closure: slow ones
/// are noticed by the clock.
pub(crate) const WORK_PER_CALLBACK: usize = 4;
/// Calls of the user's code share a look only while they together take less time than this.
const QUICK_CALLS: Duration = Duration::from_micros(200);
const MOST_CALLS_PER_LOOK: u32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Meter {
    work: u64,
    next_look: u64,
    next_memory_check: u64,
    stopped: Option<Stop>,
    limits: Limits,
    callbacks: Callbacks,
    memory: MemoryGuard,
}

/// Nothing tells how long the user's code takes, so the looks between its calls follow the clock.
#[derive(Clone, Debug, Default)]
struct Callbacks {
    calls_per_look: u32,
    calls_left: u32,
    last_look: Option<Instant>,
}

impl Meter {
    /// A meter that never stops anything, not even for lack of memory.
    pub(crate) fn unlimited() -> Self {
        let memory = MemoryGuard::disabled();
        Self { next_look: u64::MAX, memory, ..Self::new(&Limits::default()) }
    }

    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            work: 0,
            next_look: WORK_BETWEEN_LOOKS,
            next_memory_check: WORK_BETWEEN_MEMORY_CHECKS,
            stopped: None,
            limits: limits.clone(),
            callbacks: Callbacks::default(),
            memory: MemoryGuard::default(),
        }
    }

    /// The work done so far.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// Why the computation must end, if a look has found that it must.
    #[inline]
    pub(crate) fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    /// Fails if a look has found that the computation must end.
    #[inline]
    pub(crate) fn check(&self) -> Result<(), Stop> {
        self.stopped.map_or(Ok(()), Err)
    }

    /// Adds to the work, and fails if the computation must end.
    #[inline]
    pub(crate) fn charge(&mut self, work: usize) -> Result<(), Stop> {
        if self.add(work) { self.look() } else { Ok(()) }
    }

    /// Adds to the work, and tells whether a look is due.
    #[inline]
    pub(crate) fn add(&mut self, work: impl TryInto<u64>) -> bool {
        self.work = self.work.saturating_add(work.try_into().unwrap_or(u64::MAX));
        self.work >= self.next_look
    }

    /// Looks at the limits now.
    #[cold]
    pub(crate) fn look(&mut self) -> Result<(), Stop> {
        self.look_with_room_for(0)
    }

    /// Looks at the limits for a computation whose next step may allocate so many bytes at once.
    #[cold]
    pub(crate) fn look_with_room_for(&mut self, bytes: usize) -> Result<(), Stop> {
        self.check()?;
        if self.next_look == u64::MAX {
            return Ok(());
        }
        if let Some(stop) = self.limits.reached() {
            return self.stop(stop);
        }
        if self.limits.work.is_some_and(|most| self.work > most) {
            return self.stop(Stop::Stuck);
        }
        self.next_look = self.work + WORK_BETWEEN_LOOKS;
        if self.work >= self.next_memory_check {
            self.next_memory_check = self.work + WORK_BETWEEN_MEMORY_CHECKS;
            if !self.memory.has_room_for(bytes) {
                return self.stop(Stop::OutOfMemory);
            }
        }
        Ok(())
    }

    /// Announces that about so many bytes are to be allocated, and fails if they would not fit.
    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<(), Stop> {
        if self.memory.reserve(bytes) { self.check() } else { self.stop(Stop::OutOfMemory) }
    }

    /// Clones a list that may be as long as a model.
    pub(crate) fn copy<T: Clone>(&mut self, items: &[T]) -> Result<Vec<T>, Stop> {
        self.reserve(size_of_val(items))?;
        // The room to spare keeps a few more items from moving the whole list.
        let mut copy = Vec::with_capacity(items.len() + items.len() / 16);
        for chunk in items.chunks(1024) {
            self.charge(2 * chunk.len())?;
            copy.extend_from_slice(chunk);
        }
        Ok(copy)
    }

    /// Drops what a stopped computation has built. After a lack of memory, that must happen at once.
    pub(crate) fn discard(&self, leftovers: Box<dyn Send>) {
        if self.work > WORK_TO_DISCARD_AT_ONCE && self.stopped != Some(Stop::OutOfMemory) {
            free_aside(leftovers);
        }
    }

    /// Counts a call of the user's code, and fails if the computation must end.
    #[inline]
    pub(crate) fn count_callback(&mut self) -> Result<(), Stop> {
        match self.callbacks.calls_left.checked_sub(1) {
            Some(left) => self.callbacks.calls_left = left,
            None => self.pace_callbacks(),
        }
        self.check()
    }

    #[cold]
    fn pace_callbacks(&mut self) {
        let Callbacks { calls_per_look, calls_left, last_look } = &mut self.callbacks;
        if !self.limits.can_interrupt() {
            return *calls_left = u32::MAX;
        }
        let now = Instant::now();
        let are_quick = last_look.replace(now).is_some_and(|last| now - last < QUICK_CALLS);
        *calls_per_look =
            if are_quick { (2 * *calls_per_look).min(MOST_CALLS_PER_LOOK) } else { 1 };
        *calls_left = *calls_per_look - 1;
        if let Some(stop) = self.limits.reached() {
            _ = self.stop(stop);
        }
    }

    /// Takes one node from the allowance, and fails if none is left.
    #[inline]
    pub(crate) fn take_node(&mut self) -> Result<(), Stop> {
        self.check()?;
        if self.limits.take_node() { Ok(()) } else { self.stop(Stop::NodeLimit) }
    }

    /// Ends the computation. The first reason stands.
    #[cold]
    pub(crate) fn stop(&mut self, stop: Stop) -> Result<(), Stop> {
        self.next_look = 0;
        Err(*self.stopped.get_or_insert(stop))
    }
}
