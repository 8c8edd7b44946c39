//! The running totals of the linear rules.

use crate::engine::{Lists, Meter, Stop, Var, fit};
use crate::model::WeightedSum;

struct Sum {
    total: i128,
    least: i128,
    most: i128,
}

pub(super) struct Sums {
    /// For each rule, its place in `sums` if it has one.
    places: Vec<Option<u32>>,
    sums: Vec<Sum>,
    /// For each variable, the places of its sums and its coefficients there.
    terms_of: Lists<(u32, i128)>,
}

impl Sums {
    /// `linear` holds the number and the sum of some of the `rule_count` rules.
    pub(super) fn new(
        rule_count: usize,
        linear: &[(u32, WeightedSum)],
        values: &[i64],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (mut places, mut sums) = (vec![None; rule_count], Vec::new());
        for (rule, WeightedSum { terms, least, most }) in linear {
            let terms = terms.iter().map(|&(var, by)| by * i128::from(values[var as usize]));
            places[*rule as usize] = Some(fit::<u32, _>(sums.len()));
            sums.push(Sum { total: terms.sum(), least: *least, most: *most });
        }
        let terms = linear.iter().zip(0..).flat_map(|((_, sum), place)| {
            sum.terms.iter().map(move |&(var, coefficient)| (var, (place, coefficient)))
        });
        Ok(Self { places, sums, terms_of: Lists::metered(values.len(), terms, meter)? })
    }

    #[inline]
    pub(super) fn shift(&mut self, var: Var, from: i64, to: i64) {
        for &(place, coefficient) in &self.terms_of[var] {
            self.sums[place as usize].total += coefficient * (i128::from(to) - i128::from(from));
        }
    }

    /// The violation of a rule, if it is linear.
    #[inline]
    pub(super) fn violation(&self, rule: u32) -> Option<u64> {
        let Sum { total, least, most } = self.sums[self.places[rule as usize]? as usize];
        Some(total.abs_diff(total.clamp(least, most)).try_into().unwrap_or(u64::MAX))
    }
}
