//! Cuts for a circuit: no set of nodes keeps to itself, and Edmonds's blossom inequalities.
//!
//! The point enters and leaves each node equally, so the sets are sought in the undirected graph.

use std::collections::BinaryHeap;

use crate::engine::{Filtered, SearchStore, SharedSort};
use crate::relaxation::program::{Row, Sum, Tour, nearest};

/// A weight within this of 0 or 1 counts as that.
const TOLERANCE: f64 = 1e-6;

/// A shallower cut is not worth another solve.
const LEAST_VIOLATION: f64 = 0.02;

/// A cut on half the nodes is quadratic in size, so one round adds only so many terms.
const MOST_TERMS: usize = if cfg!(test) { 40 } else { 200_000 };

#[derive(Clone, Copy)]
struct Edge {
    ends: [usize; 2],
    weight: f64,
}

/// Disjoint sets of nodes, each named by one of them.
struct Sets {
    name_of: Vec<usize>,
    nodes: Vec<Vec<usize>>,
}

impl Sets {
    fn new(count: usize) -> Self {
        Self { name_of: (0..count).collect(), nodes: (0..count).map(|node| vec![node]).collect() }
    }

    /// The name of the union, if the nodes were apart.
    fn join(&mut self, ends: [usize; 2]) -> Option<usize> {
        let [a, b] = ends.map(|node| self.name_of[node]);
        let (large, small) =
            if self.nodes[a].len() < self.nodes[b].len() { (b, a) } else { (a, b) };
        (a != b).then(|| {
            let moved = std::mem::take(&mut self.nodes[small]);
            moved.iter().for_each(|&node| self.name_of[node] = large);
            self.nodes[large].extend(moved);
            large
        })
    }

    fn names(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&name| !self.nodes[name].is_empty())
    }
}

struct Separation<'a> {
    tour: &'a Tour,
    bounds: &'a [(i64, i64)],
    edges: Vec<Edge>,
    /// For each node, how far the point keeps it off the cycle.
    loops: Vec<f64>,
    cuts: Vec<Row>,
    terms: usize,
    work: usize,
}

pub(super) fn separate(
    tour: &Tour,
    point: &[f64],
    bounds: &[(i64, i64)],
    store: &mut SearchStore,
    cuts: &mut Vec<Row>,
) -> Filtered {
    let (mut arcs, mut loops) = (Vec::new(), vec![0.0; tour.arcs.len()]);
    for (tail, heads) in tour.arcs.iter().enumerate() {
        store.charge(heads.len())?;
        for &(head, ref sum) in heads {
            match sum.value(point) {
                weight if head == tail => loops[tail] = weight,
                weight if weight > TOLERANCE => {
                    arcs.push(Edge { ends: [tail.min(head), tail.max(head)], weight });
                }
                _ => {}
            }
        }
    }
    arcs.shared_sort_by_key(|arc| arc.ends);
    let both = |same: &[Edge]| Edge { weight: same.iter().map(|arc| arc.weight).sum(), ..same[0] };
    let edges = arcs.chunk_by(|a, b| a.ends == b.ends).map(both).collect();
    let mut search = Separation { tour, bounds, edges, loops, cuts: Vec::new(), terms: 0, work: 0 };
    search.try_components(store)?;
    if search.cuts.is_empty() {
        search.try_light_cuts(store)?;
    }
    let has_loops =
        tour.arcs.iter().enumerate().any(|(node, arcs)| arcs.iter().any(|arc| arc.0 == node));
    if search.cuts.is_empty() && !has_loops {
        search.try_blossoms(store)?;
    }
    cuts.append(&mut search.cuts);
    Ok(())
}

