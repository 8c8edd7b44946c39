//! One iteration: dual steepest edge picks the variable that leaves the basis, and a ratio test
//! that flips bounds picks the one that enters.

use super::factor::NOISE;
use super::{DUAL_TOLERANCE, Entry, PRIMAL_TOLERANCE, Simplex, Status};

/// A smaller entry of the pivot row counts as zero.
const LEAST_ENTRY: f64 = 1e-9;

/// A shorter step is taken if its pivot is larger by this factor.
const STABLER: f64 = 100.0;

/// Keeps rounding from making a weight vanish.
const LEAST_WEIGHT: f64 = 1e-4;

/// The length of the dual step at which a variable's reduced cost changes sign.
#[derive(Clone, Copy)]
struct Breakpoint {
    var: usize,
    step: f64,
    /// The size of its entry in the pivot row.
    size: f64,
}

#[derive(Default)]
pub(super) struct Buffers {
    /// The leaving variable's row of the inverse.
    pub(super) inverse_row: Vec<f64>,
    /// How far that variable is above its maximum or, if negative, below its minimum.
    pub(super) excess: f64,
    /// By column. All zero between uses.
    sums: Vec<f64>,
    touched: Vec<usize>,
    pivot_row: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
    dense_column: Vec<f64>,
    pivot_column: Vec<Entry>,
}

impl Simplex {
    /// Makes one exchange, or finds that the factors must be renewed, or tells why it is over.
    pub(super) fn iterate(&mut self) -> Option<Status> {
        let Some((position, excess)) = self.choose_leaving() else { return Some(Status::Optimal) };
        self.buffers.excess = excess;
        self.compute_pivot_row(position);
        let Some((entering, flipped)) = self.choose_entering() else {
            return Some(Status::Infeasible);
        };
        let Breakpoint { var, size, .. } = entering;
        let pivot = self.compute_pivot_column(var, position);
        let expected = size * excess.signum() * f64::from(self.at.directions[var]);
        let is_accurate = (pivot - expected).abs() <= 1e-6 * size;
        if !is_accurate {
            if self.factors.exchange_count() == 0 {
                // Fresh factors disagree with themselves, so the basis is beyond use.
                self.at.is_basic[..self.width].fill(false);
                self.at.weights.fill(1.0);
            }
            self.is_factored = false;
            return None;
        }
        for index in 0..flipped {
            let var = self.buffers.breakpoints[index].var;
            let (min, max) = self.bounds[var];
            self.at.directions[var] *= -1;
            self.move_to(var, if self.at.directions[var] > 0 { min } else { max });
        }
        if flipped > 0 {
            self.offset_imbalance();
        }
        self.update_weights(var, pivot);
        self.exchange(var, position, pivot);
        None
    }

    fn choose_leaving(&mut self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (position, &var) in self.at.basis.iter().enumerate() {
            let (value, (min, max)) = (self.at.values[var], self.bounds[var]);
            let excess = (value - max).max(min - value);
            if excess > PRIMAL_TOLERANCE + 1e-12 * value.abs()
                && excess * excess > best_score * self.at.weights[var]
            {
                best_score = excess * excess / self.at.weights[var];
                best = Some((position, if value > max { excess } else { -excess }));
            }
        }
        self.steps += 20 + 2 * self.at.basis.len();
        best
    }

    fn compute_pivot_row(&mut self, position: usize) {
        let Buffers { inverse_row, sums, touched, pivot_row, .. } = &mut self.buffers;
        inverse_row.clear();
        inverse_row.resize(self.rows.len(), 0.0);
        inverse_row[position] = 1.0;
        self.factors.solve_transposed(inverse_row);
        sums.resize(self.width, 0.0);
        pivot_row.clear();
        touched.clear();
        let rows = inverse_row.iter().enumerate().filter(|(_, factor)| factor.abs() > NOISE);
        let entries: usize = rows.clone().map(|(row, _)| self.rows[row].len()).sum();
        // Noting the columns pays only if they are few.
        let is_sparse = 2 * entries < self.open.len();
        for (row, &factor) in rows {
            pivot_row.push((self.width + row, factor));
            self.rows[row].iter().for_each(|&(column, a)| sums[column] += factor * a);
            if is_sparse {
                touched.extend(self.rows[row].iter().map(|term| term.0));
            }
        }
        let columns = if is_sparse { &*touched } else { &self.open };
        for &column in columns {
            let sum = std::mem::take(&mut sums[column]);
            if sum.abs() > NOISE {
                pivot_row.push((column, sum));
            }
        }
        self.steps += 2 * self.rows.len() + entries + 2 * columns.len() + 6 * pivot_row.len();
    }

