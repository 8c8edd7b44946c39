//! A dual simplex method in floating point, for programs in which everything has two bounds.
//!
//! Row `i` reads `terms + slack = 0`, and its slack is variable `width + i`. Any basis is made dual
//! feasible by moving each other variable to the right bound, so there is no first phase, and
//! bounds and rows may change freely between solves. Nothing computed here is trusted.

mod basis;
mod factor;
mod pivot;

#[cfg(test)]
mod tests;

use crate::engine::Rng;
use factor::Factors;
use pivot::Buffers;

/// An index and a coefficient.
pub(super) type Entry = (usize, f64);

/// How far a scaled variable may lie outside its bounds.
const PRIMAL_TOLERANCE: f64 = 1e-7;

/// How far a scaled reduced cost may have the wrong sign.
const DUAL_TOLERANCE: f64 = 1e-9;

/// Bounds are cut off here, since sums of larger numbers would lose their units.
const LARGEST_BOUND: f64 = 1e13;

/// A column is scaled by its range up to this, so that the tolerance stays far below one unit.
const LARGEST_COLUMN_SCALE: f64 = 1024.0;

/// Arithmetic steps in a unit of work.
const STEPS_PER_WORK: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Optimal,
    /// The [ray](Simplex::ray) shows it.
    Infeasible,
    /// The objective has passed the cutoff.
    CutOff,
    /// The allowance of work is spent. Another call goes on.
    Paused,
}

/// What an exchange changes, by variable unless noted.
#[derive(Clone, Default)]
struct Vertex {
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The way that a variable can move from its bound: 1, -1, or 0 if it is basic or fixed.
    directions: Vec<i8>,
    is_basic: Vec<bool>,
    /// For a basic variable, the squared norm of its row of the inverse.
    weights: Vec<f64>,
    /// The basic variable of each position.
    basis: Vec<usize>,
    objective: f64,
}

#[derive(Default)]
pub(super) struct Simplex {
    width: usize,
    /// The columns that were not fixed from the start. No row has another.
    open: Vec<usize>,
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<Entry>>,
    /// What a unit of each scaled variable stands for.
    scales: Vec<f64>,
    cost_scale: f64,
    costs: Vec<f64>,
    /// The costs that the method follows. They differ a little, which breaks ties.
    perturbed: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    at: Vertex,
    factors: Factors,
    /// Whether the factors belong to the basis.
    is_factored: bool,
    /// The steps that the last factoring took, and those lost to exchanges since.
    factoring_steps: usize,
    lost_steps: usize,
    /// By row, what moves of nonbasic variables have added, and the basic ones have yet to offset.
    imbalance: Vec<f64>,
    buffers: Buffers,
    steps: usize,
}

fn power_of_two_below(number: f64) -> f64 {
    f64::from_bits(number.to_bits() & f64::INFINITY.to_bits())
}

fn scaled_bounds((min, max): (f64, f64), scale: f64) -> (f64, f64) {
    let scaled = |bound: f64| bound.clamp(-LARGEST_BOUND, LARGEST_BOUND) / scale;
    (scaled(min), scaled(max))
}

impl Simplex {
    /// A program without rows that minimizes the costs.
    pub(super) fn new(bounds: &[(f64, f64)], costs: &[f64]) -> Self {
        let width = bounds.len();
        let scale = |&(min, max): &(f64, f64)| {
            power_of_two_below((max - min).clamp(1.0, LARGEST_COLUMN_SCALE))
        };
        let scales: Vec<_> = bounds.iter().map(scale).collect();
        let sizes = costs.iter().zip(&scales).map(|(cost, scale)| (cost * scale).abs());
        let (count, exponents) = sizes
            .filter(|&size| size > 0.0)
            .fold((0, 0), |(count, sum), size| (count + 1, sum + (size.to_bits() >> 52)));
        let cost_scale =
            exponents.checked_div(count).map_or(1.0, |mean| f64::from_bits(mean << 52));
        let mut simplex = Self {
            width,
            open: (0..width).filter(|&column| bounds[column].0 < bounds[column].1).collect(),
            columns: vec![Vec::new(); width],
            cost_scale,
            ..Self::default()
        };
        let mut rng = Rng::new(0);
        for ((&bounds, cost), scale) in bounds.iter().zip(costs).zip(scales) {
            let (cost, (min, max)) = (cost * scale / cost_scale, scaled_bounds(bounds, scale));
            // Above the tolerance, and if possible worth only a sliver of a unit of the objective.
            let size = (1e-3 / cost_scale / (max - min))
                .clamp(10.0 * DUAL_TOLERANCE, 1e-6 * (1.0 + cost.abs()));
            let size = size * (1.0 + rng.below(1 << 20) as f64 / f64::from(1 << 20));
            let rises = if cost == 0.0 { min.abs() <= max.abs() } else { cost > 0.0 };
            simplex.costs.push(cost);
            simplex.push_variable((min, max), scale, if rises { cost + size } else { cost - size });
        }
        (0..width).for_each(|column| simplex.rest_at_bound(column));
        simplex
    }