impl Separation<'_> {
    fn marks(&mut self, nodes: &[usize]) -> Vec<bool> {
        let mut is_inside = vec![false; self.loops.len()];
        nodes.iter().for_each(|&node| is_inside[node] = true);
        // Either side gives the same cut, and the smaller a shorter row.
        if 2 * nodes.len() > is_inside.len() {
            is_inside.iter_mut().for_each(|mark| *mark = !*mark);
        }
        self.work += is_inside.len() + self.edges.len();
        is_inside
    }

    fn crossing(&self, is_inside: &[bool]) -> impl Iterator<Item = Edge> {
        self.edges.iter().copied().filter(|edge| is_inside[edge.ends[0]] != is_inside[edge.ends[1]])
    }

    fn arc(&self, tail: usize, head: usize) -> Option<&Sum> {
        let arcs = &self.tour.arcs[tail];
        arcs.binary_search_by_key(&head, |arc| arc.0).ok().map(|index| &arcs[index].1)
    }

    /// Keeps the arcs within a set, with `sum`, at most `most` above the set's size.
    fn add(&mut self, is_inside: &[bool], mut sum: Sum, most: i128) {
        if self.terms > MOST_TERMS {
            return;
        }
        for (arcs, _) in self.tour.arcs.iter().zip(is_inside).filter(|(_, is)| **is) {
            arcs.iter().filter(|arc| is_inside[arc.0]).for_each(|arc| sum.add(&arc.1, 1));
            sum.add_constant(-1, 1);
            self.work += arcs.len();
        }
        self.work += 4 * sum.len();
        let Some(cut) = sum.within(i128::MIN, most, self.bounds) else { return };
        if self.cuts.iter().all(|other| other.terms != cut.terms) {
            self.terms += cut.terms.len();
            self.cuts.push(cut);
        }
    }

    /// If a node in the set and one outside are both on the cycle, an arc leaves the set.
    fn try_subtour(&mut self, nodes: &[usize]) {
        let is_inside = self.marks(nodes);
        let surest = [true, false].map(|side| {
            let nodes = (0..is_inside.len()).filter(|&node| is_inside[node] == side);
            nodes.min_by(|&a, &b| self.loops[a].total_cmp(&self.loops[b]))
        });
        let [Some(inner), Some(outer)] = surest else { return };
        let leaving = self.crossing(&is_inside).map(|edge| edge.weight).sum::<f64>() / 2.0;
        if leaving + self.loops[inner] + self.loops[outer] < 1.0 - LEAST_VIOLATION {
            let mut sum = Sum::default();
            let loops = [inner, outer].into_iter().filter_map(|node| self.arc(node, node));
            loops.for_each(|arc| sum.add(arc, -1));
            self.add(&is_inside, sum, -1);
        }
    }

    fn try_components(&mut self, store: &mut SearchStore) -> Filtered {
        let mut sets = Sets::new(self.loops.len());
        self.edges.iter().for_each(|edge| _ = sets.join(edge.ends));
        for nodes in sets.nodes.iter().filter(|nodes| nodes.len() > 1) {
            self.try_subtour(nodes);
            store.charge(std::mem::take(&mut self.work))?;
        }
        store.charge(10 * self.edges.len())
    }

    /// Tries the cut of each phase of Stoer and Wagner's method, once whole edges are contracted.
    fn try_light_cuts(&mut self, store: &mut SearchStore) -> Filtered {
        let count = self.loops.len();
        let mut sets = Sets::new(count);
        let whole = self.edges.iter().filter(|edge| edge.weight > 1.0 - TOLERANCE);
        whole.for_each(|edge| _ = sets.join(edge.ends));
        let mut neighbors = vec![Vec::new(); count];
        for &Edge { ends: [a, b], weight } in &self.edges {
            if sets.name_of[a] != sets.name_of[b] {
                neighbors[sets.name_of[a]].push((b, nearest(weight / TOLERANCE)));
                neighbors[sets.name_of[b]].push((a, nearest(weight / TOLERANCE)));
            }
        }
        let (mut attachment, mut heap) = (vec![None; count], BinaryHeap::new());
        loop {
            let Some(first) = sets.names().find(|&name| !neighbors[name].is_empty()) else {
                return Ok(());
            };
            attachment.fill(Some(0));
            heap.push((0, first));
            let (mut last_two, mut lightest) = ([first; 2], 0);
            while let Some((weight, name)) = heap.pop() {
                if attachment[name].take().is_none() {
                    continue;
                }
                (last_two, lightest) = ([last_two[1], name], weight);
                for &(node, weight) in &neighbors[name] {
                    if let Some(total) = &mut attachment[sets.name_of[node]] {
                        *total += weight;
                        heap.push((*total, sets.name_of[node]));
                    }
                }
                self.work += 3 * neighbors[name].len();
            }
            if lightest < nearest(2.0 * (1.0 - LEAST_VIOLATION) / TOLERANCE) {
                self.try_subtour(&sets.nodes[last_two[1]]);
            }
            let Some(name) = sets.join(last_two) else { return Ok(()) };
            let mut joint = last_two.map(|old| std::mem::take(&mut neighbors[old])).concat();
            joint.retain(|&(node, _)| sets.name_of[node] != name);
            neighbors[name] = joint;
            store.charge(count / 4 + std::mem::take(&mut self.work))?;
        }
    }

    /// Tries as handles the sets that arise as the most fractional edges are joined.
    fn try_blossoms(&mut self, store: &mut SearchStore) -> Filtered {
        let doubt = |edge: &Edge| edge.weight.min(1.0 - edge.weight);
        let mut fractional = self.edges.clone();
        fractional.retain(|edge| doubt(edge) > TOLERANCE);
        fractional.shared_sort_by(|a, b| doubt(b).total_cmp(&doubt(a)));
        let mut sets = Sets::new(self.loops.len());
        for edge in fractional {
            let Some(name) = sets.join(edge.ends) else { continue };
            let is_inside = self.marks(&sets.nodes[name]);
            let mut crossing: Vec<_> = self.crossing(&is_inside).collect();
            crossing.shared_sort_by(|a, b| b.weight.total_cmp(&a.weight));
            // The teeth are an odd number of the heaviest edges that leave the handle.
            let heavy = crossing.partition_point(|edge| edge.weight > 0.5);
            let slack = |count: usize| {
                let (teeth, others) = crossing.split_at(count);
                let missing = teeth.iter().map(|edge| 1.0 - edge.weight);
                missing.chain(others.iter().map(|edge| edge.weight)).sum::<f64>()
            };
            let counts = (heavy.max(4) - 1..=crossing.len().min(heavy + 1)).filter(|n| n % 2 == 1);
            if let Some(count) =
                counts.into_iter().find(|&n| slack(n) < 1.0 - 2.0 * LEAST_VIOLATION)
            {
                let mut sum = Sum::default();
                let arcs = crossing[..count]
                    .iter()
                    .flat_map(|&Edge { ends: [a, b], .. }| [(a, b), (b, a)]);
                arcs.filter_map(|(tail, head)| self.arc(tail, head))
                    .for_each(|arc| sum.add(arc, 1));
                self.add(&is_inside, sum, (count / 2) as i128);
            }
            store.charge(std::mem::take(&mut self.work))?;
        }
        Ok(())
    }
}
