//! A quantity keeps to its windows along each route.
//!
//! The arcs that are fixed form paths. Each path has a least quantity at its end and a greatest at its
//! start, and an arc from one path to another goes if it cannot bridge the two. See Savelsbergh, "The
//! vehicle routing problem with time windows: minimizing route duration", 1992.

use std::sync::Arc;

use super::circuit::{Nodes, code};
use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Propagator, Schedule, Store, Var, Why,
    scope_of,
};
use crate::model::{Accumulation, Constraint};
use crate::propagators::Filter;
use crate::propagators::by_test::with_trial;

/// No quantity is as small, so a word of state with it differs from any that is seen.
const UNSEEN: u64 = i64::MIN.cast_unsigned();

pub(crate) struct Accumulates {
    nodes: Nodes,
    quantity: Arc<Accumulation>,
    /// For each position, the least quantity on leaving and the greatest on arrival, as of the last time
    /// that its arcs were checked.
    state: usize,
}

#[derive(Default)]
struct Paths {
    next: Vec<Option<usize>>,
    previous: Vec<Option<usize>>,
    /// For each stop, the least quantity that the arcs before it allow.
    least: Vec<i64>,
    /// For each position, the greatest quantity on arrival that the arcs after it allow.
    most: Vec<i64>,
}

impl Accumulates {
    pub(crate) fn new(
        successors: Arc<[Var]>,
        quantity: Arc<Accumulation>,
        declared: &mut Declarations,
    ) -> Self {
        let state = declared.add_state(std::iter::repeat_n(UNSEEN, 2 * successors.len()));
        let scope = scope_of(successors.iter().copied());
        Self { nodes: Nodes { successors, is_subcircuit: true, scope }, quantity, state }
    }

    fn arc(&self, from: usize, to: usize) -> Literal {
        Literal::Is(self.nodes.successors[from], code(to))
    }

    /// Cites the arcs that raise the quantity at a position above the opening of its window.
    fn cite_before(&self, why: &mut Why<'_>, paths: &Paths, mut at: usize) {
        while let Some(before) = paths.previous[at]
            && !self.quantity.is_depot(at)
            && paths.least[at] > self.quantity.windows[at].0
        {
            why.literal(self.arc(before, at));
            at = before;
        }
    }

    /// Cites the arcs that lower the greatest quantity at a position below the closing of its window.
    fn cite_after(&self, why: &mut Why<'_>, paths: &Paths, mut at: usize) {
        while let Some(after) = paths.next[at]
            && paths.most[at] < self.quantity.windows[at].1
        {
            why.literal(self.arc(at, after));
            at = after;
        }
    }

    fn read_arcs(&self, store: &mut Store, paths: &mut Paths) -> Filtered {
        let count = self.nodes.len();
        paths.next.clear();
        paths.next.extend((0..count).map(|from| self.nodes.next(store, from)));
        paths.previous.clear();
        paths.previous.resize(count, None);
        for (from, to) in (0..count).filter_map(|from| Some((from, paths.next[from]?))) {
            if let Some(other) = paths.previous[to].replace(from) {
                store.because(|why| {
                    [other, from].into_iter().for_each(|it| why.literal(self.arc(it, to)))
                });
                return Err(Failure);
            }
        }
        Ok(())
    }

    /// Passes the quantity forward along each path, and then back.
    fn measure(&self, store: &mut Store, paths: &mut Paths) -> Filtered {
        let Accumulation { windows, .. } = &*self.quantity;
        paths.least.clear();
        paths.least.extend(windows.iter().map(|window| window.0));
        paths.most.clear();
        paths.most.extend(windows.iter().map(|window| window.1));
        let is_depot = |at: usize| self.quantity.is_depot(at);
        for first in (0..windows.len()).filter(|&at| is_depot(at) || paths.previous[at].is_none()) {
            let mut at = first;
            while let Some(to) = paths.next[at].filter(|&to| to != at) {
                let arrival = self.quantity.arrival(at, paths.least[at], to);
                if arrival > windows[to].1 {
                    store.because(|why| {
                        why.literal(self.arc(at, to));
                        self.cite_before(why, paths, at);
                    });
                    return Err(Failure);
                }
                if is_depot(to) {
                    paths.most[at] = self.most_before(at, to, paths);
                    break;
                }
                (paths.least[to], at) = (arrival.max(windows[to].0), to);
            }
            while at != first
                && let Some(before) = paths.previous[at]
            {
                (paths.most[before], at) = (self.most_before(before, at, paths), before);
            }
        }
        Ok(())
    }

    fn most_before(&self, from: usize, to: usize, paths: &Paths) -> i64 {
        let own = self.quantity.windows[from].1;
        let allowed = paths.most[to] - self.quantity.step(from, to);
        if self.quantity.is_depot(from) { own } else { own.min(allowed) }
    }

    fn check_arc(&self, store: &mut Store, paths: &Paths, from: usize, to: usize) -> Filtered {
        let successor = self.nodes.successors[from];
        let is_late = self.quantity.arrival(from, paths.least[from], to) > paths.most[to];
        if is_late && from != to && store.contains(successor, code(to)) {
            store.because(|why| {
                self.cite_before(why, paths, from);
                self.cite_after(why, paths, to);
            });
            store.remove(successor, code(to))?;
        }
        Ok(())
    }

    /// Checks the arcs from each end of a path and to each start, if its quantity has changed.
    fn prune(&self, store: &mut Store, paths: &Paths) -> Filtered {
        let positions = 0..self.nodes.len();
        let ends = positions.clone().filter(|&at| paths.next[at].is_none());
        let starts = positions.clone().filter(|&at| paths.previous[at].is_none());
        let is_news = |store: &mut Store, slot: usize, level: i64| {
            let seen = store.state(self.state + slot);
            store.set_state(self.state + slot, level.cast_unsigned());
            (seen != level.cast_unsigned()).then_some(seen)
        };
        for from in ends.clone() {
            if is_news(store, 2 * from, paths.least[from]).is_some() {
                store.charge(positions.len() / 2)?;
                starts.clone().try_for_each(|to| self.check_arc(store, paths, from, to))?;
            }
        }
        for to in starts {
            // In the first run, all its arcs were checked from their other ends.
            if is_news(store, 2 * to + 1, paths.most[to]).is_some_and(|seen| seen != UNSEEN) {
                store.charge(positions.len() / 2)?;
                ends.clone().try_for_each(|from| self.check_arc(store, paths, from, to))?;
            }
        }
        Ok(())
    }

    /// With all arcs fixed, they must also form one tour.
    fn check_tour(&self, store: &mut Store) -> Filtered {
        let (successors, quantity) = (self.nodes.successors.clone(), self.quantity.clone());
        let holds = with_trial(store, |store, values| {
            self.nodes.scope.iter().for_each(|&var| values[var as usize] = store.min(var));
            Constraint::Accumulates { successors, quantity }.holds(values)
        });
        store.forget_reason();
        holds.then_some(()).ok_or(Failure)
    }
}

impl Propagator for Accumulates {
    fn scope(&self) -> &[Var] {
        &self.nodes.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Fixed)
    }

    fn work(&self) -> usize {
        3 * self.nodes.len()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.nodes.keep_in_range(store)?;
        store.with_scratch(|store, paths: &mut Paths| {
            self.read_arcs(store, paths)?;
            self.measure(store, paths)?;
            if paths.next.iter().all(Option::is_some) {
                return self.check_tour(store);
            }
            self.prune(store, paths)
        })
    }
}

impl Filter for Accumulates {}
