//! Many short lists in one allocation.

use std::ops::Index;

use super::{Meter, Stop, odometer};

#[derive(Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Sorts `(list, item)` pairs into `count` lists, keeping their order within each.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        Self::metered(count, pairs, &mut Meter::unlimited()).expect("there is no limit")
    }

    /// Like [`grouped`](Self::grouped), for as many pairs as a whole model has.
    pub(crate) fn metered(
        count: usize,
        pairs: impl Iterator<Item = (u32, T)> + Clone,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        meter.reserve(2 * size_of::<usize>() * count)?;
        let mut starts = vec![0; count + 1];
        for (list, _) in pairs.clone() {
            meter.charge(1)?;
            starts[list as usize + 1] += 1;
        }
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        meter.reserve(size_of::<T>() * starts[count])?;
        let mut items = vec![T::default(); starts[count]];
        let mut ends = starts.clone();
        for (list, item) in pairs {
            meter.charge(1)?;
            items[ends[list as usize]] = item;
            ends[list as usize] += 1;
        }
        Ok(Self { starts, items })
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// All the lists, one after another.
    #[inline]
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    /// Where a list is among the [`items`](Self::items).
    #[inline]
    pub(crate) fn places(&self, list: u32) -> std::ops::Range<usize> {
        self.starts[list as usize]..self.starts[list as usize + 1]
    }

    pub(crate) fn has_items(&self) -> bool {
        !self.items.is_empty()
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        let items = &self.items[self.starts[list as usize]..self.starts[list as usize + 1]];
        odometer::tick(1 + items.len());
        items
    }
}
