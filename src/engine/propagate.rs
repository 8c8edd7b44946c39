//! Runs filters until none can remove anything more.

use super::agenda::Agenda;
use super::{Cause, Filtered, Limits, Network, Store, Var};

/// What failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culprit {
    /// Two variables that must differ.
    Pair(Var, Var),
    Filter(u32),
    /// One of [`Network::tests`].
    Test(u32),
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
}

impl Engine {
    pub(crate) fn new(network: &Network) -> Self {
        Self { store: Store::new(network.initial.clone()), agenda: Agenda::new(&network.watches) }
    }

    /// Returns to the declared domains, with every filter due.
    pub(crate) fn reset(&mut self, network: &Network, limits: &Limits) {
        self.store.reset(&network.initial, &network.initially_fixed, limits);
        self.agenda.wake_all(&network.watches);
    }

    /// After a failure the caller must backtrack, or see that [`Store::stopped`] is set.
    #[inline]
    pub(crate) fn propagate(
        &mut self,
        network: &Network,
        extension: &mut impl Extension,
    ) -> Result<(), Culprit> {
        let mut result = self.run(network, extension);
        if self.store.stopped.is_some() {
            result = Err(Culprit::Outside);
        }
        if result.is_err() {
            self.agenda.clear();
        }
        result
    }

    #[inline]
    fn run(&mut self, network: &Network, extension: &mut impl Extension) -> Result<(), Culprit> {
        let Self { store, agenda } = self;
        loop {
            while let Some(&var) = store.fixed.items().get(store.eliminated) {
                store.eliminated += 1;
                network
                    .differences
                    .eliminate(var, store)
                    .map_err(|other| Culprit::Pair(var, other))?;
            }
            extension.before_filter(store).map_err(|_| Culprit::Outside)?;
            if store.eliminated < store.fixed.len {
                continue;
            }
            announce(store, agenda, network);
            store.trim_trail();
            // Most runs change nothing, and then the next filter can follow at once.
            while store.announced == store.trail.len {
                let Some(number) = agenda.next() else {
                    extension.at_fixpoint(store).map_err(|_| Culprit::Outside)?;
                    if store.announced == store.trail.len {
                        return Ok(());
                    }
                    break;
                };
                let Some(installed) = &network.filters[number] else { continue };
                store.spend(installed.work).map_err(|_| Culprit::Outside)?;
                if let Some(journal) = &mut store.journal {
                    let before = journal.entries.len() as u32;
                    journal.blame(Cause::Scope { filter: number as u32, before });
                }
                installed.filter.filter(store).map_err(|_| Culprit::Filter(number as u32))?;
                if installed.idempotent && store.announced < store.trail.len {
                    announce(store, agenda, network);
                    agenda.dismiss(number);
                    break;
                }
            }
        }
    }
}

#[inline]
fn announce(store: &mut Store, agenda: &mut Agenda, network: &Network) {
    agenda.wake(&network.watches, &store.trail.items()[store.announced..]);
    store.announced = store.trail.len;
}
