//! Equal input gives equal output, whatever the process and whatever ran before.

use std::process::Command;
use std::time::Duration;

use arcwise::{Constraints, Csp, Domain, Solver, Statistics};

use crate::modes::Mode;

/// Strings as both variables and values, since those are what a solver would hash.
struct Seating;

impl Csp for Seating {
    type Variable = String;
    type Value = String;

    fn variables(&self) -> impl IntoIterator<Item = String> {
        (0..6).map(|guest| format!("guest {guest}"))
    }

    fn domain(&self, _: &String) -> Domain<String> {
        (0..6).map(|seat| format!("seat {seat}")).collect()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let guests: Vec<_> = self.variables().into_iter().collect();
        rules.all_different(&guests);
        for three in guests.windows(3) {
            rules.predicate(three, |seats| (seats[0] < seats[1]) != (seats[1] < seats[2]));
        }
    }
}

/// The solutions in the order found and the effort, in every mode on one thread.
fn transcript(solver: &Solver<Seating>) -> String {
    let untimed = |mut statistics: Statistics| {
        statistics.elapsed = Duration::ZERO;
        statistics
    };
    let complete = Mode::all().map(|mode| {
        let mut solutions = mode.search(solver).seed(5).solutions().unwrap();
        let found: Vec<_> = solutions.by_ref().map(|found| found.values().concat()).collect();
        format!("{found:?} {:?}", untimed(solutions.statistics()))
    });
    let mut search = solver.search().seed(5);
    let annealed = format!("{:?} {:?}", search.anneal(), untimed(search.statistics()));
    complete.chain([annealed]).collect()
}

#[test]
fn earlier_searches_leave_no_trace() {
    let solver = Solver::new(&Seating).unwrap();
    let first = transcript(&solver);
    assert!(transcript(&solver) == first);
}

#[test]
fn two_processes_agree() {
    const IS_CHILD: &str = "ARCWISE_TEST_PRINT_TRANSCRIPT";
    let own = transcript(&Solver::new(&Seating).unwrap());
    if std::env::var_os(IS_CHILD).is_some() {
        return println!("{own}");
    }
    let child = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "determinism::two_processes_agree", "--nocapture"])
        .env(IS_CHILD, "1")
        .output()
        .unwrap();
    assert!(child.status.success());
    assert!(String::from_utf8(child.stdout).unwrap().contains(&own));
}
