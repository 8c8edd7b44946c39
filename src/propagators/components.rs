//! Strongly connected components, by Tarjan's algorithm without recursion.

use crate::engine::{Filtered, Store, fit};

#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    /// The node's place on the stack, and the lowest place that it is known to reach.
    place: u32,
    low: u32,
    cursor: usize,
}

/// The result of the last [`find`](Self::find), and buffers for the next.
#[derive(Default)]
pub(super) struct Components {
    /// For each node: [`UNSEEN`], then its place on the stack, then [`DONE`] plus its component.
    marks: Vec<u32>,
    stack: Vec<u32>,
    path: Vec<Visit>,
    /// The nodes by component, and where each component starts among them.
    nodes: Vec<u32>,
    starts: Vec<usize>,
}

const UNSEEN: u32 = u32::MAX;
const DONE: u32 = 1 << 31;

impl Components {
    /// Numbers the components so that no edge leads to a later one. `successor` yields the next
    /// neighbor of a node, and keeps its place in a cursor that starts at zero.
    #[inline]
    pub(super) fn find(
        &mut self,
        store: &mut Store,
        count: usize,
        mut successor: impl FnMut(usize, &mut usize) -> Option<usize>,
    ) -> Filtered {
        assert!(count < DONE as usize, "a graph in memory has fewer nodes");
        self.stack.clear();
        self.path.clear();
        self.marks.clear();
        self.marks.resize(count, UNSEEN);
        self.nodes.clear();
        self.starts.clear();
        self.starts.push(0);
        for root in 0..count {
            if self.marks[root] != UNSEEN {
                continue;
            }
            let mut visit = self.enter(root);
            loop {
                let mut edges = 0_usize;
                while let Some(next) = successor(visit.node as usize, &mut visit.cursor) {
                    edges += 1;
                    if self.marks[next] == UNSEEN {
                        store.charge(std::mem::take(&mut edges) / 4)?;
                        self.path.push(visit);
                        visit = self.enter(next);
                    } else {
                        visit.low = visit.low.min(self.marks[next]);
                    }
                }
                store.charge(edges / 4)?;
                if visit.low == visit.place {
                    self.close(visit.place as usize);
                }
                let Some(parent) = self.path.pop() else { break };
                visit = Visit { low: parent.low.min(visit.low), ..parent };
            }
        }
        Ok(())
    }

    #[inline]
    fn enter(&mut self, node: usize) -> Visit {
        let place = fit(self.stack.len());
        self.marks[node] = place;
        self.stack.push(fit(node));
        Visit { node: fit(node), place, low: place, cursor: 0 }
    }

    #[inline]
    fn close(&mut self, place: usize) {
        let mark = DONE + fit::<u32, _>(self.count());
        for node in self.stack.drain(place..) {
            self.marks[node as usize] = mark;
            self.nodes.push(node);
        }
        self.starts.push(self.nodes.len());
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn of(&self, node: usize) -> usize {
        (self.marks[node] - DONE) as usize
    }

    #[inline]
    pub(super) fn nodes(&self, component: usize) -> &[u32] {
        &self.nodes[self.starts[component]..self.starts[component + 1]]
    }
}
