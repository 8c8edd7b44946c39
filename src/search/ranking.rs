//! The default choice of variable: fewest values for the weight of its failures.

use std::array::from_fn;

use fixedbitset::FixedBitSet;

use super::Job;
use crate::engine::{Culprit, Domains, Engine, Rng, SearchStore, Var, fit};
use crate::propagators::Network;

/// A larger model keeps a tournament tree instead of scanning its variables at each node.
const LARGEST_SCANNED: usize = if cfg!(test) { 6 } else { 1024 };

/// The key of a variable that is not to be chosen.
const NEVER: u64 = u64::MAX;
/// Puts a variable after all that lack it.
const LATER: u64 = 1 << 63;

/// How much a variable's part in a conflict still counts after the next one.
const DECAY: f32 = 0.97;

pub(super) struct Ranking {
    pub(super) weights: Vec<f32>,
    increment: f32,
    /// Whether each variable's key has `LATER`. Empty in most searches.
    later: Vec<bool>,
    /// Only the variables before this are chosen.
    eligible: usize,
    failed: FixedBitSet,

    /// Every variable's word has only its low half in use, so that twice as many fit in a vector.
    is_narrow: bool,
    /// Node `i` holds the lesser of nodes `2i` and `2i + 1`. The keys are the second half. Empty
    /// in a small model.
    tree: Vec<u64>,
    /// How many of the store's changes the keys reflect.
    seen: usize,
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
            later: Vec::new(),
            eligible: network.visible,
            failed: FixedBitSet::with_capacity(variables),

            is_narrow: (0..fit::<Var, _>(variables))
                .all(|var| network.initial.bits(var) >> 32 == 0),
            tree: vec![NEVER; 2 * ranked],
            seen: 0,
            stale: Vec::with_capacity(ranked),
            is_stale: FixedBitSet::with_capacity(ranked),
        }
    }

    pub(super) fn reset(&mut self, job: &Job<'_>) {
        self.weights.copy_from_slice(&job.network.weights);
        (self.increment, self.seen) = (1.0, 0);
        self.eligible = if job.hides_its_domains() {
            job.network.stated.decisions
        } else {
            job.network.visible
        };
        self.later.clear();
        if let Some(distinct) = job.distinct_on() {
            self.later.extend((0..distinct.len()).map(|var| !distinct[var]));
        }
        self.failed.clear();
        self.touch_all();
    }

    /// Puts these variables before all others, until the next reset.
    pub(super) fn prefer(&mut self, first: &[Var]) {
        self.later = vec![true; self.weights.len()];
        first.iter().for_each(|&var| self.later[var as usize] = false);
        self.touch_all();
    }

    #[inline]
    pub(super) fn is_later(&self, var: Var) -> bool {
        self.later.get(var as usize) == Some(&true)
    }

    /// Changes the weights at random, enough to break ties and near ties.
    pub(super) fn shake(&mut self, rng: &mut Rng) {
        self.weights.iter_mut().for_each(|weight| *weight *= 1.0 + rng.below(256) as f32 / 256.0);
        self.touch_all();
    }

    fn touch_all(&mut self) {
        (0..fit::<Var, _>(self.is_stale.len())).for_each(|var| self.touch(var));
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
    pub(super) fn touch_changed(&mut self, store: &SearchStore, level: usize) {
        if !self.tree.is_empty() && level <= store.level() {
            // What changed after the last choice is as it was then, once it is undone.
            let start = store.changes_before(level);
            store
                .changed_since(start)
                .take(self.seen.saturating_sub(start))
                .for_each(|var| self.touch(var));
            self.seen = self.seen.min(start);
        }
    }

    #[inline]
    pub(super) fn bump(&mut self, var: Var) {
        self.weights[var as usize] += self.increment;
        self.failed.insert(var as usize);
        self.touch(var);
    }

    /// Whether the variable has had a part in a failure.
    pub(super) fn has_failed(&self, var: Var) -> bool {
        self.failed.contains(var as usize)
    }

    #[inline]
    pub(super) fn bump_culprit(&mut self, culprit: Culprit<'_>, engine: &Engine) {
        let scope = match culprit {
            Culprit::Pair(a, b) => &[a, b],
            Culprit::Scope(scope) => scope,
            Culprit::Clause => return engine.failed_clause().for_each(|var| self.bump(var)),
            Culprit::Outside => &[],
        };
        scope.iter().for_each(|&var| self.bump(var));
    }

    /// Gives weight to all that a failed propagation fixed.
    #[inline]
    pub(super) fn suspect(&mut self, engine: &Engine) {
        engine.fixed_in_vain().for_each(|var| {
            self.weights[var as usize] += self.increment;
            self.touch(var);
        });
    }

    /// Makes later failures count for more than earlier ones.
    pub(super) fn decay(&mut self) {
        const CEILING: f32 = 1e15;
        self.increment /= DECAY;
        if self.increment > CEILING {
            self.increment /= CEILING;
            self.weights
                .iter_mut()
                .for_each(|weight| *weight = (*weight / CEILING).max(1.0 / CEILING));
            self.touch_all();
        }
    }

    #[inline]
    pub(super) fn score(&self, domains: &Domains, var: Var) -> f32 {
        // In a large model, a look at the variable's shape is a cache miss.
        let size = match domains.all_bits() {
            Some(bits) => bits[var as usize].count_ones().into(),
            None => domains.size(var),
        };
        size as f32 / self.weights[var as usize]
    }

    /// Positive floats are ordered as their bits are.
    #[inline]
    fn key(&self, domains: &Domains, var: Var) -> u64 {
        let score = self.score(domains, var);
        let later = if self.is_later(var) { LATER } else { 0 };
        later | u64::from(score.to_bits()) << 32 | u64::from(var)
    }

    /// The best variable with more than one value.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "the words are known to be narrow")]
    pub(super) fn best_unfixed(&mut self, store: &SearchStore) -> Option<Var> {
        let Some(bits) = store.all_bits().filter(|_| self.tree.is_empty() && self.later.is_empty())
        else {
            return self.best(store, |var| !store.is_fixed(var));
        };
        let (bits, weights) = (&bits[..self.eligible], &self.weights[..self.eligible]);
        if self.is_narrow {
            least_key(bits, weights, |bits| (bits as u32).count_ones())
        } else {
            least_key(bits, weights, u64::count_ones)
        }
    }

    /// The best open variable.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "a key's low half is its variable")]
    pub(super) fn best(
        &mut self,
        store: &SearchStore,
        is_open: impl Fn(Var) -> bool,
    ) -> Option<Var> {
        let least = if self.tree.is_empty() {
            (0..fit::<Var, _>(self.eligible))
                .filter(|&var| is_open(var))
                .map(|var| self.key(store, var))
                .fold(NEVER, u64::min)
        } else {
            self.climb(store, is_open)
        };
        (least != NEVER).then_some(least as Var)
    }

    fn climb(&mut self, store: &SearchStore, is_open: impl Fn(Var) -> bool) -> u64 {
        store
            .changed_since(std::mem::replace(&mut self.seen, store.changes()))
            .for_each(|var| self.touch(var));
        while let Some(var) = self.stale.pop() {
            self.is_stale.remove(var as usize);
            let mut key = if (var as usize) < self.eligible && is_open(var) {
                self.key(store, var)
            } else {
                NEVER
            };
            let mut node = self.weights.len() + var as usize;
            while node > 0 && std::mem::replace(&mut self.tree[node], key) != key {
                key = key.min(self.tree[node ^ 1]);
                node /= 2;
            }
        }
        self.tree[1]
    }
}

