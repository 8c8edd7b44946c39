//! A shop is a project in which each operation takes one machine to itself, and whose cost is the makespan.
//!
//! A tabu search changes the sequences on the machines. It judges a move by the longest paths before it, and
//! so tries hundreds in the time that the annealer takes to schedule one.

mod plan;
mod schedule;
mod tabu;

pub(super) use plan::Shop;
pub(super) use tabu::TabuSearch;
