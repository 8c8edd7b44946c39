//! The filters that propagation runs, numbered and indexed.

use std::sync::Arc;

use super::Propagator;
use super::agenda::Watches;
use super::boards::Boards;
use super::differences::Differences;

pub(super) struct Installed {
    pub(super) filter: Arc<dyn Propagator>,
    pub(super) idempotent: bool,
    /// The cost of a run, in the units of [`Store::spend`](super::Store::spend).
    pub(super) work: u32,
}

pub(super) struct Plan {
    pub(super) differences: Arc<Differences>,
    /// Indexed by filter number. The numbers between the cheap and the costly ones are unused.
    pub(super) filters: Vec<Option<Installed>>,
    pub(super) watches: Watches,
    pub(super) boards: Option<Box<dyn Boards>>,
}

impl Plan {
    pub(super) fn new(
        variables: usize,
        differences: Arc<Differences>,
        filters: impl Iterator<Item = Arc<dyn Propagator>>,
        boards: Option<Box<dyn Boards>>,
    ) -> Self {
        let install = |filter: Arc<dyn Propagator>| {
            let schedule = filter.schedule();
            let per_variable = if schedule.costly { 16 } else { 1 };
            let work = (filter.scope().len() as u32 + 1).saturating_mul(per_variable);
            Some(Installed { filter, idempotent: schedule.idempotent, work })
        };
        let (costly, cheap): (Vec<_>, Vec<_>) =
            filters.partition(|filter| filter.schedule().costly);
        let first_costly_block = cheap.len().div_ceil(64);
        let mut filters: Vec<_> = cheap.into_iter().map(install).collect();
        filters.resize_with(first_costly_block * 64, || None);
        filters.extend(costly.into_iter().map(install));

        let numbered = filters.iter().enumerate();
        let numbered =
            numbered.filter_map(|(number, slot)| Some((number, &*slot.as_ref()?.filter)));
        let watches = Watches::new(variables, numbered, first_costly_block);
        Self { differences, filters, watches, boards }
    }
}
