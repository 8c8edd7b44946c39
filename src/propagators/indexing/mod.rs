//! Constraints in which a value is a position in a list.

mod accumulates;
mod chains;
mod circuit;
mod element;
mod element_of;
mod inverse;
mod reach;

pub(super) use accumulates::Accumulates;
pub(super) use circuit::Circuit;
pub(super) use element::Element;
pub(super) use element_of::ElementOf;
pub(super) use inverse::Inverse;
