//! Quick bounds on the number of colors: a greedy coloring above, and a clique below.

use std::collections::TryReserveError;

use super::GraphColoring;
use super::memory::{filled, push, with_capacity};
use crate::models::fit;

/// The tests for an edge that the clique search may spend beyond its greedy dives, in all.
const CLIQUE_EFFORT: usize = 4_000_000;

/// A graph taken apart by removing a vertex of least degree again and again. In a sparse graph each
/// vertex then has few neighbors that are removed later, however many it has in all.
pub(super) struct Peeled {
    /// The vertices in order of removal. Elsewhere a vertex goes by its place in here.
    vertices: Vec<u32>,
    later: Neighbors,
}

impl Peeled {
    pub(super) fn new(graph: &GraphColoring) -> Result<Self, TryReserveError> {
        let (count, edges) = (graph.vertex_count, graph.edges.iter());
        let all = Neighbors::new(count, edges.clone().flat_map(|&(a, b)| [(a, b), (b, a)]))?;
        let mut degrees = with_capacity(count)?;
        degrees.extend((0..fit(count)).map(|vertex| all.of(vertex).len()));
        // A vertex is filed again whenever its degree falls, and its older entries are skipped.
        let mut by_degree = filled(Vec::new(), degrees.iter().max().map_or(0, |most| most + 1))?;
        for (&degree, vertex) in degrees.iter().zip(0..) {
            push(&mut by_degree[degree], vertex)?;
        }

        let (mut vertices, mut places) = (with_capacity(count)?, filled(None, count)?);
        let mut least = 0;
        while vertices.len() < count {
            let Some(vertex) = by_degree[least].pop() else {
                least += 1;
                continue;
            };
            if places[vertex as usize].is_some() {
                continue;
            }
            places[vertex as usize] = Some(fit::<u32>(vertices.len()));
            vertices.push(vertex);
            for &other in all.of(vertex).iter().filter(|&&other| places[other as usize].is_none()) {
                degrees[other as usize] -= 1;
                push(&mut by_degree[degrees[other as usize]], other)?;
            }
            least = least.saturating_sub(1);
        }
        drop((all, degrees, by_degree));
        let by_place = edges.filter_map(|&(a, b)| places[a as usize].zip(places[b as usize]));
        let later = Neighbors::new(count, by_place.map(|(a, b)| (a.min(b), a.max(b))))?;
        Ok(Self { vertices, later })
    }

    /// Puts the vertices back in reverse, each with the lowest color that its neighbors leave.
    pub(super) fn greedy_colors(&self) -> Result<Vec<u32>, TryReserveError> {
        let mut colors = filled(0, self.vertices.len())?;
        let mut blocked_for = filled(None, self.vertices.len() + 1)?;
        for (place, &vertex) in self.vertices.iter().enumerate().rev() {
            for &other in self.later.of(fit(place)) {
                blocked_for[colors[self.vertices[other as usize] as usize] as usize] = Some(vertex);
            }
            let blocked = blocked_for[1..].iter().take_while(|&&blocked| blocked == Some(vertex));
            colors[vertex as usize] = fit(blocked.count() + 1);
        }
        Ok(colors)
    }

    /// The vertices of the largest clique found, ascending.
    pub(super) fn clique(&self) -> Result<Vec<usize>, TryReserveError> {
        let mut best = Vec::new();
        for first in 0..fit(self.vertices.len()) {
            self.improve_clique(first, &mut best)?;
        }
        let mut clique: Vec<_> =
            best.iter().map(|&place| self.vertices[place as usize] as usize).collect();
        clique.sort_unstable();
        Ok(clique)
    }

    /// Branch and bound among the cliques whose earliest vertex is `first`. It always makes one
    /// dive, and backtracks while its share of the effort lasts.
    fn improve_clique(&self, first: u32, best: &mut Vec<u32>) -> Result<(), TryReserveError> {
        let mut effort_left = CLIQUE_EFFORT / self.vertices.len();
        let mut clique = vec![first];
        // For each vertex of the clique, those that could still come next, ascending.
        let mut levels = vec![self.later.of(first).to_vec()];
        while let Some(candidates) = levels.last_mut() {
            let can_beat_best = clique.len() + candidates.len() > best.len();
            if can_beat_best && let Some(next) = candidates.pop() {
                effort_left = effort_left.saturating_sub(candidates.len() + 1);
                let joins_next = |&other: &u32| self.later.of(other).binary_search(&next).is_ok();
                let mut common = with_capacity(candidates.len())?;
                common.extend(candidates.iter().copied().filter(joins_next));
                clique.push(next);
                levels.push(common);
                continue;
            }
            if can_beat_best {
                best.clone_from(&clique);
            }
            if effort_left == 0 {
                break;
            }
            clique.pop();
            levels.pop();
        }
        Ok(())
    }
}

/// An ascending list for each vertex, all in one array.
struct Neighbors {
    starts: Vec<usize>,
    others: Vec<u32>,
}

impl Neighbors {
    fn new(
        vertex_count: usize,
        pairs: impl Iterator<Item = (u32, u32)> + Clone,
    ) -> Result<Self, TryReserveError> {
        // Each list is filled from its end, which leaves `starts` at its start.
        let mut starts = filled(0, vertex_count + 1)?;
        pairs.clone().for_each(|(vertex, _)| starts[vertex as usize] += 1);
        (0..vertex_count).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut others = filled(0, starts[vertex_count])?;
        for (vertex, other) in pairs {
            starts[vertex as usize] -= 1;
            others[starts[vertex as usize]] = other;
        }
        starts.windows(2).for_each(|list| others[list[0]..list[1]].sort_unstable());
        Ok(Self { starts, others })
    }

    fn of(&self, vertex: u32) -> &[u32] {
        &self.others[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}
