//! Constraints in which a value is a position in a list.

mod chains;
pub(crate) mod circuit;
pub(crate) mod element;
pub(crate) mod element_of;
mod inverse;
mod reach;

pub(crate) use circuit::Circuit;
pub(crate) use element::Element;
pub(crate) use element_of::ElementOf;
pub(crate) use inverse::Inverse;
