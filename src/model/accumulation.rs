//! A quantity that builds up along each route of a fleet, such as a load or a time.

use std::sync::Arc;

use super::evaluate::{saturated, spare_walks};
use crate::engine::{Var, odometer};

/// No step and no end of a window is as far from zero, so that no route overflows.
pub(crate) const GREATEST_AMOUNT: i64 = 1 << 40;

/// All routes are joined into one tour, in which each vehicle has a position that is a *depot*. The
/// quantity starts anew at each depot, and waits for a window to open.
#[derive(Debug)]
pub(crate) struct Accumulation {
    /// The positions from 1 to this are stops, and all others are depots.
    pub(crate) stops: usize,
    /// For each position, the least and the greatest quantity on arrival. None is empty.
    pub(crate) windows: Vec<(i64, i64)>,
    /// For each position, what the way to each other adds, or one amount for all. No stop's is negative.
    /// That of a depot is the whole quantity on arrival.
    pub(crate) steps: Vec<Arc<[i64]>>,
}

impl Accumulation {
    #[inline]
    pub(crate) fn is_depot(&self, position: usize) -> bool {
        !(1..=self.stops).contains(&position)
    }

    #[inline]
    pub(crate) fn step(&self, from: usize, to: usize) -> i64 {
        let steps = &self.steps[from];
        *steps.get(to).unwrap_or(&steps[0])
    }

    /// The quantity on arrival at `to` before any waiting, if it was `level` at `from`.
    #[inline]
    pub(crate) fn arrival(&self, from: usize, level: i64, to: usize) -> i64 {
        self.step(from, to) + if self.is_depot(from) { 0 } else { level }
    }

    /// How far the successors are from one tour through a depot, or else by how much it misses windows.
    pub(super) fn violation(&self, successors: &[Var], values: &[i64]) -> u64 {
        odometer::tick(successors.len());
        let next =
            |at: usize| usize::try_from(values[successors[at] as usize]).unwrap_or(usize::MAX);
        let spare = spare_walks(successors.len(), next, true);
        let mut visited = (0..successors.len()).filter(|&at| next(at) != at);
        let first = visited.clone().find(|&at| self.is_depot(at));
        let Some(first) = first.filter(|_| spare == 0) else {
            return spare.max(visited.next().is_some().into());
        };
        let (mut from, mut level, mut excess) = (first, 0, 0_i128);
        loop {
            let (to, (least, most)) = (next(from), self.windows[next(from)]);
            let arrival = self.arrival(from, level, to).max(least);
            (from, level, excess) =
                (to, arrival.min(most), excess + i128::from((arrival - most).max(0)));
            if from == first {
                return saturated(excess);
            }
        }
    }
}
