//! A progress bar on standard error. Off a terminal, nothing here starts.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{Options, console};

/// A shorter run shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

static BAR: OnceLock<ProgressBar> = OnceLock::new();
static DONE: AtomicUsize = AtomicUsize::new(0);
static BEST: Mutex<String> = Mutex::new(String::new());

/// Does the work under a bar. Only if that is drawn is `total` asked for the number of puzzles.
pub(super) fn show(
    options: &Options,
    total: impl FnOnce() -> Option<usize> + Send,
    work: impl FnOnce(),
) {
    if options.trace || !io::stderr().is_terminal() {
        return work();
    }
    let start = Instant::now();
    let (working, ended) = mpsc::channel();
    thread::scope(|scope| {
        // If the system has no thread to spare, the work goes on without a bar.
        let _ = thread::Builder::new()
            .spawn_scoped(scope, move || draw(start, options.time_limit(), total, &ended));
        work();
        drop(working);
    });
    remove();
}

fn draw(
    start: Instant,
    time_limit: Option<Duration>,
    total: impl FnOnce() -> Option<usize>,
    ended: &Receiver<()>,
) {
    let goes_on = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !goes_on(DELAY) {
        return;
    }
    let total = total();
    let time_limit = time_limit.filter(|_| total == Some(1));
    let (template, length) = match (total, time_limit) {
        (_, Some(limit)) => {
            ("{bar:30} {elapsed}, {percent}% of the time limit{msg}", millis(limit))
        }
        (Some(1), _) => ("{spinner} searching for {elapsed}{msg}", 1),
        (Some(total), _) => ("{bar:30} {human_pos}/{human_len} puzzles, {eta} left", total as u64),
        (None, _) => ("{spinner} {elapsed}, {human_pos} done{msg}", 1),
    };
    let Ok(style) = ProgressStyle::with_template(template) else { return };
    let bar = BAR
        .get_or_init(|| ProgressBar::new(length).with_style(style).with_elapsed(start.elapsed()));
    while goes_on(REDRAW_INTERVAL) && !bar.is_finished() {
        console::flush();
        let done = DONE.load(Relaxed) as u64;
        bar.set_position(time_limit.map_or(done, |_| millis(start.elapsed())));
        bar.set_message(BEST.lock().map(|best| best.clone()).unwrap_or_default());
    }
}

fn millis(duration: Duration) -> u64 {
    duration.as_millis().try_into().unwrap_or(u64::MAX)
}

pub(super) fn set_done(puzzles: usize) {
    DONE.store(puzzles, Relaxed);
}

/// Tells how far an optimization has come.
pub(crate) fn set_best(description: &str) {
    if let Ok(mut best) = BEST.lock() {
        *best = format!("; best so far: {description}");
    }
}

fn drawn() -> Option<&'static ProgressBar> {
    BAR.get().filter(|bar| !bar.is_finished())
}

pub(super) fn is_drawn() -> bool {
    drawn().is_some()
}

/// Takes the bar off the screen while something else is written.
pub(super) fn hidden<T>(write: impl FnOnce() -> T) -> T {
    match drawn() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

pub(super) fn remove() {
    if let Some(bar) = drawn() {
        bar.finish_and_clear();
    }
}
