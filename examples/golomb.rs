//! Finds the shortest ruler on which no two pairs of marks are the same distance apart.
//!
//! ```text
//! cargo run --release --example golomb -- 10
//! ```

mod common;

use std::ops::ControlFlow;
use std::process::ExitCode;

use arcwise::order::InputOrder;
use arcwise::{
    Branching, Constraints, Csp, Domain, ModelError, Optimum, Outcome, Relation, Search, Solution,
    Solver, Stop, Strength, var,
};
use clap::Parser;

use Length::{Gap, Mark};
use common::{Attempt, Fault, Options, Verdict, driver, joined, progress};

// The model's own choices. They change its speed, never its solutions.
const STRENGTH: Strength = Strength::Bounds;

fn tune(search: Search<'_, Ruler>) -> Search<'_, Ruler> {
    search.variable_order(InputOrder).branching(Branching::TwoWay)
}

/// Finds the shortest ruler on which no two pairs of marks are the same distance apart. With
/// --count, counts the shortest rulers, a ruler and its mirror image as one.
#[derive(Debug, Parser)]
#[command(name = "golomb")]
struct Arguments {
    /// The number of marks, up to 60
    #[arg(default_value_t = 8, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=60))]
    marks: u32,
    #[command(flatten)]
    options: Options,
}

struct Ruler {
    marks: u32,
    longest: u32,
}

impl Ruler {
    /// Each pair of marks needs a distance of its own.
    fn least_length(&self) -> u32 {
        self.marks * (self.marks - 1) / 2
    }
}

/// Marks count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Length {
    /// From the start of the ruler to a mark.
    Mark(u32),
    /// From a mark to a later one.
    Gap(u32, u32),
}

impl Csp for Ruler {
    type Variable = Length;
    type Value = u32;

    fn variables(&self) -> impl IntoIterator<Item = Length> {
        // Each mark comes with its gaps, so that a search without inference fails early too.
        let with_gaps =
            |to| std::iter::once(Mark(to)).chain((1..to).map(move |from| Gap(from, to)));
        (1..=self.marks).flat_map(with_gaps)
    }

    fn domain(&self, length: &Length) -> Domain<u32> {
        match *length {
            Mark(1) => 0..=0,
            Mark(_) => 0..=self.longest,
            // The steps from mark to mark all differ, so they add up to at least 1 + 2 + ...
            Gap(from, to) => (1..=to - from).sum()..=self.longest,
        }
        .into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let mut gaps = Vec::new();
        for to in 2..=self.marks {
            rules.less(Mark(to - 1), Mark(to));
            for from in 1..to {
                rules.linear(var(Gap(from, to)).equals(var(Mark(to)) - var(Mark(from))));
                gaps.push(Gap(from, to));
            }
        }
        rules.all_different(gaps).strength(STRENGTH);
        // Of a ruler and its mirror image, keep one.
        if self.marks > 2 {
            rules.less(Gap(1, 2), Gap(self.marks - 1, self.marks));
        }
    }
}

fn main() -> ExitCode {
    let Arguments { marks, options } = Arguments::parse();
    driver::run_one(&options, Ruler { marks, longest: marks * marks }, decide)
}

fn decide(ruler: &Ruler, attempt: &mut Attempt<'_>) -> Result<Verdict, Fault> {
    if attempt.options.anneal {
        return anneal_ever_shorter(ruler, attempt);
    }
    let (solver, options) = (Solver::new(ruler)?, attempt.options);
    let (search, end) = (|| options.tuned(solver.search(), tune), Mark(ruler.marks));
    let optimum = if options.count {
        attempt.unsharded(|attempt| shortest(search(), end, attempt))
    } else {
        shortest(search(), end, attempt)
    };
    let (optimum, bound) = optimum?;
    Ok(match optimum {
        Optimum::Proved(best, _) if options.count => {
            attempt.count(search().given(end, best[end]), &phrase)?
        }
        Optimum::Proved(best, _) => proved(show(ruler, &best, options)),
        Optimum::Unproved(best, _, stop) => unproved(
            show(ruler, &best, options),
            stop,
            bound.unwrap_or(0).max(ruler.least_length().into()),
        ),
        Optimum::Unsolvable => Verdict::Unsolvable(None),
        Optimum::Stopped(stop) => Verdict::Undecided(stop),
    })
}

/// The optimum, and the bound that was proved on it.
fn shortest(
    search: Search<'_, Ruler>,
    end: Length,
    attempt: &mut Attempt<'_>,
) -> Result<(Optimum<Solution<Ruler>>, Option<i64>), ModelError> {
    let search = search.on_improvement(|_, length| {
        progress::set_best(&format!("length {length}"));
        ControlFlow::Continue(())
    });
    attempt.ask(search, &phrase, |search| Ok((search.minimize(var(end))?, search.bound())))
}

/// Annealing has no objective, so each ruler found sets the limit for the next.
fn anneal_ever_shorter(ruler: &Ruler, attempt: &mut Attempt<'_>) -> Result<Verdict, Fault> {
    let (marks, mut longest, mut best) = (ruler.marks, ruler.longest, None);
    loop {
        let solver = Solver::new(&Ruler { marks, longest })?;
        let found = match attempt.solve(solver.search(), &phrase)? {
            Outcome::Solved(found) => found,
            Outcome::Unsolvable => {
                return Ok(best.map_or(Verdict::Unsolvable(None), proved));
            }
            Outcome::Stopped(stop) => {
                return Ok(best.map_or(Verdict::Undecided(stop), |best| {
                    unproved(best, stop, ruler.least_length().into())
                }));
            }
        };
        let (length, text) = (found[Mark(marks)], show(ruler, &found, attempt.options));
        if length == ruler.least_length() {
            return Ok(proved(text));
        }
        progress::set_best(&format!("length {length}"));
        (longest, best) = (length - 1, Some(text));
    }
}

fn proved(ruler: String) -> Verdict {
    Verdict::Optimal(ruler, "no ruler is shorter.".to_owned())
}

fn unproved(ruler: String, stop: Stop, bound: i64) -> Verdict {
    Verdict::Unproved(ruler, stop, format!("No ruler is shorter than {bound}."))
}

fn phrase(length: &Length, relation: Relation, value: &u32) -> String {
    match length {
        Mark(mark) => format!("mark {mark} {relation} {value}"),
        Gap(from, to) => format!("gap from mark {from} to {to} {relation} {value}"),
    }
}

fn show(ruler: &Ruler, solution: &Solution<Ruler>, options: &Options) -> String {
    let marks: Vec<u32> = (1..=ruler.marks).map(|mark| solution[Mark(mark)]).collect();
    let (line, length) = (joined(&marks, " "), solution[Mark(ruler.marks)]);
    if options.line {
        return line;
    }
    let ticks = joined((0..=length).map(|at| if marks.contains(&at) { '|' } else { '-' }), "");
    format!("Length {length}: {line}\n{ticks}")
}
