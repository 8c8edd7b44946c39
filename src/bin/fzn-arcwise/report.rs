//! Prints solutions, the status and statistics, and ends the process on time.

use std::fmt::{Display, Write as _};
use std::io::{ErrorKind, Write as _};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use arcwise::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Result;
use crate::model::Output;

/// How often the clock and the signals are looked at.
const POLL: Duration = Duration::from_millis(10);

/// How long a stopped search may take to return its statistics.
const GRACE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub(crate) enum Status {
    /// The whole space was searched.
    Complete,
    Incomplete,
    Unbounded,
}

/// What the search and the watchdog share.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) outputs: &'static [Output],
    /// The values of the outputs in the best solution, if it is not printed yet.
    pending: Option<Vec<i64>>,
    has_solution: bool,
    /// Present if they are asked for.
    statistics: Option<Vec<(&'static str, String)>>,
}

#[derive(Clone)]
pub(crate) struct Reporter(Arc<Mutex<Report>>);

/// Writes to the standard output, and ends the process if that fails.
pub(crate) fn print(text: &str) {
    let mut out = std::io::stdout().lock();
    if let Err(error) = out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        if error.kind() != ErrorKind::BrokenPipe {
            eprintln!("fzn-arcwise: cannot write the output: {error}");
        }
        std::process::exit(1);
    }
}

/// A warning that cannot be written is no reason to stop.
pub(crate) fn warn(message: &str) {
    // One write keeps MiniZinc from putting a solution into the middle of the line.
    _ = std::io::stderr().write_all(format!("fzn-arcwise: warning: {message}\n").as_bytes());
}

impl Reporter {
    pub(crate) fn new(with_statistics: bool) -> Self {
        let report = Report { statistics: with_statistics.then(Vec::new), ..Report::default() };
        Self(Arc::new(Mutex::new(report)))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Report> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// At the deadline or on a signal, cancels the search. If the process then lingers, as it does
    /// while it reads or compiles, this ends it with the best solution so far.
    pub(crate) fn watch(&self, deadline: Option<Instant>, cancel: CancelToken) -> Result<()> {
        let signaled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, signaled.clone())
                .map_err(|error| format!("cannot handle signals: {error}"))?;
        }
        let reporter = self.clone();
        let watchdog = move || {
            while !signaled.load(Relaxed) && deadline.is_none_or(|end| Instant::now() < end) {
                std::thread::sleep(POLL);
            }
            cancel.cancel();
            std::thread::sleep(GRACE);
            reporter.lock().finish(Status::Incomplete)
        };
        let thread = std::thread::Builder::new().spawn(watchdog);
        thread.map(drop).map_err(|error| format!("cannot start a thread: {error}"))
    }
}

impl Report {
    /// Keeps a solution in place of the one before.
    pub(crate) fn keep(&mut self, values: Vec<i64>) {
        (self.pending, self.has_solution) = (Some(values), true);
    }

    /// Prints the solution that is kept.
    pub(crate) fn flush(&mut self) {
        let Some(values) = self.pending.take() else { return };
        let (mut text, mut values) = (String::new(), values.into_iter());
        for output in self.outputs {
            _ = write!(text, "{} = ", output.name);
            if let Some(dimensions) = &output.dimensions {
                _ = write!(text, "array{}d(", dimensions.len());
                dimensions.iter().for_each(|(min, max)| _ = write!(text, "{min}..{max}, "));
                text.push('[');
            }
            for (position, value) in values.by_ref().take(output.terms.len()).enumerate() {
                text.push_str(if position == 0 { "" } else { ", " });
                _ = if output.is_boolean {
                    write!(text, "{}", value == 1)
                } else {
                    write!(text, "{value}")
                };
            }
            text.push_str(if output.dimensions.is_some() { "]);\n" } else { ";\n" });
        }
        text.push_str("----------\n");
        print(&text);
    }

    /// Sets a statistic.
    pub(crate) fn note(&mut self, name: &'static str, value: impl Display) {
        if let Some(statistics) = &mut self.statistics {
            statistics.retain(|statistic| statistic.0 != name);
            statistics.push((name, value.to_string()));
        }
    }

    /// Ends the process, which is much quicker than freeing a large model.
    pub(crate) fn finish(&mut self, status: Status) -> ! {
        if !matches!(status, Status::Unbounded) {
            self.flush();
        }
        let mut text = String::from(match (status, self.has_solution) {
            (Status::Complete, true) => "==========\n",
            (Status::Complete, false) => "=====UNSATISFIABLE=====\n",
            (Status::Incomplete, true) => "",
            (Status::Incomplete, false) => "=====UNKNOWN=====\n",
            (Status::Unbounded, _) => "=====UNBOUNDED=====\n",
        });
        if let Some(statistics) = &self.statistics {
            for (name, value) in statistics {
                _ = writeln!(text, "%%%mzn-stat: {name}={value}");
            }
            text.push_str("%%%mzn-stat-end\n");
        }
        print(&text);
        std::process::exit(0)
    }
}
