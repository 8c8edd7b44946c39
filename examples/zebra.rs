//! Who owns the zebra? The classic logic puzzle, one line for each clue.
//!
//! Five houses stand in a row. Each has its own color, owner, pet, drink and brand of cigarettes.
//! Every such trait is a variable, and its value is the number of its house.
//!
//! ```text
//! cargo run --example zebra
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::{Constraints, Csp, Domain, Solver, Uniqueness};

const OWNERS: [&str; 5] = ["Englishman", "Spaniard", "Ukrainian", "Norwegian", "Japanese"];
const TRAITS: [[&str; 5]; 5] = [
    OWNERS,
    ["red", "green", "ivory", "yellow", "blue"],
    ["dog", "snails", "fox", "horse", "zebra"],
    ["coffee", "tea", "milk", "juice", "water"],
    ["Old Gold", "Kools", "Chesterfield", "Lucky Strike", "Parliament"],
];

struct Street;

impl Csp for Street {
    type Variable = &'static str;
    type Value = u8;

    fn variables(&self) -> impl IntoIterator<Item = &'static str> {
        TRAITS.concat()
    }

    fn domain(&self, _trait: &&'static str) -> Domain<u8> {
        (1..=5).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for kind in TRAITS {
            rules.all_different(kind);
        }

        // Any closure is a constraint.
        let next_door = |houses: &[u8]| houses[0].abs_diff(houses[1]) == 1;
        let just_right_of = |houses: &[u8]| houses[0] == houses[1] + 1;

        rules.equal("Englishman", "red");
        rules.equal("Spaniard", "dog");
        rules.equal("coffee", "green");
        rules.equal("Ukrainian", "tea");
        rules.predicate(["green", "ivory"], just_right_of);
        rules.equal("Old Gold", "snails");
        rules.equal("Kools", "yellow");
        rules.is("milk", 3);
        rules.is("Norwegian", 1);
        rules.predicate(["Chesterfield", "fox"], next_door);
        rules.predicate(["Kools", "horse"], next_door);
        rules.equal("Lucky Strike", "juice");
        rules.equal("Japanese", "Parliament");
        rules.predicate(["Norwegian", "blue"], next_door);
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let Uniqueness::Unique(house_of) = Solver::new(&Street)?.search().uniqueness()? else {
        say("The clues do not have exactly one solution.")?;
        return Ok(());
    };

    for house in 1..=5 {
        let traits: Vec<_> = TRAITS.concat().into_iter().filter(|t| house_of[t] == house).collect();
        say(&format!("House {house}: {}", traits.join(", ")))?;
    }
    for owner in OWNERS.iter().filter(|&owner| house_of[owner] == house_of["zebra"]) {
        say(&format!("\nThe {owner} owns the zebra."))?;
    }
    Ok(())
}

/// Prints a line. On a closed pipe, where `println!` would panic, the program ends quietly.
fn say(line: &str) -> io::Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        result => result,
    }
}
