//! Colors the map of Australia so that neighbors differ: a whole model in your own types.
//!
//! ```text
//! cargo run --example map_coloring
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::{Constraints, Csp, Domain, Outcome, Solver};

use Color::*;
use Region::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Region {
    WesternAustralia,
    NorthernTerritory,
    SouthAustralia,
    Queensland,
    NewSouthWales,
    Victoria,
    Tasmania,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Color {
    Red,
    Green,
    Blue,
}

/// Each region, with its neighbors further down the list.
const MAP: [(Region, &[Region]); 7] = [
    (WesternAustralia, &[NorthernTerritory, SouthAustralia]),
    (NorthernTerritory, &[SouthAustralia, Queensland]),
    (SouthAustralia, &[Queensland, NewSouthWales, Victoria]),
    (Queensland, &[NewSouthWales]),
    (NewSouthWales, &[Victoria]),
    (Victoria, &[]),
    (Tasmania, &[]),
];

struct Australia;

impl Csp for Australia {
    type Variable = Region;
    type Value = Color;

    fn variables(&self) -> impl IntoIterator<Item = Region> {
        MAP.map(|(region, _)| region)
    }

    fn domain(&self, _region: &Region) -> Domain<Color> {
        [Red, Green, Blue].into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for (region, neighbors) in MAP {
            for neighbor in neighbors {
                rules.not_equal(region, neighbor);
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // Compile once, then ask as many questions as you like.
    let solver = Solver::new(&Australia)?;

    match solver.search().given(Victoria, Red).solve()? {
        Outcome::Solved(map) => {
            for (region, color) in &map {
                say(&format!("{region:?} is {color:?}"))?;
            }
        }
        Outcome::Unsolvable => say("Three colors are not enough.")?,
        Outcome::Stopped(reason) => say(&format!("No answer: {reason}."))?,
    }

    say(&format!("\nThere are {} colorings in all.", solver.search().count()?.found()))?;
    Ok(())
}

/// Prints a line. On a closed pipe, where `println!` would panic, the program ends quietly.
fn say(line: &str) -> io::Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        result => result,
    }
}
