//! Takes an example's puzzles from the input to the exit code.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use super::input::{Input, Source};
use super::spread::spread;
use super::verdict::{Report, Tally};
use super::{Attempt, Fault, Options, Verdict, console, interrupt, progress, typing};

/// Decides puzzles one after another. Each thread has its own clone, with its own memory.
pub(crate) trait Decide<P>:
    FnMut(&P, &mut Attempt<'_>) -> Result<Verdict, Fault> + Clone + Send
{
}

impl<P, F> Decide<P> for F where
    F: FnMut(&P, &mut Attempt<'_>) -> Result<Verdict, Fault> + Clone + Send
{
}

/// Decides a problem that the command line states.
pub(crate) fn run_one<P>(options: &Options, problem: P, mut decide: impl Decide<P>) -> ExitCode {
    let mut tally = begin(options, true);
    let attempt = Attempt::new(options, 0, options.threads);
    progress::show(options, || Some(1), || tally.record(report(Ok(problem), attempt, &mut decide)));
    tally.finish()
}

/// Decides each puzzle that `read` finds in the file, or with no file in the built-in text.
pub(crate) fn run_file<P: Send, E: Display, I: Iterator<Item = Result<P, E>> + Send>(
    options: &Options,
    file: Option<&Path>,
    built_in: &'static str,
    read: impl Fn(Input) -> I + Sync,
    mut decide: impl Decide<P>,
) -> ExitCode {
    let mut tally = begin(options, true);
    let source = Source::new(file, built_in);
    let inputs: Box<dyn Iterator<Item = Input> + Send> = if source.is_typed() {
        Box::new(typing::passages())
    } else {
        Box::new(std::iter::once(source.open().unwrap_or_else(|fault| console::fail(fault))))
    };
    let puzzles = inputs
        .flat_map(&read)
        .take_while(|_| !interrupt::has_come())
        .map(|puzzle| puzzle.map_err(|error| format!("{source}: {error}").into()));
    let work = || match options.threads {
        Some(threads @ 2..) => spread(options, threads, puzzles, decide, &mut tally),
        threads => puzzles.enumerate().for_each(|(index, puzzle)| {
            tally.record(report(puzzle, Attempt::new(options, index, threads), &mut decide));
        }),
    };
    if source.is_typed() {
        // A bar would be drawn over the typing.
        work();
    } else {
        let total = || Some(read(source.is_stored().then(|| source.open().ok())??).count());
        progress::show(options, total, work);
    }
    tally.finish()
}

/// Prints so many texts as they are made. Each counts as a solved puzzle.
pub(crate) fn run_maker(
    options: &Options,
    total: usize,
    mut make: impl FnMut(usize) -> Result<String, Fault>,
) -> ExitCode {
    let mut tally = begin(options, false);
    let work = || {
        for index in (0..total).take_while(|_| !interrupt::has_come()) {
            tally.record(make(index).map(|text| (Verdict::Solved(text), Default::default())));
            console::flush();
        }
    };
    progress::show(options, || Some(total), work);
    tally.finish()
}

fn begin(options: &Options, searches: bool) -> Tally<'_> {
    options.check().unwrap_or_else(|fault| console::fail(fault));
    interrupt::watch(searches);
    Tally::new(options)
}

pub(super) fn report<P>(
    puzzle: Result<P, Fault>,
    mut attempt: Attempt<'_>,
    decide: &mut impl Decide<P>,
) -> Report {
    Ok((decide(&puzzle?, &mut attempt)?, attempt.statistics))
}
