//! The bundled models, solved through the solver and compared with brute force or known answers.

mod coloring;
mod generator;
mod sudoku;
mod sudoku_plus;

use arcwise::{Count, Csp, Solver};

/// The exact number of solutions.
fn count(problem: &impl Csp) -> u64 {
    let count = Solver::new(problem).unwrap().search().count().unwrap();
    Count::exact(count).expect("there is no limit")
}

/// Every list of `length` values in `1..=highest`.
fn all_lists(length: usize, highest: u8) -> impl Iterator<Item = Vec<u8>> {
    let base = usize::from(highest);
    (0..base.pow(length as u32)).map(move |number| {
        (0..length as u32).map(|place| (number / base.pow(place) % base) as u8 + 1).collect()
    })
}
