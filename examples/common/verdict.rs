//! What became of each puzzle, how that is printed, and what it adds up to.

use std::process::ExitCode;
use std::time::Instant;

use arcwise::{Count, Outcome, Statistics, Stop};

use super::{Fault, Options, console, interrupt, progress};

/// What became of a puzzle. A solution is already worded as the user asked.
pub(crate) enum Verdict {
    Solved(String),
    /// The best solution, and a sentence that says so.
    Optimal(String, String),
    /// The best solution so far, of an optimization that was stopped, and a sentence on the bound.
    Unproved(String, Stop, String),
    /// With the cause, if it is known.
    Unsolvable(Option<String>),
    /// Unsolvable, for a cause that `--explain` would find.
    Unexplained,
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
    /// The bytes of the solution that it holds.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Solved(text) | Self::Optimal(text, _) | Self::Unproved(text, ..) => text.len(),
            _ => 0,
        }
    }

    fn exit_code(&self) -> u8 {
        match self {
            Self::Unproved(..) | Self::Undecided(_) | Self::Counted(Count::Stopped(..)) => 3,
            Self::Unsolvable(_) | Self::Unexplained => 1,
            Self::Solved(_) | Self::Optimal(..) | Self::Counted(_) => 0,
        }
    }

    fn into_text(self, options: &Options) -> String {
        let one_line = options.line || options.count;
        match self {
            Self::Solved(solution) | Self::Optimal(solution, _) => solution,
            Self::Unexplained => Self::Unsolvable(None).into_text(options),
            Self::Counted(Count::Exact(count)) => count.to_string(),
            Self::Counted(Count::AtLeast(count)) => format!("{count}+"),
            Self::Unsolvable(_) if one_line => "unsolvable".to_owned(),
            Self::Unsolvable(cause) => {
                let in_shard =
                    || Some(format!("There is no solution in shard {}.", options.shard?));
                let cause = cause.or_else(in_shard).map(|cause| format!("\n{cause}"));
                format!("Unsolvable CSP{}", cause.unwrap_or_default())
            }
            Self::Unproved(best, stop, bound) if !one_line => {
                format!("{best}\nUndecided: {stop}, so there may be a better solution. {bound}")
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
    has_hinted: bool,
    exit_code: u8,
}

impl<'a> Tally<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        let (start, effort) = (Instant::now(), Statistics::default());
        Self { options, start, puzzles: 0, effort, has_hinted: false, exit_code: 0 }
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
        let remark = self.remark(&verdict);
        self.exit_code = self.exit_code.max(verdict.exit_code());
        console::print(&verdict.into_text(self.options));
        remark.into_iter().for_each(console::note);
        self.puzzles += 1;
        progress::set_done(self.puzzles);
        self.effort += effort;
    }

    /// What goes with a verdict on standard error, so that standard output holds only answers.
    fn remark(&mut self, verdict: &Verdict) -> Option<String> {
        match (verdict, self.options.line) {
            (Verdict::Unproved(best, _, bound), true) => {
                Some(format!("best so far: {best}\n{bound}"))
            }
            (Verdict::Optimal(_, proof), false) => Some(match self.options.shard {
                Some(shard) => format!("Proved within shard {shard}: {proof}"),
                None => format!("Proved: {proof}"),
            }),
            (Verdict::Unexplained, false) if !std::mem::replace(&mut self.has_hinted, true) => {
                Some("Add --explain to see which givens and rules conflict.".to_owned())
            }
            _ => None,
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
        if interrupt::has_come() {
            interrupt::report();
            return interrupt::EXIT_CODE.into();
        }
        self.exit_code.into()
    }
}
