//! Keeps the factors, the values and the reduced costs in step with the basis and the bounds.

use super::{DUAL_TOLERANCE, STEPS_PER_WORK, Simplex, Status};

/// Rounding errors pile up with the exchanges since a factoring.
const MOST_EXCHANGES: usize = if cfg!(test) { 5 } else { 100 };

/// A factoring cannot be stopped, so one that would take longer than a tenth of a second
/// gives up a part of the basis instead.
const MOST_FACTORING_STEPS: usize = if cfg!(test) { 200_000 } else { 50_000_000 };

impl Simplex {
    /// Moves a nonbasic variable to the bound that its reduced cost asks for.
    pub(super) fn rest_at_bound(&mut self, var: usize) {
        let ((min, max), value) = (self.bounds[var], self.at.values[var]);
        let cost = self.at.reduced_costs[var];
        let is_clear = cost.abs() > DUAL_TOLERANCE;
        let at_min = if is_clear { cost > 0.0 } else { value - min <= max - value };
        self.at.directions[var] = i8::from(min < max) * if at_min { 1 } else { -1 };
        self.move_to(var, if at_min { min } else { max });
    }

    pub(super) fn move_to(&mut self, var: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.at.values[var], value);
        if step == 0.0 {
            return;
        }
        self.at.objective += step * self.at.reduced_costs[var];
        if let Some(entries) = self.columns.get(var) {
            entries.iter().for_each(|&(row, a)| self.imbalance[row] += a * step);
            self.steps += entries.len();
        } else {
            self.imbalance[var - self.width] += step;
        }
    }

    /// Moves the basic variables so that every row holds again.
    pub(super) fn offset_imbalance(&mut self) {
        if self.is_factored {
            self.factors.solve(&mut self.imbalance);
            for (&var, step) in self.at.basis.iter().zip(&mut self.imbalance) {
                self.at.values[var] -= std::mem::take(step);
            }
            self.steps += self.imbalance.len();
        }
    }

    /// Whether the exchanges have cost more than a new factoring would.
    pub(super) fn is_worn(&self) -> bool {
        self.factors.exchange_count() >= MOST_EXCHANGES || self.lost_steps > self.factoring_steps
    }

    fn open_variables(&self) -> impl Iterator<Item = usize> {
        self.open.iter().copied().chain(self.width..self.width + self.height())
    }

    /// Factors the basis, mends it if it is singular, and computes everything else from it.
    pub(super) fn refactor(&mut self) {
        let (before, width) = (self.steps_taken(), self.width);
        let basic: Vec<_> =
            self.open.iter().copied().filter(|&var| self.at.is_basic[var]).collect();
        let columns: Vec<_> = basic.iter().map(|&var| self.columns[var].as_slice()).collect();
        let rows = self.factors.factor(&self.at.is_basic[width..], &columns, MOST_FACTORING_STEPS);
        self.at.basis = (width..width + self.height()).collect();
        self.at.is_basic[width..].fill(true);
        for (var, row) in basic.into_iter().zip(rows) {
            self.at.is_basic[var] = row.is_some();
            if let Some(row) = row {
                self.at.basis[row] = var;
                self.at.is_basic[width + row] = false;
            }
        }
        self.is_factored = true;
        self.compute_reduced_costs();
        self.compute_values();
        (self.factoring_steps, self.lost_steps) = (self.steps_taken() - before, 0);
    }

    fn compute_reduced_costs(&mut self) {
        let mut prices: Vec<_> = self.at.basis.iter().map(|&var| self.perturbed[var]).collect();
        self.factors.solve_transposed(&mut prices);
        let reduced = &mut self.at.reduced_costs;
        reduced.copy_from_slice(&self.perturbed);
        for (row, &price) in prices.iter().enumerate().filter(|(_, price)| **price != 0.0) {
            self.rows[row].iter().for_each(|&(column, a)| reduced[column] -= price * a);
            reduced[self.width + row] -= price;
            self.steps += self.rows[row].len();
        }
    }

    fn compute_values(&mut self) {
        self.imbalance.fill(0.0);
        self.at.objective = 0.0;
        for var in self.open_variables().collect::<Vec<_>>() {
            if self.at.is_basic[var] {
                (self.at.values[var], self.at.reduced_costs[var]) = (0.0, 0.0);
                self.at.directions[var] = 0;
                continue;
            }
            // A slightly wrong sign is not worth a jump to the other bound.
            let wrong = -self.at.reduced_costs[var] * f64::from(self.at.directions[var]);
            if wrong > 0.0 && wrong < 100.0 * DUAL_TOLERANCE {
                self.perturbed[var] -= std::mem::take(&mut self.at.reduced_costs[var]);
            }
            let ((min, max), cost) = (self.bounds[var], self.at.reduced_costs[var]);
            let at_min = if cost == 0.0 { self.at.directions[var] >= 0 } else { cost > 0.0 };
            self.at.directions[var] = i8::from(min < max) * if at_min { 1 } else { -1 };
            self.at.values[var] = 0.0;
            self.move_to(var, if at_min { min } else { max });
        }
        self.steps += 8 * (self.open.len() + self.height());
        self.offset_imbalance();
    }

    /// The objective that about `allowance` units of work reach with other bounds on a column.
    /// Nothing is changed. It must follow a solve.
    pub(in crate::relaxation) fn probe(
        &mut self,
        column: usize,
        bounds: (f64, f64),
        cutoff: f64,
        allowance: usize,
    ) -> f64 {
        if !self.is_factored || self.is_worn() {
            self.refactor();
        }
        let (vertex, old_bounds) = (self.at.clone(), self.bounds[column]);
        let (exchanges, lost_steps) = (self.factors.exchange_count(), self.lost_steps);
        self.steps += 2 * vertex.values.len();
        let end = self.steps_taken() + allowance * STEPS_PER_WORK;
        self.set_bounds(column, bounds);
        self.offset_imbalance();
        let mut status = None;
        while status.is_none() && self.is_factored && self.objective() <= cutoff {
            let is_spent = self.steps_taken() >= end;
            status = self.iterate().or(is_spent.then_some(Status::Paused));
        }
        let reached = if status == Some(Status::Infeasible) { f64::MAX } else { self.objective() };
        (self.at, self.bounds[column], self.lost_steps) = (vertex, old_bounds, lost_steps);
        self.factors.keep_exchanges(exchanges);
        self.is_factored = true;
        reached
    }
}
