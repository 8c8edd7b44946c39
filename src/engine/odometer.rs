//! Lets tests measure the steps between two looks at the limits.
//!
//! A meter knows only the work that is charged to it, so it cannot show a loop that forgets to
//! charge. The odometer counts at the accessors that such a loop cannot do without: those of domains,
//! lists and values. Outside of tests it does nothing.

#[cfg(test)]
thread_local! {
    /// The steps since the last look, and the most between two looks.
    static STEPS: std::cell::Cell<(usize, usize)> = const { std::cell::Cell::new((0, 0)) };
}

#[inline(always)]
pub(crate) fn tick(_steps: usize) {
    #[cfg(test)]
    STEPS.with(|steps| steps.set((steps.get().0.saturating_add(_steps), steps.get().1)));
}

#[inline(always)]
pub(super) fn note_look() {
    #[cfg(test)]
    STEPS.with(|steps| steps.set((0, steps.get().0.max(steps.get().1))));
}

/// The most steps between two looks since the last call, with the present counted as a look.
#[cfg(test)]
pub(crate) fn take_longest_stretch() -> usize {
    note_look();
    STEPS.take().1
}
