//! Random full grids, made without the solver, so that no release changes them.

use arcwise::models::{Cell, Sudoku, SudokuPlus};
use fastrand::Rng;

use super::Fault;

/// A full grid under the rules of `blank`, whose side is below 32.
pub(crate) fn full(blank: &Sudoku, rng: &mut Rng) -> Result<Sudoku, Fault> {
    let peers = peers(blank);
    loop {
        // An unlucky start takes very long to undo, and a new one does not.
        let (mut values, mut steps) = (blank.values().to_vec(), 4 * peers.len());
        if fill(&mut values, &peers, blank.side(), &mut steps, rng) {
            return Ok(blank.with_values(values)?);
        }
    }
}

/// For each cell, those in its row, column and box.
pub(crate) fn peers(grid: &Sudoku) -> Vec<Vec<usize>> {
    let (rows, columns) = grid.box_shape().unwrap_or((1, 1));
    let units = |cell: Cell| {
        let (row, column) = (cell.row(), cell.column());
        [row, column, row / rows * grid.side() + column / columns]
    };
    let meet = |a, b| a != b && units(a).into_iter().zip(units(b)).any(|(a, b)| a == b);
    let of = |a| grid.cells().zip(0..).filter(|&(b, _)| meet(a, b)).map(|(_, at)| at).collect();
    grid.cells().map(of).collect()
}

/// The values that none of a cell's peers has, as bits.
pub(crate) fn candidates(values: &[u8], peers: &[usize], side: usize) -> u32 {
    peers.iter().fold(((1 << side) - 1) << 1, |left, &peer| left & !(1 << values[peer]))
}

fn fill(
    values: &mut [u8],
    peers: &[Vec<usize>],
    side: usize,
    steps: &mut usize,
    rng: &mut Rng,
) -> bool {
    let open = (0..values.len()).filter(|&cell| values[cell] == 0);
    let choices = open.map(|cell| (cell, candidates(values, &peers[cell], side)));
    let Some((cell, left)) = choices.min_by_key(|(_, left)| left.count_ones()) else { return true };
    let mut order: Vec<u8> = (1..32).filter(|value| left >> value & 1 == 1).collect();
    rng.shuffle(&mut order);
    for value in order {
        if *steps == 0 {
            break;
        }
        *steps -= 1;
        values[cell] = value;
        if fill(values, peers, side, steps, rng) {
            return true;
        }
    }
    values[cell] = 0;
    false
}

/// Colors a Latin square at random, unless its numbers climb for more steps than there are colors.
pub(crate) fn colored(blank: &SudokuPlus, square: &Sudoku, rng: &mut Rng) -> Option<SudokuPlus> {
    let (side, numbers) = (square.side(), square.values());
    let neighbors = |cell: usize| {
        let apart = move |other: usize| {
            (cell / side).abs_diff(other / side) + (cell % side).abs_diff(other % side)
        };
        (0..numbers.len()).filter(move |&other| apart(other) == 1)
    };
    let mut ascending: Vec<usize> = (0..numbers.len()).collect();
    ascending.sort_by_key(|&cell| numbers[cell]);

    // Each cell leaves room for the colors of its larger neighbors.
    let mut highest = vec![u8::try_from(blank.color_count()).ok()?; numbers.len()];
    for &cell in ascending.iter().rev() {
        for larger in neighbors(cell).filter(|&other| numbers[other] > numbers[cell]) {
            highest[cell] = highest[cell].min(highest[larger].saturating_sub(1));
        }
    }
    if highest.contains(&0) {
        return None;
    }
    let mut ranks = vec![0; numbers.len()];
    for cell in ascending {
        let below = neighbors(cell).map(|other| ranks[other]).max().unwrap_or(0);
        ranks[cell] = rng.u8(below + 1..=highest[cell]);
    }
    blank.with_values(numbers, ranks).ok()
}
