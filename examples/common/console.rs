//! Buffered standard output, messages on standard error, and the ways to end early.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use super::progress;

const BUFFER_BYTES: usize = 32 * 1024;

static OUTPUT: Mutex<Output> = Mutex::new(Output { pending: String::new(), awaits_input: false });

struct Output {
    pending: String,
    /// Whoever writes the input may be waiting for an answer, so nothing is held back.
    awaits_input: bool,
}

impl Output {
    fn flush(&mut self) {
        if !self.pending.is_empty() {
            write(&self.pending);
            self.pending.clear();
        }
    }
}

fn write(text: &str) {
    let mut stdout = io::stdout().lock();
    let write = || stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
    progress::hidden(write).unwrap_or_else(|error| end_after(&error));
}

fn output() -> MutexGuard<'static, Output> {
    OUTPUT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What standard output can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Screen {
    /// A file or a pipe.
    None,
    Monochrome,
    Color,
}

pub(crate) fn screen() -> Screen {
    static SCREEN: LazyLock<Screen> = LazyLock::new(|| {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        match io::stdout().is_terminal() {
            false => Screen::None,
            true if no_color || is_dumb => Screen::Monochrome,
            true => Screen::Color,
        }
    });
    *SCREEN
}

/// Prints the text and a line break on standard output.
pub(crate) fn print(text: &str) {
    let mut output = output();
    if text.len() >= BUFFER_BYTES {
        // A copy of a huge answer may not fit in memory.
        output.flush();
        write(text);
        return write("\n");
    }
    output.pending.extend([text, "\n"]);
    // Under a progress bar, each redraw flushes.
    let is_watched = screen() != Screen::None && !progress::is_drawn();
    if is_watched || output.awaits_input || output.pending.len() >= BUFFER_BYTES {
        output.flush();
    }
}

pub(crate) fn flush() {
    output().flush();
}

/// Flushes, unless another thread is printing, and may be blocked by a full pipe.
pub(super) fn try_flush() {
    if let Ok(mut output) = OUTPUT.try_lock() {
        output.flush();
    }
}

pub(super) fn is_awaiting_input() -> bool {
    output().awaits_input
}

/// Runs a read that may block, with no answer left waiting in the buffer.
pub(super) fn awaiting_input<T>(read: impl FnOnce() -> T) -> T {
    output().awaits_input = true;
    flush();
    let result = read();
    output().awaits_input = false;
    result
}

/// Prints a line on standard error, after all answers so far.
pub(crate) fn note(message: impl Display) {
    flush();
    // If standard error is closed, there is nowhere to say so.
    let _ = progress::hidden(|| writeln!(io::stderr(), "{message}"));
}

/// Ends the program for bad input or usage.
pub(crate) fn fail(message: impl Display) -> ! {
    progress::remove();
    note(format_args!("error: {message}"));
    process::exit(2)
}

/// Ends the program after a failed write: quietly, if the reader has merely seen enough.
pub(super) fn end_after(error: &io::Error) -> ! {
    progress::remove();
    if error.kind() == io::ErrorKind::BrokenPipe {
        process::exit(0);
    }
    let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
    process::exit(2)
}
