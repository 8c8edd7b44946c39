//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses a part of this module")]

pub(crate) mod grids;
pub(crate) mod instances;
pub(crate) mod report;

use std::process::ExitCode;

pub(crate) type Fault = Box<dyn std::error::Error>;

/// Reports a fault as a message, where returning it from `main` would show its `Debug` form.
pub(crate) fn finish(result: Result<(), Fault>) -> ExitCode {
    result
        .map_err(|fault| eprintln!("error: {fault}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// The upper middle of the values, or NaN if there are none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