    fn push_variable(&mut self, bounds: (f64, f64), scale: f64, cost: f64) {
        self.bounds.push(bounds);
        self.scales.push(scale);
        self.perturbed.push(cost);
        self.at.values.push(bounds.0);
        self.at.reduced_costs.push(cost);
        self.at.directions.push(0);
        self.at.is_basic.push(false);
        self.at.weights.push(1.0);
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    /// Adds `least <= terms <= most`, with a basic slack.
    pub(super) fn add_row(&mut self, terms: impl Iterator<Item = Entry>, least: f64, most: f64) {
        let mut terms: Vec<_> =
            terms.map(|(column, a)| (column, a * self.scales[column])).collect();
        let largest = terms.iter().fold(1.0, |most, term| term.1.abs().max(most));
        let (row, scale) = (self.height(), power_of_two_below(largest));
        for (column, a) in &mut terms {
            *a /= scale;
            self.columns[*column].push((row, *a));
        }
        self.steps += 8 * terms.len();
        self.rows.push(terms);
        self.push_variable((-most / scale, -least / scale), scale, 0.0);
        self.at.is_basic[self.width + row] = true;
        self.imbalance.push(0.0);
        self.is_factored = false;
    }

    /// Removes the rows that are not marked. The others keep their order.
    pub(super) fn retain_rows(&mut self, is_kept: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, first: usize, is_kept: &[bool]) {
            let mut marks = std::iter::repeat_n(&true, first).chain(is_kept);
            items.retain(|_| marks.next() == Some(&true));
        }
        let Vertex { values, reduced_costs, directions, is_basic, weights, .. } = &mut self.at;
        for numbers in [values, reduced_costs, weights, &mut self.scales, &mut self.perturbed] {
            retain(numbers, self.width, is_kept);
        }
        retain(directions, self.width, is_kept);
        retain(is_basic, self.width, is_kept);
        retain(&mut self.bounds, self.width, is_kept);
        retain(&mut self.rows, 0, is_kept);
        self.imbalance.truncate(self.rows.len());
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, terms) in self.rows.iter().enumerate() {
            terms.iter().for_each(|&(column, a)| self.columns[column].push((row, a)));
            self.steps += 4 * terms.len();
        }
        self.steps += 10 * self.width;
        self.is_factored = false;
    }

    pub(super) fn set_bounds(&mut self, column: usize, bounds: (f64, f64)) {
        self.bounds[column] = scaled_bounds(bounds, self.scales[column]);
        if !self.at.is_basic[column] {
            self.rest_at_bound(column);
        }
    }

    /// Iterates until the objective passes `cutoff`, or for about `allowance` units of work.
    pub(super) fn solve(&mut self, cutoff: f64, allowance: usize) -> Status {
        let end = self.steps_taken() + allowance * STEPS_PER_WORK;
        self.offset_imbalance();
        loop {
            if !self.is_factored || self.is_worn() {
                self.refactor();
            }
            if self.objective() > cutoff {
                return Status::CutOff;
            }
            if let Some(status) = self.iterate() {
                return status;
            }
            if self.steps_taken() >= end {
                return Status::Paused;
            }
        }
    }

    fn steps_taken(&self) -> usize {
        self.steps + self.factors.steps
    }

    /// The work done since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        (std::mem::take(&mut self.steps) + std::mem::take(&mut self.factors.steps)) / STEPS_PER_WORK
    }

    /// A lower bound but for the perturbation, whether or not the point is optimal.
    pub(super) fn objective(&self) -> f64 {
        self.at.objective * self.cost_scale
    }

    #[inline]
    pub(super) fn value(&self, column: usize) -> f64 {
        self.at.values[column] * self.scales[column]
    }

    pub(super) fn is_basic(&self, column: usize) -> bool {
        self.at.is_basic[column]
    }

    /// Whether the basis holds the row at one of its bounds.
    pub(super) fn is_tight(&self, row: usize) -> bool {
        !self.at.is_basic[self.width + row]
    }

    /// Proposes a basis before the first solve. What does not fit is put right.
    pub(super) fn start_from(
        &mut self,
        is_basic: impl Fn(usize) -> bool,
        is_tight: impl Fn(usize) -> bool,
    ) {
        self.open.iter().for_each(|&column| self.at.is_basic[column] = is_basic(column));
        (0..self.height()).for_each(|row| self.at.is_basic[self.width + row] = !is_tight(row));
    }

    /// The price of each row that has one, for the true costs.
    pub(super) fn duals(&mut self) -> Vec<Entry> {
        if !self.is_factored {
            self.refactor();
        }
        let cost = |&var: &usize| self.costs.get(var).copied().unwrap_or(0.0);
        let mut prices: Vec<_> = self.at.basis.iter().map(cost).collect();
        self.factors.solve_transposed(&mut prices);
        self.unscaled(&prices, self.cost_scale)
    }

    /// After [`Status::Infeasible`], multipliers of rows whose sum the bounds cannot satisfy.
    pub(super) fn ray(&self) -> Vec<Entry> {
        self.unscaled(&self.buffers.inverse_row, self.buffers.excess.signum())
    }

    /// Multipliers of rows in whose sum this column has the coefficient 1, and other basic ones 0.
    pub(super) fn isolate(&mut self, column: usize) -> Vec<Entry> {
        let unit = |&var: &usize| f64::from(var == column);
        let mut multipliers: Vec<_> = self.at.basis.iter().map(unit).collect();
        self.factors.solve_transposed(&mut multipliers);
        self.steps += 3 * multipliers.len();
        self.unscaled(&multipliers, self.scales[column])
    }

    fn unscaled(&self, multipliers: &[f64], factor: f64) -> Vec<Entry> {
        let rows = multipliers.iter().enumerate().filter(|(_, y)| y.abs() > 100.0 * factor::NOISE);
        rows.map(|(row, y)| (row, y * factor / self.scales[self.width + row])).collect()
    }
}
