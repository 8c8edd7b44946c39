//! Vilím's trees. The leaves are tasks in order of their earliest starts, and the root tells the
//! earliest time by which a set of them can be done.

use super::placement::Placement;
use super::time::Time;

pub(super) trait Node: Copy {
    const EMPTY: Self;

    fn join(left: &Self, right: &Self) -> Self;
}

/// The total duration of a set Θ, and its earliest end.
#[derive(Clone, Copy)]
pub(super) struct Theta<T> {
    pub(super) work: T,
    pub(super) end: T,
}

impl<T: Time> Theta<T> {
    #[inline]
    pub(super) fn of(task: &Placement<T>) -> Self {
        Self { work: task.duration, end: task.earliest_end() }
    }
}

impl<T: Time> Node for Theta<T> {
    const EMPTY: Self = Self { work: T::ZERO, end: T::DAWN };

    #[inline]
    fn join(left: &Self, right: &Self) -> Self {
        Self { work: left.work + right.work, end: right.end.max(left.end + right.work) }
    }
}

/// Θ, and the most that each of its figures can be if one task of a second set Λ joins it.
#[derive(Clone, Copy)]
pub(super) struct ThetaLambda<T> {
    pub(super) theta: Theta<T>,
    pub(super) with_one: Theta<T>,
}

impl<T: Time> ThetaLambda<T> {
    #[inline]
    pub(super) fn of(task: &Placement<T>, is_in_theta: bool) -> Self {
        let with_one = Theta::of(task);
        Self { theta: if is_in_theta { with_one } else { Theta::EMPTY }, with_one }
    }
}

impl<T: Time> Node for ThetaLambda<T> {
    const EMPTY: Self = Self { theta: Theta::EMPTY, with_one: Theta::EMPTY };

    #[inline]
    fn join(left: &Self, right: &Self) -> Self {
        let from_left = Theta::join(&left.with_one, &right.theta);
        let from_right = Theta::join(&left.theta, &right.with_one);
        Self {
            theta: Theta::join(&left.theta, &right.theta),
            with_one: Theta {
                work: from_left.work.max(from_right.work),
                end: from_left.end.max(from_right.end),
            },
        }
    }
}

/// A complete binary tree with its root at 1.
pub(super) struct Tree<N> {
    nodes: Vec<N>,
    first_leaf: usize,
}

impl<N> Default for Tree<N> {
    fn default() -> Self {
        Self { nodes: Vec::new(), first_leaf: 0 }
    }
}

impl<N: Node> Tree<N> {
    #[inline]
    pub(super) fn clear(&mut self, leaves: usize) {
        self.first_leaf = leaves.next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.first_leaf, N::EMPTY);
    }

    #[inline]
    pub(super) fn fill(&mut self, leaves: impl ExactSizeIterator<Item = N>) {
        self.clear(leaves.len());
        self.nodes[self.first_leaf..].iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        for at in (1..self.first_leaf).rev() {
            self.nodes[at] = N::join(&self.nodes[2 * at], &self.nodes[2 * at + 1]);
        }
    }

    #[inline]
    pub(super) fn set(&mut self, leaf: usize, node: N) {
        let (nodes, mut at) = (self.nodes.as_mut_slice(), self.first_leaf + leaf);
        nodes[at] = node;
        while at > 1 {
            at /= 2;
            let children = &nodes[2 * at..2 * at + 2];
            nodes[at] = N::join(&children[0], &children[1]);
        }
    }

    #[inline]
    pub(super) fn leaf(&self, leaf: usize) -> &N {
        &self.nodes[self.first_leaf + leaf]
    }

    #[inline]
    pub(super) fn root(&self) -> &N {
        &self.nodes[1]
    }
}

impl<T: Time> Tree<ThetaLambda<T>> {
    /// The task of Λ that delays the end of Θ most. One must delay it.
    #[inline]
    pub(super) fn most_delaying(&self) -> usize {
        let (mut at, mut follows_end) = (1, true);
        while at < self.first_leaf {
            let (node, left, right) =
                (self.nodes[at].with_one, &self.nodes[2 * at], &self.nodes[2 * at + 1]);
            let is_right = if !follows_end {
                node.work == left.theta.work + right.with_one.work
            } else if node.end == right.with_one.end {
                true
            } else {
                follows_end = node.end != left.theta.end + right.with_one.work;
                !follows_end
            };
            at = 2 * at + usize::from(is_right);
        }
        at - self.first_leaf
    }
}
