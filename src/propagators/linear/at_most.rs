//! The propagator of every sum and ordering: `sum of terms <= most`, perhaps under a guard. Its
//! reasons are lazy, and as weak as the slack allows.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::engine::{
    Antecedent, Domains, Event, Failure, Filtered, Inequality, Interest, Literal, Past, Propagator,
    Schedule, Scope, SharedSort, Store, Var,
};
use crate::model::reach;
use crate::propagators::NetworkBuilder;
use crate::propagators::number::Number;

/// A longer sum has its least value kept up to date, instead of adding it up at each run.
const LONGEST_ADDED_UP: usize = if cfg!(test) { 3 } else { 8 };

/// The tags of reasons: for a bound or a failure, and for a guard that became false.
const PRUNED: u32 = 0;
const REFUTED: u32 = 1;

/// Sums that reach less than this are done in `i64`, where three of them can be added.
pub(super) const NARROW_REACH: u128 = 1 << 61;

/// Enforces the inequality in its cheapest form. Each variable is in one term.
pub(super) fn install(mut terms: Vec<(Var, i128)>, mut most: i128, network: &mut NetworkBuilder) {
    let declared = &network.declarations;
    let ends = |(var, by): (Var, i128)| {
        let (min, max) = (declared[var].min(), declared[var].max());
        if by > 0 { (min, max) } else { (max, min) }
    };
    let span = |term: (Var, i128)| term.1 * (i128::from(ends(term).1) - i128::from(ends(term).0));
    let slack = most - terms.iter().map(|&term| term.1 * i128::from(ends(term).0)).sum::<i128>();
    terms.retain(|&term| {
        most -= if span(term) == 0 { term.1 * i128::from(ends(term).0) } else { 0 };
        span(term) != 0
    });
    terms.shared_sort_by_key(|&term| -span(term));
    let excess = terms.iter().map(|&term| span(term)).sum::<i128>() - slack;

    // The literal that a term rises by no more than so much.
    let within = |term: (Var, i128), room: i128| {
        let step = (room.min(span(term)) / term.1) + i128::from(ends(term).0);
        let bound = crate::engine::fit(step);
        if term.1 > 0 { Literal::AtMost(term.0, bound) } else { Literal::AtLeast(term.0, bound) }
    };
    let is_flag = |term: (Var, i128)| declared[term.0].size() == 2;
    let clauses: Vec<Vec<Literal>> = match *terms {
        _ if excess <= 0 => Vec::new(),
        _ if slack < 0 => vec![Vec::new()],
        [only] => vec![vec![within(only, slack)]],
        _ if slack == 0 => terms.iter().map(|&term| vec![within(term, 0)]).collect(),
        [flag, other] | [other, flag] if is_flag(flag) => {
            let raised = (slack >= span(flag)).then(|| within(other, slack - span(flag)));
            vec![vec![within(other, slack)], raised.into_iter().chain([within(flag, 0)]).collect()]
        }
        _ if terms.iter().all(|&term| is_flag(term) && span(term) >= excess) => {
            vec![terms.iter().map(|&term| within(term, 0)).collect()]
        }
        _ => {
            let spans = terms.iter().map(|&term| span(term)).collect();
            return install_propagator(terms, spans, most, network);
        }
    };
    clauses.into_iter().for_each(|clause| network.add_clause(clause));
}

fn install_propagator(
    terms: Vec<(Var, i128)>,
    spans: Vec<i128>,
    most: i128,
    network: &mut NetworkBuilder,
) {
    let guard = network.guard();
    if reach(&terms, most, &network.declarations).is_none_or(|reach| reach >= NARROW_REACH) {
        return network.add_unguarded(Arc::new(AtMost::new(terms, most, guard)));
    }
    let narrow: Vec<_> = terms.iter().map(|&(var, by)| (var, by.to_i64())).collect();
    let most = most.to_i64();
    let propagator: Arc<dyn Propagator> = match *narrow {
        [(before, 1), (after, -1)] | [(after, -1), (before, 1)]
            if network.orderings.is_some() && matches!(guard, None | Some(Literal::Within(..))) =>
        {
            return network.orderings.get_or_insert_default().push((before, -most, after, guard));
        }
        [a, b] => pair([a, b], most, guard),
        _ if narrow.len() <= LONGEST_ADDED_UP => Arc::new(AtMost::new(narrow, most, guard)),
        _ => {
            let slot = network.add_running_sum(narrow.iter().copied());
            let spans = spans.into_iter().map(Number::to_i64).collect();
            let running = Some(Box::new(Running { slot, spans }));
            Arc::new(AtMost { running, ..AtMost::new(narrow, most, guard) })
        }
    };
    network.add_unguarded(propagator);
}

/// With the length a constant, it runs without a loop.
pub(super) fn pair(
    terms: [(Var, i64); 2],
    most: i64,
    guard: Option<Literal>,
) -> Arc<dyn Propagator> {
    Arc::new(AtMost::new(terms, most, guard))
}

/// One run of the propagator, for a rule that is not installed.
pub(super) fn propagate(terms: &[(Var, i128)], most: i128, store: &mut Store) -> Filtered {
    AtMost { terms, most, guard: None, running: None, scope: Scope::new() }.tighten(store)
}

struct Running {
    slot: usize,
    /// How far each term can rise at most. They descend.
    spans: Box<[i64]>,
}

struct AtMost<N, T> {
    terms: T,
    most: N,
    guard: Option<Literal>,
    running: Option<Box<Running>>,
    /// The variables of the terms, and then that of the guard if it is another.
    scope: Scope,
}

