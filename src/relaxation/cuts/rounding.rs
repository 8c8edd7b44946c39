//! Mixed-integer rounding of a sum of rows, in exact integers. Every column is an integer, and so
//! is the activity of every row.

use crate::engine::SharedSort;
use crate::relaxation::program::{Row, Sum, nearest};

/// The multipliers of a tableau row are rounded to multiples of one over this.
const DENOMINATOR: i64 = 1 << 46;

/// A cut is scaled by the least factor up to this that makes it whole, and otherwise by
/// [`FINE_SCALE`] and rounded down.
const LARGEST_EXACT_SCALE: i128 = 40;
const FINE_SCALE: i128 = 1000;

/// Larger coefficients would make the simplex inaccurate.
const LARGEST_COEFFICIENT: i64 = 1 << 24;

/// The divisors that are tried on one row.
const MOST_DIVISORS: usize = 8;

#[derive(Clone, Copy)]
enum Quantity<'a> {
    Column(usize),
    Activity(&'a Row),
}

/// A multiple of the distance of a quantity from its nearer bound.
struct Term<'a> {
    quantity: Quantity<'a>,
    bound: i128,
    /// 1 if that is its minimum, and -1 if it is its maximum.
    sign: i128,
    coefficient: i128,
    range: i128,
    distance: f64,
}

/// The terms add up to the total.
#[derive(Default)]
struct Equation<'a> {
    terms: Vec<Term<'a>>,
    total: i128,
}

impl<'a> Equation<'a> {
    /// The sum of the rows, less the same multiples of their activities.
    fn new(rows: &[(&'a Row, i64)], point: &[f64], bounds: &[(i64, i64)]) -> Option<Self> {
        let (mut equation, mut products) = (Self::default(), Vec::new());
        for &(row, y) in rows {
            let y = i128::from(y);
            products.extend(row.wide_terms().map(|(column, a)| (column, a * y)));
            equation.push(
                Quantity::Activity(row),
                -y,
                (row.least, row.most),
                row.activity(point),
            )?;
        }
        products.shared_sort_by_key(|product| product.0);
        for same in products.chunk_by(|a, b| a.0 == b.0) {
            let a = same.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.1))?;
            let (column, (min, max)) = (same[0].0, bounds[same[0].0]);
            equation.push(Quantity::Column(column), a, (min.into(), max.into()), point[column])?;
        }
        Some(equation)
    }

    fn push(
        &mut self,
        quantity: Quantity<'a>,
        a: i128,
        (min, max): (i128, i128),
        value: f64,
    ) -> Option<()> {
        let (above, below) = (value - min as f64, max as f64 - value);
        let (bound, sign) = if above <= below { (min, 1) } else { (max, -1) };
        self.total = self.total.checked_sub(a.checked_mul(bound)?)?;
        if a != 0 && min < max {
            let (coefficient, distance) = (a.checked_mul(sign)?, above.min(below));
            self.terms.push(Term {
                quantity,
                bound,
                sign,
                coefficient,
                range: max - min,
                distance,
            });
        }
        Some(())
    }

    /// About how deep the cut for a divisor is.
    fn depth(&self, divisor: i128) -> f64 {
        let total = self.total as f64 / divisor as f64;
        let (mut excess, mut squares) = (-total.floor(), 1e-9);
        for term in &self.terms {
            let a = term.coefficient as f64 / divisor as f64;
            let over = (a - a.floor() - (total - total.floor())).max(0.0);
            let rounded = a.floor() + over / (1.0 - (total - total.floor()));
            (excess, squares) = (excess + rounded * term.distance, squares + rounded * rounded);
        }
        excess / squares.sqrt()
    }

    /// Divides and rounds.
    fn cut(&self, divisor: i128, bounds: &[(i64, i64)]) -> Option<Row> {
        let remainder = self.total.rem_euclid(divisor);
        let gap = divisor - remainder;
        if remainder.min(gap) < divisor / 100 || remainder == 0 {
            return None;
        }
        // The rounded coefficient is the quotient plus `over / gap`.
        let over = |term: &Term<'_>| (term.coefficient.rem_euclid(divisor) - remainder).max(0);
        let overs: Vec<_> = self.terms.iter().map(over).collect();
        let noise = gap >> 20;
        let is_whole =
            |&scale: &i128| overs.iter().all(|over| (scale * over + noise) % gap <= 2 * noise);
        let scale = (1..=LARGEST_EXACT_SCALE).find(is_whole).unwrap_or(FINE_SCALE);
        // Rounding a coefficient up is valid while all such gains together stay below one.
        let (mut sum, mut allowance) = (Sum::default(), gap - 1);
        for (term, over) in self.terms.iter().zip(overs) {
            let mut part = (scale * over + noise) / gap;
            let gain = (part * gap - scale * over).max(0).saturating_mul(term.range);
            if gain <= allowance {
                allowance -= gain;
            } else {
                part -= 1;
            }
            let whole = term.coefficient.div_euclid(divisor).checked_mul(scale)?;
            let factor = whole.checked_add(part)?.checked_mul(term.sign)?;
            sum.add_constant(-term.bound, factor);
            match term.quantity {
                _ if factor == 0 => {}
                Quantity::Column(column) => sum.push(column, factor),
                Quantity::Activity(row) => sum.add_terms(row.wide_terms(), factor),
            }
        }
        sum.add_constant(self.total.div_euclid(divisor), -scale);
        let row = sum.within(i128::MIN, 0, bounds)?;
        row.terms.iter().all(|term| term.1.abs() <= LARGEST_COEFFICIENT).then_some(row)
    }
}

/// Gomory's cut from the sum of rows that isolates a fractional column.
pub(super) fn gomory(rows: &[(&Row, f64)], point: &[f64], bounds: &[(i64, i64)]) -> Option<Row> {
    let whole = rows.iter().map(|&(row, y)| (row, nearest(y * DENOMINATOR as f64)));
    Equation::new(&whole.collect::<Vec<_>>(), point, bounds)?.cut(DENOMINATOR.into(), bounds)
}

/// The deepest rounding of one row, divided by the coefficient of a column that is off its bounds
/// or by a half, a quarter or an eighth of that.
pub(super) fn knapsack(row: &Row, point: &[f64], bounds: &[(i64, i64)]) -> Option<Row> {
    let equation = Equation::new(&[(row, 8)], point, bounds)?;
    let inner = equation.terms.iter().filter(|term| term.distance > 1e-6).take(MOST_DIVISORS);
    let divisors = inner.flat_map(|term| [1, 2, 4, 8].map(|part| term.coefficient.abs() / part));
    let rated = divisors.map(|divisor| (equation.depth(divisor), divisor));
    equation.cut(rated.max_by(|a, b| a.0.total_cmp(&b.0))?.1, bounds)
}
