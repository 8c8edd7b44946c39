//! A linear program, solved roughly by restarted primal-dual hybrid gradient steps, after Applegate
//! and others. Nothing exact rests on it: any prices give a valid bound, and good ones a tight one.

use std::ops::Range;

use crate::engine::Limits;

const STEPS_PER_ROUND: usize = 32;
const MOST_ROUNDS: usize = 200;
/// Rounds without a better bound after which the prices are taken as final.
const PATIENCE: usize = 12;
/// The entries that all steps together may visit.
const MOST_WORK: usize = 100_000_000;

/// A weighted sum of shares, with bounds that may be infinite.
pub(super) struct Row {
    pub(super) entries: Vec<(usize, f64)>,
    pub(super) least: f64,
    pub(super) most: f64,
}

/// Each group of columns shares out a total of 1, at the least cost that the rows allow.
#[derive(Default)]
pub(super) struct Program {
    pub(super) costs: Vec<f64>,
    pub(super) groups: Vec<Range<usize>>,
    pub(super) rows: Vec<Row>,
}

/// A share for each column and a price for each row.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) shares: Vec<f64>,
    pub(super) prices: Vec<f64>,
}

impl Program {
    /// The last shares and the best prices, unless prices do not raise the bound.
    pub(super) fn solve(mut self, limits: &Limits) -> Option<Point> {
        let priced = self.rows.len();
        let whole = |group: &Range<usize>| Row {
            entries: group.clone().map(|column| (column, 1.0)).collect(),
            least: 1.0,
            most: 1.0,
        };
        self.rows.extend(self.groups.iter().map(whole));
        let entries: usize = self.rows.iter().map(|row| row.entries.len()).sum();
        let rounds = MOST_ROUNDS.min(MOST_WORK / (STEPS_PER_ROUND * entries.max(1)));

        let mut point = self.origin();
        let mut best = (self.bound(&[]), None);
        let mut balance = self.costs.iter().sum::<f64>() / self.costs.len() as f64;
        let mut idle = 0;
        for _ in 0..rounds {
            if idle == PATIENCE || limits.reached().is_some() {
                break;
            }
            let next = self.round(&point, balance);
            let ratio =
                distance(&next.prices, &point.prices) / distance(&next.shares, &point.shares);
            if ratio.is_normal() {
                balance = (balance * ratio).sqrt();
            }
            point = next;
            let bound = self.bound(&point.prices[..priced]);
            // Costs are whole numbers, so a thousandth is no progress.
            idle = if bound > best.0 + 1e-3 { 0 } else { idle + 1 };
            if idle == 0 {
                best = (bound, Some(point.prices[..priced].to_vec()));
            }
        }
        best.1.map(|prices| Point { prices, ..point })
    }

    fn origin(&self) -> Point {
        Point { shares: vec![0.0; self.costs.len()], prices: vec![0.0; self.rows.len()] }
    }

    fn reduce_costs(&self, prices: &[f64], reduced: &mut Vec<f64>) {
        reduced.clone_from(&self.costs);
        for (row, &price) in self.rows.iter().zip(prices).filter(|&(_, &price)| price != 0.0) {
            row.entries.iter().for_each(|&(column, weight)| reduced[column] -= price * weight);
        }
    }

    /// The Lagrangian bound that prices for the first rows give.
    fn bound(&self, prices: &[f64]) -> f64 {
        let mut reduced = Vec::new();
        self.reduce_costs(prices, &mut reduced);
        let cheapest =
            |group: &Range<usize>| reduced[group.clone()].iter().copied().fold(f64::MAX, f64::min);
        let priced = self.rows.iter().zip(prices).filter(|&(_, &price)| price != 0.0);
        let dues =
            priced.map(|(row, &price)| price * if price > 0.0 { row.least } else { row.most });
        self.groups.iter().map(cheapest).chain(dues).sum()
    }

    /// The average of some steps from `start`. `balance` is how far prices move for a move of shares.
    fn round(&self, start: &Point, balance: f64) -> Point {
        let mut column_weights = vec![0.0; self.costs.len()];
        let entries = self.rows.iter().flat_map(|row| &row.entries);
        entries.for_each(|&(column, weight)| column_weights[column] += weight.abs());
        let share_steps: Vec<f64> =
            column_weights.iter().map(|sum| 1.0 / (sum * balance)).collect();
        let row_weight = |row: &Row| row.entries.iter().map(|entry| entry.1.abs()).sum::<f64>();
        let price_steps: Vec<f64> = self.rows.iter().map(|row| balance / row_weight(row)).collect();

        let (mut point, mut average, mut ahead) = (start.clone(), self.origin(), Vec::new());
        for _ in 0..STEPS_PER_ROUND {
            self.reduce_costs(&point.prices, &mut ahead);
            for ((share, slot), step) in point.shares.iter_mut().zip(&mut ahead).zip(&share_steps) {
                let moved = (*share - step * *slot).clamp(0.0, 1.0);
                *slot = 2.0 * moved - std::mem::replace(share, moved);
            }
            for ((price, row), step) in point.prices.iter_mut().zip(&self.rows).zip(&price_steps) {
                let sum: f64 = row.entries.iter().map(|&(column, by)| by * ahead[column]).sum();
                *price = (*price + step * (row.least - sum)).max(0.0)
                    + (*price + step * (row.most - sum)).min(0.0);
            }
            let sums = average.shares.iter_mut().chain(&mut average.prices);
            for (sum, value) in sums.zip(point.shares.iter().chain(&point.prices)) {
                *sum += value / STEPS_PER_ROUND as f64;
            }
        }
        average
    }
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}
