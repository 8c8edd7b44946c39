//! Seeded random instances, so that no benchmark needs a file.

use std::collections::BTreeSet;

use arcwise::Solver;
use arcwise::models::{GraphColoring, SudokuPlus};
use arcwise::order::Random;
use fastrand::Rng;

use super::Fault;

/// A graph with random edges. With `hidden_colors`, they keep to a hidden coloring with so many.
pub(crate) fn graph(
    vertices: usize,
    edge_count: usize,
    hidden_colors: Option<u32>,
    rng: &mut Rng,
) -> Result<GraphColoring, Fault> {
    let color = |vertex| hidden_colors.map_or(vertex, |colors| rng.u32(..colors) as usize);
    let colors: Vec<_> = (0..vertices).map(color).collect();
    let mut edges = BTreeSet::new();
    while edges.len() < edge_count {
        let [a, b] = [(); 2].map(|()| rng.u32(..vertices as u32) as usize);
        if colors[a] != colors[b] {
            edges.insert((a.min(b), a.max(b)));
        }
    }
    Ok(GraphColoring::new(vertices, edges)?)
}

/// Solvable Sudoku+ puzzles: random full grids, each number and color kept with a probability.
pub(crate) fn sudoku_plus(
    blank: &SudokuPlus,
    count: usize,
    kept: f64,
    rng: &mut Rng,
) -> Result<Vec<SudokuPlus>, Fault> {
    let solver = Solver::new(blank)?;
    let puzzle = |_| {
        let outcome = solver.search().value_order(Random).seed(rng.u64(..)).solve()?;
        let mut puzzle = blank.clone();
        for (&variable, &value) in &outcome.solution().ok_or("there are too few colors")? {
            puzzle.set(variable, (rng.f64() < kept).then_some(value))?;
        }
        Ok(puzzle)
    };
    (0..count).map(puzzle).collect()
}

/// Names for up to 26 colors.
pub(crate) fn colors(count: usize) -> impl Iterator<Item = String> {
    ('a'..='z').take(count).map(String::from)
}
