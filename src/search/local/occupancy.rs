//! Which members of a tally are on each of its nodes, as of the last accepted move.

use super::graph::{Graph, Node};

const NONE: u32 = u32::MAX;

/// The seats on each node form a doubly linked list.
pub(super) struct Occupancy {
    firsts: Vec<u32>,
    /// For each seat, the one before it and the one after it.
    links: Vec<[u32; 2]>,
}

impl Occupancy {
    pub(super) fn new(graph: &Graph) -> Self {
        let nodes = graph.tallies.last().map_or(0, |tally| tally.nodes.end as usize);
        Self { firsts: vec![NONE; nodes], links: vec![[NONE; 2]; graph.seats.len()] }
    }

    #[inline]
    pub(super) fn enter(&mut self, seat: u32, node: Node) {
        let after = std::mem::replace(&mut self.firsts[node as usize], seat);
        self.links[seat as usize] = [NONE, after];
        if after != NONE {
            self.links[after as usize][0] = seat;
        }
    }

    #[inline]
    pub(super) fn leave(&mut self, seat: u32, node: Node) {
        let [before, after] = self.links[seat as usize];
        match before {
            NONE => self.firsts[node as usize] = after,
            _ => self.links[before as usize][1] = after,
        }
        if after != NONE {
            self.links[after as usize][0] = before;
        }
    }

    /// The seats whose members begin on a node, the latest to come first.
    #[inline]
    pub(super) fn seats(&self, node: Node) -> impl Iterator<Item = u32> {
        let some = |seat: u32| (seat != NONE).then_some(seat);
        let first = self.firsts.get(node as usize).copied().and_then(some);
        std::iter::successors(first, move |&seat| some(self.links[seat as usize][1]))
    }
}
