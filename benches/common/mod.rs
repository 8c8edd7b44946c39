//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses a part of this module")]

pub(crate) mod chart;
pub(crate) mod grids;
pub(crate) mod instances;
pub(crate) mod report;

use std::process::ExitCode;
use std::sync::{Mutex, OnceLock};

pub(crate) type Fault = Box<dyn std::error::Error>;

/// Reports a fault as a message, where returning it from `main` would show its `Debug` form.
pub(crate) fn finish(result: Result<(), Fault>) -> ExitCode {
    result
        .map_err(|fault| eprintln!("error: {fault}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// Maps the items in order, so many at a time. It begins no more after a fault.
pub(crate) fn map_in_parallel<T: Sync, R: Send + Sync>(
    items: &[T],
    jobs: usize,
    map: impl Fn(&T) -> Result<R, Fault> + Sync,
) -> Result<Vec<R>, Fault> {
    let (results, fault): (Vec<_>, _) =
        (items.iter().map(|_| OnceLock::new()).collect(), OnceLock::new());
    let waiting = Mutex::new(items.iter().zip(&results));
    let work = || {
        while let Some((item, slot)) =
            waiting.lock().ok().and_then(|mut it| it.next()).filter(|_| fault.get().is_none())
        {
            match map(item) {
                Ok(result) => _ = slot.set(result),
                Err(why) => _ = fault.set(why.to_string()),
            }
        }
    };
    std::thread::scope(|scope| (0..jobs.max(1)).for_each(|_| _ = scope.spawn(work)));
    fault.into_inner().map_or(Ok(()), Err)?;
    Ok(results.into_iter().filter_map(OnceLock::into_inner).collect())
}

/// The upper middle of the values, or NaN if there are none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
