//! Runs filters until none can remove anything more.

use super::agenda::Agenda;
use super::boards::Scratch;
use super::plan::Plan;
use super::{Cause, Filtered, Limits, Network, Store, Var};

/// The variables of what failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culprit<'a> {
    Pair(Var, Var),
    Scope(&'a [Var]),
    /// Nothing in the network: an extension, a limit, or the givens.
    Outside,
}

/// Pruning that belongs to one search rather than to the model.
pub(crate) trait Extension {
    /// Runs before each filter.
    fn before_filter(&mut self, store: &mut Store) -> Filtered;

    /// Runs when the filters have nothing left to do.
    fn at_fixpoint(&mut self, store: &mut Store) -> Filtered;
}

pub(crate) struct Engine {
    pub(crate) store: Store,
    agenda: Agenda,
    /// Whether no propagation has run since the reset, so that every filter is due.
    fresh: bool,
    board_scratch: Scratch,
}

impl Engine {
    pub(crate) fn new(network: &Network) -> Self {
        let (store, agenda) =
            (Store::new(network.initial.clone()), Agenda::new(&network.plan.watches));
        Self { store, agenda, fresh: true, board_scratch: Scratch::default() }
    }

    /// Returns to the declared domains.
    pub(crate) fn reset(&mut self, network: &Network, limits: &Limits) {
        self.store.reset(&network.initial, &network.initially_fixed, limits);
        self.fresh = true;
    }

    /// After a failure the caller must backtrack, or see that [`Store::stopped`] is set.
    #[inline]
    pub(crate) fn propagate<'a>(
        &mut self,
        network: &'a Network,
        extension: &mut impl Extension,
    ) -> Result<(), Culprit<'a>> {
        let quicker = network.plan_with_boards.as_ref().filter(|_| self.store.journal.is_none());
        let plan = quicker.unwrap_or(&network.plan);
        self.agenda.begin(&plan.watches, std::mem::take(&mut self.fresh));
        let result = self.run(network, plan, extension);
        if self.store.stopped.is_some() { Err(Culprit::Outside) } else { result }
    }

    #[inline]
    fn run<'a>(
        &mut self,
        network: &Network,
        plan: &'a Plan,
        extension: &mut impl Extension,
    ) -> Result<(), Culprit<'a>> {
        let Self { store, agenda, board_scratch, .. } = self;
        'changed: loop {
            plan.differences.eliminate_fixed(store)?;
            extension.before_filter(store).map_err(|_| Culprit::Outside)?;
            if store.eliminated < store.fixed.len {
                continue;
            }
            announce(store, agenda, plan);
            if let Some(start) = store.trim_trail() {
                let boards = network.plan_with_boards.iter().flat_map(|plan| &plan.boards);
                boards.for_each(|boards| boards.rewind(store, start));
                store.announced = store.trail.len;
            }
            while let Some(number) = agenda.next(&plan.watches) {
                let Some(installed) = &plan.filters[number] else { continue };
                store.spend(installed.work).map_err(|_| Culprit::Outside)?;
                if let Some(journal) = &mut store.journal {
                    let before = journal.entries.len() as u32;
                    journal.blame(Cause::Scope { filter: number as u32, before });
                }
                installed
                    .filter
                    .propagate(store)
                    .map_err(|_| Culprit::Scope(installed.filter.scope()))?;
                if store.announced < store.trail.len {
                    announce(store, agenda, plan);
                    if installed.idempotent {
                        agenda.dismiss(number);
                    }
                    if store.needs_more_than_filters() {
                        continue 'changed;
                    }
                }
            }
            if let Some(boards) = &plan.boards {
                boards.propagate(store, board_scratch)?;
            }
            if store.announced == store.trail.len {
                extension.at_fixpoint(store).map_err(|_| Culprit::Outside)?;
            }
            if store.announced == store.trail.len {
                return Ok(());
            }
        }
    }
}

#[inline(always)]
fn announce(store: &mut Store, agenda: &mut Agenda, plan: &Plan) {
    if store.announced < store.trail.len && !plan.filters.is_empty() {
        agenda.wake(&plan.watches, &store.trail.items()[store.announced..]);
    }
    store.announced = store.trail.len;
}
