//! All orderings `before + gap <= after` of a model in one propagator, for a model that has many.
//!
//! A bound that moves is followed along its own arcs, the earliest first, which is the order of a
//! schedule. A propagator for each ordering would move each bound many times, and a job shop would
//! take several times as long.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::engine::{
    Antecedent, Domains, Event, Failure, Filtered, Inequality, Lists, Literal, Past, Propagator,
    Schedule, Scope, Stop, Store, Var, fit,
};
use crate::propagators::NetworkBuilder;

/// With fewer orderings, reading the trail costs more than it saves.
const FEWEST_JOINED: usize = if cfg!(test) { 2 } else { 48 };
/// Each time that one run has followed so many more bounds, it looks for a cycle.
const STEPS_PER_CYCLE_CHECK: usize = if cfg!(test) { 2 } else { 64 };

/// Twice a variable, plus 1 for its maximum. Its *value* is the minimum, or the negated maximum.
type Bound = u32;

/// `value(from) + gap <= value(to)`, while a variable of one word has none of the `unless` bits.
#[derive(Clone, Copy, Default)]
struct Edge {
    from: Bound,
    to: Bound,
    gap: i64,
    guard: Var,
    unless: u64,
}

impl Edge {
    fn guard(&self) -> Option<Literal> {
        (self.unless != 0).then_some(Literal::Within(self.guard, !self.unless))
    }

    #[inline(always)]
    fn is_active(&self, domains: &Domains) -> bool {
        domains.bits(self.guard) & self.unless == 0
    }
}

#[inline(always)]
fn value(domains: &Domains, bound: Bound) -> i64 {
    if bound.is_multiple_of(2) { domains.min(bound / 2) } else { -domains.max(bound / 2) }
}

#[inline(always)]
fn reaches(bound: Bound, value: i64) -> Literal {
    if bound.is_multiple_of(2) {
        Literal::AtLeast(bound / 2, value)
    } else {
        Literal::AtMost(bound / 2, -value)
    }
}

/// Installs the orderings that the builder has collected. Later ones get a propagator each.
pub(crate) fn install_orderings(network: &mut NetworkBuilder) -> Result<(), Stop> {
    let orderings = network.orderings.take().unwrap_or_default();
    if orderings.len() < FEWEST_JOINED {
        for (before, gap, after, guard) in orderings {
            network.add_implied(super::at_most::pair([(before, 1), (after, -1)], -gap, guard));
        }
        return Ok(());
    }
    let both_ways = |&(before, gap, after, guard): &(Var, i64, Var, Option<Literal>)| {
        let (guard, unless) =
            if let Some(Literal::Within(var, bits)) = guard { (var, !bits) } else { (before, 0) };
        [(2 * before, 2 * after), (2 * after + 1, 2 * before + 1)].map(|(from, to)| Edge {
            from,
            to,
            gap,
            guard,
            unless,
        })
    };
    let variables = network.declarations.domains.len();
    let meter = &mut network.meter;
    let edges = Lists::metered(
        2 * variables,
        orderings.iter().flat_map(both_ways).map(|edge| (edge.from, edge)),
        meter,
    )?;
    let guarded = edges.items().iter().zip(0..).filter(|(edge, _)| edge.unless != 0);
    let guarded =
        Lists::metered(variables, guarded.map(|(edge, number)| (edge.guard, number)), meter)?;
    let is_read = |&var: &Var| {
        [&edges[2 * var], &edges[2 * var + 1]].iter().any(|it| !it.is_empty())
            || !guarded[var].is_empty()
    };
    let scope = (0..fit(variables)).filter(is_read).collect();
    network.add_implied(Arc::new(Orderings { edges, guarded, scope }));
    Ok(())
}

struct Orderings {
    /// By the bound that they start from.
    edges: Lists<Edge>,
    /// For each variable, the numbers of the edges that it guards.
    guarded: Lists<u32>,
    scope: Scope,
}

#[derive(Default)]
struct Frontier {
    /// The bounds that have moved, by the values that they had.
    heap: BinaryHeap<Reverse<(i64, Bound)>>,
    is_queued: Vec<bool>,
    /// For each bound, the edge that last moved it, and the run in which it did.
    pushers: Vec<(u32, u64)>,
    run: u64,
}

impl Frontier {
    #[inline]
    fn add(&mut self, bound: Bound, value: i64) {
        if !std::mem::replace(&mut self.is_queued[bound as usize], true) {
            self.heap.push(Reverse((value, bound)));
        }
    }
}

impl Orderings {
    /// Moves the end of an active edge, or refutes an open one that has no room.
    #[inline(always)]
    fn follow(
        &self,
        store: &mut Store,
        frontier: &mut Frontier,
        number: usize,
        start: i64,
    ) -> Filtered {
        let edge = &self.edges.items()[number];
        let (guard, needed) = (store.bits(edge.guard), start + edge.gap);
        if guard & edge.unless == 0 {
            let end = value(store, edge.to);
            if needed > end {
                frontier.add(edge.to, end);
                frontier.pushers[edge.to as usize] = (fit(number), frontier.run);
                store.defer(fit(number));
                return store
                    .impose(reaches(edge.to, needed))
                    .inspect_err(|_| store.set_culprits(edge.from / 2, edge.to / 2));
            }
        } else if guard & !edge.unless != 0 && needed > -value(store, edge.to ^ 1) {
            store.because(|why| {
                // Each of the two bounds gives up half of what they have to spare.
                let start = start - (needed + value(why.domains, edge.to ^ 1) - 1) / 2;
                why.literal(reaches(edge.from, start));
                why.literal(reaches(edge.to ^ 1, 1 - start - edge.gap));
            });
            return store.keep_bits(edge.guard, edge.unless);
        }
        Ok(())
    }

