//! Each item goes in a bin, and each bin's load is the total size of its items.

use std::sync::Arc;

use super::bin::{Bin, Item};
use super::fewest_bins::need_more_than;
use crate::engine::{
    Axis, Declarations, Domains, Event, Failure, Filtered, Literal, Propagator, Schedule, Scope,
    SharedSort, Store, Var, fit, ones, scope_of,
};
use crate::model::{Constraint, Relation, linear};
use crate::propagators::{Filter, NetworkBuilder};

/// With more candidates than this, the subset sums of an empty bin seldom have gaps.
const MOST_CANDIDATES_WITH_GAPS: i64 = if cfg!(test) { 2 } else { 16 };

/// For each bin, its number of candidates and its load's bounds when it was last filtered.
const STATE_PER_BIN: usize = 3;

pub(crate) struct BinPacking {
    /// By falling size, each variable once.
    items: Vec<Item>,
    loads: Arc<[Var]>,
    /// The loads add up to the sizes.
    total: Option<Constraint>,
    state: usize,
    scope: Scope,
}

/// What a bin holds, and how its candidates differ from those of the bin before it.
#[derive(Clone, Copy, Default)]
struct Tally {
    packed: i128,
    more_size: i128,
    more_candidates: i64,
}

#[derive(Default)]
struct Scratch {
    tallies: Vec<Tally>,
    /// The sizes of the items that are not packed, falling.
    unpacked: Vec<i128>,
    bin: Bin,
}

impl BinPacking {
    /// No size is negative.
    pub(crate) fn new(
        mut items: Vec<Item>,
        loads: Arc<[Var]>,
        declared: &mut Declarations,
    ) -> Self {
        items.shared_sort();
        let together = |same: &[Item]| (same[0].0, same.iter().map(|item| item.1).sum::<i128>());
        let mut items: Vec<Item> = items.chunk_by(|a, b| a.0 == b.0).map(together).collect();
        items.shared_sort_by_key(|item| -item.1);
        let terms = loads.iter().map(|&load| (load, 1)).collect();
        Self {
            total: linear(terms, Relation::Equal, items.iter().map(|item| item.1).sum(), declared),
            state: declared.add_state(std::iter::repeat_n(u64::MAX, STATE_PER_BIN * loads.len())),
            scope: scope_of(items.iter().map(|item| item.0).chain(loads.iter().copied())),
            items,
            loads,
        }
    }

    fn tally(&self, store: &mut Store, scratch: &mut Scratch) -> Filtered {
        let Scratch { tallies, unpacked, .. } = scratch;
        tallies.clear();
        tallies.resize(self.loads.len() + 1, Tally::default());
        unpacked.clear();
        let last = fit::<i64, _>(self.loads.len()) - 1;
        for &(var, size) in &self.items {
            if store.min(var) < 0 || store.max(var) > last {
                store.because(|_| {});
                store.set_min(var, 0)?;
                store.set_max(var, last)?;
            }
            let mut work = 2;
            if let Some(bin) = store.value(var) {
                tallies[fit::<usize, _>(bin)].packed += size;
            } else if size > 0 {
                unpacked.push(size);
                for_each_edge(store, var, |bin, sign| {
                    tallies[bin].more_size += if sign > 0 { size } else { -size };
                    tallies[bin].more_candidates += sign;
                    work += 1;
                });
            }
            store.charge(work / 3)?;
        }
        Ok(())
    }

    fn filter_bins(&self, store: &mut Store, scratch: &mut Scratch) -> Filtered {
        let largest = scratch.unpacked.first().copied().unwrap_or(0);
        let (mut size, mut candidates) = (0, 0_i64);
        store.charge(self.loads.len())?;
        for (index, (&load, tally)) in self.loads.iter().zip(&scratch.tallies).enumerate() {
            (size, candidates) = (size + tally.more_size, candidates + tally.more_candidates);
            let (min, max) = store.bounds(load);
            let is_loose = tally.packed == 0
                && candidates > MOST_CANDIDATES_WITH_GAPS
                && (0..=size - largest).contains(&min.into())
                && (largest..=size).contains(&max.into());
            let seen = [candidates, min, max].map(i64::cast_unsigned);
            let slots = (self.state + STATE_PER_BIN * index..).zip(seen);
            if !is_loose && slots.clone().any(|(slot, word)| store.state(slot) != word) {
                slots.for_each(|(slot, word)| store.set_state(slot, word));
                scratch.bin.filter(store, &self.items, fit(index), load)?;
            }
        }
        Ok(())
    }

    /// The bins become equal if each also gets an item that takes up the room which it lacks.
    fn count_bins(&self, store: &mut Store, scratch: &mut Scratch) -> Filtered {
        let Scratch { tallies, unpacked: sizes, .. } = scratch;
        let rooms = self.loads.iter().zip(tallies.iter());
        let rooms = rooms.map(|(&load, tally)| i128::from(store.max(load)) - tally.packed);
        let capacity = rooms.clone().max().unwrap_or(0);
        if sizes.first().is_none_or(|&largest| largest > capacity) {
            return Ok(());
        }
        sizes.reverse();
        sizes.extend(rooms.map(|room| capacity - room).filter(|&lack| lack > 0));
        store.charge(sizes.len())?;
        sizes.sort_unstable();
        if !need_more_than(sizes, capacity, self.loads.len()) {
            return Ok(());
        }
        store.because(|why| {
            self.loads.iter().for_each(|&load| why.max(load));
            for &(var, _) in self.items.iter().take_while(|item| item.1 > 0) {
                why.domains
                    .value(var)
                    .into_iter()
                    .for_each(|bin| why.literal(Literal::Is(var, bin)));
            }
        });
        Err(Failure)
    }
}

/// Reports with 1 each bin at which a run of the variable's values begins, and with -1 each that
/// follows a run.
#[inline]
fn for_each_edge(domains: &Domains, var: Var, mut report: impl FnMut(usize, i64)) {
    let (min, max) = Axis::Forward.bounds(domains, var);
    let (first, end): (usize, usize) = (fit(min), fit(max + 1));
    if i128::from(domains.size(var)) == max + 1 - min {
        report(first, 1);
        return report(end, -1);
    }
    let mut carry = 0;
    for base in (first..=end).step_by(64) {
        let bits = domains.window(var, base as i128);
        let before = bits << 1 | std::mem::replace(&mut carry, bits >> 63);
        ones(bits & !before).for_each(|bit| report(base + bit as usize, 1));
        ones(before & !bits).for_each(|bit| report(base + bit as usize, -1));
    }
}

impl Propagator for BinPacking {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, scratch| {
            self.tally(store, scratch)?;
            self.filter_bins(store, scratch)?;
            self.count_bins(store, scratch)
        })
    }
}

impl Filter for BinPacking {
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        self.total.iter().for_each(|total| network.enforce(total));
        false
    }
}
