//! A constraint of your own, in two steps: a test makes it work, and a filter makes it fast.
//!
//! The problem is to count the ways in which five of the numbers 1 to 16 climb in growing steps.
//!
//! ```text
//! cargo run --example custom_constraint
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::{Constraint, Failure, ScopeDomains, Solver, Variables};

/// The values rise, and each step is larger than the one before.
#[derive(Clone, Copy)]
struct Accelerating;

impl Constraint<i32> for Accelerating {
    /// This is all that a constraint needs.
    fn holds(&self, values: &[i32]) -> bool {
        let steps = values.windows(2).map(|pair| pair[1] - pair[0]);
        std::iter::once(0).chain(steps).is_sorted_by(|step, next| step < next)
    }
}

/// The same constraint, which also rules out values long before all are chosen.
#[derive(Clone, Copy)]
struct AcceleratingWithFilter;

impl Constraint<i32> for AcceleratingWithFilter {
    fn holds(&self, values: &[i32]) -> bool {
        Accelerating.holds(values)
    }

    /// A filter may remove too little, since `holds` has the last word, but never too much.
    fn filter(&self, domains: &mut ScopeDomains<'_, i32>) -> Result<(), Failure> {
        let mut least_step = 0;
        for next in 1..domains.len() {
            let last = next - 1;
            least_step = (least_step + 1).max(domains.min(next) - domains.max(last));
            domains.set_min(next, &(domains.min(last) + least_step))?;
            domains.set_max(last, &(domains.max(next) - least_step))?;
        }
        Ok(())
    }
}

fn report(label: &str, constraint: impl Constraint<i32> + Copy) -> Result<(), Box<dyn Error>> {
    let mut variables = Variables::new();
    let numbers = variables.add_many(5, 1..=16);
    let solver = Solver::with_constraints(&variables, |rules| rules.custom(&numbers, constraint))?;

    let mut search = solver.search();
    let count = search.count()?.found();
    say(&format!("{label}: {count} solutions, {} dead ends", search.statistics().failures))?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    report("With the test alone", Accelerating)?;
    report("With the filter too", AcceleratingWithFilter)
}

/// Prints a line. On a closed pipe, where `println!` would panic, the program ends quietly.
fn say(line: &str) -> io::Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        result => result,
    }
}
