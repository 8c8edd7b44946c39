//! Seeded random instances, so that no benchmark needs a file.

use std::collections::BTreeSet;

use arcwise::models::sudoku::Boxes;
use arcwise::models::{GraphColoring, Sudoku, SudokuPlus};
use fastrand::Rng;

use super::{Fault, grids};

/// A graph with random edges. With `hidden_colors`, they keep to a hidden coloring with so many.
pub(crate) fn graph(
    vertices: usize,
    edge_count: usize,
    hidden_colors: Option<u32>,
    rng: &mut Rng,
) -> Result<GraphColoring, Fault> {
    let color = |vertex| hidden_colors.map_or(vertex, |colors| rng.u32(..colors) as usize);
    let colors: Vec<_> = (0..vertices).map(color).collect();
    let (mut edges, count) = (BTreeSet::new(), u32::try_from(vertices)?);
    while edges.len() < edge_count {
        let [a, b] = [(); 2].map(|()| rng.u32(..count) as usize);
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
    let latin = Sudoku::new(blank.side())?.with_boxes(Boxes::None)?;
    let mut puzzles = Vec::new();
    while puzzles.len() < count {
        let Some(full) = grids::colored(blank, &grids::full(&latin, rng)?, rng) else { continue };
        let mut puzzle = blank.clone();
        for (variable, value) in full.givens() {
            puzzle.set(variable, (rng.f64() < kept).then_some(value))?;
        }
        puzzles.push(puzzle);
    }
    Ok(puzzles)
}

/// Names for up to 26 colors.
pub(crate) fn colors(count: usize) -> impl Iterator<Item = String> {
    ('a'..='z').take(count).map(String::from)
}
