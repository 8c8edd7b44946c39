//! The sums of the graph's nodes, and how a change of a value spreads to them.

use super::graph::{Cell, Edge, Graph, Node, Outlet, place};
use super::queue::Queue;

/// A value that a move has replaced.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) node: Node,
    pub(super) from: i64,
    pub(super) to: i64,
}

pub(super) struct Sums<'a> {
    graph: &'a Graph,
    pub(super) cells: Vec<Cell>,
    /// Each sum that the move has overwritten.
    pub(super) trail: Vec<(Node, i64)>,
    pub(super) queue: Queue,
    /// How much the move has raised the weighted violation.
    pub(super) penalty: f64,
    /// Relays add to this and not to the cost's node, whose sum is therefore incomplete.
    pub(super) cost: i64,
}

impl<'a> Sums<'a> {
    pub(super) fn new(graph: &'a Graph, cells: Vec<Cell>) -> Self {
        let height =
            |cell: &Cell| if let Outlet::Queue { height } = cell.outlet { height } else { 0 };
        let queue = Queue::new(cells.len(), cells.iter().map(height).max().unwrap_or(0));
        Self { graph, cells, trail: Vec::new(), queue, penalty: 0.0, cost: 0 }
    }

    #[inline(always)]
    fn add(&mut self, mut node: Node, mut amount: i64) {
        loop {
            let cell = &mut self.cells[node as usize];
            let old = cell.sum;
            cell.sum = old.wrapping_add(amount);
            self.trail.push((node, old));
            match cell.outlet {
                Outlet::Check { weight } => {
                    let rise = cell.distance(cell.sum).wrapping_sub(cell.distance(old));
                    return self.penalty += f64::from(weight) * rise as f64;
                }
                Outlet::Queue { height } => return self.queue.push(node, height),
                Outlet::Cost { curve, by } => {
                    let rise = cell.rise(curve, old, &self.graph.tables);
                    return self.cost = self.cost.wrapping_add(rise.wrapping_mul(by.into()));
                }
                Outlet::Relay { curve, by, to } => {
                    match cell.rise(curve, old, &self.graph.tables) {
                        0 => return,
                        rise => (node, amount) = (to, rise.wrapping_mul(by.into())),
                    }
                }
            }
        }
    }

    /// The same as `add`, for the edges that seldom add anything.
    #[inline(never)]
    fn add_seldom(&mut self, node: Node, amount: i64) {
        self.add(node, amount);
    }

    #[inline(always)]
    fn flip(&mut self, node: Node, (was, is): (bool, bool), by: i64) {
        if was != is {
            self.add_seldom(node, if is { by } else { by.wrapping_neg() });
        }
    }

    /// Passes a change along the edges of a stage, and returns how many it has read. `values` are those of
    /// the other nodes just after this change.
    pub(super) fn spread(&mut self, change: Change, stage: usize, values: &[i64]) -> usize {
        let (graph, Change { node, from, to: now }) = (self.graph, change);
        let edges = &graph.edges[stage][node];
        let mut read = edges.len();
        for edge in edges {
            match *edge {
                Edge::Scaled { to, by } => self.add(to, by.wrapping_mul(now.wrapping_sub(from))),
                Edge::When { to, value, by } => self.flip(to, (from == value, now == value), by),
                Edge::ByValue { first } => {
                    for (value, sign) in [(from, -1), (now, 1)] {
                        for &(to, by) in &graph.effects[place(first, value)] {
                            self.add(to, sign * i64::from(by));
                        }
                    }
                }
                Edge::Tally { first, by, length, .. } => {
                    let (old, new) = (place(first, from), place(first, now));
                    // Where the two stretches overlap, nothing changes.
                    let moved = length.min(old.abs_diff(new));
                    let (old, new) = if old < new {
                        (old, new + length - moved)
                    } else {
                        (old + length - moved, new)
                    };
                    for step in 0..moved {
                        self.add(old + step, -i64::from(by));
                        self.add(new + step, by.into());
                    }
                }
                Edge::Clash { to, other, gap } => {
                    let clashing = values[other as usize] + gap;
                    self.flip(to, (from == clashing, now == clashing), 1);
                }
                Edge::Negative { to } => self.flip(to, (from < 0, now < 0), 1),
                Edge::Pairs { list } => read += self.spread_to_pairs(change, list, values),
            }
        }
        read
    }

    /// See [`State::estimate_penalties`](super::state::State::estimate_penalties). It returns how many edges it has read.
    pub(super) fn estimate_penalties(
        &self,
        node: Node,
        min: i64,
        values: &[i64],
        penalties: &mut [f32],
    ) -> usize {
        let rise = |to: Node, by: i64| {
            let cell = &self.cells[to as usize];
            cell.weight()
                * cell.distance(cell.sum.wrapping_add(by)).wrapping_sub(cell.distance(cell.sum))
                    as f32
        };
        let edges = &self.graph.edges[0][node];
        let mut read = edges.len() + penalties.len();
        penalties.fill(0.0);
        for edge in edges {
            let mut add = |value: i64, penalty: f32| {
                let place = usize::try_from(value.wrapping_sub(min)).ok();
                place
                    .and_then(|at| penalties.get_mut(at))
                    .into_iter()
                    .for_each(|it| *it += penalty);
            };
            match *edge {
                Edge::Clash { to, other, gap } => {
                    add(values[other as usize] + gap, self.cells[to as usize].weight())
                }
                Edge::When { to, value, by } => add(value, rise(to, by)),
                Edge::Tally { first, by, length: 1, .. } => {
                    read += penalties.len();
                    for (step, penalty) in (0..).zip(&mut *penalties) {
                        *penalty += rise(place(first, min + step), by.into());
                    }
                }
                Edge::ByValue { first } => {
                    for (step, penalty) in (0..).zip(&mut *penalties) {
                        let effects = &self.graph.effects[place(first, min + step)];
                        read += 1 + effects.len();
                        *penalty +=
                            effects.iter().map(|&(to, by)| rise(to, by.into())).sum::<f32>();
                    }
                }
                _ => {}
            }
        }
        read
    }

    #[inline]
    fn spread_to_pairs(
        &mut self,
        Change { from, to: now, .. }: Change,
        list: u32,
        values: &[i64],
    ) -> usize {
        let (graph, mut cost) = (self.graph, 0_i64);
        let (partners, tables) = (&graph.partners[list], &graph.tables[..]);
        for partner in partners {
            let other = values[partner.other as usize];
            let rise =
                partner.entry(now, other, tables).wrapping_sub(partner.entry(from, other, tables));
            let amount = rise.wrapping_mul(partner.by.into());
            if partner.to == graph.cost {
                cost = cost.wrapping_add(amount);
            } else if amount != 0 {
                self.add_seldom(partner.to, amount);
            }
        }
        self.cost = self.cost.wrapping_add(cost);
        partners.len()
    }
}
