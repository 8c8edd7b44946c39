//! Constraints in which a value is a position in a list.

pub(crate) mod circuit;
pub(crate) mod element;
pub(crate) mod element_of;

pub(crate) use circuit::Circuit;
pub(crate) use element::Element;
pub(crate) use element_of::ElementOf;
