//! A compiled model: immutable, and shared by every search on it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::boards::{Boards, boards};
use super::differences::Differences;
use super::lists::Lists;
use super::plan::Plan;
use super::{Declarations, Declared, Definitions, Domains, Propagator, Rule, Var};

pub(crate) struct NetworkBuilder {
    declarations: Declarations,
    filters: Vec<Arc<dyn Propagator>>,
}

impl NetworkBuilder {
    pub(crate) fn declared(&self, var: Var) -> &Declared {
        &self.declarations[var]
    }

    /// Adds a variable that no solution shows. The filters must decide every full assignment of
    /// the user's variables whether or not it is fixed.
    pub(crate) fn add_helper(&mut self, domain: Declared) -> Var {
        self.declarations.add_variable(Some(domain))
    }

    /// Enforces another rule as a part of the one being installed.
    pub(crate) fn enforce(&mut self, rule: &Arc<dyn Rule>) {
        if !rule.install(rule, self) {
            self.add_propagator(rule.clone());
        }
    }

    pub(crate) fn add_propagator(&mut self, filter: Arc<dyn Propagator>) {
        self.filters.push(filter);
    }
}

pub(crate) struct Network {
    /// The number of the user's variables. Hidden variables follow them, and then helpers.
    pub(crate) visible: usize,
    pub(crate) initial: Domains,
    pub(crate) initially_fixed: Vec<Var>,
    /// An empty domain, or a term that must differ from itself.
    pub(crate) contradictory: bool,
    /// All disequalities of the user's variables.
    pub(crate) differences: Arc<Differences>,
    pub(crate) definitions: Arc<Definitions>,
    /// The posted rules that `differences` does not cover.
    uncovered: Vec<Arc<dyn Rule>>,
    tests: OnceLock<Tests>,
    /// How many rules each variable is in, or 1 if none.
    pub(crate) weights: Vec<f32>,
    pub(super) plan: Plan,
    /// The same deductions with the permutations on boards, for when no reasons are needed.
    pub(super) plan_with_boards: Option<Plan>,
}

/// Rules as tests of the user's variables alone.
pub(crate) struct Tests {
    pub(crate) rules: Vec<Arc<dyn Rule>>,
    pub(crate) on: Lists<u32>,
}

impl Network {
    pub(crate) fn new<'a>(
        declarations: &Declarations,
        rules: impl Iterator<Item = &'a Arc<dyn Rule>>,
    ) -> Self {
        let (posted, definitions): (Vec<_>, _) = (rules.collect(), &declarations.definitions);
        let rules: Vec<_> = posted.iter().copied().chain(&definitions.rules).collect();
        let mut builder =
            NetworkBuilder { declarations: declarations.clone(), filters: Vec::new() };
        let (boards, boarded_bits) = choose_boards(&rules, &mut builder.declarations).unzip();
        let is_boarded =
            |rule: &dyn Rule| rule.permutation().is_some_and(|own| Some(own.bits) == boarded_bits);
        let mut boarded_filters = Vec::new();
        for &rule in &rules {
            builder.enforce(rule);
            boarded_filters.resize(builder.filters.len(), is_boarded(&**rule));
        }
        let NetworkBuilder { declarations: declared, filters } = builder;
        let (initial, variables) = (Domains::new(&declared), declared.domains.len());

        let differences_of = |is_kept: &dyn Fn(&dyn Rule) -> bool| {
            let kept = rules.iter().filter(|rule| is_kept(rule.as_ref()));
            Arc::new(Differences::new(kept.filter_map(|rule| rule.distinct_members()), &declared))
        };
        let plan_with_boards = boards.map(|boards| {
            let others = filters.iter().zip(boarded_filters).filter(|&(_, boarded)| !boarded);
            let differences = differences_of(&|rule| rule.needs_elimination() && !is_boarded(rule));
            Plan::new(
                variables,
                differences,
                others.map(|(filter, _)| filter.clone()),
                Some(boards),
            )
        });
        let differences = differences_of(&|rule| definitions.is_plain(rule));
        let eliminated =
            if definitions.is_empty() && rules.iter().all(|rule| rule.needs_elimination()) {
                differences.clone()
            } else {
                differences_of(&|rule| rule.needs_elimination())
            };

        let mut weights = vec![0.0_f32; variables];
        rules.iter().flat_map(|rule| rule.scope()).for_each(|&var| weights[var as usize] += 1.0);
        Self {
            visible: declarations.visible,
            initially_fixed: (0..variables as Var).filter(|&var| initial.is_fixed(var)).collect(),
            initial,
            contradictory: differences.contradictory
                || eliminated.contradictory
                || !declared.empty.is_empty(),
            definitions: definitions.clone(),
            uncovered: posted
                .into_iter()
                .filter(|rule| rule.distinct_members().is_none() || !definitions.is_plain(&***rule))
                .cloned()
                .collect(),
            tests: OnceLock::new(),
            weights: weights.iter().map(|weight| weight.max(1.0)).collect(),
            plan: Plan::new(variables, eliminated, filters.into_iter(), None),
            plan_with_boards,
            differences,
        }
    }

    /// The rules that `differences` does not cover. They are listed on demand, since many rules
    /// can share a hidden variable that depends on all the others.
    #[inline]
    pub(crate) fn tests(&self) -> &Tests {
        self.tests.get_or_init(|| {
            let rules: Vec<_> =
                self.uncovered.iter().map(|rule| self.definitions.flatten(rule)).collect();
            let uses = rules
                .iter()
                .zip(0..)
                .flat_map(|(rule, test)| rule.scope().iter().map(move |&var| (var, test)));
            Tests { on: Lists::grouped(self.visible, uses), rules }
        })
    }

    /// The scope of a filter that the journal names.
    pub(crate) fn filter_scope(&self, filter: u32) -> &[Var] {
        self.plan.filters[filter as usize]
            .as_ref()
            .map_or(&[], |installed| installed.filter.scope())
    }
}

/// Boards for the largest family of permutations over the same run of bits, and those bits.
fn choose_boards(
    rules: &[&Arc<dyn Rule>],
    declared: &mut Declarations,
) -> Option<(Box<dyn Boards>, u64)> {
    let mut families = BTreeMap::<u64, Vec<_>>::new();
    for permutation in rules.iter().filter_map(|rule| rule.permutation()) {
        families.entry(permutation.bits).or_default().push(permutation);
    }
    families.retain(|&bits, _| super::is_single((bits >> bits.trailing_zeros()).wrapping_add(1)));
    let (bits, family) = families.into_iter().max_by_key(|(_, family)| family.len())?;
    Some((boards(&family, declared)?, bits))
}
