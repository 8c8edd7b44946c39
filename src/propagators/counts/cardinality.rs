//! Several values each occur a number of times within a range. Domain consistent, by a flow from
//! the variables to the values, after Régin.
//!
//! A *bin* is a listed value or, last of all, every other value.

use std::sync::Arc;

use super::Count;
use super::flow::Flow;
use crate::engine::{
    Event, Failure, Filtered, Literal, Propagator, Schedule, Scope, Store, Var, scope_of,
};
use crate::model::{Quota, Total};
use crate::propagators::pruning::{bits_of, cite_absent, keep_explained};
use crate::propagators::{Filter, NetworkBuilder};

pub(crate) struct Cardinality {
    vars: Arc<[Var]>,
    /// Ascending and distinct.
    pub(crate) values: Vec<i64>,
    /// For each bin, how few and how many variables it may hold.
    pub(crate) limits: Vec<(i64, i64)>,
    scope: Scope,
}

/// Beyond so many literals, a reason is left to the engine, to keep its memory linear.
const MOST_CITED: usize = if cfg!(test) { 12 } else { 1 << 16 };

#[derive(Default)]
struct Buffers {
    flow: Flow,
    /// The options to remove: the component of the bin, the variable's position, and the bin.
    lost: Vec<(usize, usize, usize)>,
    kept: Vec<i64>,
    barred: Vec<i64>,
}

impl Cardinality {
    pub(crate) fn new(vars: Arc<[Var]>, quotas: &[Quota]) -> Self {
        let (values, mut limits): (Vec<_>, Vec<_>) = quotas.iter().copied().unzip();
        limits.push((0, i64::MAX));
        Self { scope: scope_of(vars.iter().copied()), vars, values, limits }
    }

    fn load(&self, store: &mut Store, flow: &mut Flow) -> Filtered {
        flow.options.clear();
        flow.starts.clear();
        for &var in self.vars.iter() {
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
            store.charge(store.size(var).min(self.values.len() as u64))?;
        }
        flow.starts.push(flow.options.len());
        flow.bin_of.clear();
        flow.bin_of.resize(self.vars.len(), None);
        flow.contents.resize_with(flow.contents.len().max(self.limits.len()), Vec::new);
        flow.contents.iter_mut().take(self.limits.len()).for_each(Vec::clear);
        Ok(())
    }

    /// States that the variables in the reached bins, and `unplaced`, cannot leave those bins. If
    /// these are full, no other variable can enter them. If instead they have `room`, it matters
    /// only that the variables cannot help the other bins to their minima.
    fn because_confined(
        &self,
        store: &mut Store,
        Buffers { flow, barred, .. }: &mut Buffers,
        unplaced: impl Fn(usize) -> bool,
        room: bool,
    ) -> Filtered {
        if !store.explains() {
            return Ok(());
        }
        let is_confined = |&node: &usize| {
            flow.bin_of[node].map_or_else(|| unplaced(node), |b| flow.is_reached(b))
        };
        let vars = (0..self.vars.len()).filter(is_confined).map(|node| self.vars[node]);
        let is_cited =
            |&bin: &usize| flow.is_reached(bin) != room && (!room || self.limits[bin].0 > 0);
        barred.clear();
        barred.extend((0..self.values.len()).filter(is_cited).map(|bin| self.values[bin]));
        let length = vars.clone().count().saturating_mul(barred.len());
        store.charge(self.vars.len() + self.values.len() + length.min(MOST_CITED))?;
        if length > MOST_CITED {
            store.forget_reason();
            return Ok(());
        }
        store.because(|why| {
            for var in vars {
                if room {
                    cite_absent(why, var, barred.iter().copied());
                } else if why.domains.is_word(var) {
                    why.literal(Literal::Within(
                        var,
                        bits_of(why.domains, var, barred.iter().copied()),
                    ));
                } else {
                    why.domain(var);
                }
            }
        });
        Ok(())
    }

