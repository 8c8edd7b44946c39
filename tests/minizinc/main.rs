//! `fzn-arcwise`, run as a process on FlatZinc. Only `contexts` and `driver` need MiniZinc.

#![cfg(feature = "minizinc")]

mod brute_force;
mod compilers;
mod contexts;
mod definitions;
mod driver;
mod flags;
mod globals;
mod json;
mod meanings;
mod memory;
mod parts;
mod reading;
mod search;
mod support;
mod unbounded;
