//! Plans a school day at the least cost, then explains why a set of wishes cannot be met.
//!
//! ```text
//! cargo run --example timetable
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::{Constraints, Csp, Domain, Explanation, Optimum, Solver};

use Lesson::*;
use Period::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Lesson {
    Math,
    Physics,
    Lab,
    History,
    Music,
    Sports,
}

/// The derived order is the one that `less` uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Period {
    Eight,
    Nine,
    Ten,
    Eleven,
    One,
    Two,
}

const DAY: [Period; 6] = [Eight, Nine, Ten, Eleven, One, Two];

struct Timetable;

impl Csp for Timetable {
    type Variable = Lesson;
    type Value = Period;

    fn variables(&self) -> impl IntoIterator<Item = Lesson> {
        [Math, Physics, Lab, History, Music, Sports]
    }

    fn domain(&self, _lesson: &Lesson) -> Domain<Period> {
        DAY.into()
    }

    // An explanation speaks of the constraints by their names.
    fn constraints(&self, rules: &mut Constraints<Self>) {
        rules.all_different(self.variables()).named("one lesson at a time");
        rules.less(Math, Physics).named("physics builds on math");
        rules.less(Physics, Lab).named("the lab follows physics");
        rules.is_one_of(Lab, [Ten, Eleven]).named("the lab is free from ten to noon");
        rules.is_not(Sports, One).named("no sports right after lunch");
        rules.is_not(Music, Eight).named("the music teacher comes at nine");
    }
}

/// How many pupils complain.
fn complaints(lesson: &Lesson, period: &Period) -> i64 {
    match (lesson, period) {
        (Math | Physics, Eight) => 9,
        (History, One | Two) => 6,
        (Sports, Eight | Nine) => 4,
        (_, Eight) => 2,
        _ => 0,
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new(&Timetable)?;

    if let Optimum::Proved(plan, cost) = solver.search().minimize_costs(complaints)? {
        say(&format!("The best day draws {cost} complaints:"))?;
        let mut lessons: Vec<_> = plan.iter().collect();
        lessons.sort_by_key(|&(_, period)| period);
        for (lesson, period) in lessons {
            say(&format!("  {lesson:?} at {period:?}"))?;
        }
    }

    let wishes = [(Sports, Two), (History, Nine), (Music, Ten)];
    say(&format!("\nThe teachers wish for {wishes:?}."))?;
    match solver.search().givens(wishes).explain()? {
        Explanation::Conflict(conflict) => {
            say("These cannot all hold, and dropping any one would settle it:")?;
            for (lesson, period) in conflict.givens() {
                say(&format!("  wish: {lesson:?} at {period:?}"))?;
            }
            for rule in conflict.constraints() {
                say(&format!("  rule: {rule}"))?;
            }
        }
        Explanation::Solved(plan) => say(&format!("That can be done: {plan:?}"))?,
        Explanation::Stopped(reason) => say(&format!("No answer: {reason}."))?,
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