/// The scan of a small model whose variables each fit in a word, in a form that vectorizes. A key is
/// a score with the variable in its lowest bits, or not a number for a fixed variable.
#[inline(never)]
#[expect(clippy::cast_possible_truncation, reason = "a scanned model is small")]
fn least_key(words: &[u64], weights: &[f32], size: impl Fn(u64) -> u32) -> Option<Var> {
    const INDEX: u32 = LARGEST_SCANNED.next_power_of_two() as u32 - 1;
    const LANES: usize = 4;
    let key = |var: u32, bits: u64, weight: f32| {
        let size = size(bits).cast_signed();
        let if_fixed = ((size - 2) >> 31).cast_unsigned();
        f32::from_bits((size as f32 / weight).to_bits() & !INDEX | var | if_fixed)
    };
    let lesser = |least: f32, key: f32| if key < least { key } else { least };
    let ((words, last_words), (weights, last_weights)) =
        (words.as_chunks::<LANES>(), weights.as_chunks::<LANES>());
    let (mut least, mut vars) =
        ([f32::INFINITY; LANES], from_fn::<_, LANES, _>(|lane| lane as u32));
    for (bits, weights) in words.iter().zip(weights) {
        least = from_fn(|lane| lesser(least[lane], key(vars[lane], bits[lane], weights[lane])));
        vars = vars.map(|var| var + LANES as u32);
    }
    let last = (vars[0]..).zip(last_words).zip(last_weights);
    let last = last.map(|((var, &bits), &weight)| key(var, bits, weight));
    let least = last.chain(least).fold(f32::INFINITY, lesser);
    least.is_finite().then_some(least.to_bits() & INDEX)
}
