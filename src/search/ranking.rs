//! The default choice of variable: fewest values for the weight of its failures.

use fixedbitset::FixedBitSet;

use super::{Goal, Job};
use crate::engine::{Culprit, Domains, Network, Store, Var};

/// A larger model keeps a tournament tree instead of scanning its variables at each node.
const LARGEST_SCANNED: usize = if cfg!(test) { 6 } else { 1024 };

/// The key of a variable that is not to be chosen.
const NEVER: u64 = u64::MAX;
/// Puts a variable after all that lack it.
const LATER: u64 = 1 << 63;

pub(super) struct Ranking {
    pub(super) weights: Vec<f32>,
    increment: f32,
    /// The low bits of each key: the variable, and perhaps `LATER`.
    tags: Vec<u64>,
    /// Only variables below this are chosen.
    eligible: usize,
    has_later: bool,
    /// Every variable's word has only its low half in use, so that twice as many fit in a vector.
    is_narrow: bool,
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
            tags: (0..variables as u64).collect(),
            eligible: 0,
            has_later: false,
            is_narrow: (0..variables as Var).all(|var| network.initial.bits(var) >> 32 == 0),
            tree: vec![NEVER; 2 * ranked],
            stale: Vec::with_capacity(ranked),
            is_stale: FixedBitSet::with_capacity(ranked),
        }
    }

    pub(super) fn reset(&mut self, job: &Job<'_>) {
        self.weights.copy_from_slice(&job.network.weights);
        self.increment = 1.0;
        if std::mem::replace(&mut self.has_later, job.distinct_on().is_some()) {
            self.tags.iter_mut().for_each(|tag| *tag &= !LATER);
        }
        job.distinct_on()
            .into_iter()
            .flat_map(FixedBitSet::zeroes)
            .for_each(|var| self.tags[var] |= LATER);
        self.allow_helpers(job, false);
    }

    /// Helpers are never chosen while enumerating, where they would make a solution repeat.
    pub(super) fn allow_helpers(&mut self, job: &Job<'_>, allowed: bool) {
        let allowed = allowed && !matches!(job.goal, Goal::All);
        self.eligible = if allowed { self.tags.len() } else { job.network.visible };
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
    pub(super) fn blame(&mut self, culprit: Culprit<'_>) {
        let scope = match culprit {
            Culprit::Pair(a, b) => &[a, b],
            Culprit::Scope(scope) => scope,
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

    /// Positive floats are ordered as their bits are.
    #[inline]
    fn key(&self, domains: &Domains, var: Var) -> u64 {
        let score = domains.size(var) as f32 / self.weights[var as usize];
        u64::from(score.to_bits()) << 32 | self.tags[var as usize]
    }

    /// The best variable with more than one value.
    #[inline]
    pub(super) fn best_unfixed(&mut self, store: &Store) -> Option<Var> {
        match store.all_bits().filter(|_| self.tree.is_empty() && !self.has_later) {
            Some(bits) if self.is_narrow => {
                scan_words(bits, &self.weights[..self.eligible], |bits| (bits as u32).count_ones())
            }
            Some(bits) => scan_words(bits, &self.weights[..self.eligible], u64::count_ones),
            None => self.best(store, |var| !store.is_fixed(var)),
        }
    }

    /// The best open variable.
    #[inline]
    pub(super) fn best(&mut self, store: &Store, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        let least = if self.tree.is_empty() {
            (0..self.eligible as Var)
                .filter(|&var| is_open(var))
                .map(|var| self.key(store, var))
                .fold(NEVER, u64::min)
        } else {
            self.climb(store, is_open)
        };
        (least != NEVER).then_some(least as Var)
    }

    fn climb(&mut self, store: &Store, is_open: impl Fn(Var) -> bool) -> u64 {
        self.touch_changed(store, store.level());
        while let Some(var) = self.stale.pop() {
            self.is_stale.remove(var as usize);
            let mut key = if (var as usize) < self.eligible && is_open(var) {
                self.key(store, var)
            } else {
                NEVER
            };
            let mut node = self.tags.len() + var as usize;
            while node > 0 && std::mem::replace(&mut self.tree[node], key) != key {
                key = key.min(self.tree[node ^ 1]);
                node /= 2;
            }
        }
        self.tree[1]
    }
}

/// The scan of a small model whose variables each fit in a word, in a form that vectorizes. The
/// variable takes the place of a score's lowest bits.
#[inline]
fn scan_words(bits: &[u64], weights: &[f32], count: impl Fn(u64) -> u32) -> Option<Var> {
    const INDEX: i32 = LARGEST_SCANNED.next_power_of_two() as i32 - 1;
    let keys = bits.iter().zip(weights).zip(0..).map(|((&bits, &weight), var)| {
        let size = count(bits) as i32;
        let key = (size as f32 / weight).to_bits() as i32 & !INDEX | var;
        if size > 1 { key } else { i32::MAX }
    });
    let least = keys.fold(i32::MAX, i32::min);
    (least != i32::MAX).then_some((least & INDEX) as Var)
}
