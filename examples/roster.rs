//! Plans four weeks for thirty nurses, with their wishes and a fair share of the nights. Then a nurse
//! calls in sick, and it plans again with few changes.
//!
//! ```text
//! cargo run --release --example roster
//! ```

use std::error::Error;
use std::io::{self, ErrorKind, Write};

use arcwise::{Constraints, Csp, Domain, Expr, Solution, Solver, count_of, maximum, minimum};

use Shift::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shift {
    Off,
    Early,
    Late,
    Night,
}

type Nurse = &'static str;
type Day = usize;

const DAYS: Day = 28;
const NURSES: [Nurse; 30] = [
    "Ada", "Ben", "Cleo", "Dev", "Eva", "Finn", "Gus", "Hana", "Ivo", "Jia", "Kai", "Lena", "Milo",
    "Nia", "Omar", "Pia", "Quin", "Rosa", "Sam", "Tara", "Uma", "Vic", "Wen", "Xena", "Yuri",
    "Zoe", "Abe", "Bea", "Cal", "Dina",
];

struct Wish {
    nurse: Nurse,
    day: Day,
    shift: Shift,
    weight: u32,
}

struct Ward {
    wishes: Vec<Wish>,
}

/// How often a nurse has a shift. An expression serves the rules and the report alike.
fn times(nurse: Nurse, shift: Shift) -> Expr<(Nurse, Day)> {
    count_of((0..DAYS).map(|day| (nurse, day)), shift)
}

impl Csp for Ward {
    type Variable = (Nurse, Day);
    type Value = Shift;

    fn variables(&self) -> impl IntoIterator<Item = (Nurse, Day)> {
        NURSES.into_iter().flat_map(|nurse| (0..DAYS).map(move |day| (nurse, day)))
    }

    fn domain(&self, _: &(Nurse, Day)) -> Domain<Shift> {
        [Off, Early, Late, Night].into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for day in 0..DAYS {
            let staff = NURSES.map(|nurse| (nurse, day));
            rules.global_cardinality(staff, [(Early, 7..=8), (Late, 6..=7), (Night, 4..=4)]);
        }
        for nurse in NURSES {
            let row: Vec<_> = (0..DAYS).map(|day| (nurse, day)).collect();
            let hours = 8 * (times(nurse, Early) + times(nurse, Late)) + 10 * times(nurse, Night);
            rules.linear(hours.within(128..=152));
            for two_days in row.windows(2) {
                rules.forbidden_table(two_days, [[Late, Early], [Night, Early], [Night, Late]]);
            }
            for six_days in row.windows(6) {
                rules.linear(count_of(six_days, Off).at_least(1));
            }
        }
        for &Wish { nurse, day, shift, weight } in &self.wishes {
            let name = format!("{nurse} wants {shift:?} on day {}", day + 1);
            rules.soft(weight, |wish| wish.is((nurse, day), shift)).named(name);
        }
        let nights = NURSES.map(|nurse| times(nurse, Night));
        rules.penalize(5 * (maximum(&nights) - minimum(&nights))).named("the nights are uneven");
    }
}

/// Each nurse asks for two weekends off, and for two early shifts.
fn collect_wishes() -> Vec<Wish> {
    let (mut random, mut wishes) = (fastrand::Rng::with_seed(1), Vec::new());
    for nurse in NURSES {
        for week in random.choose_multiple(0..4, 2) {
            let weight = random.u32(1..=4);
            wishes.extend([5, 6].map(|day| Wish {
                nurse,
                day: 7 * week + day,
                shift: Off,
                weight,
            }));
            wishes.push(Wish {
                nurse,
                day: 7 * week + random.usize(0..5),
                shift: Early,
                weight: 1,
            });
        }
    }
    wishes
}

/// A nurse cannot work a night in the second week. The days before it are past, and stay as they were.
fn after_a_sick_call(
    solver: &Solver<Ward>,
    old: &Solution<Ward>,
) -> Result<String, Box<dyn Error>> {
    const TODAY: Day = 9;
    let sick =
        NURSES.into_iter().find(|&nurse| old[(nurse, TODAY)] == Night).ok_or("nobody works")?;
    let solver = solver.extended(|rules| {
        rules.is((sick, TODAY), Off);
        let changes = rules.changes_from(old);
        rules.penalize(20 * changes).named("duties are changed")
    })?;
    let past = old.iter().filter(|((_, day), _)| *day < TODAY);
    let mut search = solver.search().givens(past).start_from(old).node_limit(10_000);
    let (new, _) = search.minimize_penalties()?.best().ok_or("nobody can stand in")?;

    let mut report =
        format!("{sick} calls in sick on day {}. The new roster has these changes:\n", TODAY + 1);
    for (&(nurse, day), shift) in new.iter().filter(|&(duty, shift)| old[duty] != *shift) {
        report +=
            &format!("  {nurse}, day {}: {shift:?} instead of {:?}\n", day + 1, old[(nurse, day)]);
    }
    Ok(report)
}

fn main() -> Result<(), Box<dyn Error>> {
    let ward = Ward { wishes: collect_wishes() };
    let solver = Solver::new(&ward)?;
    // Unlike a time limit, this gives the same roster on every machine.
    let mut search = solver.search().node_limit(60_000);
    let (plan, cost) = search.minimize_penalties()?.best().ok_or("no roster was found")?;
    let verdict = match search.bound().unwrap_or(0) {
        bound if bound < cost => format!("and none costs less than {bound}"),
        _ => "which is the least".into(),
    };

    let mut page = Vec::new();
    writeln!(page, "     {}  Nights", "  M T W T F S S ".repeat(DAYS / 7))?;
    for nurse in NURSES {
        write!(page, "{nurse:5}")?;
        for day in 0..DAYS {
            let shift = plan[(nurse, day)];
            let is_denied =
                |wish: &Wish| (wish.nurse, wish.day) == (nurse, day) && wish.shift != shift;
            let gap = if day % 7 == 0 { "  " } else { "" };
            let mark = if ward.wishes.iter().any(is_denied) { '*' } else { ' ' };
            write!(page, "{gap}{}{mark}", ['.', 'E', 'L', 'N'][shift as usize])?;
        }
        writeln!(page, "{:8}", plan.value_of(times(nurse, Night))?)?;
    }
    writeln!(page, "\nE early, L late, N night, . off, * against a wish")?;
    writeln!(page, "\nThe roster costs {cost}, {verdict}:")?;
    for penalty in plan.penalties() {
        writeln!(page, "  {penalty}")?;
    }
    write!(page, "\n{}", after_a_sick_call(&solver, &plan)?)?;
    match io::stdout().write_all(&page) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
