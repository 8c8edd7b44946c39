//! `fzn-arcwise`, run as a process on FlatZinc. These tests need no MiniZinc.

mod brute_force;
mod definitions;
mod flags;
mod reading;
mod search;
mod support;
mod unbounded;
