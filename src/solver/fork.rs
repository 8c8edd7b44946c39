//! A question that takes several searches runs each on a copy of the user's.

use super::{Search, Solution, Solver};
use crate::engine::Instant;
use crate::problem::Csp;
use crate::search::{Happening, Monitor, Statistics};

impl<C: Csp + ?Sized> Search<'_, C> {
    /// The same settings, orders and watchers, on a solver with the same variables of the user's.
    /// Its limits are what is left after `start` and the effort `so_far`.
    pub(super) fn fork<'b>(
        &'b mut self,
        solver: &'b Solver<C>,
        start: Instant,
        so_far: &Statistics,
    ) -> Search<'b, C> {
        Search {
            solver,
            settings: self.settings.clone(),
            orders: self.orders.borrowed(),
            givens: self.givens.clone(),
            foreign_givens: self.foreign_givens.clone(),
            time_limit: self.time_limit.map(|limit| limit.saturating_sub(start.elapsed())),
            node_limit: self.node_limit.map(|limit| limit.saturating_sub(so_far.expanded)),
            cancel: self.cancel.clone(),
            monitor: self.monitor.as_deref_mut().map(|monitor| Box::new(monitor) as _),
            on_improvement: self.on_improvement.as_deref_mut().map(|watch| {
                Box::new(move |solution: &Solution<C>, value| watch(solution, value)) as _
            }),
            on_bound: self.on_bound.as_deref_mut().map(|watch| Box::new(watch) as _),
            gap: self.gap,
            target: self.target,
            patience: self.patience,
            bound: None,
            error: self.error.clone(),
            statistics: Statistics::default(),
        }
    }
}

impl<T: Monitor + ?Sized> Monitor for &mut T {
    fn notice(&mut self, happening: Happening, depth: usize) {
        (**self).notice(happening, depth);
    }
}
