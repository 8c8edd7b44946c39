//! The sets of problems. The solver is asked only whether a puzzle has one solution, so no method
//! is favored, and no release changes them.

use std::cmp::Reverse;
use std::fs;
use std::path::Path;
use std::rc::Rc;

use arcwise::models::{Error, GraphColoring, Sudoku, SudokuPlus, sudoku, sudoku_plus};
use arcwise::{Count, Csp, Solution, Solver};
use fastrand::Rng;

use crate::common::{Fault, grids, instances};
use crate::workload::{Instance, Workload};

pub(crate) type Set = (String, Box<dyn Workload>);

const SEED: u64 = 1;

pub(crate) fn generated() -> Result<Vec<Set>, Fault> {
    let rng = || Rng::with_seed(SEED);
    let plus = SudokuPlus::new(7, instances::colors(7))?;
    Ok(vec![
        ("Easy 9x9".into(), grids(unique(9, 100, 36, &mut rng())?)?),
        ("Hard 9x9".into(), grids(most_open(100, unique(9, 300, 0, &mut rng())?))?),
        ("16x16".into(), grids(unique(16, 50, 124, &mut rng())?)?),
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

/// Full grids that lose cells in random order while the solution stays unique, down to so many.
fn unique(side: usize, count: usize, givens: usize, rng: &mut Rng) -> Result<Vec<Sudoku>, Fault> {
    let blank = Sudoku::new(side)?;
    let solver = Solver::new(&blank)?;
    let puzzle = |_| {
        let mut puzzle = grids::full(&blank, rng)?;
        let mut cells: Vec<_> = puzzle.givens().collect();
        rng.shuffle(&mut cells);
        let mut left = cells.len();
        for (cell, value) in cells {
            puzzle.set(cell, None)?;
            let mut search = solver.search().givens(puzzle.givens());
            if left > givens && search.count_up_to(2)? == Count::Exact(1) {
                left -= 1;
            } else {
                puzzle.set(cell, Some(value))?;
            }
        }
        Ok(puzzle)
    };
    (0..count).map(puzzle).collect()
}

/// The puzzles whose givens leave the most candidates.
fn most_open(count: usize, mut pool: Vec<Sudoku>) -> Vec<Sudoku> {
    let peers = pool.first().map(grids::peers).unwrap_or_default();
    pool.sort_by_cached_key(|puzzle| {
        let open = peers.iter().zip(puzzle.values()).filter(|&(_, &value)| value == 0);
        let left = open.map(|(peers, _)| grids::candidates(puzzle.values(), peers, puzzle.side()));
        Reverse(left.map(u32::count_ones).sum::<u32>())
    });
    pool.truncate(count);
    pool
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
