//! Several values each occur a number of times within a range. Domain consistent, by a flow from
//! the variables to the values, after Régin.
//!
//! A *bin* is a listed value or, last of all, every other value.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::count::{Occurrences, Total, distance_from_range};
use super::flow::Flow;
use crate::constraints::pruning::{bits_of, cite_absent, keep_explained, spend};
use crate::engine::{
    Event, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule, Schedule, Scope, Store,
    Var, scope_of,
};

pub(crate) struct Cardinality {
    pub(crate) vars: Vec<Var>,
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
            spend(store, store.size(var).min(self.values.len() as u64))?;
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
        spend(store, self.vars.len() + self.values.len() + length.min(MOST_CITED))?;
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
                spend(store, std::mem::take(&mut flow.work) / 4)?;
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
        spend(store, std::mem::take(&mut buffers.flow.work) / 4)?;
        self.because_confined(store, buffers, |_| false, room)
    }

    /// Removes the options between components. Those into one component share a reason.
    fn prune(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let (mut lost, mut kept) =
            (std::mem::take(&mut buffers.lost), std::mem::take(&mut buffers.kept));
        lost.clear();
        let flow = &buffers.flow;
        for node in 0..self.vars.len() {
            spend(store, flow.options(node).len() / 4)?;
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
            store.spend(1)?;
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

    fn is_entailed(&self, store: &mut Store) -> bool {
        let mut bins = self.values.iter().zip(&self.limits);
        let is_entailed = bins.all(|(&value, &(min, max))| {
            let holders = self.vars.iter().filter(|&&var| store.contains(var, value));
            let sure = holders.clone().filter(|&&var| store.is_fixed(var)).count() as i64;
            min <= sure && holders.count() as i64 <= max && spend(store, self.vars.len()).is_ok()
        });
        if is_entailed {
            store.cite(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        is_entailed
    }

    /// A count for each value runs before the flow, being cheaper and giving shorter reasons.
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
