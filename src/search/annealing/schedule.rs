//! The temperature: a descent, and then ever slower coolings, each scaled to the moves before it.

use crate::engine::Rng;

/// The temperature after a reheat, as a share of the typical rise. One such rise in 7 is accepted.
const HOT: f64 = 0.5;
/// The temperature at the end of a cooling, as a share of the least rise. One in 260 is accepted.
const COLD: f64 = 0.18;
/// The moves of the first cooling, for each movable variable.
const FIRST_LENGTH: f64 = 50.0;
/// How much longer each cooling is than the last. Whatever length a problem needs is reached after
/// a few times as many moves.
const GROWTH: f64 = 1.4;

/// The rises in cost that recent moves would have brought.
struct Rises {
    count: u64,
    /// The sum of their logarithms. A plain mean would follow the few largest.
    log_sum: f64,
    least: f64,
}

impl Rises {
    const NONE: Self = Self { count: 0, log_sum: 0.0, least: f64::INFINITY };

    fn add(&mut self, rise: f64) {
        self.count += 1;
        self.log_sum += rise.ln();
        self.least = self.least.min(rise);
    }

    /// The least and the typical rise.
    fn scale(&self) -> (f64, f64) {
        match self.count {
            0 => (1.0, 1.0),
            count => (self.least, (self.log_sum / count as f64).exp()),
        }
    }
}

enum Phase {
    /// The temperature falls by `factor` at each of the moves left.
    Cooling { temperature: f64, factor: f64, moves_left: u64 },
    /// No rise is accepted. It ends when the cost has stayed at `lowest` for long enough.
    Descending { lowest: i128, idle_moves: u64, rises: Rises },
}

impl Phase {
    const DESCENT: Self = Self::Descending { lowest: i128::MAX, idle_moves: 0, rises: Rises::NONE };
}

pub(super) struct Schedule {
    phase: Phase,
    /// The moves without gain that end a descent.
    patience: u64,
    /// The moves of the next cooling.
    length: f64,
    reheats: u64,
}

impl Schedule {
    pub(super) fn new(movable_variables: usize) -> Self {
        // Unit tests must reach the reheats within few moves.
        let least_patience = if cfg!(test) { 10 } else { 1000 };
        Self {
            phase: Phase::DESCENT,
            patience: least_patience + 4 * movable_variables as u64,
            length: FIRST_LENGTH * movable_variables as f64,
            reheats: 0,
        }
    }

    pub(super) fn reheats(&self) -> u64 {
        self.reheats
    }

    /// Whether to keep a move that raises the cost by so much.
    #[inline]
    pub(super) fn accepts(&mut self, rise: i128, rng: &mut Rng) -> bool {
        if rise <= 0 {
            return true;
        }
        let rise = u64::try_from(rise).unwrap_or(u64::MAX) as f64;
        match &mut self.phase {
            Phase::Cooling { temperature, .. } => {
                (rng.next() as f64) < (-rise / *temperature).exp() * u64::MAX as f64
            }
            Phase::Descending { rises, .. } => {
                rises.add(rise);
                false
            }
        }
    }

    /// Counts a move, after which the cost is as given.
    #[inline]
    pub(super) fn advance(&mut self, cost: i128) {
        match &mut self.phase {
            Phase::Cooling { moves_left: 0, .. } => self.phase = Phase::DESCENT,
            Phase::Cooling { temperature, factor, moves_left } => {
                *temperature *= *factor;
                *moves_left -= 1;
            }
            Phase::Descending { lowest, idle_moves, rises } if cost < *lowest => {
                // Only the rises around the final minimum tell what it takes to leave it.
                (*lowest, *idle_moves, *rises) = (cost, 0, Rises::NONE);
            }
            Phase::Descending { idle_moves, .. } if *idle_moves < self.patience => *idle_moves += 1,
            Phase::Descending { rises, .. } => {
                let (least, typical) = rises.scale();
                self.reheat(HOT * typical, COLD * least);
            }
        }
    }

    #[expect(clippy::cast_possible_truncation, reason = "a length too great to count saturates")]
    fn reheat(&mut self, hot: f64, cold: f64) {
        let factor = (cold / hot).powf(1.0 / self.length);
        self.phase = Phase::Cooling { temperature: hot, factor, moves_left: self.length as u64 };
        self.length *= GROWTH;
        self.reheats += 1;
    }
}
