//! Equations that together have no solution in integers, as in `x = 2a` and `x = 2b + 1`.
//!
//! Their bounds creep by rounding alone, which no sum of inequalities shows. Elimination does.

use std::collections::BTreeMap;

use super::{Creep, Inequality, MANY_PUSHES};
use crate::engine::plan::Plan;
use crate::engine::{Cause, Failure, Filtered, SharedSort, Store, Var, fit};

/// So many equations are solved together, each with a bit in [`Row::sources`].
const MOST_EQUATIONS: usize = u128::BITS as usize;

/// The sum equals its limit, up to a multiple of the modulus.
pub(crate) struct Congruence {
    pub(crate) sum: Inequality,
    pub(crate) modulus: i128,
}

/// An equation on unknowns that may be any integers.
struct Row {
    terms: BTreeMap<Var, i128>,
    constant: i128,
    /// The equations from which it follows.
    sources: u128,
}

impl Congruence {
    fn has_factors(&self) -> bool {
        self.modulus != 0 || self.sum.terms.iter().any(|term| term.1.abs() > 1)
    }

    /// As row `number`, in which the multiple is an unknown of its own. `None` on overflow.
    fn row(&self, store: &Store, number: usize) -> Option<Row> {
        let (mut terms, mut constant) = (BTreeMap::new(), self.sum.most);
        if self.modulus != 0 {
            terms.insert(fit(store.len() + number), self.modulus);
        }
        for &(var, by) in self.sum.terms.iter().filter(|term| term.1 != 0) {
            match store.value(var) {
                Some(value) => constant = constant.checked_sub(by.checked_mul(value.into())?)?,
                None => *terms.entry(var).or_default() += by,
            }
        }
        Some(Row { terms, constant, sources: 1 << number })
    }
}

/// The sources of a row that no integers satisfy. `None` if there is none, if a number grows too
/// large, or if the search must stop.
fn contradiction(mut rows: Vec<Row>, store: &mut Store) -> Option<u128> {
    while let Some(mut row) = rows.pop() {
        // Euclid's algorithm on the coefficients, which is a change of unknowns for all rows.
        while row.terms.len() > 1 {
            let (&pivot, &least) = row.terms.iter().min_by_key(|term| term.1.unsigned_abs())?;
            let others = row.terms.iter().filter(|term| *term.0 != pivot);
            let quotients = others.map(|(&unknown, by)| Some((unknown, by.checked_div(least)?)));
            let quotients: Vec<_> = quotients.collect::<Option<_>>()?;
            for Row { terms, .. } in rows.iter_mut().chain([&mut row]) {
                let Some(&own) = terms.get(&pivot) else { continue };
                store.charge(4 * quotients.len()).ok()?;
                for &(unknown, quotient) in &quotients {
                    let by = terms.entry(unknown).or_default();
                    *by = by.checked_sub(own.checked_mul(quotient)?)?;
                }
                terms.retain(|_, by| *by != 0);
            }
        }
        let last = row.terms.pop_first();
        if last.map_or(Some(row.constant), |(_, by)| row.constant.checked_rem(by))? != 0 {
            return Some(row.sources);
        }
        let Some((unknown, by)) = last else { continue };
        for other in &mut rows {
            let Some(own) = other.terms.remove(&unknown) else { continue };
            other.constant = other.constant.checked_sub(own.checked_mul(row.constant / by)?)?;
            other.sources |= row.sources;
        }
    }
    None
}

impl Creep {
    /// What the busy propagators state: congruences, and pairs of opposite inequalities.
    fn equations(&self, plan: &Plan, store: &mut Store) -> Result<Vec<Congruence>, Failure> {
        let busy = self.pushers.iter().filter(|(_, times)| **times >= MANY_PUSHES);
        let mut busy: Vec<_> = busy.map(|(&pusher, _)| pusher).collect();
        busy.shared_sort();
        let (mut found, mut halves, mut stated) = (Vec::new(), Vec::new(), Vec::new());
        for (number, var) in busy {
            let propagator = plan.propagator(number);
            found.extend(propagator.congruence(store));
            propagator.inequalities(store, var, &mut stated);
            for mut half in stated.drain(..) {
                store.charge(16 * half.terms.len())?;
                half.terms.shared_sort();
                halves.push(((half.terms, half.most), half.premises));
            }
        }
        halves.shared_sort_by(|a, b| a.0.cmp(&b.0));
        halves.dedup_by(|a, b| a.0 == b.0);
        for (place, ((terms, most), premises)) in halves.iter().enumerate() {
            let opposite = (terms.iter().map(|&(var, by)| (var, -by)).collect(), -most);
            let later = &halves[place + 1..];
            if let Ok(other) = later.binary_search_by(|half| half.0.cmp(&opposite)) {
                let premises = premises.iter().chain(&later[other].1).copied().collect();
                let sum = Inequality { terms: terms.clone(), most: *most, premises };
                found.push(Congruence { sum, modulus: 0 });
            }
        }
        Ok(found)
    }

