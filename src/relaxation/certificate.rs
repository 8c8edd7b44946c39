//! Turns multipliers that floating point proposes into an exact inequality, and prunes by it.
//!
//! Whatever the multipliers, `scale * objective` is at least a constant plus a sum of reduced costs
//! times columns. The least value of that sum within the domains bounds the cost.

use super::program::{Program, Row, Unit, ceiling, nearest};
use crate::engine::{
    Cause, Domains, Failure, Filtered, Literal, SearchStore, SharedSort, Var, Why,
};

/// All the terms of a certificate together stay below this, so that their sums cannot overflow.
const LARGEST_TOTAL: i128 = 1 << 122;

/// The removals of one round share up to this many reasons, each longer than the one before.
const MOST_REASONS: usize = 3;

/// A unit whose domain holds the sum higher than it is at the root.
struct Premise {
    unit: usize,
    /// By how much.
    gain: i128,
    /// The bound of a single column, or the least reduced cost that is left of a choice.
    level: i128,
}

#[derive(Default)]
pub(super) struct Certificate {
    /// By column.
    reduced: Vec<i128>,
    scale: i128,
    /// The least value of the sum.
    least: i128,
    /// By rising gain, once a reason has needed them.
    premises: Vec<Premise>,
    /// What the domains cannot afford, as the opposite literal, each with its excess.
    removals: Vec<(i128, Literal)>,
}

impl Certificate {
    /// Adds up the rows, with the objective or without, and returns the work. `None` on overflow.
    pub(super) fn derive(
        &mut self,
        program: &Program,
        objective: Option<&Row>,
        multipliers: &[(&Row, f64)],
        domains: &Domains,
    ) -> Option<usize> {
        let base = objective.map_or(0, |row| row.reach + 1);
        let (largest, total) = multipliers.iter().fold((1.0, base as f64), |so_far, (row, y)| {
            (y.abs().max(so_far.0), so_far.1 + y.abs() * row.reach as f64)
        });
        let room = ((1_u64 << 61) as f64 / largest).min((LARGEST_TOTAL / 4) as f64 / total);
        self.scale = 1 << nearest(room).checked_ilog2()?;
        self.reduced.resize(program.bounds.len(), 0);
        let columns = program.units.iter().flat_map(Unit::columns);
        let mut work = columns.map(|column| self.reduced[column] = 0).count();
        let mut total = base.checked_mul(self.scale).filter(|&total| total < LARGEST_TOTAL)?;
        for (column, cost) in objective.iter().flat_map(|row| row.wide_terms()) {
            self.reduced[column] = cost * self.scale;
        }
        self.least = 0;
        for &(row, y) in multipliers {
            let y = i128::from(nearest(y * self.scale as f64));
            total = total.checked_add(y.abs().checked_mul(row.reach)?)?;
            if total >= LARGEST_TOTAL {
                return None;
            }
            self.least += y * if y > 0 { row.least } else { row.most };
            row.wide_terms().for_each(|(column, a)| self.reduced[column] -= y * a);
            work += 4 + row.terms.len() / 4;
        }
        self.premises.clear();
        for (index, unit) in program.units.iter().enumerate() {
            self.add_least(index, unit, &program.bounds, domains);
        }
        Some(work + program.units.len())
    }

    fn add_least(&mut self, index: usize, unit: &Unit, root: &[(i64, i64)], domains: &Domains) {
        let (level, least, least_at_root) = match *unit {
            Unit::Choice { var, ref options } => {
                let (mut least, mut least_at_root) = (i128::MAX, i128::MAX);
                for &(value, column) in options {
                    let reduced = self.reduced[column];
                    if reduced < least && root[column].1 == 1 {
                        least_at_root = least_at_root.min(reduced);
                        least = if domains.contains(var, value) { reduced } else { least };
                    }
                }
                (least, least, least_at_root)
            }
            Unit::Number { column, .. } | Unit::Truth { column, .. } | Unit::Cost { column } => {
                let (reduced, mut bounds) = (self.reduced[column], root[column]);
                let cheaper = |(min, max)| i128::from(if reduced > 0 { min } else { max });
                unit.read(domains, |_, current| bounds = current);
                (cheaper(bounds), reduced * cheaper(bounds), reduced * cheaper(root[column]))
            }
        };
        self.least += least;
        if least > least_at_root {
            self.premises.push(Premise { unit: index, gain: least - least_at_root, level });
        }
    }

    /// Fails if a certificate without the objective shows that the rows cannot hold.
    pub(super) fn refute(&mut self, program: &Program, store: &mut SearchStore) -> Filtered {
        if self.least <= 0 {
            return Ok(());
        }
        self.state(program, store, self.least - 1, None)?;
        Err(Failure)
    }

    /// Fails if the objective must be above `cutoff`, which follows from the cost's maximum and is
    /// no larger in size than one more than the objective's reach.
    pub(super) fn check(
        &mut self,
        program: &Program,
        store: &mut SearchStore,
        cost: Var,
        cutoff: i128,
    ) -> Filtered {
        let excess = self.least - cutoff * self.scale;
        if excess <= 0 {
            return Ok(());
        }
        self.state(program, store, excess - 1, Some(Literal::AtMost(cost, store.max(cost))))?;
        Err(Failure)
    }

