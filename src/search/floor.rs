//! A first bound for a sum of penalties, some of which can be negative by the ranges of their terms.
//!
//! Take "the number of rooms in use, less one", with a flag for each room. Each flag can be 0, but
//! propagation shows that they cannot all be. Core-guided search finds that too, but late in a large model.

use super::walker::{Walker, Workspace};
use super::{Best, Job};
use crate::engine::{Domains, Literal};
use crate::model::Term;

/// The probes together may take so many times the work of the first propagation.
const MOST_ROOTS: u64 = 4;

/// A sum as its summands. Those that need no probe are in the constant, with their least values.
#[derive(Default)]
pub(crate) struct Floor {
    pub(crate) summands: Vec<Vec<Term>>,
    pub(crate) constant: i128,
}

impl Floor {
    /// Raises the bound to the total of what each summand must cost by itself.
    pub(crate) fn raise_bound(&self, job: &Job<'_>, best: &Best<'_>) {
        if self.summands.is_empty() {
            return;
        }
        let Ok(mut walker) = Walker::new(job.network, job.limits) else { return };
        let space = &mut walker.workspace;
        if !space.start(job, &[]) || space.propagate(job).is_err() {
            return;
        }
        let budget =
            (1 + MOST_ROOTS) * space.engine.store.meter.work() + job.settings.tuning.shortest_turn;
        let mut floor = self.constant - best.objective.offset;
        for terms in &self.summands {
            let store = &mut space.engine.store;
            floor += terms.iter().filter_map(|it| it.cheapest(store)).map(|it| it.1).sum::<i128>();
            if store.meter.work() < budget {
                floor += least_rise(terms, job, space);
            }
            // A propagation that is stopped fails without proving anything.
            if space.engine.store.charge(terms.len()).is_err() {
                return;
            }
        }
        if let Ok(floor) = floor.try_into() {
            best.raise_bound(floor);
        }
    }
}

/// By how much the terms must exceed their cheapest values, if propagation shows that they must.
fn least_rise(terms: &[Term], job: &Job<'_>, space: &mut Workspace) -> i128 {
    let store = &mut space.engine.store;
    let open: Vec<_> = terms.iter().filter_map(|term| at_its_cheapest(term, store)).collect();
    store.push_level();
    let is_refuted =
        open.iter().any(|term| store.impose(term.0).is_err()) || space.propagate(job).is_err();
    space.engine.store.pop_to(0);
    open.iter().map(|term| term.1).min().filter(|_| is_refuted).unwrap_or(0)
}

/// The literal that holds an open linear term at its cheapest value, and the cost of a step from there.
fn at_its_cheapest(term: &Term, domains: &Domains) -> Option<(Literal, i128)> {
    let &Term::Linear(var, by) = term else { return None };
    let (min, max) = domains.bounds(var);
    let literal = if by > 0 { Literal::AtMost(var, min) } else { Literal::AtLeast(var, max) };
    (min < max).then_some((literal, by.abs()))
}