    /// Fails if the equations that keep pushing have no solution in integers.
    pub(super) fn check_equations(&self, plan: &Plan, store: &mut Store) -> Filtered {
        let equations = self.equations(plan, store)?;
        store.attribute_to(Cause::Decision);
        Congruence::check_together(equations, store)
    }
}

impl Congruence {
    /// Fails if no integers satisfy them all. Of very many, it checks only some.
    pub(crate) fn check_together(mut equations: Vec<Self>, store: &mut Store) -> Filtered {
        if !equations.iter().any(Congruence::has_factors) {
            return Ok(());
        }
        equations.shared_sort_by_key(|equation| !equation.has_factors());
        equations.truncate(MOST_EQUATIONS);
        let rows = equations.iter().enumerate().filter_map(|(number, it)| it.row(store, number));
        // The charge passes on a stop that ended the elimination.
        let Some(sources) = contradiction(rows.collect(), store) else { return store.charge(1) };
        store.because(|why| {
            for (_, used) in equations.iter().enumerate().filter(|it| sources >> it.0 & 1 != 0) {
                used.sum.premises.iter().for_each(|&premise| why.literal(premise));
                let fixed = used.sum.terms.iter().filter(|term| why.domains.is_fixed(term.0));
                fixed.for_each(|term| why.domain(term.0));
            }
        });
        Err(Failure)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::engine::{Declarations, Declared, Domains};

    /// Three coefficients, a constant and a modulus.
    type Stated = ([i128; 3], i128, i128);

    fn stated(moduli: &'static [i128]) -> impl Strategy<Value = Stated> {
        (proptest::array::uniform3(-6_i128..7), -6_i128..7, select(moduli))
    }

    fn sum(coefficients: [i128; 3], point: [i128; 3]) -> i128 {
        coefficients.iter().zip(point).map(|(by, value)| by * value).sum()
    }

    fn refute(system: &[Stated]) -> Option<u128> {
        let mut declarations = Declarations::default();
        let vars = [(); 3].map(|()| declarations.add_variable(Some(Declared::Range(0, 1))));
        let mut store = Store::new(
            Domains::new(&declarations, &mut crate::engine::Meter::unlimited()).unwrap(),
        );
        let rows = system.iter().enumerate().map(|(number, &(coefficients, constant, modulus))| {
            let sum = Inequality::new(vars.into_iter().zip(coefficients), constant);
            Congruence { sum, modulus }.row(&store, number).unwrap()
        });
        contradiction(rows.collect(), &mut store)
    }

    /// Exact, since each modulus divides 12.
    fn is_solvable(system: &[Stated], sources: u128) -> bool {
        (0..12 * 12 * 12).map(|code| [code % 12, code / 12 % 12, code / 144]).any(|point| {
            let mut used = system.iter().enumerate().filter(|it| sources >> it.0 & 1 != 0);
            used.all(|(_, &(by, constant, modulus))| (sum(by, point) - constant) % modulus == 0)
        })
    }

    proptest! {
        #![proptest_config(crate::harness::config())]

        #[test]
        fn congruences_are_refuted_by_sources_that_have_no_solution(
            system in vec(stated(&[2, 3, -4, 6, 12]), 1..6),
        ) {
            let sources = refute(&system);
            prop_assert_eq!(is_solvable(&system, sources.unwrap_or(u128::MAX)), sources.is_none());
        }

        #[test]
        fn equations_with_a_solution_are_never_refuted(
            mut system in vec(stated(&[0, 0, 5, 8]), 1..6),
            point in proptest::array::uniform3(-50_i128..50),
        ) {
            for (coefficients, constant, modulus) in &mut system {
                *constant = sum(*coefficients, point) + *constant * *modulus;
            }
            prop_assert_eq!(refute(&system), None);
        }
    }
}
