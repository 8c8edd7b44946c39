//! Plans a workshop's orders on a choice of machines, and draws the plan in `job_shop.svg`.
//!
//! ```text
//! cargo run --example job_shop
//! ```

use std::error::Error;
use std::io::Write;

use arcwise::{Constraints, Csp, Domain, Solution, Solver, Task, var};

use Machine::*;
use Unknown::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Machine {
    Saw,
    Router,
    Lathe,
    Sander,
    Booth,
}

const MACHINES: [Machine; 5] = [Saw, Router, Lathe, Sander, Booth];

/// The machines that can do a step, each with the hours that it takes.
type Choices = &'static [(Machine, i64)];

/// Each order's name, its color in the chart, and its steps in turn.
#[rustfmt::skip]
const ORDERS: [(&str, &str, &[Choices]); 6] = [
    ("table", "#8ecae6", &[&[(Saw, 4), (Router, 6)], &[(Lathe, 5)], &[(Sander, 3)], &[(Booth, 3)]]),
    ("chair", "#ffb703", &[&[(Lathe, 4), (Router, 5)], &[(Saw, 3)], &[(Sander, 4), (Lathe, 5)], &[(Booth, 2)]]),
    ("shelf", "#a7c957", &[&[(Saw, 3), (Router, 4)], &[(Sander, 2)], &[(Booth, 4)]]),
    ("door", "#f4a5ae", &[&[(Saw, 5)], &[(Router, 6)], &[(Sander, 3), (Router, 4)], &[(Booth, 3)]]),
    ("bowl", "#cdb4db", &[&[(Lathe, 3)], &[(Sander, 2), (Lathe, 2)], &[(Booth, 2)]]),
    ("sign", "#d4c5a9", &[&[(Router, 4)], &[(Booth, 2)], &[(Saw, 4), (Router, 3)], &[(Sander, 2)]]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Step {
    order: usize,
    number: usize,
}

impl Step {
    fn all() -> impl Iterator<Item = Self> {
        let steps =
            |order: usize| (0..ORDERS[order].2.len()).map(move |number| Self { order, number });
        (0..ORDERS.len()).flat_map(steps)
    }

    fn choices(self) -> Choices {
        ORDERS[self.order].2[self.number]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Unknown {
    Start(Step),
    /// The number of the machine that does it.
    Place(Step),
    Hours(Step),
    Finish,
}

struct Workshop;

impl Csp for Workshop {
    type Variable = Unknown;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = Unknown> {
        Step::all().flat_map(|step| [Start(step), Place(step), Hours(step)]).chain([Finish])
    }

    fn domain(&self, unknown: &Unknown) -> Domain<i64> {
        match unknown {
            Start(_) | Finish => (0..=100).into(),
            Place(step) => step.choices().iter().map(|&(machine, _)| machine as i64).collect(),
            Hours(step) => step.choices().iter().map(|&(_, hours)| hours).collect(),
        }
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for step in Step::all() {
            let rows = step.choices().iter().map(|&(machine, hours)| [machine as i64, hours]);
            rules.table([Place(step), Hours(step)], rows);
            let next = Step { number: step.number + 1, ..step };
            let due = if next.number < ORDERS[step.order].2.len() { Start(next) } else { Finish };
            rules.linear((var(Start(step)) + var(Hours(step))).at_most(var(due)));
        }
        // A step is a task on each machine that can do it, and is present on the chosen one.
        for machine in MACHINES {
            rules.no_overlap(Step::all().filter_map(|step| {
                let &(_, hours) = step.choices().iter().find(|choice| choice.0 == machine)?;
                Some(Task::new(Start(step), hours).present_if(Place(step), machine as i64))
            }));
        }
    }
}

/// A Gantt chart: a row for each machine, and 32 pixels for each hour.
fn chart(plan: &Solution<Workshop>) -> String {
    let (x, y) = (|hour: i64| 70 + 32 * hour, |machine: i64| 16 + 36 * machine);
    let (width, axis) = (x(plan[Finish]) + 20, y(MACHINES.len() as i64));
    let text = |x, y, words: &str| format!("<text x='{x}' y='{y}'>{words}</text>\n");
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{}' font-size='13' \
         font-family='sans-serif' text-anchor='middle'>\n\
         <rect width='100%' height='100%' fill='white'/>\n",
        axis + 28
    );
    for hour in 0..=plan[Finish] {
        svg += &format!("<path d='M{} 10V{axis}' stroke='#ddd'/>\n", x(hour));
        svg += &text(x(hour), axis + 16, &hour.to_string());
    }
    svg += &text(34, axis + 16, "hour");
    for machine in MACHINES {
        svg += &text(34, y(machine as i64) + 19, &format!("{machine:?}"));
    }
    for step in Step::all() {
        let (name, color, _) = ORDERS[step.order];
        let (left, top, long) =
            (x(plan[Start(step)]), y(plan[Place(step)]), 32 * plan[Hours(step)]);
        svg += &format!("<rect x='{left}' y='{top}' width='{long}' height='28' rx='4' ");
        svg += &format!("fill='{color}' stroke='#444'/>\n");
        svg += &text(left + long / 2, top + 19, &format!("{name} {}", step.number + 1));
    }
    svg + "</svg>\n"
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new(&Workshop)?;
    let optimum = solver.search().minimize(var(Finish))?;
    let (plan, finish) = optimum.best().ok_or("the orders cannot be done in time")?;
    std::fs::write("job_shop.svg", chart(&plan))?;

    let mut report = format!("All orders are done after {finish} hours, and no plan is shorter.\n");
    for machine in MACHINES {
        let mut steps: Vec<_> =
            Step::all().filter(|&step| plan[Place(step)] == machine as i64).collect();
        steps.sort_by_key(|&step| plan[Start(step)]);
        let entry = |&step: &Step| format!("{} at {}", ORDERS[step.order].0, plan[Start(step)]);
        let entries: Vec<_> = steps.iter().map(entry).collect();
        report += &format!("  {:<7}{}\n", format!("{machine:?}"), entries.join(", "));
    }
    // A reader that has gone away is no error.
    _ = writeln!(std::io::stdout(), "{report}The chart is in job_shop.svg.");
    Ok(())
}
