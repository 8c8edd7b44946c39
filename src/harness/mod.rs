//! Compares every constraint and search mode with brute force on small random models.
//!
//! It lives inside the crate so that it can shrink the engine's thresholds and read its nogoods.
//! `PROPTEST_CASES` raises the number of cases, and `PROPTEST_RNG_SEED` varies them.

mod annealing;
mod arithmetic;
mod consequences;
mod consistency;
mod creep;
mod crowds;
mod every_search;
mod generate;
mod generate_globals;
mod globals;
mod large_models;
mod local_search;
mod looks;
mod makespans;
mod model;
mod modes;
mod nogoods;
mod permutations;
mod planning;
mod possible;
mod questions;
mod reasons;
mod relaxation;
mod replanning;
mod resources;
mod spec;
mod terms;

use proptest::test_runner::{Config, RngSeed};

pub(crate) fn config() -> Config {
    let default = Config::default();
    let rng_seed =
        if default.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { default.rng_seed };
    Config { rng_seed, failure_persistence: None, ..default }
}
