//! Vectors whose size the input decides, so that a lack of memory is an error and not an abort.

use std::collections::TryReserveError;

pub(super) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

pub(super) fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>, TryReserveError> {
    let mut items = with_capacity(length)?;
    items.resize(length, item);
    Ok(items)
}

pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), TryReserveError> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}
