//! The least values of long sums, kept up to date as bounds move, so that a propagator need not add
//! up its terms at each wake.

use super::trail::Event;
use super::{Declarations, Lists, Meter, Stop, Store, Var, fit};

/// A term of the sum whose least value is in a word of state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Addend {
    pub(crate) var: Var,
    pub(crate) slot: u32,
    pub(crate) coefficient: i64,
}

pub(crate) struct RunningSums {
    /// For each bound of each variable, the terms whose least value it decides.
    addends: Lists<Addend>,
    /// For each such bound that has terms, the word of state that holds it as last seen.
    seen: Vec<u32>,
}

impl RunningSums {
    pub(crate) fn new(
        addends: &[Addend],
        declared: &mut Declarations,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stop> {
        if addends.is_empty() {
            return Ok(None);
        }
        let bounds = 2 * declared.domains.len();
        let by_bound = addends.iter().map(|&it| (2 * it.var + u32::from(it.coefficient < 0), it));
        let addends = Lists::metered(bounds, by_bound, meter)?;
        meter.charge(bounds)?;
        let seen = (0..fit(bounds)).map(|bound: u32| {
            let domain = &declared[bound / 2];
            let initial = if bound.is_multiple_of(2) { domain.min() } else { domain.max() };
            fit(declared.add_state((!addends[bound].is_empty()).then_some(initial.cast_unsigned())))
        });
        Ok(Some(Self { seen: seen.collect(), addends }))
    }

    /// Takes in the changes that are not announced yet.
    #[inline(never)]
    pub(super) fn update(&self, store: &mut Store) {
        for index in store.announced..store.trail.len {
            let change = store.trail.items()[index];
            if change.event < Event::Bounds {
                continue;
            }
            let (min, max) = store.bounds(change.slot);
            for (bound, now) in [(2 * change.slot, min), (2 * change.slot + 1, max)] {
                let addends = &self.addends[bound];
                if addends.is_empty() {
                    continue;
                }
                let seen = self.seen[bound as usize] as usize;
                let step = now - store.state(seen).cast_signed();
                if step != 0 {
                    store.set_state(seen, now.cast_unsigned());
                    for &Addend { slot, coefficient, .. } in addends {
                        let least =
                            store.state(slot as usize).wrapping_add_signed(coefficient * step);
                        store.set_state(slot as usize, least);
                    }
                }
            }
        }
    }
}
