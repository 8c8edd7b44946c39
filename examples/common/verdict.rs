//! What became of each puzzle, how that is printed, and what it adds up to.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use arcwise::{Count, Outcome, Statistics, Stop};

use super::{Fault, Options, console, progress};

/// Answers are held in the buffer for about this much searching.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// What became of a puzzle. A solution is already worded as the user asked.
pub(crate) enum Verdict {
    Solved(String),
    /// The best solution so far, of an optimization that was stopped.
    Unproved(String, Stop),
    /// With the cause, if it is known.
    Unsolvable(Option<String>),
    Undecided(Stop),
    Counted(Count),
}

impl From<Outcome<String>> for Verdict {
    fn from(outcome: Outcome<String>) -> Self {
        match outcome {
            Outcome::Solved(solution) => Self::Solved(solution),
            Outcome::Unsolvable => Self::Unsolvable(None),
            Outcome::Stopped(stop) => Self::Undecided(stop),
        }
    }
}

impl Verdict {
    fn exit_code(&self) -> u8 {
        match self {
            Self::Unproved(..) | Self::Undecided(_) | Self::Counted(Count::Stopped(..)) => 3,
            Self::Unsolvable(_) => 1,
            Self::Solved(_) | Self::Counted(_) => 0,
        }
    }

    fn into_text(self, options: &Options) -> String {
        let one_line = options.line || options.count;
        match self {
            Self::Solved(solution) => solution,
            Self::Counted(Count::Exact(count)) => count.to_string(),
            Self::Counted(Count::AtLeast(count)) => format!("{count}+"),
            Self::Unsolvable(_) if one_line => "unsolvable".to_owned(),
            Self::Unsolvable(cause) => {
                let in_shard =
                    || Some(format!("There is no solution in shard {}.", options.shard?));
                let cause = cause.or_else(in_shard).map(|cause| format!("\n{cause}"));
                format!("Unsolvable CSP{}", cause.unwrap_or_default())
            }
            Self::Unproved(best, stop) if !one_line => {
                format!("{best}\nUndecided: {stop}, so there may be a better solution.")
            }
            Self::Undecided(stop) if !one_line => format!("Undecided: {stop}."),
            Self::Unproved(..) | Self::Undecided(_) | Self::Counted(Count::Stopped(..)) => {
                "undecided".to_owned()
            }
        }
    }
}

/// A verdict and the effort that it took, or what went wrong.
pub(super) type Report = Result<(Verdict, Statistics), Fault>;

/// Prints the reports, which must come in input order, and keeps the totals.
pub(super) struct Tally<'a> {
    options: &'a Options,
    start: Instant,
    puzzles: usize,
    effort: Statistics,
    next_flush: Duration,
    exit_code: u8,
}

impl<'a> Tally<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        let (start, effort) = (Instant::now(), Statistics::default());
        Self { options, start, puzzles: 0, effort, next_flush: Duration::ZERO, exit_code: 0 }
    }

    /// The number of reports so far.
    pub(super) fn puzzles(&self) -> usize {
        self.puzzles
    }

    /// Prints a verdict. A fault ends the program.
    pub(super) fn record(&mut self, report: Report) {
        let (verdict, effort) = report.unwrap_or_else(|fault| console::fail(fault));
        if self.puzzles > 0 && !self.options.line && !self.options.count {
            console::print("");
        }
        if let Verdict::Unproved(best, _) = &verdict
            && self.options.line
        {
            console::note(format_args!("best so far: {best}"));
        }
        self.exit_code = self.exit_code.max(verdict.exit_code());
        console::print(&verdict.into_text(self.options));
        self.puzzles += 1;
        progress::set_done(self.puzzles);
        self.effort += effort;
        if self.effort.elapsed >= self.next_flush {
            self.next_flush = self.effort.elapsed + FLUSH_INTERVAL;
            console::flush();
        }
    }

    pub(super) fn finish(self) -> ExitCode {
        console::flush();
        if self.options.stats {
            let Statistics { expanded, tried, failures, .. } = self.effort;
            let seconds = self.start.elapsed().as_secs_f64();
            console::note(format_args!(
                "expanded={expanded} tried={tried} failures={failures} seconds={seconds:.6}"
            ));
        }
        self.exit_code.into()
    }
}
