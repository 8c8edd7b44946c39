//! The time to find all possible values after each click in a random product.

use std::time::{Duration, Instant};

use arcwise::{Propagation, Solver, Var, Variables, sum};
use fastrand::Rng;

use crate::common::report::{print_table, time};
use crate::common::{Fault, median};

const OPTIONS: usize = 100;
const RULES: usize = 250;
const PRODUCTS: u64 = 3;
const LIMIT: Duration = Duration::from_millis(500);

/// What the variable with 2,000 values is.
#[derive(Clone, Copy, Debug)]
enum Range {
    /// A length that some choices limit.
    Length,
    /// The same, but it shares a budget with the choices, so its greatest value is an optimum.
    Budgeted,
    /// The sum of the prices of all choices, which a solution shows one value at a time.
    Total,
}

type Product = Solver<Variables<i64>>;

/// Every rule allows one planted configuration, so that there is a solution.
fn product(range: Range, rng: &mut Rng) -> Result<(Product, Vec<Var>), Fault> {
    let mut variables = Variables::new();
    let sizes: Vec<i64> = (0..OPTIONS).map(|_| rng.i64(2..=6)).collect();
    let options: Vec<_> = sizes.iter().map(|&size| variables.add(0..size)).collect();
    let planted: Vec<_> = sizes.iter().map(|&size| rng.i64(0..size)).collect();
    let number = variables.add(0..2000);
    let solver = Solver::with_constraints(&variables, |rules| {
        let prices = options.iter().map(|option| rules.lookup(option, |_| rng.i64(0..30)));
        let price = sum(prices);
        match range {
            Range::Length => rules.linear(price.at_most(1600)),
            Range::Budgeted => rules.linear((price + number).at_most(3000)),
            Range::Total => rules.linear(price.equals(number)),
        };
        let mut posted = 0;
        while posted < RULES {
            let [a, b] = [(); 2].map(|()| rng.usize(0..OPTIONS));
            let (when, refused) = (rng.i64(0..sizes[a]), rng.i64(0..sizes[b]));
            if a == b || planted[a] == when && planted[b] == refused {
                continue;
            }
            let bound = rng.i64(100..900);
            rules.implies(
                |rules| rules.is(options[a], when),
                |rules| match (range, posted % 25) {
                    (Range::Length | Range::Budgeted, 0) => {
                        rules.linear(number.within(bound..bound + 1000))
                    }
                    (_, 1..=6) => {
                        rules.is(options[b], if planted[a] == when { planted[b] } else { refused })
                    }
                    _ => rules.is_not(options[b], refused),
                },
            );
            posted += 1;
        }
    })?;
    Ok((solver, options))
}

/// Chooses a possible value for a random open option until none is left. Returns the seconds.
fn click_through(solver: &Product, options: &[Var], rng: &mut Rng) -> Result<Vec<f64>, Fault> {
    let (mut chosen, mut times) = (Vec::new(), Vec::new());
    loop {
        let start = Instant::now();
        let answer = solver.search().givens(&chosen).time_limit(LIMIT).possible_values()?;
        times.push(start.elapsed().as_secs_f64());
        let possible = match answer {
            Propagation::Narrowed(possible) => possible,
            Propagation::Unsolvable => return Err("a possible value led to no solution".into()),
            Propagation::Stopped(_) => {
                let any =
                    solver.search().givens(&chosen).solve()?.solution().ok_or("no solution")?;
                chosen.extend(rng.choice(options).map(|&option| (option, any[option])));
                continue;
            }
        };
        let open: Vec<_> = options.iter().filter(|&option| possible.size(option) > 1).collect();
        let Some(&option) = rng.choice(open) else { return Ok(times) };
        chosen.extend(
            rng.choice(Vec::from_iter(possible.values(option))).map(|value| (option, value)),
        );
    }
}

pub(crate) fn run() -> Result<(), Fault> {
    let mut rows = Vec::new();
    for range in [Range::Length, Range::Budgeted, Range::Total] {
        let mut times = Vec::new();
        for seed in 1..=PRODUCTS {
            let rng = &mut Rng::with_seed(seed);
            let (solver, options) = product(range, rng)?;
            times.extend(click_through(&solver, &options, rng)?);
        }
        let (clicks, slowest) = (times.len(), times.iter().copied().fold(0.0, f64::max));
        let stopped = times.iter().filter(|&&seconds| seconds >= LIMIT.as_secs_f64()).count();
        rows.push(vec![
            format!("{range:?}"),
            clicks.to_string(),
            time(median(times)),
            time(slowest),
            stopped.to_string(),
        ]);
    }
    println!(
        "The possible values of {OPTIONS} options under {RULES} rules, and of one range of 2,000"
    );
    print_table(&["The range", "Clicks", "Median", "Slowest", "Stopped"], 1, &rows);
    Ok(())
}
