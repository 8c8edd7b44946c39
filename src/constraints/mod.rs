//! The constraints, a folder for each family.

mod arithmetic;
mod axis;
mod coarse;
mod components;
mod counts;
mod custom;
mod distinct;
mod indexing;
mod linear;
mod logic;
mod number;
mod packing;
mod pruning;
mod scheduling;
mod sequences;
mod simplify;
mod tables;

pub(crate) use arithmetic::*;
pub(crate) use axis::Axis;
pub(crate) use coarse::coarsen;
pub(crate) use counts::*;
pub use custom::*;
pub use distinct::*;
pub(crate) use indexing::*;
pub(crate) use linear::*;
pub(crate) use logic::*;
pub(crate) use packing::*;
pub(crate) use scheduling::*;
pub(crate) use sequences::*;
pub(crate) use simplify::simplified;
pub(crate) use tables::*;
