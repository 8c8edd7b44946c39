//! The propagators that propagation runs, numbered and indexed.

use std::sync::Arc;

use super::agenda::Watches;
use super::{Propagator, Substitute};

use super::differences::Differences;

pub(super) struct Installed {
    pub(super) propagator: Arc<dyn Propagator>,
    pub(super) idempotent: bool,
    /// The cost of a run, in the units of [`Store::spend`](super::Store::spend).
    pub(super) work: u32,
}

pub(super) struct Plan {
    pub(super) differences: Arc<Differences>,
    /// Indexed by propagator number. The numbers between the cheap and the costly ones are unused.
    pub(super) propagators: Vec<Option<Installed>>,
    pub(super) watches: Watches,
    pub(super) substitute: Option<Arc<dyn Substitute>>,
}

impl Plan {
    /// The propagator that the agenda or the journal names.
    #[inline]
    pub(super) fn propagator(&self, number: u32) -> &dyn Propagator {
        &*self.propagators[number as usize].as_ref().expect("the number is in use").propagator
    }

    pub(super) fn new(
        variables: usize,
        differences: Arc<Differences>,
        propagators: impl Iterator<Item = Arc<dyn Propagator>>,
        substitute: Option<Arc<dyn Substitute>>,
    ) -> Self {
        let install = |propagator: Arc<dyn Propagator>| {
            let schedule = propagator.schedule();
            let per_variable = if schedule.costly { 16 } else { 1 };
            let work = u32::try_from(propagator.work() * per_variable).unwrap_or(u32::MAX);
            Some(Installed { propagator, idempotent: schedule.idempotent, work })
        };
        let (costly, cheap): (Vec<_>, Vec<_>) =
            propagators.partition(|propagator| propagator.schedule().costly);
        let first_costly_block = cheap.len().div_ceil(64);
        let mut propagators: Vec<_> = cheap.into_iter().map(install).collect();
        propagators.resize_with(first_costly_block * 64, || None);
        propagators.extend(costly.into_iter().map(install));

        let numbered = propagators.iter().enumerate();
        let numbered =
            numbered.filter_map(|(number, slot)| Some((number, &*slot.as_ref()?.propagator)));
        let watches = Watches::new(variables, numbered, first_costly_block);
        Self { differences, propagators, watches, substitute }
    }
}