    fn take_in(&self, store: &mut Store, frontier: &mut Frontier, var: Var, sides: u8) -> Filtered {
        if var as usize >= self.guarded.len() {
            return Ok(());
        }
        for bound in [2 * var, 2 * var + 1] {
            if sides >> (bound % 2) & 1 != 0 && !self.edges[bound].is_empty() {
                frontier.add(bound, value(store, bound));
            }
        }
        for &number in &self.guarded[var] {
            let edge = &self.edges.items()[number as usize];
            if edge.is_active(store) {
                self.follow(store, frontier, number as usize, value(store, edge.from))?;
            }
        }
        Ok(())
    }

    /// Fails if the edges that pushed a bound in this run lead round a cycle that cannot close.
    #[cold]
    fn refute_cycle(
        &self,
        store: &mut Store,
        frontier: &Frontier,
        bound: Bound,
        longest: usize,
    ) -> Filtered {
        let pusher = |bound: Bound| {
            let (number, run) = frontier.pushers[bound as usize];
            (run == frontier.run).then(|| &self.edges.items()[number as usize])
        };
        let back_from = |bound| std::iter::successors(pusher(bound), |edge| pusher(edge.from));
        let Some(inside) = back_from(bound).nth(longest) else { return Ok(()) };
        let rest = back_from(inside.from).take(longest).position(|edge| edge.to == inside.to);
        let cycle = back_from(inside.to).take(rest.map_or(0, |rest| rest + 1));
        if cycle.clone().map(|edge| i128::from(edge.gap)).sum::<i128>() <= 0 {
            return Ok(());
        }
        store.because(|why| cycle.filter_map(Edge::guard).for_each(|guard| why.literal(guard)));
        store.set_culprits(inside.from / 2, inside.to / 2);
        Err(Failure)
    }

    fn run(&self, store: &mut Store, frontier: &mut Frontier) -> Filtered {
        frontier.is_queued.resize(frontier.is_queued.len().max(self.edges.len()), false);
        frontier.pushers.resize(frontier.is_queued.len(), (0, 0));
        frontier
            .heap
            .drain()
            .for_each(|Reverse((_, bound))| frontier.is_queued[bound as usize] = false);
        frontier.run += 1;
        if store.lost_unread() {
            self.scope.iter().try_for_each(|&var| self.take_in(store, frontier, var, 0b11))?;
        }
        let (mut steps, mut check_at) = (0, STEPS_PER_CYCLE_CHECK);
        loop {
            while let Some((var, sides)) = store.next_unread() {
                self.take_in(store, frontier, var, sides)?;
            }
            let Some(Reverse((_, bound))) = frontier.heap.pop() else { return Ok(()) };
            frontier.is_queued[bound as usize] = false;
            let (start, numbers) = (value(store, bound), self.edges.places(bound));
            store.charge(4 + numbers.len() / 3)?;
            for number in numbers {
                self.follow(store, frontier, number, start)?;
            }
            steps += 1;
            if steps == check_at {
                check_at += STEPS_PER_CYCLE_CHECK + steps / 2;
                self.refute_cycle(store, frontier, bound, steps / 2)?;
            }
        }
    }
}

impl Propagator for Orderings {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).idempotent_if(true)
    }

    fn work(&self) -> usize {
        4
    }

    fn explanation_work(&self) -> usize {
        2
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, frontier| self.run(store, frontier))
    }

    fn explain(
        &self,
        past: &Past<'_>,
        tag: u32,
        wanted: Option<Literal>,
        found: &mut Vec<Antecedent>,
    ) -> bool {
        let (edge, Some(wanted)) = (&self.edges.items()[tag as usize], wanted) else {
            return false;
        };
        let is_min = edge.to.is_multiple_of(2);
        let excluded = past.domains.nearest_excluded(wanted, is_min);
        let needed = if is_min { excluded + 1 } else { 1 - excluded };
        past.trace(past.domains.normalized(reaches(edge.from, needed - edge.gap)), found);
        edge.guard().into_iter().for_each(|guard| past.trace(guard, found));
        true
    }

    fn inequalities(&self, domains: &Domains, pushed: Var, found: &mut Vec<Inequality>) {
        let sign = |bound: Bound| if bound.is_multiple_of(2) { 1 } else { -1 };
        for edge in [2 * pushed, 2 * pushed + 1].into_iter().flat_map(|bound| &self.edges[bound]) {
            let terms = [(edge.from / 2, sign(edge.from)), (edge.to / 2, -sign(edge.to))];
            let premises = edge.guard().into_iter().collect();
            found.extend(
                edge.is_active(domains)
                    .then(|| Inequality { premises, ..Inequality::new(terms, (-edge.gap).into()) }),
            );
        }
    }
}
