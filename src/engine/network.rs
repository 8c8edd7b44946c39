//! A compiled model: immutable, and shared by every search on it.

use std::sync::Arc;

use super::agenda::Watches;
use super::differences::{Differences, DifferencesBuilder};
use super::lists::Lists;
use super::{Declarations, Declared, Domains, Filter, Rule, Var};

pub(crate) struct NetworkBuilder {
    declarations: Declarations,
    differences: DifferencesBuilder,
    filters: Vec<Arc<dyn Filter>>,
    tests: Vec<Arc<dyn Rule>>,
    weights: Vec<f32>,
}

impl NetworkBuilder {
    pub(crate) fn declared(&self, var: Var) -> &Declared {
        &self.declarations[var]
    }

    /// Adds a variable that no solution shows. The filters must decide every full assignment of
    /// the user's variables whether or not it is fixed.
    pub(crate) fn add_helper(&mut self, domain: Declared) -> Var {
        self.weights.push(1.0);
        self.declarations.add_variable(Some(domain))
    }

    pub(crate) fn add_filter(&mut self, filter: Arc<dyn Filter>) {
        self.filters.push(filter);
    }

    fn add_rule(&mut self, rule: &Arc<dyn Rule>) {
        rule.scope().iter().for_each(|&var| self.weights[var as usize] += 1.0);
        match rule.distinct_members() {
            Some(members) => self.differences.add(members, &self.declarations),
            None => self.tests.push(rule.clone()),
        }
        if !rule.install(rule, self) {
            self.add_filter(rule.clone());
        }
    }
}

pub(super) struct Installed {
    pub(super) filter: Arc<dyn Filter>,
    pub(super) idempotent: bool,
    /// The cost of a run, in the units of [`Store::spend`](super::Store::spend).
    pub(super) work: u32,
}

pub(crate) struct Network {
    /// The number of the user's variables. Helpers follow them.
    pub(crate) visible: usize,
    pub(crate) initial: Domains,
    pub(crate) initially_fixed: Vec<Var>,
    /// An empty domain, or a term that must differ from itself.
    pub(crate) contradictory: bool,
    pub(crate) differences: Differences,
    /// The rules that `differences` does not cover.
    pub(crate) tests: Vec<Arc<dyn Rule>>,
    pub(crate) tests_on: Lists<u32>,
    /// How many rules each variable is in, or 1 if none.
    pub(crate) weights: Vec<f32>,
    /// Indexed by filter number. The numbers between the cheap and the costly ones are unused.
    pub(super) filters: Vec<Option<Installed>>,
    pub(super) watches: Watches,
}

impl Network {
    pub(crate) fn new<'a>(
        declarations: &Declarations,
        rules: impl Iterator<Item = &'a Arc<dyn Rule>>,
    ) -> Self {
        let visible = declarations.domains.len();
        let mut builder = NetworkBuilder {
            declarations: declarations.clone(),
            differences: DifferencesBuilder::new(),
            filters: Vec::new(),
            tests: Vec::new(),
            weights: vec![0.0; visible],
        };
        rules.for_each(|rule| builder.add_rule(rule));
        let NetworkBuilder { declarations, differences, filters, tests, weights } = builder;

        let initial = Domains::new(&declarations);
        let variables = initial.len();
        let (filters, first_costly_block) = number_filters(filters);
        let numbered = filters.iter().enumerate();
        let numbered =
            numbered.filter_map(|(number, slot)| Some((number, &*slot.as_ref()?.filter)));
        let uses = tests.iter().enumerate();
        let uses =
            uses.flat_map(|(test, rule)| rule.scope().iter().map(move |&var| (var, test as u32)));
        Self {
            visible,
            initially_fixed: (0..variables as Var).filter(|&var| initial.is_fixed(var)).collect(),
            initial,
            contradictory: differences.contradictory || !declarations.empty.is_empty(),
            differences: differences.build(variables),
            tests_on: Lists::grouped(variables, uses),
            tests,
            weights: weights.iter().map(|weight| weight.max(1.0)).collect(),
            watches: Watches::new(variables, numbered, first_costly_block),
            filters,
        }
    }

    pub(crate) fn filter_scope(&self, filter: u32) -> &[Var] {
        self.filters[filter as usize].as_ref().map_or(&[], |installed| installed.filter.scope())
    }
}

/// Puts the costly filters after the cheap ones, in blocks of their own.
fn number_filters(filters: Vec<Arc<dyn Filter>>) -> (Vec<Option<Installed>>, usize) {
    let install = |filter: Arc<dyn Filter>| {
        let schedule = filter.schedule();
        let per_variable = if schedule.costly { 16 } else { 1 };
        let work = (filter.scope().len() as u32 + 1).saturating_mul(per_variable);
        Some(Installed { filter, idempotent: schedule.idempotent, work })
    };
    let (costly, cheap): (Vec<_>, Vec<_>) =
        filters.into_iter().partition(|filter| filter.schedule().costly);
    let first_costly_block = cheap.len().div_ceil(64);
    let mut numbered: Vec<_> = cheap.into_iter().map(install).collect();
    numbered.resize_with(first_costly_block * 64, || None);
    numbered.extend(costly.into_iter().map(install));
    (numbered, first_costly_block)
}
