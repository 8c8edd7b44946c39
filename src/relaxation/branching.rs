//! Chooses a decision from the point, by reliability branching: pseudo-costs, which short runs of
//! the simplex seed.

use super::program::{Unit, nearest};
use super::{Relaxation, real};
use crate::engine::{Domains, Literal, SharedSort};

/// A value nearer than this to an integer counts as one.
pub(super) const INTEGRALITY: f64 = 1e-4;

/// A column is probed until each direction has been seen this often.
const RELIABLE: u32 = 2;

/// Probing ends after this many candidates in a row that beat no other.
const MOST_FRUITLESS_PROBES: usize = 6;

/// A probe may take some tens of iterations on a middling program, and a decision ten times that.
const WORK_PER_PROBE: usize = if cfg!(test) { 100 } else { 30_000 };
const MOST_PROBES: usize = 10;

/// The first descent from the root, and one in this many, goes straight for a solution.
const DESCENTS_PER_DIVE: u64 = if cfg!(test) { 3 } else { 10 };

/// The mean rise of the objective for a unit of change.
#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, rise: f64) {
        self.total += rise;
        self.count = self.count.saturating_add(1);
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.total / f64::from(self.count))
    }
}

/// A column with a fractional value. Index 0 is downward, and 1 upward.
#[derive(Clone, Copy)]
struct Split {
    column: usize,
    floor: i64,
    upward: Literal,
    distances: [f64; 2],
}

impl Split {
    fn literal(self, side: usize) -> Literal {
        if side == 1 { self.upward } else { self.upward.negated() }
    }
}

pub(super) struct PseudoCosts {
    by_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// The last split with its side, and the objective before it.
    pending: Option<(Split, usize, f64)>,
}

impl PseudoCosts {
    pub(super) fn new(width: usize) -> Self {
        Self {
            by_column: vec![Default::default(); width],
            overall: Default::default(),
            pending: None,
        }
    }

    fn record(&mut self, split: Split, side: usize, rise: f64) {
        let rise = rise.max(0.0) / split.distances[side];
        self.by_column[split.column][side].add(rise);
        self.overall[side].add(rise);
    }

    /// Learns from the objective that follows a decision, if it is final.
    pub(super) fn observe(&mut self, domains: &Domains, objective: f64, is_final: bool) {
        if let Some((split, side, before)) = self.pending.take()
            && is_final
            && domains.entails(split.literal(side))
        {
            self.record(split, side, objective - before);
        }
    }

    pub(super) fn forget_decision(&mut self) {
        self.pending = None;
    }

    fn rises(&self, split: Split) -> [f64; 2] {
        [0, 1].map(|side| {
            let mean = self.by_column[split.column][side].get().or(self.overall[side].get());
            mean.unwrap_or(1.0) * split.distances[side]
        })
    }
}

fn score([down, up]: [f64; 2]) -> f64 {
    let floor = 1e-6 + 1e-3 * down.max(up);
    down.max(floor) * up.max(floor)
}

fn is_open(domains: &Domains, literal: Literal) -> bool {
    !domains.entails(literal) && !domains.entails(literal.negated())
}

impl Relaxation {
    /// An undecided literal that cuts off the point or, if that is integral, leads to it. `None`
    /// once all the columns are fixed.
    pub(crate) fn decision(&mut self, domains: &Domains) -> Option<Literal> {
        self.pool.work += self.open_columns / 2;
        let is_dive = self.descents.is_multiple_of(DESCENTS_PER_DIVE);
        let split = if is_dive { self.dive(domains) } else { self.split(domains) };
        split.or_else(|| self.step_toward_point(domains))
    }

