//! Products, quotients, powers, absolute values, extremes and parity.

pub(crate) mod abs;
mod division;
pub(crate) mod extremum;
mod magnitudes;
mod operation;
mod parity;
mod power;
pub(crate) mod product;

pub(crate) use abs::Abs;
pub(crate) use division::{Quotient, Remainder};
pub(crate) use extremum::Extremum;
pub(crate) use parity::Parity;
pub(crate) use power::Power;
pub(crate) use product::Product;