    /// Puts each variable in a bin, within the limits.
    fn route(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        if self.limits.iter().any(|(min, max)| min > max) {
            store.because(|_| {});
            return Err(Failure);
        }
        for fills_minima in [true, false] {
            let capacity =
                |bin: usize| if fills_minima { self.limits[bin].0 } else { self.limits[bin].1 };
            buffers.flow.entrant.clear();
            buffers.flow.entrant.resize(self.limits.len(), None);
            for node in 0..self.vars.len() {
                let flow = &mut buffers.flow;
                let is_placed = flow.bin_of[node].is_some() || flow.place(node, capacity);
                store.charge(std::mem::take(&mut flow.work) / 4)?;
                if !is_placed && !fills_minima {
                    self.because_confined(store, buffers, |other| other == node, false)?;
                    return Err(Failure);
                }
            }
            let mut bins = self.limits.iter().zip(&buffers.flow.contents);
            if fills_minima && bins.any(|(&(min, _), vars)| (vars.len() as i64) < min) {
                self.because_confined(store, buffers, |_| true, true)?;
                return Err(Failure);
            }
        }
        Ok(())
    }

    /// States why no variable can enter a bin unless it can be reached from there.
    fn because_closed(&self, store: &mut Store, buffers: &mut Buffers, bin: usize) -> Filtered {
        if !store.explains() {
            return Ok(());
        }
        let room = buffers.flow.spread(bin, &self.limits);
        store.charge(std::mem::take(&mut buffers.flow.work) / 4)?;
        self.because_confined(store, buffers, |_| false, room)
    }

    /// Removes the options between components. Those into one component share a reason.
    fn prune(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let (mut lost, mut kept) =
            (std::mem::take(&mut buffers.lost), std::mem::take(&mut buffers.kept));
        lost.clear();
        let flow = &buffers.flow;
        for node in 0..self.vars.len() {
            store.charge(flow.options(node).len() / 4)?;
            let others = flow.options(node).iter().filter(|&&bin| flow.bin_of[node] != Some(bin));
            let homes = others.map(|&bin| (flow.components.of(self.vars.len() + bin), node, bin));
            lost.extend(homes.filter(|option| option.0 != flow.components.of(node)));
        }
        if !lost.is_empty() && store.explains() {
            lost.sort_unstable();
        }
        let mut stated = None;
        let result = lost.iter().try_for_each(|&(home, node, bin)| {
            let var = self.vars[node];
            store.charge(1)?;
            if stated.replace(home) != Some(home) {
                self.because_closed(store, buffers, bin)?;
            }
            if let Some(&value) = self.values.get(bin) {
                return store.remove(var, value);
            }
            let listed = buffers.flow.options(node).iter().filter_map(|&bin| self.values.get(bin));
            kept.clear();
            kept.extend(listed.filter(|&&value| store.contains(var, value)));
            // Each step of a bound has a reason of its own.
            stated = stated.filter(|_| !store.is_interval(var));
            keep_explained(store, var, &kept, &[], |store, _| match stated {
                Some(_) => Ok(()),
                None => self.because_closed(store, buffers, bin),
            })
        });
        (buffers.lost, buffers.kept) = (lost, kept);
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
        store.with_scratch(|store, buffers: &mut Buffers| {
            self.load(store, &mut buffers.flow)?;
            self.route(store, buffers)?;
            buffers.flow.find_components(store, &self.limits)?;
            self.prune(store, buffers)
        })
    }
}

impl Filter for Cardinality {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let mut bins = self.values.iter().zip(&self.limits);
        let is_entailed = bins.all(|(&value, &(min, max))| {
            let holders = self.vars.iter().filter(|&&var| store.contains(var, value));
            let sure = holders.clone().filter(|&&var| store.is_fixed(var)).count() as i64;
            min <= sure && holders.count() as i64 <= max && store.charge(self.vars.len()).is_ok()
        });
        if is_entailed {
            store.add_premises(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        is_entailed
    }

    /// A count for each value runs before the flow, being cheaper and giving shorter reasons.
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        /// The counts keep a copy of the scope each.
        const MOST_TERMS: usize = if cfg!(test) { 8 } else { 1 << 16 };
        if self.vars.len().saturating_mul(self.values.len()) <= MOST_TERMS {
            for (&value, &(min, max)) in self.values.iter().zip(&self.limits) {
                let count =
                    Count::new(&self.vars, value, Total::Within(min, max), &network.declarations);
                network.add_propagator(Arc::new(count));
            }
        }
        false
    }
}
