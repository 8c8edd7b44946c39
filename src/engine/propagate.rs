//! Runs clauses and propagators until none can remove anything more.

use super::agenda::Agenda;

use super::creep::Creep;
use super::plan::Plan;
use super::{Blueprint, Cause, Clauses, Journal, Limits, Past, Scratch, SearchStore, Store, Var};

/// After this many runs that prune in one propagation, and again each time that the number has
/// grown fourfold, the next as many are watched for creeping bounds.
const RUNS_BEFORE_CREEP: u64 = if cfg!(test) { 2 } else { 1000 };

/// The variables of what failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culprit<'a> {
    Pair(Var, Var),
    Scope(&'a [Var]),
    /// A clause, which the journal names.
    Clause,
    /// No propagator: a bound on the cost, a limit, or the givens.
    Outside,
}

pub(crate) struct Engine {
    pub(crate) store: SearchStore,
    pub(crate) clauses: Clauses,
    agenda: Agenda,
    /// Whether no propagation has run since the reset, so that every propagator is due.
    fresh: bool,
    /// Whether `clauses` were set up since the reset. A model without any seldom needs that.
    has_clauses: bool,
    idle_journal: Option<Box<Journal>>,
    /// How many variables were fixed at the fixpoint before the last propagation.
    fixed_before: usize,
    creep: Creep,
    scratch: Scratch,
}

impl Engine {
    pub(crate) fn new(blueprint: &Blueprint) -> Self {
        Self {
            store: SearchStore::new(blueprint.initial.clone()),
            clauses: Clauses::default(),
            agenda: Agenda::new(&blueprint.plan.watches),
            fresh: true,
            has_clauses: false,
            idle_journal: None,
            fixed_before: 0,
            creep: Creep::default(),
            scratch: Scratch::default(),
        }
    }

    /// Returns to the declared domains.
    pub(crate) fn reset(&mut self, blueprint: &Blueprint, limits: &Limits) {
        self.close_journal();
        self.store.reset(&blueprint.initial, &blueprint.initially_fixed, limits);
        (self.fresh, self.has_clauses) = (true, false);
        if blueprint.clauses.len() > 0 {
            self.open_journal(blueprint);
        }
    }

    fn open_journal(&mut self, blueprint: &Blueprint) -> &mut Journal {
        if !std::mem::replace(&mut self.has_clauses, true) {
            self.clauses.reset(&blueprint.clauses, blueprint.initial.len(), &mut self.store.meter);
        }
        let spare = &mut self.idle_journal;
        let new = || spare.take().unwrap_or_else(|| Box::new(Journal::new(&blueprint.initial)));
        self.store.journal.get_or_insert_with(new)
    }

    fn close_journal(&mut self) {
        if let Some(mut journal) = self.store.journal.take() {
            journal.pop_to(0);
            journal.base = usize::MAX;
            self.idle_journal = Some(journal);
        }
    }

    /// From now on, changes above `base` get reasons. What is learned from them holds only until
    /// the search goes below that level, which must not be below the current one.
    pub(crate) fn start_learning(&mut self, blueprint: &Blueprint, base: usize) {
        self.open_journal(blueprint).base = base;
    }

    /// Drops the learned clauses, and gives no more reasons. All changes must be propagated, or be
    /// undone next.
    pub(crate) fn stop_learning(&mut self, blueprint: &Blueprint) {
        self.close_journal();
        self.clauses.forget();
        if blueprint.clauses.len() > 0 {
            self.open_journal(blueprint);
        }
    }

    /// The present, for looking back from it. `None` if no journal is kept.
    pub(crate) fn past<'a>(&'a self, blueprint: &'a Blueprint) -> Option<Past<'a>> {
        let (journal, clauses) = (self.store.journal.as_deref()?, &self.clauses);
        Some(Past { domains: &self.store, journal, blueprint, clauses, position: journal.end() })
    }

    /// The variables of the clause that has just failed.
    pub(crate) fn failed_clause(&self) -> impl Iterator<Item = Var> {
        let cause = self.store.journal.as_ref().map(|journal| journal.cause);
        let clause =
            if let Some(Cause::Clause { clause, .. }) = cause { Some(clause) } else { None };
        let literals = clause.into_iter().flat_map(|clause| self.clauses.literals_of(clause));
        literals.map(|lit| self.clauses.literal(lit).var())
    }

