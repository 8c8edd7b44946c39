//! A random model, and its solutions by brute force.

use super::spec::Spec;
use crate::{Constraints, Csp, Domain, Solver};

/// An assignment, indexed by variable.
pub(super) type Row = Vec<i64>;

#[derive(Clone, Debug)]
pub(super) enum Values {
    /// Inclusive. In these tests, one of more than five values is held as bounds.
    Range(i64, i64),
    List(Vec<i64>),
}

impl Values {
    pub(super) fn listed(&self) -> Vec<i64> {
        let mut values = match self {
            Self::Range(min, max) => (*min..=*max).collect(),
            Self::List(values) => values.clone(),
        };
        values.sort_unstable();
        values.dedup();
        values
    }

    pub(super) fn is_interval(&self) -> bool {
        matches!(self, Self::Range(..)) && self.listed().len() > 5
    }
}

#[derive(Clone, Debug)]
pub(super) struct Model {
    pub(super) domains: Vec<Values>,
    /// Each is named by its index.
    pub(super) specs: Vec<Spec>,
}

impl Csp for Model {
    type Variable = usize;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = usize> {
        0..self.domains.len()
    }

    fn domain(&self, &var: &usize) -> Domain<i64> {
        match &self.domains[var] {
            Values::Range(min, max) => (*min..=*max).into(),
            Values::List(values) => values.as_slice().into(),
        }
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for (index, spec) in self.specs.iter().enumerate() {
            rules.all_of(|rules| spec.post(rules)).named(index.to_string());
        }
    }
}

impl Model {
    pub(super) fn solver(&self) -> Solver<Self> {
        Solver::new(self).expect("generated models are valid")
    }

    /// The solutions, ascending.
    pub(super) fn brute_force(&self) -> Vec<Row> {
        self.brute_force_within(&self.domains.iter().map(Values::listed).collect::<Vec<_>>())
    }

    pub(super) fn brute_force_within(&self, domains: &[Vec<i64>]) -> Vec<Row> {
        let mut row = vec![0; domains.len()];
        let count: usize = domains.iter().map(Vec::len).product();
        let rows = (0..count).filter_map(|mut number| {
            for (slot, values) in row.iter_mut().zip(domains).rev() {
                (*slot, number) = (values[number % values.len()], number / values.len());
            }
            self.specs.iter().all(|spec| spec.holds(&row)).then(|| row.clone())
        });
        rows.collect()
    }
}
