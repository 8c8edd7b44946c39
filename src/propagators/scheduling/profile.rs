//! The load over time of the *compulsory parts*: what tasks occupy wherever they start.

use super::orders::{Order, Sorted};
use super::placement::Placement;
use super::time::Time;

/// The times `start..end`, which each compulsory part covers either throughout or not at all.
#[derive(Clone, Copy)]
pub(super) struct Segment<T> {
    pub(super) start: T,
    pub(super) end: T,
    pub(super) load: T,
}

#[derive(Default)]
pub(super) struct Profile<T> {
    /// Ascending, and only those with a load.
    pub(super) segments: Vec<Segment<T>>,
    pub(super) peak: T,
    starts: Sorted<T>,
    ends: Sorted<T>,
}

impl<T: Time> Profile<T> {
    pub(super) fn build(&mut self, tasks: &[Placement<T>], orders: &mut [Order; 2]) {
        let Self { segments, starts, ends, .. } = self;
        let part = |index: usize| Some(&tasks[index]).filter(|task| task.covers(task.latest));
        orders[0].sort(tasks.len(), starts, |index| part(index).map(|task| task.latest));
        orders[1].sort(tasks.len(), ends, |index| part(index).map(Placement::earliest_end));
        segments.clear();
        let (mut start, mut load, mut peak) = (T::DAWN, T::ZERO, T::ZERO);
        let mut advance = |time: T, change: T| {
            if load > T::ZERO && start < time {
                segments.push(Segment { start, end: time, load });
                peak = peak.max(load);
            }
            (start, load) = (time, load + change);
        };
        let mut starts = starts.iter().peekable();
        for &(end, ending) in ends.iter() {
            while let Some(&(start, starting)) = starts.next_if(|item| item.0 < end) {
                advance(start, tasks[starting as usize].demand);
            }
            advance(end, -tasks[ending as usize].demand);
        }
        self.peak = peak;
    }

    pub(super) fn mirror(&mut self) {
        self.segments.reverse();
        for segment in &mut self.segments {
            (segment.start, segment.end) = (-segment.end, -segment.start);
        }
    }

    /// The energy before each of some ascending times.
    pub(super) fn energies_before(
        &self,
        times: impl Iterator<Item = T>,
    ) -> impl Iterator<Item = T> {
        let (mut rest, mut passed) = (self.segments.iter().peekable(), T::ZERO);
        times.map(move |time| {
            while let Some(segment) = rest.next_if(|segment| segment.end <= time) {
                passed += segment.load * (segment.end - segment.start);
            }
            let begun = rest.peek().filter(|segment| segment.start < time);
            passed + begun.map_or(T::ZERO, |segment| segment.load * (time - segment.start))
        })
    }
}
