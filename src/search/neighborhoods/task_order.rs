//! Keeps tasks in the order that a solution has them on their resources, though not at its times.
//!
//! Each task takes its units of a resource from tasks that ended before it began, and comes after
//! those. Any times in that order keep the resource within its capacity.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use crate::engine::{
    Antecedent, Event, Filtered, Literal, Past, Propagator, Schedule, Scope, SharedSort, Store,
    Var, fit, scope_of,
};
use crate::model::{Amount, Task};
use crate::propagators::NetworkBuilder;
use crate::search::chronology::resources;

/// `before + gap <= after`.
#[derive(Clone, Copy)]
struct Edge {
    before: Var,
    gap: i128,
    after: Var,
}

pub(super) struct TaskOrder {
    /// The tasks and the capacity of each.
    resources: Vec<(Vec<Task>, Amount)>,
    /// The literal on which the edges hang.
    switch: Literal,
    /// Those of the current neighborhood. Each comes after all that lead to its start.
    edges: RwLock<Vec<Edge>>,
    scope: Scope,
}

impl TaskOrder {
    pub(super) fn install(lowered: &mut NetworkBuilder) -> Arc<Self> {
        let resources = resources(lowered).map(|it| (it.tasks.clone(), it.capacity));
        let (resources, switch): (Vec<_>, _) = (resources.collect(), lowered.add_flag());
        let starts = resources.iter().flat_map(|resource| &resource.0).map(|task| task.start);
        let scope = scope_of(starts.chain([switch.var()]));
        let order = Arc::new(Self { resources, switch, edges: RwLock::default(), scope });
        lowered.add_implied(order.clone());
        order
    }

    pub(super) fn resources(&self) -> impl Iterator<Item = &[Task]> {
        self.resources.iter().map(|resource| &*resource.0)
    }

    fn edges(&self) -> RwLockReadGuard<'_, Vec<Edge>> {
        self.edges.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the order of some tasks from a solution, and returns the literal that enforces it.
    pub(super) fn keep(&self, solution: &[i64], is_kept: impl Fn(Var) -> bool) -> Literal {
        let mut edges = Vec::new();
        for (tasks, capacity) in &self.resources {
            let kept = tasks.iter().filter(|task| is_kept(task.start));
            let mut uses: Vec<_> =
                kept.filter_map(|task| Some((task.usage(solution)?, task.start))).collect();
            uses.shared_sort();
            // The tasks that still hold units, by their ends: each with its duration and its units.
            let mut holders: Vec<(i128, Var, i128, i128)> = Vec::new();
            let mut unused = i128::from(capacity.value(solution));
            for ((start, end, demand), after) in uses {
                let mut needed = demand - unused.min(demand);
                unused -= demand - needed;
                while needed > 0
                    && let Some(latest) =
                        holders.partition_point(|holder| holder.0 <= start).checked_sub(1)
                {
                    let (_, before, gap, units) = holders[latest];
                    edges.push(Edge { before, gap, after });
                    holders[latest].3 -= needed.min(units);
                    if needed >= units {
                        holders.remove(latest);
                    }
                    needed -= units;
                }
                holders.insert(
                    holders.partition_point(|holder| holder.0 <= end),
                    (end, after, end - start, demand),
                );
            }
        }
        edges.shared_sort_by_key(|edge| solution[edge.before as usize]);
        *self.edges.write().unwrap_or_else(PoisonError::into_inner) = edges;
        self.switch
    }
}

impl Propagator for TaskOrder {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(true)
    }

    fn work(&self) -> usize {
        1
    }

    fn explanation_work(&self) -> usize {
        2
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if !store.entails(self.switch) {
            return Ok(());
        }
        let edges = self.edges();
        for (index, edge) in edges.iter().enumerate() {
            let earliest = i128::from(store.min(edge.before)) + edge.gap;
            if earliest > store.min(edge.after).into() {
                store.defer(fit(index));
                store.set_min_i128(edge.after, earliest)?;
            }
        }
        for (index, edge) in edges.iter().enumerate().rev() {
            let latest = i128::from(store.max(edge.after)) - edge.gap;
            if latest < store.max(edge.before).into() {
                store.defer(fit(index));
                store.set_max_i128(edge.before, latest)?;
            }
        }
        store.charge(edges.len())
    }

    /// The switch is set at the base, and so is no part of a reason.
    fn explain(
        &self,
        past: &Past<'_>,
        tag: u32,
        wanted: Option<Literal>,
        found: &mut Vec<Antecedent>,
    ) -> bool {
        let (Edge { before, gap, after }, domains) = (self.edges()[tag as usize], past.domains);
        let Some(wanted) = wanted else { return false };
        let is_min = wanted.var() == after;
        let bound = i128::from(domains.nearest_excluded(wanted, is_min));
        let Ok(needed) = (if is_min { bound + 1 - gap } else { bound - 1 + gap }).try_into() else {
            return false;
        };
        past.trace(
            domains.normalized(if is_min {
                Literal::AtLeast(before, needed)
            } else {
                Literal::AtMost(after, needed)
            }),
            found,
        );
        true
    }
}
