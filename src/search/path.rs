//! The branches that lead to the current node of a two-way search.

use crate::engine::Literal;

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) fact: Literal,
    /// It opens a level and has an untried opposite. If not, it is such an opposite.
    pub(super) is_decision: bool,
    /// The estimated share of the whole tree that lies below this branch.
    share: f64,
}

#[derive(Default)]
pub(super) struct Path {
    branches: Vec<Branch>,
    /// Where each level's decision is in `branches`.
    decisions: Vec<usize>,
}

impl Path {
    pub(super) fn clear(&mut self) {
        self.branches.clear();
        self.decisions.clear();
    }

    #[inline]
    pub(super) fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The decisions, from the root down.
    pub(super) fn decisions(&self) -> impl DoubleEndedIterator<Item = Literal> + ExactSizeIterator {
        self.decisions.iter().map(|&index| self.branches[index].fact)
    }

    #[inline]
    fn share_before(&self, index: usize) -> f64 {
        self.branches[..index].last().map_or(1.0, |branch| branch.share)
    }

    /// A decision that covers one of so many equal parts of the current node.
    #[inline]
    pub(super) fn decision(&self, fact: Literal, parts: u64) -> Branch {
        Branch {
            fact,
            is_decision: true,
            share: self.share_before(self.branches.len()) / parts as f64,
        }
    }

    /// The opposite of the decision that leaves `level`.
    #[inline]
    pub(super) fn opposite(&self, level: usize) -> Branch {
        let index = self.decisions[level];
        let Branch { fact, share, .. } = self.branches[index];
        Branch { fact: fact.negated(), is_decision: false, share: self.share_before(index) - share }
    }

    #[inline]
    pub(super) fn push(&mut self, branch: Branch) {
        if branch.is_decision {
            self.decisions.push(self.branches.len());
        }
        self.branches.push(branch);
    }

    /// The branches taken after `level`.
    pub(super) fn above(&self, level: usize) -> &[Branch] {
        self.decisions.get(level).map_or(&[], |&index| &self.branches[index..])
    }

    #[inline]
    pub(super) fn truncate(&mut self, level: usize) {
        self.branches.truncate(self.branches.len() - self.above(level).len());
        self.decisions.truncate(level);
    }

    /// The share of the tree below the decision that opened `level`.
    pub(super) fn share_at_start(&self, level: usize) -> f64 {
        level.checked_sub(1).map_or(1.0, |below| self.branches[self.decisions[below]].share)
    }

    /// The share of the tree below the current node and the untried opposites after `level`.
    pub(super) fn unexplored_above(&self, level: usize) -> f64 {
        (level..self.level()).map(|level| self.opposite(level).share).sum::<f64>()
            + self.share_before(self.branches.len())
    }
}
