//! Lets tests measure the steps between two looks at the limits.
//!
//! A meter knows only the work that is charged to it, so it cannot show a loop that forgets to
//! charge. The odometer counts at the accessors that such a loop cannot do without: those of domains,
//! lists and values. Outside of tests it does nothing.

#[cfg(test)]
pub(crate) use counting::{longest_stretch, note_look, tick};

#[cfg(not(test))]
#[inline(always)]
pub(crate) fn tick(_steps: usize) {}

#[cfg(not(test))]
#[inline(always)]
pub(super) fn note_look() -> bool {
    false
}

#[cfg(test)]
mod counting {
    use std::cell::Cell;

    thread_local! {
        static STEPS: Cell<usize> = const { Cell::new(0) };
        static LAST_LOOK: Cell<usize> = const { Cell::new(0) };
        static LONGEST: Cell<usize> = const { Cell::new(0) };
        static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
    }

    #[inline(always)]
    pub(crate) fn tick(steps: usize) {
        STEPS.set(STEPS.get().wrapping_add(steps));
    }

    /// Tells whether the allowed steps are used up. From the first look that finds so, no other
    /// counts: all that is done afterward is one stretch.
    pub(crate) fn note_look() -> bool {
        if LAST_LOOK.get() <= ALLOWED.get() {
            LONGEST.set(LONGEST.get().max(STEPS.get() - LAST_LOOK.replace(STEPS.get())));
        }
        LAST_LOOK.get() > ALLOWED.get()
    }

    /// Runs a computation whose time limit passes after so many steps, and returns the most steps
    /// that it took without heeding its limits.
    pub(crate) fn longest_stretch(allowed: usize, compute: impl FnOnce()) -> usize {
        [&STEPS, &LAST_LOOK, &LONGEST].iter().for_each(|count| count.set(0));
        ALLOWED.set(allowed);
        compute();
        ALLOWED.set(usize::MAX);
        note_look();
        LONGEST.get()
    }
}
