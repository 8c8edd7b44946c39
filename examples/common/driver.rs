//! Takes an example's puzzles from the input to the exit code.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use arcwise::CancelToken;

use super::input::{Input, Source};
use super::spread::spread;
use super::verdict::{Report, Tally};
use super::{Attempt, Fault, Options, Verdict, console, interrupt, progress, threads, typing};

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
    let mut tally = begin(options);
    let attempt = Attempt::new(options, 0, threads::affordable(options));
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
    let mut tally = begin(options);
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
    let work = || match threads::affordable(options) {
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

/// Prints so many puzzles as they are made. `make` gets the index, and the limits to stop at.
pub(crate) fn run_maker(
    options: &Options,
    total: usize,
    mut make: impl FnMut(usize, Duration, &CancelToken) -> Result<Verdict, Fault>,
) -> ExitCode {
    let mut tally = begin(options);
    let limit = options.time_limit().unwrap_or(Duration::MAX);
    let work = || {
        for index in (0..total).take_while(|_| !interrupt::has_come()) {
            let made = make(index, limit, interrupt::token());
            tally.record(made.map(|verdict| (verdict, Default::default())));
            console::flush();
        }
    };
    progress::show(options, || Some(total), work);
    tally.finish()
}

fn begin(options: &Options) -> Tally<'_> {
    options.check().unwrap_or_else(|fault| console::fail(fault));
    interrupt::watch();
    Tally::new(options)
}

pub(super) fn report<P>(
    puzzle: Result<P, Fault>,
    mut attempt: Attempt<'_>,
    decide: &mut impl Decide<P>,
) -> Report {
    Ok((decide(&puzzle?, &mut attempt)?, attempt.statistics))
}
