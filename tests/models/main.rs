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
    let length = u32::try_from(length).unwrap();
    (0..base.pow(length)).map(move |number| {
        (0..length)
            .map(|place| u8::try_from(number / base.pow(place) % base).unwrap() + 1)
            .collect()
    })
}
