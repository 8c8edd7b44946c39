//! Configures a car within a budget: what remains after each choice, and why one is refused.
//!
//! ```text
//! cargo run --example configurator
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::{Constraints, Csp, Domain, Expr, Solver, lookup};

use Choice::*;
use Part::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
    Body,
    Engine,
    Drive,
    Roof,
    Hitch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Choice {
    Coupe,
    Sedan,
    Wagon,
    Petrol,
    Hybrid,
    Electric,
    TwoWheel,
    FourWheel,
    Steel,
    Glass,
    Folding,
    Without,
    With,
}

const PARTS: [Part; 5] = [Body, Engine, Drive, Roof, Hitch];

fn list_price(choice: &Choice) -> u32 {
    match choice {
        Coupe => 27_000,
        Sedan => 24_000,
        Wagon => 26_000,
        Hybrid => 3_000,
        Electric => 7_000,
        FourWheel => 2_500,
        Glass => 1_200,
        Folding => 4_000,
        With => 800,
        Petrol | TwoWheel | Steel | Without => 0,
    }
}

fn price() -> Expr<Part> {
    PARTS.into_iter().map(|part| lookup(part, list_price)).sum()
}

struct Car {
    budget: u32,
}

impl Csp for Car {
    type Variable = Part;
    type Value = Choice;

    fn variables(&self) -> impl IntoIterator<Item = Part> {
        PARTS
    }

    fn domain(&self, part: &Part) -> Domain<Choice> {
        match part {
            Body => [Coupe, Sedan, Wagon].into(),
            Engine => [Petrol, Hybrid, Electric].into(),
            Drive => [TwoWheel, FourWheel].into(),
            Roof => [Steel, Glass, Folding].into(),
            Hitch => [Without, With].into(),
        }
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        rules
            .implies(|when| when.is(Roof, Folding), |then| then.is(Body, Coupe))
            .named("only the coupe's roof folds");
        rules
            .implies(|when| when.is(Hitch, With), |then| then.is(Drive, FourWheel))
            .named("towing needs four-wheel drive");
        rules
            .forbidden_table([Engine, Drive], [[Petrol, FourWheel]])
            .named("four-wheel drive needs an electric motor");
        rules.forbidden_table([Body, Hitch], [[Coupe, With]]).named("the coupe cannot tow");
        rules.linear(price().at_most(self.budget)).named(format!("the budget is {}", self.budget));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new(&Car { budget: 33_000 })?;
    let (mut chosen, mut page) = (Vec::new(), Vec::new());
    for (part, choice) in [(Hitch, With), (Body, Wagon), (Roof, Glass), (Roof, Steel)] {
        writeln!(page, "You choose {part:?}: {choice:?}.")?;
        let mut search = solver.search().givens(&chosen).given(part, choice);
        if let Some(possible) = search.possible_values()?.remaining() {
            chosen.push((part, choice));
            for part in PARTS {
                writeln!(
                    page,
                    "  {:8}{:?}",
                    format!("{part:?}"),
                    Vec::from_iter(possible.values(part))
                )?;
            }
            let (_, least) = search.minimize(price())?.best().ok_or("no car was found")?;
            writeln!(page, "  from {least}\n")?;
        } else if let Some(conflict) = search.explain()?.conflict() {
            writeln!(page, "  That is refused, since these cannot all hold:")?;
            for (part, choice) in conflict.givens() {
                writeln!(page, "    you chose {part:?}: {choice:?}")?;
            }
            for rule in conflict.constraints() {
                writeln!(page, "    {rule}")?;
            }
            writeln!(page)?;
        }
    }
    match io::stdout().write_all(&page) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