    fn splits(&self, domains: &Domains) -> Vec<Split> {
        let mut splits = Vec::new();
        let mut consider = |column: usize, upward: &dyn Fn(i64) -> Literal| {
            let (value, (min, max)) = (self.point[column], self.bounds[column]);
            if min == max || value == min as f64 {
                return;
            }
            let (floor, down) = (nearest(value.floor()), value - value.floor());
            if down.min(1.0 - down) > INTEGRALITY && (min..max).contains(&floor) {
                let upward = upward(floor + 1);
                let split = Split { column, floor, upward, distances: [down, 1.0 - down] };
                splits.extend(is_open(domains, upward).then_some(split));
            }
        };
        for unit in &self.program.units {
            match *unit {
                Unit::Number { var, column } => consider(column, &|up| Literal::AtLeast(var, up)),
                Unit::Truth { literal, column } => consider(column, &|_| literal),
                Unit::Choice { var, ref options } if !domains.is_fixed(var) => {
                    for &(value, column) in options {
                        consider(column, &|_| Literal::Is(var, value));
                    }
                }
                Unit::Choice { .. } | Unit::Cost { .. } => {}
            }
        }
        splits
    }

    /// Rounds up the column that is nearest to that.
    fn dive(&mut self, domains: &Domains) -> Option<Literal> {
        let splits = self.splits(domains).into_iter();
        let split = splits.min_by(|a, b| a.distances[1].total_cmp(&b.distances[1]))?;
        self.pseudo_costs.pending = Some((split, 1, self.simplex.objective()));
        Some(split.upward)
    }

    fn split(&mut self, domains: &Domains) -> Option<Literal> {
        let scored = |split| (score(self.pseudo_costs.rises(split)), split);
        let mut splits: Vec<_> = self.splits(domains).into_iter().map(scored).collect();
        splits.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
        self.pool.work += 8 * splits.len();
        let (before, stopping_point) = (self.simplex.objective(), self.stopping_point(domains));
        let (mut best, mut probes, mut fruitless) = (None::<(f64, Split)>, 0, 0);
        for (mut merit, split) in splits {
            let seen = self.pseudo_costs.by_column[split.column];
            if seen.iter().any(|mean| mean.count < RELIABLE) && self.is_solved() {
                let (min, max) = self.bounds[split.column];
                let mut rises = [0.0; 2];
                for (side, bounds) in [(0, (min, split.floor)), (1, (split.floor + 1, max))] {
                    let reached = self.simplex.probe(
                        split.column,
                        real(bounds),
                        stopping_point,
                        WORK_PER_PROBE,
                    );
                    if reached > stopping_point {
                        // It will fail at once, and the search will learn why.
                        self.pseudo_costs.pending = Some((split, side, before));
                        return Some(split.literal(side));
                    }
                    rises[side] = reached - before;
                    self.pseudo_costs.record(split, side, rises[side]);
                }
                (merit, probes) = (score(rises), probes + 1);
            }
            fruitless += 1;
            if best.is_none_or(|best| merit > best.0) {
                (best, fruitless) = (Some((merit, split)), 0);
            }
            if fruitless == MOST_FRUITLESS_PROBES || probes == MOST_PROBES {
                break;
            }
        }
        let split = best?.1;
        let [down, up] = self.pseudo_costs.rises(split);
        // Taking a value decides more than refusing it, so it wins unless it is much dearer.
        let side = usize::from(up <= 2.0 * down);
        self.pseudo_costs.pending = Some((split, side, before));
        Some(split.literal(side))
    }

    fn step_toward_point(&self, domains: &Domains) -> Option<Literal> {
        let toward = |unit: &Unit| match *unit {
            Unit::Truth { literal, column } if is_open(domains, literal) => {
                Some(if self.point[column] > 0.5 { literal } else { literal.negated() })
            }
            Unit::Choice { var, .. } if !domains.is_fixed(var) => {
                self.value(domains, var).map(|value| Literal::Is(var, value))
            }
            _ => None,
        };
        let number = |unit: &Unit| match *unit {
            Unit::Number { var, column } if !domains.is_fixed(var) => {
                let (min, max) = domains.bounds(var);
                let value = nearest(self.point[column]).clamp(min, max);
                Some(if value < max {
                    Literal::AtMost(var, value)
                } else {
                    Literal::AtLeast(var, max)
                })
            }
            _ => None,
        };
        let units = || self.program.units.iter();
        units().find_map(toward).or_else(|| units().find_map(number))
    }
}
