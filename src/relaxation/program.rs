//! An integer program in exact numbers, and what its columns mean in the model.

use smallvec::SmallVec;

use crate::engine::{Domains, Literal, SharedSort, Var};

/// A row whose terms can add up to more leaves too few of 128 bits for its multiplier.
const LARGEST_REACH: i128 = 1 << 90;

/// A larger coefficient is not exact in floating point.
const LARGEST_COEFFICIENT: i128 = 1 << 53;

/// The columns that follow one variable.
pub(super) enum Unit {
    /// The variable's value.
    Number { var: Var, column: usize },
    /// 1 if the literal holds, and 0 if not.
    Truth { literal: Literal, column: usize },
    /// For each value, ascending, the column that is 1 if the variable takes it.
    Choice { var: Var, options: Vec<(i64, usize)> },
    /// The cost itself. It keeps its first bounds, as a raised minimum would make all points tie.
    Cost { column: usize },
}

impl Unit {
    pub(super) fn var(&self) -> Option<Var> {
        match *self {
            Self::Number { var, .. } | Self::Choice { var, .. } => Some(var),
            Self::Truth { literal, .. } => Some(literal.var()),
            Self::Cost { .. } => None,
        }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        let (single, options) = match self {
            Self::Choice { options, .. } => (None, options.as_slice()),
            Self::Number { column, .. } | Self::Truth { column, .. } | Self::Cost { column } => {
                (Some(*column), &[][..])
            }
        };
        single.into_iter().chain(options.iter().map(|option| option.1))
    }

    /// Reports the bounds that the domains give each column.
    #[inline]
    pub(super) fn read(&self, domains: &Domains, mut report: impl FnMut(usize, (i64, i64))) {
        match *self {
            Self::Number { var, column } => report(column, domains.bounds(var)),
            Self::Truth { literal, column } => {
                let (is_true, is_false) =
                    (domains.entails(literal), domains.entails(literal.negated()));
                report(column, (is_true.into(), (!is_false).into()));
            }
            Self::Choice { var, ref options } => {
                let is_fixed = domains.is_fixed(var);
                for &(value, column) in options {
                    let remains = domains.contains(var, value);
                    report(column, ((remains & is_fixed).into(), remains.into()));
                }
            }
            Self::Cost { .. } => {}
        }
    }
}

/// A sum of columns and a constant, being built. It remembers an overflow.
#[derive(Clone, Default)]
pub(super) struct Sum {
    terms: SmallVec<[(usize, i128); 1]>,
    constant: i128,
    has_overflowed: bool,
}

impl Sum {
    pub(super) fn constant(constant: i128) -> Self {
        Self { constant, ..Self::default() }
    }

