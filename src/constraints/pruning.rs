//! Ways to prune that serve every kind of domain.

use crate::engine::{Domains, Failure, Filtered, Store, Var};

/// The smallest value of the domain that is at least `value`.
#[inline]
pub(super) fn next_from(domains: &Domains, var: Var, value: i64) -> Option<i64> {
    value.checked_sub(1).map_or(Some(domains.min(var)), |below| domains.next_above(var, below))
}

/// Removes the values that the test rejects, each at once, so that the test can state its reason.
/// An interval loses them only at its ends, where the caller must know them to be few.
#[inline]
pub(super) fn remove_where(
    store: &mut Store,
    var: Var,
    mut rejects: impl FnMut(&mut Store, i64) -> Result<bool, Failure>,
) -> Filtered {
    let is_interval = store.is_interval(var);
    let mut next = Some(store.min(var));
    while let Some(value) = next {
        next = store.next_above(var, value);
        if rejects(store, value)? {
            store.remove(var, value)?;
        } else if is_interval {
            break;
        }
    }
    while is_interval && rejects(store, store.max(var))? {
        store.remove(var, store.max(var))?;
    }
    Ok(())
}

/// Keeps only `values`, which ascend, are distinct and are all in the domain. An interval keeps
/// what lies between them.
pub(super) fn keep_only(store: &mut Store, var: Var, values: &[i64]) -> Filtered {
    match *values {
        [] => Err(Failure),
        _ if values.len() as u64 == store.size(var) => Ok(()),
        [only] => store.fix(var, only),
        [first, .., last] => {
            store.set_min(var, first)?;
            store.set_max(var, last)?;
            if store.is_interval(var) {
                return Ok(());
            }
            spend(store, store.size(var) as usize)?;
            store.retain(var, |_, value| values.binary_search(&value).is_ok())
        }
    }
}

/// [`Store::spend`] for an amount of any size.
#[inline]
pub(super) fn spend(store: &mut Store, work: usize) -> Filtered {
    store.spend(work.try_into().unwrap_or(u32::MAX))
}
