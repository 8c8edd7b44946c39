//! `fzn-arcwise`, run as a process on FlatZinc. Only `driver` needs MiniZinc.

#![cfg(feature = "minizinc")]

mod brute_force;
mod definitions;
mod driver;
mod flags;
mod reading;
mod search;
mod support;
mod unbounded;