impl<N: Number, T: AsRef<[(Var, N)]>> AtMost<N, T> {
    fn new(terms: T, most: N, guard: Option<Literal>) -> Self {
        let mut scope: Scope = terms.as_ref().iter().map(|term| term.0).collect();
        scope.extend(guard.map(Literal::var).filter(|var| !scope.contains(var)));
        Self { terms, most, guard, running: None, scope }
    }

    /// How far the sum may rise above its least value, and the terms that might rise further.
    #[inline(always)]
    fn slack(&self, store: &Store) -> (N, &[(Var, N)]) {
        let terms = self.terms.as_ref();
        if let Some(running) = &self.running {
            let slack = self.most - N::from(store.state(running.slot).cast_signed());
            let wide = running.spans.partition_point(|&span| N::from(span) > slack);
            return (slack, &terms[..wide]);
        }
        let (mut slack, mut widest) = (self.most, N::from(0));
        for &(var, coefficient) in terms {
            let (min, max) = store.bounds(var);
            let (a, b) = (coefficient * min.into(), coefficient * max.into());
            (slack, widest) = (slack - a.min(b), widest.max(a.max(b) - a.min(b)));
        }
        (slack, if widest > slack { terms } else { &[] })
    }

    #[inline(always)]
    fn tighten(&self, store: &mut Store) -> Filtered {
        let open_guard = self.guard.filter(|&guard| !store.entails(guard));
        if open_guard.is_some_and(|guard| store.entails(guard.negated())) {
            return Ok(());
        }
        let ((slack, wide), zero) = (self.slack(store), N::from(0));
        if slack < zero {
            store.defer(if open_guard.is_some() { REFUTED } else { PRUNED });
            return open_guard.map_or(Err(Failure), |guard| store.impose(guard.negated()));
        }
        if open_guard.is_some() || wide.is_empty() {
            return Ok(());
        }
        store.defer(PRUNED);
        store.meter.add(wide.len() as u64 / 2);
        for &(var, coefficient) in wide {
            let (min, max) = store.bounds(var);
            let (min, max, weight) = (N::from(min), N::from(max), coefficient.max(-coefficient));
            if weight * (max - min) > slack {
                let room = if weight == N::from(1) { slack } else { slack / weight };
                if coefficient > zero {
                    store.set_max(var, (min + room).to_i64())?;
                } else {
                    store.set_min(var, (max - room).to_i64())?;
                }
            }
        }
        Ok(())
    }
}

/// A term that has risen since the base.
struct Risen<N> {
    var: Var,
    coefficient: N,
    bound: i64,
    gain: N,
}

impl<N: Copy> Risen<N> {
    /// The terms that gained least are the first to be left out of a reason.
    fn rank(&self) -> (N, Var) {
        (self.gain, self.var)
    }
}

impl<N: Number, T: AsRef<[(Var, N)]> + Send + Sync> Propagator for AtMost<N, T> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        let is_apart = self.guard.is_none() || self.scope.len() > self.terms.as_ref().len();
        Schedule::on(Event::Bounds).idempotent_if(is_apart)
    }

    fn interest(&self, position: usize) -> u8 {
        match (self.guard, self.terms.as_ref().get(position)) {
            (Some(guard), _) if guard.var() == self.scope[position] => Interest::ANY,
            (_, Some(term)) if term.1 > N::from(0) => Interest::MIN,
            _ => Interest::MAX,
        }
    }

    fn work(&self) -> usize {
        if self.running.is_some() { 3 } else { 1 + self.scope.len() / 2 }
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.tighten(store)
    }

    fn explain(
        &self,
        past: &Past<'_>,
        tag: u32,
        wanted: Option<Literal>,
        found: &mut Vec<Antecedent>,
    ) -> bool {
        let (zero, domains) = (N::from(0), past.domains);
        let wanted = wanted.filter(|_| tag == PRUNED);
        self.guard.filter(|_| tag == PRUNED).into_iter().for_each(|guard| past.trace(guard, found));

        // By how much the terms can fall back, and still exceed the most.
        let mut spare = -self.most - N::from(1);
        let mut risen = SmallVec::<[Risen<N>; 16]>::new();
        for &(var, coefficient) in self.terms.as_ref() {
            let is_max = coefficient < zero;
            let bound = match wanted.filter(|wanted| wanted.var() == var) {
                Some(wanted) => domains.nearest_excluded(wanted, is_max),
                None => match past.moved(var, is_max) {
                    Some((base, bound)) if base != bound => {
                        let gain = coefficient * (N::from(bound) - N::from(base));
                        risen.push(Risen { var, coefficient, bound, gain });
                        bound
                    }
                    Some((_, bound)) => bound,
                    None if is_max => domains.max(var),
                    None => domains.min(var),
                },
            };
            spare += coefficient * bound.into();
        }
        debug_assert!(spare >= zero, "the sum explains the change");
        if spare > zero {
            risen.sort_unstable_by_key(Risen::rank);
        }
        for Risen { var, coefficient, mut bound, gain } in risen {
            if gain <= spare {
                spare -= gain;
                continue;
            }
            if spare >= coefficient.max(-coefficient) {
                let back = spare / coefficient;
                (bound, spare) = ((N::from(bound) - back).to_i64(), spare - back * coefficient);
            }
            let literal = if coefficient > zero {
                Literal::AtLeast(var, bound)
            } else {
                Literal::AtMost(var, bound)
            };
            past.trace(domains.normalized(literal), found);
        }
        true
    }

    fn inequalities(&self, domains: &Domains, _: Var, found: &mut Vec<Inequality>) {
        if self.guard.is_none_or(|guard| domains.entails(guard)) {
            let terms = self.terms.as_ref().iter().map(|&(var, by)| (var, by.into()));
            let premises = self.guard.into_iter().collect();
            found.push(Inequality { premises, ..Inequality::new(terms, self.most.into()) });
        }
    }
}
