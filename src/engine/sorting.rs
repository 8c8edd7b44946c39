//! A sort for code that seldom runs.
//!
//! The standard sorts are compiled anew for each type and each closure, which slows the crate's
//! build. This one is compiled once. It allocates and calls through a pointer, so the loops of a search
//! keep to the standard ones.

use std::cmp::Ordering;

/// All these sorts are stable.
pub(crate) trait SharedSort<T> {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn shared_sort(&mut self)
    where
        T: Ord,
    {
        self.shared_sort_by(T::cmp);
    }

    /// The key of each item is computed once.
    fn shared_sort_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = sorted_places(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn shared_sort_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let order = sorted_places(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

/// The items of each key in their order, by ascending keys.
pub(crate) fn grouped<K: Copy + Ord, T>(mut pairs: Vec<(K, T)>) -> Vec<(K, Vec<T>)> {
    pairs.shared_sort_by(|a, b| a.0.cmp(&b.0));
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for (key, item) in pairs {
        match groups.last_mut().filter(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}

/// The numbers in ascending order, each once.
pub(crate) fn sorted_set<T: Ord>(mut numbers: Vec<T>) -> Vec<T> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// The places of the items in sorted order. It is empty if they are in order already.
fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|place| compare(place - 1, place).is_le()) {
        return Vec::new();
    }
    let mut places: Vec<_> = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings to each place the item that `order` names for it, one cycle at a time.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start || source == place {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::SharedSort;

    proptest! {
        #![proptest_config(crate::harness::config())]

        #[test]
        fn it_agrees_with_the_stable_standard_sort(items in vec((0..5_u8, any::<u8>()), 0..40)) {
            let [mut standard, mut by_key, mut compared] = [(); 3].map(|()| items.clone());
            standard.sort_by_key(|item| item.0);
            by_key.shared_sort_by_key(|item| item.0);
            compared.shared_sort_by(|a, b| a.0.cmp(&b.0));
            prop_assert_eq!([&by_key, &compared], [&standard; 2]);
        }
    }
}
