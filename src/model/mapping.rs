//! A function on some integers, given by a list.

use crate::engine::{Lists, fit};

/// It takes *keys* to *constants*, and can tell the keys of a constant too.
#[derive(Debug)]
pub(crate) struct Mapping {
    /// The keys with their constants, ascending by key.
    pub(crate) pairs: Vec<(i64, i64)>,
    /// The distinct constants, ascending. A *rank* is a position among them.
    pub(crate) constants: std::sync::Arc<[i64]>,
    /// The rank of each pair.
    pub(crate) ranks: Vec<u32>,
    /// The keys of each rank.
    pub(crate) keys: Lists<i64>,
    /// Whether the keys are consecutive, so that a subtraction finds one.
    is_dense: bool,
}

impl Mapping {
    /// From pairs of a key and its constant, in any order. The keys are distinct.
    pub(crate) fn new(mut pairs: Vec<(i64, i64)>) -> Self {
        pairs.sort_unstable();
        let mut constants: Vec<i64> = pairs.iter().map(|pair| pair.1).collect();
        constants.sort_unstable();
        constants.dedup();

        let rank = |pair: &(i64, i64)| fit(constants.partition_point(|&other| other < pair.1));
        let ranks: Vec<u32> = pairs.iter().map(rank).collect();
        let keys = ranks.iter().zip(&pairs).map(|(&rank, pair)| (rank, pair.0));
        let keys = Lists::grouped(constants.len(), keys);
        let is_dense = pairs.windows(2).all(|two| two[0].0 + 1 == two[1].0);
        Self { pairs, constants: constants.into(), ranks, keys, is_dense }
    }

    /// Where the pair of a key is.
    #[inline]
    pub(crate) fn position(&self, key: i64) -> Option<usize> {
        if !self.is_dense {
            return self.pairs.binary_search_by_key(&key, |pair| pair.0).ok();
        }
        let position = usize::try_from(key.checked_sub(self.pairs.first()?.0)?).ok()?;
        (position < self.pairs.len()).then_some(position)
    }

    #[inline]
    pub(crate) fn get(&self, key: i64) -> Option<i64> {
        self.position(key).map(|position| self.pairs[position].1)
    }

    /// How far a number that is no key lies from the nearest.
    pub(super) fn distance_to_a_key(&self, number: i64) -> u64 {
        let (below, above) =
            self.pairs.split_at(self.pairs.partition_point(|pair| pair.0 < number));
        let nearest = below.last().into_iter().chain(above.first());
        nearest.map(|pair| pair.0.abs_diff(number)).min().unwrap_or(1)
    }
}
