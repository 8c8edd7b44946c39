//! The time and the memory to compile and fill a large map of tiles whose edges must match.

use std::time::Instant;

use arcwise::{Solver, Variables};

use crate::common::report::{print_table, significant, time};
use crate::common::{Fault, median};

const SIDE: usize = 200;
const SEEDS: u64 = 5;

/// The heights of its corners: top left, top right, bottom left and bottom right.
type Tile = [u8; 4];

/// All tiles on so many heights whose corners are at most one step apart.
fn tiles(heights: u8) -> Vec<Tile> {
    let shapes =
        |base: u8| (0..15).map(move |bits: u8| [0, 1, 2, 3].map(|at| base + (bits >> at & 1)));
    (0..heights - 1).flat_map(shapes).chain([[heights - 1; 4]]).collect()
}

fn fits_beside(left: &Tile, right: &Tile) -> bool {
    (left[1], left[3]) == (right[0], right[2])
}

fn fits_above(upper: &Tile, lower: &Tile) -> bool {
    (upper[2], upper[3]) == (lower[0], lower[1])
}

/// Returns the seconds that it took.
fn generate(tiles: &[Tile], seed: u64) -> Result<f64, Fault> {
    let start = Instant::now();
    let pairs = || tiles.iter().flat_map(|&a| tiles.iter().map(move |&b| [a, b]));
    let beside: Vec<_> = pairs().filter(|[a, b]| fits_beside(a, b)).collect();
    let above: Vec<_> = pairs().filter(|[a, b]| fits_above(a, b)).collect();
    let mut variables = Variables::new();
    let cells = variables.add_many(SIDE * SIDE, tiles);
    let solver = Solver::with_constraints(&variables, |rules| {
        for pair in cells.chunks(SIDE).flat_map(|row| row.windows(2)) {
            rules.table(pair, &beside);
        }
        for (upper, lower) in cells.iter().zip(&cells[SIDE..]) {
            rules.table([upper, lower], &above);
        }
    })?;
    let weight = |_: &_, tile: &Tile| if *tile == [tile[0]; 4] { 20 } else { 1 };
    let map = solver.search().seed(seed).value_weights(weight).solve()?.solution();
    let seconds = start.elapsed().as_secs_f64();
    let map = map.ok_or("the solver found no level")?;
    let map = map.values();
    let is_right =
        map.chunks(SIDE).flat_map(|row| row.windows(2)).all(|two| fits_beside(&two[0], &two[1]))
            && map.iter().zip(&map[SIDE..]).all(|(upper, lower)| fits_above(upper, lower));
    if is_right { Ok(seconds) } else { Err("two tiles do not match".into()) }
}

pub(crate) fn run() -> Result<(), Fault> {
    let mut rows = Vec::new();
    for tiles in [2, 4].map(tiles) {
        let times: Vec<_> =
            (1..=SEEDS).map(|seed| generate(&tiles, seed)).collect::<Result<_, _>>()?;
        let heap = allocation_counter::measure(|| drop(generate(&tiles, 1)));
        let megabytes = format!("{} MB", significant(heap.bytes_max as f64 / 1e6, 3));
        rows.push(vec![tiles.len().to_string(), time(median(times)), megabytes]);
    }
    println!("A level of {SIDE}x{SIDE} with two tables, compiled and solved");
    print_table(&["Tiles", "Median", "Peak heap"], 0, &rows);
    Ok(())
}
