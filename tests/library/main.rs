//! The library as a dependent crate sees it.

mod annealing;
mod arguments;
mod arithmetic;
mod determinism;
mod edge_cases;
mod errors;
mod grids;
mod labels;
mod limits;
mod manual;
mod modes;
mod observer;
mod orders;
mod problems;
mod relaxation;
mod scale;
mod textbook;
#[cfg(feature = "parallel")]
mod threads;
mod types;
