//! The sets of problems. No search has a say in which problems they hold, so none is favored.

use std::cmp::Reverse;
use std::fs;
use std::path::Path;
use std::rc::Rc;

use arcwise::models::sudoku::Generator;
use arcwise::models::{Error, GraphColoring, Sudoku, SudokuPlus, sudoku, sudoku_plus};
use arcwise::{Csp, Solution, Solver};
use fastrand::Rng;

use crate::common::{Fault, instances};
use crate::workload::{Instance, Workload};

pub(crate) type Set = (String, Box<dyn Workload>);

const SEED: u64 = 1;

pub(crate) fn generated() -> Result<Vec<Set>, Fault> {
    let rng = || Rng::with_seed(SEED);
    let plus = SudokuPlus::new(7, instances::colors(7))?;
    Ok(vec![
        ("Easy 9x9".into(), grids(topped_up(9, 100, 36, &mut rng())?)?),
        ("Hard 9x9".into(), grids(most_open(100, 2000)?)?),
        ("16x16".into(), grids(topped_up(16, 50, 116, &mut rng())?)?),
        ("Sudoku+".into(), colored_grids(instances::sudoku_plus(&plus, 100, 0.4, &mut rng())?)?),
        ("Sparse coloring".into(), planted_graphs(100, 380, 4, &mut rng())?),
        ("Dense coloring".into(), planted_graphs(50, 500, 8, &mut rng())?),
    ])
}

/// The Sudoku or Sudoku+ puzzles of a file.
pub(crate) fn from_file(path: &Path) -> Result<Set, Fault> {
    let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let as_plus: Result<_, Error> = sudoku_plus::Reader::new(&bytes[..]).collect();
    let workload = match (sudoku::Reader::new(&bytes[..]).collect(), as_plus) {
        (_, Ok(puzzles)) => colored_grids(puzzles)?,
        (Ok(puzzles), _) => grids(puzzles)?,
        (Err(sudoku), Err(plus)) => {
            let causes = format!("as Sudoku: {sudoku}\n  as Sudoku+: {plus}");
            return Err(format!("cannot read {}\n  {causes}", path.display()).into());
        }
    };
    Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), workload))
}

/// Generated puzzles, with random cells of their solutions added up to so many givens.
fn topped_up(
    side: usize,
    count: usize,
    givens: usize,
    rng: &mut Rng,
) -> Result<Vec<Sudoku>, Fault> {
    let top_up = |mut puzzle: Sudoku| {
        let solution = Solver::new(&puzzle)?.search().solve()?.solution().ok_or("no solution")?;
        let mut blanks: Vec<_> =
            puzzle.cells().filter(|&cell| puzzle.get(cell).is_none()).collect();
        rng.shuffle(&mut blanks);
        for &cell in blanks.iter().skip(side * side - givens) {
            puzzle.set(cell, Some(solution[cell]))?;
        }
        Ok(puzzle)
    };
    Generator::new(&Sudoku::new(side)?, SEED).take(count).map(top_up).collect()
}

/// Of a pool of generated 9x9 puzzles, those with the most candidates left after propagation.
fn most_open(count: usize, pool: usize) -> Result<Vec<Sudoku>, Fault> {
    let blank = Sudoku::new(9)?;
    let solver = Solver::new(&blank)?;
    let mut graded = Vec::new();
    for puzzle in Generator::new(&blank, SEED).take(pool) {
        let left = solver.search().givens(puzzle.givens()).propagate()?.remaining();
        let left = left.ok_or("no solution")?;
        graded.push((puzzle.cells().map(|cell| left.size(cell)).sum::<u64>(), puzzle));
    }
    graded.sort_by_key(|&(candidates, _)| Reverse(candidates));
    Ok(graded.into_iter().take(count).map(|(_, puzzle)| puzzle).collect())
}

/// A hundred random graphs, each with a hidden coloring.
fn planted_graphs(
    vertices: usize,
    edges: usize,
    colors: u32,
    rng: &mut Rng,
) -> Result<Box<dyn Workload>, Fault> {
    let mut set = Vec::new();
    for _ in 0..100 {
        // The problem borrows its graph, and both are needed until the program ends.
        let graph: &GraphColoring =
            Box::leak(Box::new(instances::graph(vertices, edges, Some(colors), rng)?));
        set.push(Instance {
            solver: Rc::new(Solver::new(&graph.with_colors(colors))?),
            givens: Vec::new(),
            is_solution: Box::new(|solution| graph.is_solved_by(solution.values())),
        });
    }
    Ok(Box::new(set))
}

fn grids(puzzles: Vec<Sudoku>) -> Result<Box<dyn Workload>, Fault> {
    sharing_rules(
        puzzles,
        |puzzle| (puzzle.blank(), puzzle.givens().collect()),
        |puzzle, solution| puzzle.filled(solution).is_ok_and(|full| puzzle.is_solved_by(&full)),
    )
}

fn colored_grids(puzzles: Vec<SudokuPlus>) -> Result<Box<dyn Workload>, Fault> {
    sharing_rules(
        puzzles,
        |puzzle| (puzzle.blank(), puzzle.givens().collect()),
        |puzzle, solution| puzzle.filled(solution).is_ok_and(|full| puzzle.is_solved_by(&full)),
    )
}

/// Splits each puzzle into its blank grid and its givens, and compiles equal grids once.
fn sharing_rules<C: Csp + PartialEq + 'static>(
    puzzles: Vec<C>,
    split: impl Fn(&C) -> (C, Vec<(C::Variable, C::Value)>),
    is_solved: fn(&C, &Solution<C>) -> bool,
) -> Result<Box<dyn Workload>, Fault> {
    let (mut compiled, mut set) = (Vec::new(), Vec::new());
    for puzzle in puzzles {
        let (blank, givens) = split(&puzzle);
        let place =
            compiled.iter().position(|(rules, _)| *rules == blank).unwrap_or(compiled.len());
        if place == compiled.len() {
            let solver = Rc::new(Solver::new(&blank)?);
            compiled.push((blank, solver));
        }
        let is_solution = Box::new(move |solution: &Solution<C>| is_solved(&puzzle, solution));
        set.push(Instance { solver: Rc::clone(&compiled[place].1), givens, is_solution });
    }
    Ok(Box::new(set))
}
