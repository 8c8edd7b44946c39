//! A second bound on an objective, which knows of the counting and linear constraints.
//!
//! The plain bound lets every variable take its cheapest value, as if all nurses could be off. Here
//! each quota gets a price, found once before the search, and the prices are added to the costs.
//! By Lagrangian duality the priced sum never exceeds the true one, whatever the prices are.

mod program;
mod quotas;
mod waste;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::costs::{Costs, Term};
use crate::engine::{Declarations, Domains, Filtered, Limits, Quota, Rule, Store, Var};
use program::{Program, Row};
use waste::Priced;

/// Prices are whole multiples of its inverse, so that the bound is exact.
const SCALE: i128 = 1 << 32;
/// A share is told from another to one part in so many.
const SHARE_STEPS: f64 = 64.0;

pub(crate) struct Relaxation {
    /// With `dues`, at most `SCALE` times the objective in any solution.
    priced: Costs,
    dues: i128,
    quotas: Vec<Priced>,
    /// The cheapest value here is the one that the linear program takes most of.
    pub(super) guide: Costs,
}

/// The column of each value that remains, for the variables of the quotas.
type Columns = BTreeMap<(Var, i64), usize>;

impl Relaxation {
    /// `None` if it would not raise the bound at the `root`, or if a number is too large.
    pub(crate) fn new(
        costs: &Costs,
        rules: &[Arc<dyn Rule>],
        declared: &Declarations,
        root: &Domains,
        limits: &Limits,
    ) -> Option<Self> {
        let quotas = quotas::quotas(rules, declared);
        let mut tables = BTreeMap::new();
        for &(var, ..) in quotas.iter().flat_map(|quota| &quota.entries) {
            tables.entry(var).or_insert_with(|| costs.by_value(var, declared));
        }
        let (mut program, columns) = columns(&tables, root);
        let stated = quotas.into_iter().filter_map(|quota| Some((row(&quota, &columns)?, quota)));
        let ((rows, units), quotas): ((_, Vec<_>), Vec<_>) = stated.unzip();
        program.rows = rows;
        let point = program.solve(limits)?;

        let share = |var, value| columns.get(&(var, value)).map_or(0.0, |&at| point.shares[at]);
        let guide = tables.iter().map(|(&var, table)| {
            let mut values: Vec<_> = table.iter().collect();
            values.sort_by_key(|&(_, cost)| cost);
            let rank = |(&value, _)| (value, -(share(var, value) * SHARE_STEPS).round() as i128);
            Term::table(var, values.into_iter().map(rank).collect())
        });
        let guide = Costs::new(guide.collect());
        let prices = point.prices.iter().zip(units);
        let prices: Vec<_> =
            prices.map(|(price, unit)| (price / unit * SCALE as f64).round() as i128).collect();
        let (priced, dues) =
            apply_prices(costs, tables, quotas.iter().zip(prices.iter().copied()))?;
        priced.range(declared)?;
        let gain = priced.least(root) + dues - costs.least(root) * SCALE;
        let quotas =
            quotas.into_iter().zip(prices).filter_map(|(quota, price)| Priced::new(quota, price));
        (gain > 0).then(|| Self { priced, dues, quotas: quotas.collect(), guide })
    }

    /// Removes values with which the objective must exceed `most`.
    pub(super) fn keep_at_most(&self, store: &mut Store, most: i128) -> Filtered {
        let waste: i128 = self.quotas.iter().map(|quota| quota.waste(store)).sum();
        store.spend(self.quotas.len() as u32)?;
        self.priced.keep_at_most(store, most * SCALE - self.dues - waste, |why| {
            self.quotas.iter().for_each(|quota| quota.cite_waste(why));
        })
    }
}

/// A group of columns for each variable, with costs that count from its cheapest value.
fn columns(tables: &BTreeMap<Var, BTreeMap<i64, i128>>, root: &Domains) -> (Program, Columns) {
    let (mut program, mut columns) = (Program::default(), Columns::new());
    for (&var, table) in tables {
        let first = program.costs.len();
        let least = root.values(var).map(|value| table[&value]).min().unwrap_or(0);
        for value in root.values(var) {
            columns.insert((var, value), program.costs.len());
            program.costs.push((table[&value] - least) as f64);
        }
        program.groups.push(first..program.costs.len());
    }
    (program, columns)
}

/// The quota divided by its largest weight, and that weight. `None` if it cannot be broken.
fn row(quota: &Quota, columns: &Columns) -> Option<(Row, f64)> {
    let entries =
        quota.entries.iter().filter(|entry| entry.2 != 0).filter_map(|&(var, value, weight)| {
            Some((*columns.get(&(var, value))?, weight as f64))
        });
    let mut entries: Vec<_> = entries.collect();
    let unit = entries.iter().map(|entry| entry.1.abs()).reduce(f64::max)?;
    entries.iter_mut().for_each(|entry| entry.1 /= unit);
    let lowest: f64 = entries.iter().map(|entry| entry.1.min(0.0)).sum();
    let highest: f64 = entries.iter().map(|entry| entry.1.max(0.0)).sum();
    let least = Some(quota.least as f64 / unit).filter(|&least| least > lowest);
    let most = Some(quota.most as f64 / unit).filter(|&most| most < highest);
    least.or(most)?;
    let (least, most) = (least.unwrap_or(f64::NEG_INFINITY), most.unwrap_or(f64::INFINITY));
    Some((Row { entries, least, most }, unit))
}

/// The scaled costs less the price of each quota's sum, and what the quotas are sure to pay back.
fn apply_prices<'a>(
    costs: &Costs,
    mut tables: BTreeMap<Var, BTreeMap<i64, i128>>,
    prices: impl Iterator<Item = (&'a Quota, i128)>,
) -> Option<(Costs, i128)> {
    for cost in tables.values_mut().flat_map(BTreeMap::values_mut) {
        *cost = cost.checked_mul(SCALE)?;
    }
    let mut dues = 0_i128;
    for (quota, price) in prices {
        let bound = if price > 0 { quota.least } else { quota.most };
        dues = dues.checked_add(price.checked_mul(bound)?)?;
        for &(var, value, weight) in &quota.entries {
            if let Some(cost) = tables.get_mut(&var)?.get_mut(&value) {
                *cost = cost.checked_sub(price.checked_mul(weight)?)?;
            }
        }
    }
    let untouched = costs.terms().iter().filter(|term| !tables.contains_key(&term.var()));
    let mut terms = untouched.map(|term| term.times(SCALE)).collect::<Option<Vec<_>>>()?;
    terms.extend(tables.into_iter().map(|(var, table)| Term::table(var, Vec::from_iter(table))));
    (dues.unsigned_abs() < Costs::LARGEST).then(|| (Costs::new(terms), dues))
}
