//! The way back, from a point to values of the model's variables.

use super::columns::Columns;
use crate::engine::{Domains, QuickMap, Var};
use crate::relaxation::program::{Sum, nearest};

pub(in crate::relaxation) struct Readings {
    /// By variable: the one that stands for it, and what must be added to that.
    originals: Vec<(Var, i128)>,
    options: QuickMap<Var, Vec<(i64, usize)>>,
    numbers: QuickMap<Var, Sum>,
}

impl Readings {
    pub(super) fn new(columns: &mut Columns<'_>) -> Self {
        let variables = (0..).take(columns.atoms.root.len());
        Self {
            originals: variables.map(|var| columns.atoms.original(var)).collect(),
            options: std::mem::take(&mut columns.options),
            numbers: std::mem::take(&mut columns.numbers),
        }
    }

    pub(in crate::relaxation) fn value(
        &self,
        point: &[f64],
        domains: &Domains,
        var: Var,
    ) -> Option<i64> {
        let &(original, offset) = self.originals.get(var as usize)?;
        if let Some(options) = self.options.get(&original) {
            let shifted = options.iter().filter_map(|&(value, column)| {
                Some((i64::try_from(i128::from(value) + offset).ok()?, point[column]))
            });
            let remaining = shifted.filter(|option| domains.contains(var, option.0));
            return remaining.max_by(|a, b| a.1.total_cmp(&b.1)).map(|option| option.0);
        }
        let (min, max) = domains.bounds(var);
        let wanted = self.numbers.get(&original)?.value(point) + offset as f64;
        if domains.size(var) == 2 {
            return Some(if wanted - min as f64 <= max as f64 - wanted { min } else { max });
        }
        let value = nearest(wanted).clamp(min, max);
        if domains.contains(var, value) { Some(value) } else { domains.next_above(var, value) }
    }
}
