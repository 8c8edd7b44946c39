//! Quick hashes of the user's variables.

use std::hash::{Hash, Hasher};

/// The sum of the words that a value hashes. Equal values have the same, and others may too.
#[inline]
pub(super) fn ordinal(value: &impl Hash) -> u64 {
    let mut sum = WordSum(0);
    value.hash(&mut sum);
    sum.finish()
}

struct WordSum(u64);

impl Hasher for WordSum {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = words(bytes).fold(self.0, u64::wrapping_add);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[inline]
fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes
        .chunks(8)
        .map(|chunk| chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)))
}
