//! Products, quotients, powers, absolute values, extremes and parity.

mod abs;
mod division;
mod extremum;
mod magnitudes;
mod operation;
mod parity;
mod power;
mod product;
mod remainders;

pub(super) use abs::Abs;
pub(super) use division::{Quotient, Remainder};
pub(super) use extremum::Extremum;
pub(super) use parity::Parity;
pub(super) use power::Power;
pub(super) use product::Product;
pub(super) use remainders::install_remainders;
