//! The program of `docs/tutorial.md`: a plan, a wish, a conflict and a second plan.
//!
//! ```text
//! cargo run --example tutorial
//! ```

use std::error::Error;

use arcwise::{Constraints, Csp, Domain, Solution, Solver};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Job {
    Drive,
    Sell,
}

use Job::{Drive, Sell};

const DAYS: [&str; 5] = ["Mon", "Tue", "Wed", "Thu", "Fri"];
const PEOPLE: [&str; 4] = ["Ada", "Bo", "Cy", "Di"];

struct Market;

impl Csp for Market {
    type Variable = (&'static str, Job);
    type Value = &'static str;

    fn variables(&self) -> impl IntoIterator<Item = Self::Variable> {
        DAYS.into_iter().flat_map(|day| [(day, Drive), (day, Sell)])
    }

    fn domain(&self, _: &Self::Variable) -> Domain<&'static str> {
        PEOPLE.into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for day in DAYS {
            rules.not_equal((day, Drive), (day, Sell)).named("nobody has both jobs");
            rules.is_one_of((day, Drive), ["Ada", "Bo"]).named("only Ada and Bo can drive");
        }
        for person in PEOPLE {
            rules.count(self.variables(), person, 2..=3).named("each works two or three days");
        }
    }
}

fn show(plan: &Solution<Market>) {
    for day in DAYS {
        println!("{day}: {} drives, {} sells", plan[(day, Drive)], plan[(day, Sell)]);
    }
}

fn day_off(rules: &mut Constraints<Market>, person: &'static str, day: &'static str) {
    rules.is_not((day, Drive), person);
    rules.is_not((day, Sell), person);
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new(&Market)?;
    let plan = solver.search().solve()?.solution().ok_or("there is no plan")?;
    show(&plan);

    let solver = solver.extended(|rules| {
        rules.soft(3, |wish| day_off(wish, "Ada", "Fri")).named("Ada's Friday off");
        rules.soft(1, |wish| day_off(wish, "Bo", "Fri")).named("Bo's Friday off");
    })?;
    let (plan, _) = solver.search().minimize_penalties()?.best().ok_or("there is no plan")?;
    show(&plan);
    for penalty in plan.penalties() {
        println!("Not granted: {penalty}");
    }

    let away = solver.extended(|rules| {
        for person in ["Ada", "Bo"] {
            rules.all_of(|rules| day_off(rules, person, "Wed")).named(format!("{person} is away"));
        }
    })?;
    if let Some(conflict) = away.search().explain()?.conflict() {
        println!("These cannot all hold: {:?}", conflict.constraints());
    }

    let sick = plan[("Tue", Sell)];
    let later = solver.extended(|rules| {
        day_off(rules, sick, "Tue");
        let changes = rules.changes_from(&plan);
        rules.penalize(10 * changes)
    })?;
    let optimum = later.search().start_from(&plan).minimize_penalties()?;
    let (second_plan, _) = optimum.best().ok_or("nobody can stand in")?;
    show(&second_plan);
    Ok(())
}
