//! Several values each occur a number of times within a range. Domain consistent, by a flow from
//! the variables to the values, after Régin.
//!
//! A *bin* is a listed value or, last of all, every other value.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::count::{Occurrences, Total, distance_from_range};
use crate::constraints::components::Components;
use crate::constraints::pruning::{keep_only, spend};
use crate::engine::{
    Declarations, Event, Failure, Filtered, NetworkBuilder, Propagator, Quota, Rule, Schedule,
    Scope, Store, Var, scope_of,
};

pub(crate) struct Cardinality {
    pub(crate) vars: Vec<Var>,
    /// Ascending and distinct.
    pub(crate) values: Vec<i64>,
    /// For each bin, how few and how many variables it may hold.
    pub(crate) limits: Vec<(i64, i64)>,
    scope: Scope,
}

#[derive(Default)]
struct Flow {
    /// The bins of each variable, one list after another, and where each list starts.
    options: Vec<usize>,
    starts: Vec<usize>,
    bin_of: Vec<Option<usize>>,
    /// The variables in each bin. There can be more lists than bins.
    contents: Vec<Vec<usize>>,
    /// For each bin that the search for room has reached, the variable that would move in.
    entrant: Vec<Option<usize>>,
    reached: Vec<usize>,
    components: Components,
    kept: Vec<i64>,
}

impl Flow {
    fn options(&self, var: usize) -> &[usize] {
        &self.options[self.starts[var]..self.starts[var + 1]]
    }

    /// Reaches the bins of a variable, and returns one with room.
    fn reach_from(&mut self, var: usize, capacity: impl Fn(usize) -> i64) -> Option<usize> {
        for &bin in &self.options[self.starts[var]..self.starts[var + 1]] {
            if self.entrant[bin].is_none() {
                self.entrant[bin] = Some(var);
                self.reached.push(bin);
                if (self.contents[bin].len() as i64) < capacity(bin) {
                    return Some(bin);
                }
            }
        }
        None
    }

    /// Finds a variable a bin, moving others if need be. No bin ends up with fewer. After a failure
    /// the bins stay reached, since no later search under the same capacities finds room there.
    fn place(&mut self, var: usize, capacity: impl Fn(usize) -> i64 + Copy) -> bool {
        self.reached.clear();
        let (mut room, mut next) = (self.reach_from(var, capacity), 0);
        while room.is_none() {
            let Some(&bin) = self.reached.get(next) else { return false };
            next += 1;
            room = (0..self.contents[bin].len())
                .find_map(|place| self.reach_from(self.contents[bin][place], capacity));
        }
        while let Some((bin, mover)) = room.and_then(|bin| Some((bin, self.entrant[bin]?))) {
            self.contents[bin].push(mover);
            room = self.bin_of[mover].replace(bin);
            if let Some(left) = room {
                self.contents[left].retain(|&other| other != mover);
            }
        }
        self.reached.iter().for_each(|&bin| self.entrant[bin] = None);
        true
    }

    /// The nodes are the variables, then the bins, then a sink.
    fn find_components(&mut self, limits: &[(i64, i64)]) {
        let Self { options, starts, bin_of, contents, components, .. } = self;
        let (vars, sink) = (bin_of.len(), bin_of.len() + limits.len());
        components.find(sink + 1, |node, cursor| {
            loop {
                let place = std::mem::replace(cursor, *cursor + 1);
                let (next, is_open) = if node < vars {
                    let &bin = options[starts[node]..starts[node + 1]].get(place)?;
                    (vars + bin, bin_of[node] != Some(bin))
                } else if node == sink {
                    (vars + place, limits.get(place)?.0 < contents[place].len() as i64)
                } else if place == 0 {
                    (sink, limits[node - vars].1 > contents[node - vars].len() as i64)
                } else {
                    (*contents[node - vars].get(place - 1)?, true)
                };
                if is_open {
                    return Some(next);
                }
            }
        });
    }
}

