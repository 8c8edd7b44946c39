//! Rows that every solution satisfies and the point does not.

mod rounding;
mod tours;

use super::Relaxation;
use super::branching::INTEGRALITY;
use super::program::Row;
use crate::engine::{Failure, SearchStore, SharedSort};

/// Rounds of rounding cuts at the root, at first and after each rebuilding.
const FIRST_ROUNDS: u32 = 40;
const LATER_ROUNDS: u32 = 5;

/// The rounds end after this many in a row that each gain under a hundredth of all so far.
const MOST_STALLS: u32 = 3;

/// A round tries this many rows of the tableau and of the model, and keeps this many cuts.
const MOST_SOURCES: usize = 100;
const MOST_CUTS: usize = 30;

/// A cut must pass this far from the point.
const LEAST_DEPTH: f64 = 1e-3;

/// Of two cuts with a larger cosine, one is enough.
const MOST_PARALLEL: f64 = 0.9;

/// A longer rounding cut slows every later iteration by more than it gains.
const LONGEST_CUT: usize = if cfg!(test) { 12 } else { 500 };

/// The progress of the cuts at the root.
pub(super) struct Rounds {
    left: u32,
    stalls: u32,
    /// The cost before the first round, and before the last.
    costs: Option<(f64, f64)>,
}

impl Rounds {
    pub(super) fn new() -> Self {
        Self { left: FIRST_ROUNDS, stalls: 0, costs: None }
    }

    pub(super) fn is_due(&self) -> bool {
        self.left > 0
    }

    pub(super) fn resume(&mut self) {
        (self.left, self.stalls) = (self.left.max(LATER_ROUNDS), 0);
    }

    pub(super) fn stop(&mut self) {
        self.left = 0;
    }

    /// Whether another round is to follow, now that the cost is this.
    fn begin(&mut self, cost: f64) -> bool {
        let (first, last) = self.costs.unwrap_or((cost, f64::MIN));
        self.costs = Some((first, cost));
        let has_gained = cost - last > 1e-3 + (cost - first) / 100.0;
        self.stalls = if has_gained { 0 } else { self.stalls + 1 };
        self.left = if self.stalls < MOST_STALLS { self.left - 1 } else { 0 };
        self.is_due()
    }
}

fn cosine(a: &Row, b: &Row) -> f64 {
    let mut others = b.terms.iter().peekable();
    let products = a.terms.iter().map(|&(column, x)| {
        while others.next_if(|other| other.0 < column).is_some() {}
        others.next_if(|other| other.0 == column).map_or(0.0, |other| x as f64 * other.1 as f64)
    });
    products.sum::<f64>().abs() / (a.norm() * b.norm())
}

impl Relaxation {
    /// Adds cuts for an optimal point, and tells whether there were any.
    pub(super) fn cut(&mut self, store: &mut SearchStore) -> Result<bool, Failure> {
        let mut cuts = Vec::new();
        for tour in &self.program.tours {
            tours::separate(tour, &self.point, &self.program.bounds, store, &mut cuts)?;
        }
        cuts.retain(|cut| cut.excess(cut.activity(&self.point)) > LEAST_DEPTH);
        if cuts.is_empty() && store.level() == self.root_level && self.rounds.is_due() {
            if self.rounds.begin(self.bound()) {
                cuts = self.rounding_cuts(store)?;
            }
            if cuts.is_empty() {
                self.rounds.stop();
            }
            self.pool.age(&mut self.simplex);
            self.pool.retire(1, &mut self.simplex);
        }
        let has_any = !cuts.is_empty();
        cuts.into_iter().for_each(|cut| self.pool.add_cut(cut, &mut self.simplex));
        Ok(has_any)
    }

    fn rounding_cuts(&mut self, store: &mut SearchStore) -> Result<Vec<Row>, Failure> {
        let (point, bounds) = (&self.point, &self.program.bounds);
        let fraction = |column: usize| (point[column] - point[column].round()).abs();
        let mut fractional: Vec<_> = self.support.iter().map(|entry| entry.0).collect();
        fractional.retain(|&column| fraction(column) > 100.0 * INTEGRALITY);
        fractional.shared_sort_by(|&a, &b| fraction(b).total_cmp(&fraction(a)));
        let mut found = Vec::new();
        for &column in fractional.iter().take(MOST_SOURCES) {
            let multipliers = self.pool.weighted(&self.simplex.isolate(column));
            let terms: usize = multipliers.iter().map(|(row, _)| row.terms.len()).sum();
            store.charge(8 * terms + self.simplex.take_work())?;
            found.extend(rounding::gomory(&multipliers, point, bounds));
        }
        let is_promising = |row: &&Row| {
            row.terms.iter().any(|&(column, a)| a.abs() > 1 && fraction(column) > INTEGRALITY)
        };
        for row in self.pool.stated_rows().filter(is_promising).take(MOST_SOURCES) {
            store.charge(40 * row.terms.len())?;
            found.extend(rounding::knapsack(row, point, bounds));
        }
        let depth = |cut: Row| (cut.excess(cut.activity(point)) / cut.norm(), cut);
        let short = found.into_iter().filter(|cut| cut.terms.len() <= LONGEST_CUT);
        let mut deep: Vec<_> = short.map(depth).filter(|cut| cut.0 > LEAST_DEPTH).collect();
        deep.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut cuts: Vec<Row> = Vec::new();
        for (_, cut) in deep {
            store.charge(cuts.len() * cut.terms.len())?;
            if cuts.len() < MOST_CUTS && cuts.iter().all(|kept| cosine(kept, &cut) < MOST_PARALLEL)
            {
                cuts.push(cut);
            }
        }
        Ok(cuts)
    }
}
