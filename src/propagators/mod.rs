//! The propagators, a folder for each family of constraints, and the lowering of a model to them.

mod arithmetic;
mod by_test;
mod components;
mod computes;
mod counts;
mod distinct;
mod filter;
mod indexing;
mod linear;
mod logic;
mod lowering;
mod membership;
mod number;
mod packing;
mod pruning;
mod scheduling;
mod sequences;
mod tables;

pub(crate) use filter::Filter;
use filter::refuted_by_trial;
pub(crate) use lowering::{Enforced, Network, NetworkBuilder, coarsen};