impl Cardinality {
    /// Each quota is a value with its least and greatest count.
    pub(crate) fn new(vars: Vec<Var>, mut quotas: Vec<(i64, (i64, i64))>) -> Self {
        const ANY: (i64, i64) = (0, i64::MAX);
        quotas.sort_unstable();
        let merged = quotas.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let tightest = |all: (i64, i64), &(_, (min, max))| (all.0.max(min), all.1.min(max));
            (same[0].0, same.iter().fold(ANY, tightest))
        });
        let (values, mut limits): (Vec<_>, Vec<_>) = merged.unzip();
        limits.push(ANY);
        Self { scope: scope_of(vars.iter().copied()), vars, values, limits }
    }

    fn load(&self, store: &mut Store, flow: &mut Flow) -> Filtered {
        flow.options.clear();
        flow.starts.clear();
        for &var in &self.vars {
            let start = flow.options.len();
            flow.starts.push(start);
            if store.size(var) < self.values.len() as u64 / 4 {
                let bins =
                    store.values(var).filter_map(|value| self.values.binary_search(&value).ok());
                flow.options.extend(bins);
            } else {
                let bins =
                    (0..self.values.len()).filter(|&bin| store.contains(var, self.values[bin]));
                flow.options.extend(bins);
            }
            let listed = flow.options.len() - start;
            flow.options.extend((store.size(var) > listed as u64).then_some(self.values.len()));
            spend(store, listed)?;
        }
        flow.starts.push(flow.options.len());
        flow.bin_of.clear();
        flow.bin_of.resize(self.vars.len(), None);
        flow.contents.resize_with(flow.contents.len().max(self.limits.len()), Vec::new);
        flow.contents.iter_mut().take(self.limits.len()).for_each(Vec::clear);
        Ok(())
    }

    /// Puts each variable in a bin, within the limits.
    fn route(&self, store: &mut Store, flow: &mut Flow) -> Filtered {
        for fills_minima in [true, false] {
            let capacity =
                |bin: usize| if fills_minima { self.limits[bin].0 } else { self.limits[bin].1 };
            flow.entrant.clear();
            flow.entrant.resize(self.limits.len(), None);
            for var in 0..self.vars.len() {
                if flow.bin_of[var].is_none() {
                    let placed = flow.place(var, capacity);
                    spend(store, flow.reached.len())?;
                    if !placed && !fills_minima {
                        return Err(Failure);
                    }
                }
            }
        }
        let mut bins = self.limits.iter().zip(&flow.contents);
        let fits = bins.all(|(&(min, max), vars)| (min..=max).contains(&(vars.len() as i64)));
        fits.then_some(()).ok_or(Failure)
    }

    fn prune(&self, store: &mut Store, flow: &mut Flow) -> Filtered {
        let mut kept = std::mem::take(&mut flow.kept);
        let result = self.vars.iter().enumerate().try_for_each(|(node, &var)| {
            let is_viable = |bin: usize| {
                flow.bin_of[node] == Some(bin)
                    || flow.components.of(node) == flow.components.of(self.vars.len() + bin)
            };
            let listed =
                flow.options(node).iter().filter_map(|&bin| Some((bin, *self.values.get(bin)?)));
            let others = self.values.len();
            if flow.options(node).last() == Some(&others) && is_viable(others) {
                let mut lost = listed.filter(|&(bin, _)| !is_viable(bin));
                return lost.try_for_each(|(_, value)| store.remove(var, value));
            }
            kept.clear();
            let viable =
                listed.filter(|&(bin, value)| is_viable(bin) && store.contains(var, value));
            kept.extend(viable.map(|(_, value)| value));
            keep_only(store, var, &kept)
        });
        flow.kept = kept;
        result
    }
}

impl Propagator for Cardinality {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, flow| {
            self.load(store, flow)?;
            self.route(store, flow)?;
            flow.find_components(&self.limits);
            self.prune(store, flow)
        })
    }
}

impl Rule for Cardinality {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let mut counts: SmallVec<[i64; 64]> = smallvec![0; self.limits.len()];
        for &var in &self.vars {
            counts
                [self.values.binary_search(&values[var as usize]).unwrap_or(self.values.len())] +=
                1;
        }
        let bins = counts.iter().zip(&self.limits);
        bins.map(|(&count, &(min, max))| distance_from_range(count, min, max))
            .fold(0, u64::saturating_add)
    }

    fn quotas(&self, declared: &Declarations) -> Vec<Quota> {
        let quota = |&(least, most): &(i64, i64)| Quota {
            entries: Vec::new(),
            least: least.into(),
            most: most.into(),
        };
        let mut quotas: Vec<_> = self.limits[..self.values.len()].iter().map(quota).collect();
        for &var in &self.vars {
            for value in declared[var].values() {
                if let Ok(bin) = self.values.binary_search(&value) {
                    quotas[bin].entries.push((var, value, 1));
                }
            }
        }
        quotas
    }

    /// A count for each value runs before the flow, and gives precise reasons for what it finds.
    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        /// The counts keep a copy of the scope each.
        const MOST_TERMS: usize = if cfg!(test) { 8 } else { 1 << 16 };
        if self.vars.len().saturating_mul(self.values.len()) <= MOST_TERMS {
            for (&value, &(min, max)) in self.values.iter().zip(&self.limits) {
                let count = Occurrences::new(self.vars.clone(), value, Total::Within(min, max));
                network.add_propagator(Arc::new(count));
            }
        }
        false
    }
}
