//! The default choice of variable: fewest values for the weight of its failures.

use fixedbitset::FixedBitSet;

use super::{Goal, Job};
use crate::engine::{Culprit, Domains, Network, Store, Var};

/// A larger model keeps a tournament tree instead of scanning its variables at each node.
const LARGEST_SCANNED: usize = if cfg!(test) { 4 } else { 1024 };

/// The key of a variable that is not to be chosen.
const NEVER: u64 = u64::MAX;
/// Puts a variable after all that lack it.
const LATER: u64 = 1 << 63;

pub(super) struct Ranking {
    pub(super) weights: Vec<f32>,
    increment: f32,
    /// The low bits of each key: the variable, and `LATER` or `NEVER`.
    tags: Vec<u64>,
    /// Node `i` holds the lesser of nodes `2i` and `2i + 1`. The keys are the second half. Empty
    /// in a small model.
    tree: Vec<u64>,
    stale: Vec<Var>,
    is_stale: FixedBitSet,
}

impl Ranking {
    pub(super) fn new(network: &Network) -> Self {
        let variables = network.initial.len();
        let ranked = if variables > LARGEST_SCANNED { variables } else { 0 };
        Self {
            weights: network.weights.clone(),
            increment: 1.0,
            tags: vec![0; variables],
            tree: vec![NEVER; 2 * ranked],
            stale: Vec::with_capacity(ranked),
            is_stale: FixedBitSet::with_capacity(ranked),
        }
    }

    pub(super) fn reset(&mut self, job: &Job<'_>) {
        self.weights.copy_from_slice(&job.network.weights);
        self.increment = 1.0;
        self.tags.iter_mut().zip(0..).for_each(|(tag, var)| *tag = var);
        if let Some(chosen) = job.distinct_on() {
            chosen.zeroes().for_each(|var| self.tags[var] |= LATER);
        }
        self.allow_helpers(job, false);
    }

    /// Helpers are never chosen while enumerating, where they would make a solution repeat.
    pub(super) fn allow_helpers(&mut self, job: &Job<'_>, allowed: bool) {
        let allowed = allowed && !matches!(job.goal, Goal::All);
        let helpers = self.tags.iter_mut().zip(0..).skip(job.network.visible);
        helpers.for_each(|(tag, var)| *tag = if allowed { var } else { NEVER });
        self.touch_all();
    }

    fn touch_all(&mut self) {
        (0..self.is_stale.len() as Var).for_each(|var| self.touch(var));
    }

    /// Notes that the variable's key may have changed.
    #[inline]
    pub(super) fn touch(&mut self, var: Var) {
        if !self.tree.is_empty() && !self.is_stale.put(var as usize) {
            self.stale.push(var);
        }
    }

    /// Notes the variables changed at `level` or deeper. It is due before undoing them.
    #[inline]
    pub(super) fn touch_changed(&mut self, store: &Store, level: usize) {
        if !self.tree.is_empty() && level <= store.level() {
            store.changed_from(level).for_each(|var| self.touch(var));
        }
    }

    #[inline]
    pub(super) fn bump(&mut self, var: Var) {
        self.weights[var as usize] += self.increment;
        self.touch(var);
    }

    #[inline]
    pub(super) fn blame(&mut self, network: &Network, culprit: Culprit) {
        let scope = match culprit {
            Culprit::Pair(a, b) => &[a, b],
            Culprit::Filter(filter) => network.filter_scope(filter),
            Culprit::Test(test) => network.tests[test as usize].scope(),
            Culprit::Outside => &[],
        };
        scope.iter().for_each(|&var| self.bump(var));
    }

    /// Makes later failures count for more than earlier ones.
    pub(super) fn decay(&mut self, factor: f32) {
        const CEILING: f32 = 1e15;
        self.increment /= factor;
        if self.increment > CEILING {
            self.increment /= CEILING;
            self.weights
                .iter_mut()
                .for_each(|weight| *weight = (*weight / CEILING).max(1.0 / CEILING));
            self.touch_all();
        }
    }

    #[inline]
    fn key(&self, domains: &Domains, var: Var, is_open: bool) -> u64 {
        // Positive floats are ordered as their bits are.
        let score = (domains.size(var) as i64 as f32).abs() / self.weights[var as usize];
        let key = u64::from(score.to_bits()) << 32 | self.tags[var as usize];
        std::hint::select_unpredictable(is_open, key, NEVER)
    }

    /// The best open variable.
    #[inline]
    pub(super) fn best(&mut self, store: &Store, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        let variables = self.tags.len();
        let least = if self.tree.is_empty() {
            (0..variables as Var)
                .map(|var| self.key(store, var, is_open(var)))
                .fold(NEVER, u64::min)
        } else {
            self.touch_changed(store, store.level());
            while let Some(var) = self.stale.pop() {
                self.is_stale.remove(var as usize);
                let (mut node, mut key) =
                    (variables + var as usize, self.key(store, var, is_open(var)));
                while node > 0 && std::mem::replace(&mut self.tree[node], key) != key {
                    key = key.min(self.tree[node ^ 1]);
                    node /= 2;
                }
            }
            self.tree[1]
        };
        (least != NEVER).then_some(least as Var)
    }
}
