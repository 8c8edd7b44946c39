//! A constraint satisfaction solver for problems stated in your own types.

pub mod models;
