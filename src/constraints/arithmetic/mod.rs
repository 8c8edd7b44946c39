//! Products, absolute values and extremes.

pub(crate) mod abs;
pub(crate) mod extremum;
pub(crate) mod product;

pub(crate) use abs::Abs;
pub(crate) use extremum::Extremum;
pub(crate) use product::Product;
