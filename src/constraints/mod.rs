//! The constraints, a folder for each family.

mod arithmetic;
mod axis;
mod components;
mod costs;
mod counts;
mod custom;
mod distinct;
mod indexing;
mod linear;
mod logic;
mod objective;
mod packing;
mod pruning;
mod relaxation;
mod scheduling;
mod sequences;
mod tables;

pub(crate) use arithmetic::*;
pub(crate) use axis::Axis;
pub(crate) use costs::Term;
pub(crate) use counts::*;
pub use custom::*;
pub use distinct::*;
pub(crate) use indexing::*;
pub(crate) use linear::*;
pub(crate) use logic::*;
pub(crate) use objective::Objective;
pub(crate) use packing::*;
pub(crate) use scheduling::*;
pub(crate) use sequences::*;
pub(crate) use tables::*;