    /// The variables that were fixed on the way to the failure of the last propagation.
    #[inline]
    pub(crate) fn fixed_in_vain(&self) -> impl Iterator<Item = Var> {
        let unwritten = self.scratch.removals.iter().map(|removal| removal.0);
        self.store.fixed().iter().skip(self.fixed_before).copied().chain(unwritten)
    }

    /// Whether there are changes that propagation has not seen.
    pub(crate) fn has_news(&self) -> bool {
        self.store.announced < self.store.trail.len
    }

    /// After a failure the caller must backtrack, or see that [`Store::stopped`] is set. A level may
    /// be pushed only at a fixpoint.
    #[inline]
    pub(crate) fn propagate<'a>(&mut self, blueprint: &'a Blueprint) -> Result<(), Culprit<'a>> {
        let learns = self.store.journal.as_ref().is_some_and(|journal| journal.base != usize::MAX);
        let plan =
            blueprint.plan_without_reasons.as_ref().filter(|_| !learns).unwrap_or(&blueprint.plan);
        (self.store.settled, self.store.is_watched) =
            (self.store.trail.len, !plan.propagators.is_empty());
        (self.store.read, self.store.culprits) =
            ((!self.fresh).then_some(self.store.announced), None);
        self.fixed_before = self.store.eliminated;
        self.scratch.removals.clear();
        self.agenda.begin(&plan.watches, self.fresh);
        if std::mem::take(&mut self.fresh) {
            let mut units = blueprint.units.iter();
            units.try_for_each(|&unit| self.store.impose(unit)).map_err(|_| Culprit::Outside)?;
        }
        let result = self.run(blueprint, plan);
        if self.store.meter.stopped().is_some() { Err(Culprit::Outside) } else { result }
    }

    /// The cheapest work comes first: disequalities, clauses, propagators, the substitute.
    #[inline]
    fn run<'a>(&mut self, blueprint: &Blueprint, plan: &'a Plan) -> Result<(), Culprit<'a>> {
        let Self { store, clauses, agenda, creep, scratch, .. } = self;
        let store: &mut Store = store;
        let (mut runs, mut suspect) = (0, RUNS_BEFORE_CREEP);
        'changed: loop {
            plan.differences.eliminate_fixed(store)?;
            clauses.propagate(store).map_err(|_| Culprit::Clause)?;
            if store.eliminated < store.fixed.len {
                continue;
            }
            announce(store, agenda, blueprint, plan);
            if let Some(start) = store.trim_trail() {
                let substitute = blueprint
                    .plan_without_reasons
                    .as_ref()
                    .and_then(|plan| plan.substitute.as_ref());
                substitute.iter().for_each(|substitute| substitute.rewind(store, start));
                store.announced = store.trail.len;
            }
            while let Some(number) = agenda.next(&plan.watches) {
                let Some(installed) = &plan.propagators[number as usize] else { continue };
                store.charge(installed.work).map_err(|_| Culprit::Outside)?;
                if let Some(journal) = &mut store.journal {
                    journal.set_cause(Cause::Scope { propagator: number, before: journal.end() });
                }
                let propagator = &installed.propagator;
                if propagator.propagate(store).is_err() {
                    return Err(store
                        .culprits
                        .map_or(Culprit::Scope(propagator.scope()), |(a, b)| Culprit::Pair(a, b)));
                }
                if store.announced == store.trail.len {
                    continue;
                }
                runs += 1;
                if runs >= suspect {
                    if runs == suspect {
                        creep.clear();
                    }
                    creep.note(store, number);
                    if runs == 2 * suspect {
                        suspect *= 4;
                        creep
                            .cut_short(plan, store)
                            .map_err(|_| Culprit::Scope(propagator.scope()))?;
                        continue 'changed;
                    }
                }
                announce(store, agenda, blueprint, plan);
                if installed.idempotent {
                    agenda.dismiss(number);
                }
                if store.needs_more_than_propagators() {
                    continue 'changed;
                }
            }
            if let Some(substitute) = &plan.substitute {
                substitute.propagate(store, scratch)?;
            }
            if store.announced == store.trail.len {
                return Ok(());
            }
        }
    }
}

#[inline(always)]
fn announce(store: &mut Store, agenda: &mut Agenda, blueprint: &Blueprint, plan: &Plan) {
    if store.announced < store.trail.len && store.is_watched {
        agenda.wake(&plan.watches, &store.trail.items()[store.announced..], store);
        if let Some(sums) = &blueprint.sums {
            sums.update(store);
        }
    }
    store.announced = store.trail.len;
}