    /// The entering variable, and how many of the first breakpoints go to their other bound.
    fn choose_entering(&mut self) -> Option<(Breakpoint, usize)> {
        let Buffers { pivot_row, breakpoints, excess, .. } = &mut self.buffers;
        let (sign, mut slope) = (excess.signum(), excess.abs());
        let range = |var: usize| self.bounds[var].1 - self.bounds[var].0;
        let mut longest = f64::INFINITY;
        breakpoints.clear();
        for &(var, entry) in &*pivot_row {
            let direction = f64::from(self.at.directions[var]);
            let (size, room) = (entry * sign * direction, self.at.reduced_costs[var] * direction);
            if size > LEAST_ENTRY && room <= longest * size {
                breakpoints.push(Breakpoint { var, step: room.max(0.0) / size, size });
                if size * range(var) >= slope {
                    longest = longest.min((room.max(0.0) + DUAL_TOLERANCE) / size);
                }
            }
        }
        breakpoints.retain(|point| point.step <= longest);
        breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step).then(a.var.cmp(&b.var)));
        self.steps += 30 * breakpoints.len();
        let passed = breakpoints.iter().position(|point| {
            slope -= point.size * range(point.var);
            slope <= PRIMAL_TOLERANCE
        })?;
        // Harris's rule: the largest pivot among the steps that the tolerance allows.
        let (mut best, mut limit) = (breakpoints[passed], f64::INFINITY);
        for &point in &breakpoints[passed..] {
            if point.step > limit {
                break;
            }
            limit = limit.min(point.step + DUAL_TOLERANCE / point.size);
            best = if point.size > best.size { point } else { best };
        }
        let stabler = breakpoints[..passed].iter().rposition(|p| p.size > STABLER * best.size);
        Some(match stabler.filter(|_| best.size < STABLER.recip()) {
            Some(earlier) => (breakpoints[earlier], earlier),
            None => (best, passed),
        })
    }

    /// Returns its entry at `position`.
    fn compute_pivot_column(&mut self, var: usize, position: usize) -> f64 {
        let Buffers { dense_column, pivot_column, .. } = &mut self.buffers;
        dense_column.clear();
        dense_column.resize(self.rows.len(), 0.0);
        match self.columns.get(var) {
            Some(entries) => entries.iter().for_each(|&(row, a)| dense_column[row] = a),
            None => dense_column[var - self.width] = 1.0,
        }
        self.factors.solve(dense_column);
        pivot_column.clear();
        pivot_column.extend(dense_column.iter().copied().enumerate().filter(|e| e.1.abs() > NOISE));
        self.steps += 2 * dense_column.len() + 8 * pivot_column.len();
        dense_column[position]
    }

    fn update_weights(&mut self, entering: usize, pivot: f64) {
        let Buffers { inverse_row, pivot_column, .. } = &mut self.buffers;
        let norm: f64 = inverse_row.iter().map(|entry| entry * entry).sum();
        self.factors.solve(inverse_row);
        for &(position, entry) in &*pivot_column {
            let (ratio, weight) = (entry / pivot, &mut self.at.weights[self.at.basis[position]]);
            *weight =
                LEAST_WEIGHT.max(*weight + ratio * (ratio * norm - 2.0 * inverse_row[position]));
        }
        self.at.weights[entering] = LEAST_WEIGHT.max(norm / (pivot * pivot));
    }

    fn exchange(&mut self, entering: usize, position: usize, pivot: f64) {
        let Buffers { pivot_row, pivot_column, excess, .. } = &self.buffers;
        let at = &mut self.at;
        if at.reduced_costs[entering] * f64::from(at.directions[entering]) < 0.0 {
            // A step backward would lower the objective, and could cycle.
            self.perturbed[entering] -= std::mem::take(&mut at.reduced_costs[entering]);
        }
        let leaving = at.basis[position];
        let (min, max) = self.bounds[leaving];
        let (bound, direction) = if *excess > 0.0 { (max, -1) } else { (min, 1) };
        let primal_step = (at.values[leaving] - bound) / pivot;
        let dual_step = at.reduced_costs[entering] / pivot;
        at.objective += at.reduced_costs[entering] * primal_step;
        pivot_column.iter().for_each(|&(row, a)| at.values[at.basis[row]] -= primal_step * a);
        pivot_row.iter().for_each(|&(var, a)| at.reduced_costs[var] -= dual_step * a);
        at.values[entering] += primal_step;
        (at.reduced_costs[entering], at.directions[entering]) = (0.0, 0);
        (at.values[leaving], at.reduced_costs[leaving]) = (bound, -dual_step);
        at.directions[leaving] = i8::from(min < max) * direction;
        (at.is_basic[leaving], at.is_basic[entering], at.basis[position]) = (false, true, entering);
        self.factors.exchange(position, pivot, pivot_column);
        self.lost_steps += 2 * self.factors.exchange_size();
    }
}
