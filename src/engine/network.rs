//! A compiled model: immutable, and shared by every search on it.

use std::sync::{Arc, OnceLock};

use super::differences::Differences;
use super::lists::Lists;
use super::plan::Plan;
use super::sums::RunningSums;
use super::{Declarations, Domains, NetworkBuilder, Propagator, Rule, Rules, Var, scope_of};

/// Rules as tests of the user's variables alone.
pub(crate) struct Tests {
    /// The rules that the differences do not cover.
    pub(crate) rules: Vec<Arc<dyn Rule>>,
    pub(crate) on: Lists<u32>,
}

pub(crate) struct Network {
    /// The number of the user's variables. Hidden variables follow them, and then helpers.
    pub(crate) visible: usize,
    pub(crate) initial: Domains,
    pub(crate) initially_fixed: Vec<Var>,
    /// An empty domain or clause, or a term that must differ from itself.
    pub(crate) contradictory: bool,
    /// How many rules each variable is in, or 1 if none.
    pub(crate) weights: Vec<f32>,
    /// The model as the user stated it, which the textbook's search and annealing test.
    pub(crate) posted: Arc<Rules>,
    /// All disequalities among those rules.
    pub(crate) differences: Arc<Differences>,
    tests: Arc<OnceLock<Tests>>,
    /// The model as propagation enforces it. A clone can be extended to another network.
    pub(crate) lowered: NetworkBuilder,
    is_logical: bool,
    pub(super) sums: Option<RunningSums>,
    pub(super) plan: Plan,
    /// The same with the substitute in place of its rules, if there is one.
    pub(super) plan_without_reasons: Option<Plan>,
}

impl Network {
    pub(crate) fn new(lowered: NetworkBuilder, posted: Arc<Rules>) -> Self {
        let declared = &lowered.declarations;
        let stated = (0..posted.len()).filter_map(|index| posted.whole(index));
        let plain = stated.filter(|rule| declared.definitions.is_plain(&***rule));
        let groups: Vec<_> = plain.filter_map(|rule| rule.distinct_members()).collect();
        let differences = Arc::new(Differences::new(groups.iter().copied(), declared));
        let enforced = distinct(&lowered, &[]).filter(|rule| rule.needs_elimination());
        let is_shared = enforced.filter_map(|rule| rule.distinct_members()).eq(groups);
        let eliminated = is_shared.then(|| differences.clone());

        let mut weights = vec![0.0_f32; declared.domains.len()];
        let scopes = (0..posted.len()).map(|index| scope_of(posted.variables(index)));
        let defining = declared.definitions.rules.iter().flat_map(|rule| rule.scope()).copied();
        scopes.flatten().chain(defining).for_each(|var| weights[var as usize] += 1.0);
        Self::assemble(lowered, weights, (posted, differences, Arc::default()), eliminated)
    }

    /// This network with the helpers and rules that were added to a clone of its `lowered`.
    pub(crate) fn extended(&self, lowered: NetworkBuilder) -> Self {
        let stated = (self.posted.clone(), self.differences.clone(), self.tests.clone());
        Self::assemble(lowered, self.weights.clone(), stated, None)
    }

    fn assemble(
        lowered: NetworkBuilder,
        mut weights: Vec<f32>,
        (posted, differences, tests): (Arc<Rules>, Arc<Differences>, Arc<OnceLock<Tests>>),
        eliminated: Option<Arc<Differences>>,
    ) -> Self {
        let mut declared = lowered.declarations.clone();
        let sums = RunningSums::new(&lowered.addends, &mut declared);
        let (initial, variables) = (Domains::new(&declared), declared.domains.len());

        let eliminate = |replaced: &[usize]| {
            let kept = distinct(&lowered, replaced).filter(|rule| rule.needs_elimination());
            Arc::new(Differences::new(kept.filter_map(|rule| rule.distinct_members()), &declared))
        };
        let plan_without_reasons = lowered.substitute.as_ref().map(|(substitute, replaced)| {
            let others = lowered
                .propagators
                .iter()
                .filter(|(_, origin)| replaced.binary_search(origin).is_err());
            let others = others.map(|(propagator, _)| propagator.clone());
            Plan::new(variables, eliminate(replaced), others, Some(substitute.clone()))
        });
        let eliminated = eliminated.unwrap_or_else(|| eliminate(&[]));
        let contradictory = differences.contradictory
            || eliminated.contradictory
            || lowered.has_empty_clause
            || !declared.empty.is_empty();
        let propagators = lowered.propagators.iter().map(|(propagator, _)| propagator.clone());
        weights.resize(variables, 1.0);
        let guarded = lowered.rules.iter().filter(|(guard, _)| guard.is_some()).count();
        Self {
            visible: declared.visible,
            initially_fixed: initial.variables().filter(|&var| initial.is_fixed(var)).collect(),
            initial,
            contradictory,
            weights: weights.iter().map(|weight| weight.max(1.0)).collect(),
            posted,
            differences,
            tests,
            is_logical: lowered.clauses.len() + 2 * guarded > lowered.rules.len(),
            sums,
            plan: Plan::new(variables, eliminated, propagators, None),
            plan_without_reasons,
            lowered,
        }
    }

    pub(crate) fn declared(&self) -> &Declarations {
        &self.lowered.declarations
    }

    /// Whether clauses and guarded rules outnumber the others.
    pub(crate) fn is_logical(&self) -> bool {
        self.is_logical
    }

    /// A rough measure of the work that building the network, or reading all of it, takes.
    pub(crate) fn size(&self) -> u64 {
        let scopes =
            self.lowered.propagators.iter().map(|(propagator, _)| propagator.scope().len());
        (scopes.sum::<usize>() + 3 * self.lowered.clauses.len() + self.initial.len()) as u64
    }

    /// The posted rules, one for one, as tests of the user's variables alone.
    pub(crate) fn plain_rules(&self) -> impl Iterator<Item = Arc<dyn Rule>> {
        let rule = |index| self.posted.get(index, self.declared());
        (0..self.posted.len()).map(move |index| self.declared().definitions.flatten(&rule(index)))
    }

    /// They are listed on demand, since only the textbook's search and some orders need them.
    #[inline]
    pub(crate) fn tests(&self) -> &Tests {
        self.tests.get_or_init(|| {
            let rules: Vec<_> =
                self.plain_rules().filter(|rule| rule.distinct_members().is_none()).collect();
            let numbered = rules.iter().zip(0..);
            let uses =
                numbered.flat_map(|(rule, test)| rule.scope().iter().map(move |&var| (var, test)));
            Tests { on: Lists::grouped(self.visible, uses), rules }
        })
    }

    /// The propagator that the journal names.
    #[inline]
    pub(crate) fn propagator(&self, number: u32) -> &dyn Propagator {
        self.plan.propagator(number)
    }
}

/// The rules that always hold and only make terms differ, but for those at some ascending places.
fn distinct<'a>(
    lowered: &'a NetworkBuilder,
    except: &[usize],
) -> impl Iterator<Item = &'a dyn Rule> {
    let kept =
        lowered.rules.iter().enumerate().filter(|(place, _)| except.binary_search(place).is_err());
    let enforced = kept.filter_map(|(_, (guard, rule))| guard.is_none().then_some(&**rule));
    enforced.filter(|rule| rule.distinct_members().is_some())
}
