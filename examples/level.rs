//! Draws a random island as an SVG picture. Each seed gives another.
//!
//! ```text
//! cargo run --release --example level -- 7 > level.svg
//! ```

use std::error::Error;
use std::fmt::Write as _;
use std::io::{self, ErrorKind, Write as _};

use arcwise::{Constraints, Csp, Domain, Solution, Solver};

use Terrain::*;

const WIDTH: usize = 48;
const HEIGHT: usize = 32;

/// From low to high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Terrain {
    Sea,
    Shoal,
    Sand,
    Grass,
    Forest,
    Rock,
    Snow,
}

const TERRAINS: [Terrain; 7] = [Sea, Shoal, Sand, Grass, Forest, Rock, Snow];

impl Terrain {
    fn color(self) -> &'static str {
        ["#2b5f8e", "#5b9fc7", "#e8d8a0", "#8fbf5f", "#3f7d45", "#8a8378", "#f4f4f4"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tile {
    x: usize,
    y: usize,
}

/// How readily a terrain is chosen where the neighbors leave a choice: high ground lies inland.
fn weight(tile: &Tile, terrain: &Terrain) -> f64 {
    let from_middle = |at: usize, size: usize| 2.0 * at as f64 / size as f64 - 1.0;
    let distance = from_middle(tile.x, WIDTH).hypot(from_middle(tile.y, HEIGHT));
    let misfit = f64::from(*terrain as u8) - 6.5 * (1.0 - distance);
    0.35_f64.powf(misfit.abs())
}

struct Island;

impl Csp for Island {
    type Variable = Tile;
    type Value = Terrain;

    fn variables(&self) -> impl IntoIterator<Item = Tile> {
        (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| Tile { x, y }))
    }

    fn domain(&self, &Tile { x, y }: &Tile) -> Domain<Terrain> {
        let is_edge = x == 0 || y == 0 || x == WIDTH - 1 || y == HEIGHT - 1;
        if is_edge { [Sea].into() } else { TERRAINS.into() }
    }

    /// The land rises by one step at most.
    fn constraints(&self, rules: &mut Constraints<Self>) {
        let steps = TERRAINS.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]);
        let gentle: Vec<_> = steps.chain(TERRAINS.map(|level| [level, level])).collect();
        for y in 1..HEIGHT {
            for x in 1..WIDTH {
                rules.table([Tile { x: x - 1, y }, Tile { x, y }], &gentle);
                rules.table([Tile { x, y: y - 1 }, Tile { x, y }], &gentle);
            }
        }
    }
}

fn picture(map: &Solution<Island>) -> Result<String, std::fmt::Error> {
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' viewBox='0 0 {WIDTH} {HEIGHT}' \
         shape-rendering='crispEdges'>\n",
        16 * WIDTH
    );
    for (Tile { x, y }, terrain) in map {
        writeln!(svg, "<rect x='{x}' y='{y}' width='1' height='1' fill='{}'/>", terrain.color())?;
    }
    Ok(svg + "</svg>")
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed = std::env::args().nth(1).map_or(Ok(1), |seed| seed.parse());
    let seed = seed.map_err(|_| "the argument is a seed: a whole number from 0")?;
    let solver = Solver::new(&Island)?;
    let mut search = solver
        .search()
        .given(Tile { x: WIDTH / 2, y: HEIGHT / 2 }, Snow)
        .value_weights(weight)
        .seed(seed);
    let map = search.solve()?.solution().ok_or("the summit does not fit the map")?;
    match writeln!(io::stdout(), "{}", picture(&map)?) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
