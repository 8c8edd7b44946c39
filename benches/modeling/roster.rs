//! One roster, stated with terms on an enum, and with a variable for every count and flag.

use std::time::Duration;

use arcwise::{Expr, Optimum, Solver, Var, Variables, count_of, maximum, minimum, sum};
use fastrand::Rng;

use crate::common::Fault;
use crate::common::report::print_table;
use Shift::*;

const NURSES: usize = 30;
const DAYS: usize = 28;
const LIMIT: Duration = Duration::from_secs(3);
const INSTANCES: u64 = 5;
const UNEVEN_NIGHT: i64 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shift {
    Off,
    Early,
    Late,
    Night,
}

const SHIFTS: [Shift; 4] = [Off, Early, Late, Night];
const COVER: [(Shift, std::ops::RangeInclusive<usize>); 3] =
    [(Early, 7..=8), (Late, 6..=7), (Night, 4..=4)];
const TOO_SOON: [[Shift; 2]; 3] = [[Late, Early], [Night, Early], [Night, Late]];

/// The nurse, the day, the shift and the weight.
type Wish = (usize, usize, Shift, i64);

fn wishes(seed: u64) -> Vec<Wish> {
    let (mut rng, mut wishes) = (Rng::with_seed(seed), Vec::new());
    for nurse in 0..NURSES {
        for week in rng.choose_multiple(0..4, 2) {
            let weight = rng.i64(1..=4);
            wishes.extend([5, 6].map(|day| (nurse, 7 * week + day, Off, weight)));
            wishes.push((nurse, 7 * week + rng.usize(0..5), Early, 1));
        }
    }
    wishes
}

fn column(rows: &[Vec<Var>], day: usize) -> impl Iterator<Item = Var> {
    rows.iter().map(move |row| row[day])
}

fn with_terms(wishes: &[Wish]) -> Result<Optimum<Vec<Shift>>, Fault> {
    let mut variables = Variables::new();
    let rows: Vec<_> = (0..NURSES).map(|_| variables.add_many(DAYS, SHIFTS)).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        for day in 0..DAYS {
            rules.global_cardinality(column(&rows, day), COVER);
        }
        for row in &rows {
            let hours =
                8 * (count_of(row, Early) + count_of(row, Late)) + 10 * count_of(row, Night);
            rules.linear(hours.within(128..=152));
            for days in row.windows(2) {
                rules.forbidden_table(days, TOO_SOON);
            }
            for days in row.windows(6) {
                rules.linear(count_of(days, Off).at_least(1));
            }
        }
        for &(nurse, day, shift, weight) in wishes {
            rules.soft(weight, |wish| wish.is(rows[nurse][day], shift));
        }
        let nights: Vec<_> = rows.iter().map(|row| count_of(row, Night)).collect();
        rules.penalize(UNEVEN_NIGHT * (maximum(&nights) - minimum(&nights)));
    })?;
    Ok(solver.search().time_limit(LIMIT).minimize_penalties()?.map(|plan| plan.values().to_vec()))
}

fn with_integers(wishes: &[Wish]) -> Result<Optimum<Vec<Shift>>, Fault> {
    let mut variables = Variables::new();
    let rows: Vec<_> = (0..NURSES).map(|_| variables.add_many(DAYS, 0..SHIFTS.len())).collect();
    let counts: Vec<_> = (0..NURSES).map(|_| [(); 3].map(|()| variables.add(0..=DAYS))).collect();
    let [most, fewest] = [(); 2].map(|()| variables.add(0..=DAYS));
    let denied = variables.add_many(wishes.len(), 0..=1);
    let solver = Solver::with_constraints(&variables, |rules| {
        for day in 0..DAYS {
            let cover = COVER.map(|(shift, staff)| (shift as usize, staff));
            rules.global_cardinality(column(&rows, day), cover);
        }
        for (row, &[early, late, night]) in rows.iter().zip(&counts) {
            for (shift, total) in [(Early, early), (Late, late), (Night, night)] {
                rules.count_equals(row, shift as usize, total);
            }
            rules.linear((8 * (early + late) + 10 * night).within(128..=152));
            for days in row.windows(2) {
                rules.forbidden_table(days, TOO_SOON.map(|pair| pair.map(|shift| shift as usize)));
            }
            for days in row.windows(6) {
                rules.count(days, Off as usize, 1..);
            }
        }
        for (&(nurse, day, shift, _), flag) in wishes.iter().zip(&denied) {
            rules.reify(flag, |rules| rules.is_not(rows[nurse][day], shift as usize));
        }
        rules.max(counts.iter().map(|counts| counts[2]), most);
        rules.min(counts.iter().map(|counts| counts[2]), fewest);
    })?;
    let broken: Expr<_> = sum(wishes.iter().zip(&denied).map(|(wish, flag)| wish.3 * flag));
    let optimum =
        solver.search().time_limit(LIMIT).minimize(broken + UNEVEN_NIGHT * (most - fewest))?;
    Ok(optimum.map(|plan| rows.iter().flatten().map(|cell| SHIFTS[plan[cell]]).collect()))
}

/// The cost, after a recount from the shifts.
fn verdict(optimum: Optimum<Vec<Shift>>, wishes: &[Wish]) -> Result<String, Fault> {
    let note = if optimum.is_proved() { " (proved)" } else { "" };
    let Some((plan, cost)) = optimum.best() else { return Ok("none".to_owned()) };
    let nights =
        plan.chunks(DAYS).map(|row| row.iter().map(|&shift| i64::from(shift == Night)).sum());
    let spread: i64 = nights.clone().max().unwrap_or(0) - nights.min().unwrap_or(0);
    let denied = wishes.iter().filter(|&&(nurse, day, shift, _)| plan[nurse * DAYS + day] != shift);
    if cost != denied.map(|wish| wish.3).sum::<i64>() + UNEVEN_NIGHT * spread {
        return Err("a roster does not cost what the solver said".into());
    }
    Ok(format!("{cost}{note}"))
}

pub(crate) fn run() -> Result<(), Fault> {
    let mut rows = Vec::new();
    for seed in 1..=INSTANCES {
        let wishes = wishes(seed);
        let (terms, integers) = (with_terms(&wishes)?, with_integers(&wishes)?);
        rows.push(vec![seed.to_string(), verdict(terms, &wishes)?, verdict(integers, &wishes)?]);
    }
    println!("The cost of a roster of {NURSES} nurses and {DAYS} days after {LIMIT:?}");
    print_table(&["Instance", "Enum", "Integers"], 1, &rows);
    Ok(())
}
