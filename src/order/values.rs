//! The values that an order arranges.

use std::fmt;

use smallvec::SmallVec;

use crate::engine::Rng;
use crate::value::Codec;

/// The remaining values of one variable, in the order in which they will be tried. They start
/// ascending, and can be rearranged but not removed.
///
/// A range of more than 4,096 integers is split in half instead of being tried value by value. The list
/// then holds just its minimum and maximum. Put the minimum first to search the lower half first, or the
/// maximum for the upper half.
pub struct Values<'a, V> {
    pub(super) codes: &'a mut [i64],
    pub(super) codec: &'a Codec<V>,
    pub(super) rng: &'a mut Rng,
}

impl<V: Clone + Ord> Values<'_, V> {
    /// The values in their present order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = V> {
        self.codes.iter().map(|&code| self.codec.decode(code))
    }

    /// Puts the least key first. Ties keep their order, and each key is computed once.
    pub fn sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&V) -> K) {
        let keyed = self
            .codes
            .iter()
            .zip(0_u32..)
            .map(|(&code, place)| (key(&self.codec.decode(code)), place, code));
        let mut keyed: SmallVec<[_; 64]> = keyed.collect();
        keyed.sort_unstable();
        self.codes.iter_mut().zip(&keyed).for_each(|(slot, &(_, _, code))| *slot = code);
    }

    /// Reverses the order.
    pub fn reverse(&mut self) {
        self.codes.reverse();
    }

    /// Shuffles the values, drawing on the search's [seed](crate::Search::seed).
    pub fn shuffle(&mut self) {
        self.rng.shuffle(self.codes);
    }

    /// Shuffles the values so that each comes next with a chance in proportion to its weight. Those
    /// whose weight is not above zero come last.
    pub fn shuffle_by_weight(&mut self, mut weight: impl FnMut(&V) -> f64) {
        // Each value waits for an exponentially distributed time, with its weight as the rate.
        let mut wait = |code: i64| {
            let uniform = ((self.rng.next() >> 11) + 1) as f64 / (1_u64 << 53) as f64;
            let rate = weight(&self.codec.decode(code));
            (if rate > 0.0 { -uniform.ln() / rate } else { f64::INFINITY }, uniform, code)
        };
        let mut waits: SmallVec<[_; 64]> = self.codes.iter().map(|&code| wait(code)).collect();
        waits.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.codes.iter_mut().zip(&waits).for_each(|(slot, &(_, _, code))| *slot = code);
    }
}

impl<V: Clone + Ord + fmt::Debug> fmt::Debug for Values<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
