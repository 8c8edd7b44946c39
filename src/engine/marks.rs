//! A set of small numbers that is emptied in constant time.

#[derive(Debug, Default)]
pub(crate) struct Marks {
    /// A number is in the set if its stamp is the current one.
    stamps: Vec<u64>,
    current: u64,
}

impl Marks {
    /// Empties the set, and makes room for the numbers below `bound`.
    #[inline]
    pub(crate) fn clear(&mut self, bound: usize) {
        self.stamps.resize(self.stamps.len().max(bound), 0);
        self.current += 1;
    }

    /// Adds a number, and tells whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, number: u32) -> bool {
        std::mem::replace(&mut self.stamps[number as usize], self.current) != self.current
    }
}