    pub(super) fn column(column: usize) -> Self {
        Self { terms: [(column, 1)].into(), ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn push(&mut self, column: usize, coefficient: i128) {
        self.terms.push((column, coefficient));
    }

    fn checked(&mut self, number: Option<i128>) -> i128 {
        self.has_overflowed |= number.is_none();
        number.unwrap_or(0)
    }

    pub(super) fn add_constant(&mut self, constant: i128, factor: i128) {
        let product = constant.checked_mul(factor);
        self.constant = self.checked(product.and_then(|more| self.constant.checked_add(more)));
    }

    pub(super) fn add_terms(&mut self, terms: impl Iterator<Item = (usize, i128)>, factor: i128) {
        for (column, coefficient) in terms {
            let product = self.checked(coefficient.checked_mul(factor));
            self.push(column, product);
        }
    }

    pub(super) fn add(&mut self, other: &Self, factor: i128) {
        self.has_overflowed |= other.has_overflowed;
        self.add_terms(other.terms.iter().copied(), factor);
        self.add_constant(other.constant, factor);
    }

    pub(super) fn value(&self, point: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(column, a)| a as f64 * point[column]);
        self.constant as f64 + terms.sum::<f64>()
    }

    /// The sum as a multiple of a row, without its fixed columns. `None` if it is too large.
    pub(super) fn factored(mut self, bounds: &[(i64, i64)]) -> Option<Factored> {
        self.terms.shared_sort_by_key(|term| term.0);
        let (mut merged, mut offset, mut divisor) = (Vec::new(), self.constant, 0);
        for same in self.terms.chunk_by(|a, b| a.0 == b.0) {
            let a = same.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.1))?;
            let (min, max) = bounds[same[0].0];
            if min == max {
                offset = offset.checked_add(a.checked_mul(min.into())?)?;
            } else if a != 0 {
                merged.push((same[0].0, a));
                divisor = if divisor == 1 { 1 } else { gcd(divisor, a.checked_abs()?) };
            }
        }
        let mut row = Row { terms: Vec::with_capacity(merged.len()), least: 0, most: 0, reach: 0 };
        for (column, a) in merged {
            let a = if divisor == 1 { a } else { a / divisor };
            if a.checked_abs()? > LARGEST_COEFFICIENT || row.reach > LARGEST_REACH {
                return None;
            }
            let (one, other) = (a * i128::from(bounds[column].0), a * i128::from(bounds[column].1));
            row.least += one.min(other);
            row.most += one.max(other);
            row.reach += one.abs().max(other.abs());
            row.terms.push((column, a.try_into().ok()?));
        }
        let fits = !self.has_overflowed && row.reach <= LARGEST_REACH;
        fits.then_some(Factored { row, factor: divisor.max(1), offset })
    }

    /// The row that keeps the sum within the limits, unless it says nothing or is too large. The
    /// ends of `i128` stand for no limit.
    pub(super) fn within(self, least: i128, most: i128, bounds: &[(i64, i64)]) -> Option<Row> {
        let Factored { mut row, factor, offset } = self.factored(bounds)?;
        let (lowest, highest) = (row.least, row.most);
        if least > i128::MIN {
            row.least = lowest.max(ceiling(least.checked_sub(offset)?, factor));
        }
        if most < i128::MAX {
            row.most = highest.min(most.checked_sub(offset)?.div_euclid(factor));
        }
        match (row.least > lowest, row.most < highest) {
            // Propagation finds a contradiction within one row.
            _ if row.least > row.most => return None,
            (false, false) => return None,
            (true, false) => row.clip(row.least - lowest, bounds),
            (false, true) => row.clip(highest - row.most, bounds),
            (true, true) => {}
        }
        Some(row)
    }
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The quotient rounded up, for a positive divisor.
pub(super) fn ceiling(dividend: i128, divisor: i128) -> i128 {
    dividend.div_euclid(divisor) + i128::from(dividend.rem_euclid(divisor) != 0)
}

#[expect(clippy::cast_possible_truncation, reason = "it saturates, and is only a proposal")]
pub(super) fn nearest(number: f64) -> i64 {
    number.round() as i64
}

/// `least <= terms <= most`, in every solution within the root's domains.
pub(super) struct Row {
    /// Ascending by column.
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) least: i128,
    pub(super) most: i128,
    /// No sum of terms is larger in size, and neither is a limit.
    pub(super) reach: i128,
}

impl Row {
    pub(super) fn sum(&self) -> Sum {
        Sum { terms: self.wide_terms().collect(), ..Sum::default() }
    }

    pub(super) fn wide_terms(&self) -> impl Iterator<Item = (usize, i128)> {
        self.terms.iter().map(|&(column, a)| (column, a.into()))
    }

    pub(super) fn activity(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, a)| a as f64 * point[column]).sum()
    }

    pub(super) fn norm(&self) -> f64 {
        self.terms.iter().map(|&(_, a)| a as f64 * a as f64).sum::<f64>().sqrt()
    }

    /// How far an activity is outside the limits, or minus how far it is inside.
    pub(super) fn excess(&self, activity: f64) -> f64 {
        (activity - self.most as f64).max(self.least as f64 - activity)
    }

    /// Strengthens a row with one limit, which its extreme misses by `gap`: a column that closes
    /// the gap in one step needs no larger coefficient.
    fn clip(&mut self, gap: i128, bounds: &[(i64, i64)]) {
        let Ok(gap) = i64::try_from(gap) else { return };
        for (column, a) in self.terms.iter_mut().filter(|term| term.1.abs() > gap) {
            let (min, max) = bounds[*column];
            let (low, high) = if *a > 0 { (min, max) } else { (max, min) };
            let change = i128::from(a.signum() * gap - *a);
            self.least += change * i128::from(low);
            self.most += change * i128::from(high);
            *a = a.signum() * gap;
        }
    }
}

/// `offset + factor * row`, where the limits of the row are just those of its columns.
pub(super) struct Factored {
    pub(super) row: Row,
    pub(super) factor: i128,
    pub(super) offset: i128,
}

/// The arcs of a circuit: for each node, each possible successor with the sum that is 1 if it is.
pub(super) struct Tour {
    pub(super) arcs: Vec<Vec<(usize, Sum)>>,
}

pub(super) struct Program {
    pub(super) units: Vec<Unit>,
    /// The bounds of each column at the root.
    pub(super) bounds: Vec<(i64, i64)>,
    /// The cost is at least this.
    pub(super) objective: Factored,
    pub(super) tours: Vec<Tour>,
}