    /// [Checks](Self::check), raises the cost's minimum, and removes what would pass the cutoff.
    /// Tells whether that changed anything.
    pub(super) fn prune(
        &mut self,
        program: &Program,
        store: &mut SearchStore,
        cost: Var,
        cutoff: i128,
    ) -> Result<bool, Failure> {
        self.check(program, store, cost, cutoff)?;
        let ceiling_of_cost = Literal::AtMost(cost, store.max(cost));
        let slack = cutoff * self.scale - self.least;
        let mut removals = std::mem::take(&mut self.removals);
        removals.clear();
        program.units.iter().for_each(|unit| self.afford(unit, store, slack, &mut removals));
        store.meter.add(self.reduced.len().min(8 * program.units.len()) as u64 / 2);

        let bound = ceiling(self.least, self.scale);
        let least_cost = program.objective.factor.checked_mul(bound);
        let least_cost = least_cost.and_then(|least| least.checked_add(program.objective.offset));
        let least_cost = least_cost.filter(|&least| least > store.min(cost).into());
        if let Some(least_cost) = least_cost {
            self.state(program, store, self.least - (bound - 1) * self.scale - 1, None)?;
            store.set_min_i128(cost, least_cost)?;
        }

        removals.shared_sort_by_key(|removal| std::cmp::Reverse(removal.0));
        let mut rest = removals.as_slice();
        for reasons_left in (1..=MOST_REASONS).rev() {
            let Some(&(largest, _)) = rest.first() else { break };
            let count =
                rest.partition_point(|&(excess, _)| reasons_left == 1 || excess > largest / 4);
            let (alike, others) = rest.split_at(count);
            self.state(program, store, alike[count - 1].0 - 1, Some(ceiling_of_cost))?;
            alike.iter().try_for_each(|&(_, literal)| store.impose(literal))?;
            rest = others;
        }
        self.removals = removals;
        Ok(least_cost.is_some() || !self.removals.is_empty())
    }

    /// Lists what keeps a unit within `slack` of its cheapest.
    fn afford(
        &self,
        unit: &Unit,
        domains: &Domains,
        slack: i128,
        found: &mut Vec<(i128, Literal)>,
    ) {
        match *unit {
            Unit::Number { var, column } => {
                let ((min, max), reduced) = (domains.bounds(var), self.reduced[column]);
                if reduced.abs() * i128::from(max.abs_diff(min)) > slack {
                    let steps = slack / reduced.abs();
                    let room = u64::try_from(steps).unwrap_or(u64::MAX);
                    let literal = match reduced > 0 {
                        true => Literal::AtMost(var, min.saturating_add_unsigned(room)),
                        false => Literal::AtLeast(var, max.saturating_sub_unsigned(room)),
                    };
                    found.push(((steps + 1) * reduced.abs() - slack, literal));
                }
            }
            Unit::Truth { literal, column } => {
                let reduced = self.reduced[column];
                let is_open = || !domains.entails(literal) && !domains.entails(literal.negated());
                if reduced.abs() > slack && is_open() {
                    let cheaper = if reduced > 0 { literal.negated() } else { literal };
                    found.push((reduced.abs() - slack, cheaper));
                }
            }
            Unit::Choice { var, ref options } if !domains.is_fixed(var) => {
                let remaining = options.iter().filter(|option| domains.contains(var, option.0));
                let priced = remaining.map(|&(value, column)| (value, self.reduced[column]));
                let most = priced.clone().map(|option| option.1).min().unwrap_or(0) + slack;
                let dear = priced.filter(|option| option.1 > most);
                found.extend(dear.map(|(value, price)| (price - most, Literal::IsNot(var, value))));
            }
            Unit::Choice { .. } | Unit::Cost { .. } => {}
        }
    }

    /// States why the sum is within `spare` of its least value or above, with as few premises as
    /// that allows.
    fn state(
        &mut self,
        program: &Program,
        store: &mut SearchStore,
        mut spare: i128,
        also: Option<Literal>,
    ) -> Filtered {
        store.charge(4 * self.premises.len())?;
        self.premises.shared_sort_by_key(|premise| (premise.gain, premise.unit));
        store.set_cause(Cause::Decision);
        store.because(|why| {
            also.into_iter().for_each(|literal| why.literal(literal));
            for premise in &self.premises {
                if premise.gain <= spare {
                    spare -= premise.gain;
                } else {
                    self.cite(program, premise, &mut spare, why);
                }
            }
        });
        Ok(())
    }

    /// Cites a premise whose gain is more than `spare`, weakened by what it takes of that.
    fn cite(&self, program: &Program, premise: &Premise, spare: &mut i128, why: &mut Why<'_>) {
        match program.units[premise.unit] {
            Unit::Number { var, column } => {
                let reduced = self.reduced[column];
                // The bound stays within the root's, so it fits.
                let bound = crate::engine::fit(premise.level - *spare / reduced);
                *spare %= reduced.abs();
                why.literal(match reduced > 0 {
                    true => Literal::AtLeast(var, bound),
                    false => Literal::AtMost(var, bound),
                });
            }
            Unit::Truth { literal, .. } => {
                why.literal(if premise.level == 1 { literal } else { literal.negated() });
            }
            Unit::Choice { var, ref options } => {
                let is_cheaper = |&&(_, column): &&(i64, usize)| {
                    self.reduced[column] < premise.level && program.bounds[column].1 == 1
                };
                let cheaper = options.iter().filter(is_cheaper);
                match why.domains.value(var) {
                    Some(value) if cheaper.clone().nth(1).is_some() => {
                        why.literal(Literal::Is(var, value));
                    }
                    _ => cheaper.for_each(|&(value, _)| why.literal(Literal::IsNot(var, value))),
                }
            }
            Unit::Cost { .. } => {}
        }
    }
}
