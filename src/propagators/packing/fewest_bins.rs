//! Martello and Toth's lower bound on the bins that some items need.

/// Whether the sizes, which ascend and are at most `capacity`, need more than `bins` bins.
///
/// No two *large* items, of more than half the capacity, share a bin. The others from some size on
/// can use only the bins in which a large one leaves that much.
pub(super) fn need_more_than(ascending: &[i128], capacity: i128, bins: usize) -> bool {
    let (small, large) =
        ascending.split_at(ascending.partition_point(|&size| 2 * size <= capacity));
    let Some(empty) = bins.checked_sub(large.len()) else { return true };
    let mut room = capacity * empty as i128;
    let mut leftovers = large.iter().map(|size| capacity - size).peekable();
    small.iter().rev().any(|&size| {
        while let Some(leftover) = leftovers.next_if(|&leftover| leftover >= size) {
            room += leftover;
        }
        room -= size;
        room < 0
    })
}
