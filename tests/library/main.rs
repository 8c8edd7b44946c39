//! The library as a dependent crate sees it.

mod annealing;
mod arguments;
mod arithmetic;
mod bounds;
mod clock;
mod determinism;
mod edge_cases;
mod errors;
mod globals;
mod grids;
mod labels;
#[path = "../../src/harness/large_models.rs"]
mod large_models;
mod limits;
mod manual;
mod modes;
mod observer;
mod orders;
mod overrun;
mod planning;
mod plans;
mod planted;
mod presolve;
mod problems;
mod relaxation;
mod scale;
mod shards;
mod stalling;
mod stalls;
mod terms;
mod textbook;
#[cfg(feature = "parallel")]
mod threads;
mod tours;
mod types;
mod wishes;
