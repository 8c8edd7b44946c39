//! A set of small numbers that adds, removes and draws one in constant time.

use crate::engine::fit;

const ABSENT: u32 = u32::MAX;

pub(super) struct IndexSet {
    items: Vec<u32>,
    /// Where each number is in `items`.
    places: Vec<u32>,
}

impl IndexSet {
    /// An empty set for numbers below `bound`.
    pub(super) fn new(bound: usize) -> Self {
        Self { items: Vec::new(), places: vec![ABSENT; bound] }
    }

    pub(super) fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub(super) fn set(&mut self, item: u32, present: bool) {
        let place = self.places[item as usize];
        if present && place == ABSENT {
            self.places[item as usize] = fit::<u32, _>(self.items.len());
            self.items.push(item);
        } else if !present && place != ABSENT {
            self.items.swap_remove(place as usize);
            if let Some(&moved) = self.items.get(place as usize) {
                self.places[moved as usize] = place;
            }
            self.places[item as usize] = ABSENT;
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<u32> {
        self.items.pop().inspect(|&item| self.places[item as usize] = ABSENT)
    }
}
