//! Sorting tasks by times that change little from one call of a filter to the next.

use super::time::Time;
use crate::engine::QuickMap;
use crate::model::Task;

/// Insertion gives way to a general sort after this many moves for each item.
const MOST_MOVES_PER_ITEM: usize = if cfg!(test) { 1 } else { 8 };

/// Times with the indices of their tasks.
pub(crate) type Sorted<T> = Vec<(T, u32)>;

/// Sorts in about linear time if the items are nearly in order.
#[inline]
pub(crate) fn sort<T: Time>(items: &mut [(T, u32)]) {
    let mut moves_left = MOST_MOVES_PER_ITEM * items.len();
    for next in 1..items.len() {
        let (item, mut hole) = (items[next], next);
        while hole > 0 && item < items[hole - 1] {
            items[hole] = items[hole - 1];
            hole -= 1;
        }
        items[hole] = item;
        match moves_left.checked_sub(next - hole) {
            Some(left) => moves_left = left,
            None => return items.sort_unstable(),
        }
    }
}

/// The last result of a sort, as a permutation of all tasks. Ties go by index, so it affects only
/// the speed of the next sort, and a search repeats whatever ran before it.
#[derive(Default)]
pub(crate) struct Order(Vec<u32>);

impl Order {
    /// Replaces `sorted` by those of `count` tasks that have a time, ascending.
    #[inline]
    pub(crate) fn sort<T: Time>(
        &mut self,
        count: usize,
        sorted: &mut Sorted<T>,
        time: impl Fn(usize) -> Option<T>,
    ) {
        if self.0.len() != count {
            self.0 = (0..).take(count).collect();
        }
        sorted.clear();
        sorted.resize(count, (T::ZERO, 0));
        let (order, mut listed, mut others) = (self.0.as_mut_slice(), 0, 0);
        for position in 0..count {
            let task = order[position];
            let time = time(task as usize);
            (sorted[listed], order[others]) = ((time.unwrap_or(T::ZERO), task), task);
            listed += usize::from(time.is_some());
            others += usize::from(time.is_none());
        }
        sorted.truncate(listed);
        sort(sorted);
        order.copy_within(..others, listed);
        order.iter_mut().zip(sorted).for_each(|(slot, item)| *slot = item.1);
    }
}

/// Two orders for each list of tasks, which is known by its address.
#[derive(Default)]
pub(crate) struct Orders(QuickMap<usize, [Order; 2]>);

impl Orders {
    #[inline]
    pub(crate) fn of(&mut self, tasks: &[Task]) -> &mut [Order; 2] {
        self.0.entry(tasks.as_ptr().addr()).or_default()
    }
}
