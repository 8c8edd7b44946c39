//! Word-level helpers for bitset domains.

/// Whether at most one bit is set.
#[inline]
pub(crate) fn is_single(word: u64) -> bool {
    word & word.wrapping_sub(1) == 0
}

/// The positions of the set bits, ascending.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        position
    })
}

/// A bit for each of up to 64 items, set if it passes. Unlike a filter, it takes no branch on the data.
#[inline(always)]
pub(crate) fn mask_of<T>(items: &[T], passes: impl Fn(&T) -> bool) -> u64 {
    items.iter().rev().fold(0, |mask, item| mask << 1 | u64::from(passes(item)))
}

/// The first set position at or after `from`. One must exist.
#[inline]
pub(super) fn first_from(words: &[u64], from: usize) -> usize {
    let mut index = from / 64;
    let mut word = words[index] & (!0 << (from % 64));
    while word == 0 {
        index += 1;
        word = words[index];
    }
    index * 64 + word.trailing_zeros() as usize
}

/// The last set position at or before `to`. One must exist.
#[inline]
pub(super) fn last_until(words: &[u64], to: usize) -> usize {
    let mut index = to / 64;
    let mut word = words[index] & (!0 >> (63 - to % 64));
    while word == 0 {
        index -= 1;
        word = words[index];
    }
    index * 64 + word.ilog2() as usize
}

/// The number of set positions in `from..=to`.
#[inline]
pub(super) fn count_between(words: &[u64], from: usize, to: usize) -> u64 {
    let mut word = words[from / 64] & (!0 << (from % 64));
    let mut count = 0;
    for &next in &words[from / 64 + 1..to / 64 + 1] {
        count += word.count_ones();
        word = next;
    }
    u64::from(count + (word << (63 - to % 64)).count_ones())
}
