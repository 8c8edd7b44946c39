//! The propagators that propagation runs, numbered and indexed.

use std::sync::Arc;

use super::agenda::Watches;
use super::{Meter, Propagator, Stop, Substitute};

use super::differences::Differences;

pub(super) struct Installed {
    pub(super) propagator: Arc<dyn Propagator>,
    pub(super) idempotent: bool,
    /// The cost of a run, in the units of [`Store::charge`](super::Store::charge).
    pub(super) work: u32,
}

pub(crate) struct Plan {
    pub(crate) differences: Arc<Differences>,
    /// Indexed by propagator number. The numbers between the cheap and the costly ones are unused.
    pub(super) propagators: Vec<Option<Installed>>,
    pub(super) watches: Watches,
    pub(super) substitute: Option<Arc<dyn Substitute>>,
}

impl Plan {
    /// The propagator that the agenda or the journal names.
    #[inline]
    pub(crate) fn propagator(&self, number: u32) -> &dyn Propagator {
        &*self.propagators[number as usize].as_ref().expect("the number is in use").propagator
    }

    pub(crate) fn new(
        variables: usize,
        differences: Arc<Differences>,
        listed: &mut dyn Iterator<Item = &Arc<dyn Propagator>>,
        substitute: Option<Arc<dyn Substitute>>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (mut propagators, mut costly) = (Vec::new(), Vec::new());
        for propagator in listed {
            meter.charge(8)?;
            let schedule = propagator.schedule();
            let (list, weight) =
                if schedule.costly { (&mut costly, 16) } else { (&mut propagators, 1) };
            let work = u32::try_from(propagator.work() * weight).unwrap_or(u32::MAX);
            list.push(Some(Installed {
                propagator: propagator.clone(),
                idempotent: schedule.idempotent,
                work,
            }));
        }
        let first_costly_block = propagators.len().div_ceil(64);
        propagators.resize_with(first_costly_block * 64, || None);
        propagators.append(&mut costly);
        let numbered = propagators.iter().enumerate();
        let numbered =
            numbered.filter_map(|(number, slot)| Some((number, &*slot.as_ref()?.propagator)));
        let watches = Watches::new(variables, numbered, first_costly_block, meter)?;
        Ok(Self { differences, propagators, watches, substitute })
    }
}
