//! Puzzles that a person types or pastes into a terminal.
//!
//! A reader looks past the end of a grid before it trusts it, which would keep the person waiting.
//! So the input is cut into passages, each read as a file of its own.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::console;
use super::input::Input;

/// An empty line that comes sooner was pasted, and may lie inside a grid.
const LEAST_PAUSE: Duration = Duration::from_millis(30);
/// Above the readers' limit for a line, so that they refuse one that is cut off here.
const LONGEST_LINE: u64 = 8 << 20;

/// The stretches of standard input between the empty lines that were typed by hand.
pub(super) fn passages() -> impl Iterator<Item = Input> + Send {
    console::note("Type or paste a puzzle, then an empty line. Ctrl-D ends the input.");
    // A terminal reports the end of the input only once.
    let input_ended = Arc::new(AtomicBool::new(false));
    std::iter::from_fn(move || {
        let mut passage =
            Passage { line: VecDeque::new(), has_ended: false, input_ended: input_ended.clone() };
        while passage.is_blank() && !input_ended.load(Relaxed) {
            passage.next_line().unwrap_or_else(|error| console::fail(error));
        }
        (!passage.is_blank()).then(|| Box::new(passage) as Input)
    })
}

struct Passage {
    line: VecDeque<u8>,
    has_ended: bool,
    input_ended: Arc<AtomicBool>,
}

impl Passage {
    fn is_blank(&self) -> bool {
        self.line.iter().all(u8::is_ascii_whitespace)
    }

    fn next_line(&mut self) -> io::Result<()> {
        let (mut line, start) = (Vec::new(), Instant::now());
        console::awaiting_input(|| {
            io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line)
        })?;
        let is_last = !line.ends_with(b"\n");
        self.input_ended.store(is_last, Relaxed);
        self.line = line.into();
        self.has_ended = is_last || (self.is_blank() && start.elapsed() >= LEAST_PAUSE);
        Ok(())
    }
}

impl Read for Passage {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.is_empty() && !self.has_ended {
            self.next_line()?;
        }
        self.line.read(buffer)
    }
}
