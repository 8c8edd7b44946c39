//! The temperature: ever slower coolings, between bounds that are taken from the moves before them.
//!
//! Whatever length a problem needs is reached after about as much work again, so no time limit is needed.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use crate::engine::{Rng, SharedSort};

/// The work of the first cooling, for each variable that can move.
const FIRST_LENGTH: u64 = if cfg!(test) { 200 } else { 1000 };
/// The first and last temperatures of a cooling on the violation, whose unit is 1.
const FOR_VIOLATION: (f64, f64) = (0.3, 0.12);
/// Where moves change the violation by many units, as they do in sums, it starts at this factor on the median.
const HOT_FOR_SUMS: (f64, usize) = (0.075, 50);
/// Those of a cooling on the cost, each as a factor on a percentile of the changes in cost. At first a
/// large rise seldom passes, and at last a small one hardly ever does.
const HOT: (f64, usize) = (0.06, 75);
const COLD: (f64, usize) = (0.06, 3);
/// A cooling hurries while it accepts more rises than this for each unit of work.
const USEFUL_RATE: f64 = 0.0005;
const TOP_SPEED: f64 = 8.0;
/// How much a cooling on the cost slows down in its middle, where most is decided, and speeds up at its ends.
const LINGERING: f64 = 0.7;
/// How many changes in cost are kept as a sample.
const SAMPLE: usize = if cfg!(test) { 8 } else { 512 };
/// The draws that stand for the exponential distribution. The greatest is accepted once in so many times.
const DRAWS: usize = 1 << 10;

pub(super) struct Schedule {
    temperature: f64,
    hot: f64,
    cold: f64,
    /// The work at the last step.
    work: u64,
    /// The rises that were accepted since the last step.
    rises: u32,
    /// How many are accepted for each unit of work, of late.
    rate: f64,
    /// The work that this cooling gets.
    length: u64,
    first_length: u64,
    /// How far this cooling has come, from 0 to 1.
    progress: f64,
    /// The sizes of the latest changes in cost that moves would have made.
    sample: VecDeque<f64>,
    draws: Box<[f32; DRAWS]>,
}

impl Schedule {
    /// It begins with a descent. The coolings of the variants 0, 1, 2 and 3 are longer by 0, 4, 2 and 6
    /// eighths, so that those on different threads end at different times.
    pub(super) fn new(movable: usize, variant: u64) -> Self {
        let eighths = 8 + (variant.reverse_bits() >> 61);
        let first_length = FIRST_LENGTH / 8 * eighths * (movable as u64 + 10);
        let draws = Box::new(std::array::from_fn(|at| -((at as f32 + 0.5) / DRAWS as f32).ln()));
        let (temperature, hot, cold, progress, sample) = (0.0, 0.0, 0.0, 0.0, VecDeque::new());
        Self {
            temperature,
            hot,
            cold,
            work: 0,
            rises: 0,
            rate: 0.0,
            length: first_length,
            first_length,
            progress,
            sample,
            draws,
        }
    }

    #[inline]
    pub(super) fn temperature(&self) -> f64 {
        self.temperature
    }

    #[inline]
    pub(super) fn is_past_half(&self) -> bool {
        self.progress > 0.5
    }

    /// The greatest rise that the next move may bring. To draw it first lets a bad move be given up early.
    #[inline]
    pub(super) fn threshold(&self, rng: &mut Rng) -> f64 {
        let (mut draw, mut total) = (rng.below(DRAWS), 0.0);
        // The tail of the exponential distribution is like the whole.
        while draw == 0 {
            (draw, total) = (rng.below(DRAWS), total + (DRAWS as f32).ln());
        }
        self.temperature * f64::from(total + self.draws[draw])
    }

    #[inline]
    pub(super) fn wants_samples(&self) -> bool {
        self.sample.len() < SAMPLE / 8
    }

    /// Takes note of what a move would do to the cost, or to the violation while only that counts.
    #[inline]
    pub(super) fn observe(&mut self, change: f64) {
        if change != 0.0 {
            if self.sample.len() == SAMPLE {
                self.sample.pop_front();
            }
            self.sample.push_back(change.abs());
        }
    }

    /// Sets the temperature for the work done, and tells whether the cooling is over.
    pub(super) fn advance(&mut self, work: u64, is_for_cost: bool) -> bool {
        let spent = (work - std::mem::replace(&mut self.work, work)) as f64;
        self.rate +=
            (f64::from(std::mem::take(&mut self.rises)) / spent.max(1.0) - self.rate) / 32.0;
        // Little is decided while most rises are accepted.
        let speed = (self.rate / USEFUL_RATE).clamp(1.0, TOP_SPEED);
        self.progress = (self.progress + speed * spent / self.length as f64).min(1.0);
        let lead = if is_for_cost { LINGERING * (TAU * self.progress).sin() / TAU } else { 0.0 };
        self.temperature = if self.hot > 0.0 {
            self.hot * (self.cold / self.hot).powf(self.progress + lead)
        } else {
            0.0
        };
        self.progress == 1.0
    }

    #[inline]
    pub(super) fn count(&mut self, is_accepted_rise: bool) {
        self.rises += u32::from(is_accepted_rise);
    }

    /// Begins again with a descent, from which the scale of the cost is learned.
    pub(super) fn descend(&mut self, work: u64) {
        (self.hot, self.work, self.length, self.progress) = (0.0, work, self.first_length, 0.0);
        self.sample.clear();
        self.advance(work, false);
    }

    pub(super) fn reheat_for_violation(&mut self, work: u64) {
        let (hot, cold) = FOR_VIOLATION;
        self.reheat(work, (hot.max(self.scaled(HOT_FOR_SUMS)), cold));
    }

    pub(super) fn reheat_for_cost(&mut self, work: u64) {
        self.reheat(work, (self.scaled(HOT), self.scaled(COLD)));
    }

    fn scaled(&self, (factor, percentile): (f64, usize)) -> f64 {
        let mut sample: Vec<_> = self.sample.iter().copied().collect();
        sample.shared_sort_by(f64::total_cmp);
        factor * sample.get(sample.len() * percentile / 100).unwrap_or(&1.0)
    }

    fn reheat(&mut self, work: u64, (hot, cold): (f64, f64)) {
        (self.hot, self.cold, self.work, self.length) =
            (hot, cold, work, self.length.saturating_mul(2));
        (self.progress, self.rate) = (0.0, 0.0);
        self.advance(work, false);
    }
}
