//! Models in the user's own types: a roster against its twin in integers, a configurator's clicks,
//! and a large level.
//!
//! ```text
//! cargo bench --bench modeling [-- roster configurator level]
//! ```

#[path = "../common/mod.rs"]
mod common;
mod configurator;
mod level;
mod roster;

use std::process::ExitCode;

use common::{Fault, finish};

type Part = (&'static str, fn() -> Result<(), Fault>);

const PARTS: [Part; 3] =
    [("roster", roster::run), ("configurator", configurator::run), ("level", level::run)];

fn main() -> ExitCode {
    finish(run())
}

fn run() -> Result<(), Fault> {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let Some(unknown) = wanted.iter().find(|word| PARTS.iter().all(|(name, _)| name != word)) {
        return Err(format!("`{unknown}` is not roster, configurator or level").into());
    }
    let is_wanted = |(name, _): &Part| wanted.is_empty() || wanted.iter().any(|word| word == name);
    PARTS.into_iter().filter(is_wanted).try_for_each(|(_, run)| run())
}
