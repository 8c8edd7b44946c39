//! Ctrl-C and SIGTERM stop the searches, so that what is known gets printed.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{process, thread};

use arcwise::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::{console, progress};

/// The exit code for undecided.
pub(super) const EXIT_CODE: u8 = 3;
/// How soon a signal is noticed, and how long an answer may wait in the buffer.
const TICK: Duration = Duration::from_millis(50);
/// The ticks that searches get to stop in. A signal in this time is an echo, as `timeout` sends.
const GRACE: usize = 6;

static TOKEN: LazyLock<CancelToken> = LazyLock::new(CancelToken::new);
static SIGNALED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Canceled soon after a signal.
pub(super) fn token() -> &'static CancelToken {
    &TOKEN
}

pub(super) fn has_come() -> bool {
    SIGNALED.load(Relaxed)
}

/// Starts the thread that flushes the output and answers a signal. The work stops by itself at
/// the [`token`].
pub(super) fn watch() {
    let is_urgent = Arc::new(AtomicBool::new(false));
    let after_grace = Arc::clone(&is_urgent);
    let watcher = thread::Builder::new().spawn(move || {
        while !has_come() {
            thread::sleep(TICK);
            console::try_flush();
        }
        TOKEN.cancel();
        (0..GRACE).for_each(|_| thread::sleep(TICK));
        after_grace.store(true, Relaxed);
        while !console::is_awaiting_input() {
            thread::sleep(TICK);
        }
        report();
        process::exit(EXIT_CODE.into())
    });
    // Without the thread, or a handler, a signal ends the program in the usual way.
    for signal in [SIGINT, SIGTERM].into_iter().filter(|_| watcher.is_ok()) {
        let _ = flag::register_conditional_default(signal, Arc::clone(&is_urgent))
            .and_then(|_| flag::register(signal, Arc::clone(&SIGNALED)));
    }
}

pub(super) fn report() {
    progress::remove();
    console::note("Interrupted.");
}
