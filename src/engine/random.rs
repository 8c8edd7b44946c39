//! The SplitMix64 generator. It is part of the crate so that a seed means the same everywhere.

#[derive(Clone, Debug, Default)]
pub(crate) struct Rng(u64);

impl Rng {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number in `0..bound`.
    #[expect(clippy::cast_possible_truncation, reason = "the result is below the bound")]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    /// A number from 0 up to but not including 1.
    #[inline]
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Whether a chance of one in so many comes up.
    #[inline]
    pub(crate) fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    /// A number in `1..=most`, of which each order of magnitude is about as likely.
    #[inline]
    pub(crate) fn length(&mut self, most: usize) -> usize {
        let magnitude = 1 + self.below(most.max(1).ilog2() as usize + 1);
        1 + self.below(most.min(1 << magnitude))
    }

    /// A place among weights that are not negative, each as likely as it is heavy. There must be some.
    pub(crate) fn weighted(&mut self, weights: impl Iterator<Item = f64> + Clone) -> usize {
        let mut left = weights.clone().sum::<f64>() * self.fraction();
        let reached = |weight: f64| {
            left -= weight;
            left < 0.0
        };
        weights.clone().position(reached).unwrap_or_else(|| self.below(weights.count()))
    }

    /// One of the items, of which there must be some.
    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
