//! Tuples of variables differ pairwise. A tuple that equals a fixed one in all places but one loses
//! the value there.

use std::sync::Arc;

use crate::engine::{
    Declarations, Domains, Event, Failure, Filtered, Propagator, Schedule, Scope, Store, Var,
    scope_of, sorted_set,
};
use crate::model::Constraint;
use crate::propagators::pruning::share_a_value;
use crate::propagators::{Filter, NetworkBuilder};

/// The values of a column are listed, to count them, only if no variable has more than this many
/// for each tuple. With more there is room for all.
const MOST_VALUES_PER_TUPLE: u64 = 2;

/// Counting takes time for each value of each variable in a column, so there must be no more.
const MOST_COUNTED: u64 = if cfg!(test) { 12 } else { 1 << 20 };

pub(crate) struct DistinctTuples {
    /// One tuple after another.
    cells: Arc<[Var]>,
    count: usize,
    width: usize,
    scope: Scope,
    /// For each tuple, how many of its variables were open when it was last compared, up to 2.
    state: usize,
}

impl DistinctTuples {
    /// `cells` holds `count` tuples of one length.
    pub(crate) fn new(cells: Arc<[Var]>, count: usize, declared: &mut Declarations) -> Self {
        let (width, scope) = (cells.len() / count.max(1), scope_of(cells.iter().copied()));
        let state = declared.add_state(std::iter::repeat_n(2, count));
        Self { cells, count, width, scope, state }
    }

    #[inline]
    fn tuple(&self, number: usize) -> &[Var] {
        &self.cells[number * self.width..][..self.width]
    }

    /// The one place in which a tuple may yet differ from a fixed one, or the last if there is none.
    #[inline]
    fn last_chance(domains: &Domains, fixed: &[Var], other: &[Var]) -> Option<usize> {
        let mut open = None;
        for (place, (&a, &b)) in fixed.iter().zip(other).enumerate() {
            let is_open = !domains.is_fixed(b);
            if !domains.contains(b, domains.min(a)) || is_open && open.replace(place).is_some() {
                return None;
            }
        }
        open.or(fixed.len().checked_sub(1))
    }

    fn separate(&self, store: &mut Store, fixed: usize, other: usize) -> Filtered {
        let (fixed, other) = (self.tuple(fixed), self.tuple(other));
        let Some(open) = Self::last_chance(store, fixed, other) else { return Ok(()) };
        store.because(|why| {
            let agreeing = other[..open].iter().chain(&other[open + 1..]);
            fixed.iter().chain(agreeing).for_each(|&var| why.domain(var));
        });
        store.remove(other[open], store.min(fixed[open]))
    }

    /// The values that a column was declared with, unless they are too many to matter.
    fn values_of(&self, column: usize, network: &NetworkBuilder) -> Option<Vec<i64>> {
        let domains = self.column(column).map(|var| network.declared(var));
        let most = MOST_VALUES_PER_TUPLE * self.count as u64;
        let is_small = domains.clone().all(|domain| domain.size() <= most)
            && domains.clone().map(|domain| domain.size()).sum::<u64>() <= MOST_COUNTED;
        is_small.then(|| sorted_set(domains.flat_map(|domain| domain.values()).collect()))
    }

    fn column(&self, column: usize) -> impl Iterator<Item = Var> + Clone {
        self.cells.iter().copied().skip(column).step_by(self.width)
    }
}

impl Propagator for DistinctTuples {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Fixed)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.width == 0 && self.count > 1 {
            store.because(|_| {});
            return Err(Failure);
        }
        for own in 0..self.count {
            let open = self.tuple(own).iter().filter(|&&var| !store.is_fixed(var)).count() as u64;
            if open >= store.state(self.state + own) {
                continue;
            }
            store.set_state(self.state + own, open);
            store.charge(self.cells.len() / 2)?;
            for other in (0..self.count).filter(|&other| other != own) {
                match (open, store.state(self.state + other)) {
                    (0, 0 | 1) => self.separate(store, own, other)?,
                    (1, 0) => self.separate(store, other, own)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

impl Filter for DistinctTuples {
    fn is_entailed(&self, store: &mut Store) -> bool {
        let is_entailed = (0..self.count).all(|own| {
            let mut work = 0;
            let differs = (0..own).all(|other| {
                work += self.width as u64;
                let mut places = self.tuple(own).iter().zip(self.tuple(other));
                places.any(|(&a, &b)| !share_a_value(store, a, b, &mut work))
            });
            store.charge(work).is_ok() && differs
        });
        if is_entailed {
            store.add_premises(|why| self.scope.iter().for_each(|&var| why.domain(var)));
        }
        is_entailed
    }

    /// A value can occur in a column only as often as the other columns have combinations.
    fn install(&self, _: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        let values: Vec<_> = (0..self.width).map(|at| self.values_of(at, network)).collect();
        let sizes = values.iter().map(|own| own.as_ref().map_or(i64::MAX, |v| v.len() as i64));
        let all = sizes.fold(1_i128, |product, size| product.saturating_mul(size.into()));
        for (column, own) in values.iter().enumerate() {
            let Some(own) = own else { continue };
            let Ok(most) = i64::try_from(all / own.len() as i128) else { continue };
            if most < self.count as i64 {
                let quotas = own.iter().map(|&value| (value, (0, most))).collect();
                network.enforce(&Constraint::cardinality(self.column(column).collect(), quotas));
            }
        }
        false
    }
}
