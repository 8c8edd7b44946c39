//! The nodes that wait to be evaluated. The highest go first, so none is evaluated twice.

use super::graph::Node;

/// In place of the next node: this one is not in the queue, or is the last of its height.
const IDLE: Node = Node::MAX;
const LAST: Node = Node::MAX - 1;

pub(super) struct Queue {
    /// The nodes of each height form a linked list.
    firsts: Vec<Node>,
    nexts: Vec<Node>,
    /// One bit for each height whose list is not empty.
    heights: Vec<u64>,
    /// No later word of `heights` has a bit.
    top: usize,
    /// The rest of the list that is being taken out.
    current: Node,
    waiting: usize,
}

impl Queue {
    pub(super) fn new(nodes: usize, highest: u32) -> Self {
        let (firsts, heights) =
            (vec![LAST; highest as usize + 1], vec![0; highest as usize / 64 + 1]);
        Self { firsts, nexts: vec![IDLE; nodes], heights, top: 0, current: LAST, waiting: 0 }
    }

    /// The node must be lower than the last one that was taken out, unless the queue has run empty.
    #[inline(always)]
    pub(super) fn push(&mut self, node: Node, height: u32) {
        let (next, height) = (&mut self.nexts[node as usize], height as usize);
        if *next == IDLE {
            *next = std::mem::replace(&mut self.firsts[height], node);
            self.heights[height / 64] |= 1 << (height % 64);
            self.top = self.top.max(height / 64);
            self.waiting += 1;
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Node> {
        if self.current == LAST {
            if self.waiting == 0 {
                self.top = 0;
                return None;
            }
            while self.heights[self.top] == 0 {
                self.top -= 1;
            }
            let bit = self.heights[self.top].ilog2() as usize;
            self.heights[self.top] ^= 1 << bit;
            self.current = std::mem::replace(&mut self.firsts[64 * self.top + bit], LAST);
        }
        let next = std::mem::replace(&mut self.nexts[self.current as usize], IDLE);
        self.waiting -= 1;
        Some(std::mem::replace(&mut self.current, next))
    }
}
