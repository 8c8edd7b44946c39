//! A file on several threads: each takes the next puzzle, and the answers come out in order.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, mpsc};
use std::time::Duration;
use std::{process, thread};

use super::driver::{Decide, report};
use super::verdict::{Report, Tally};
use super::{Attempt, Fault, Options};

/// The first puzzle is taken to be alone if no other follows this soon.
const WAIT_FOR_SECOND: Duration = Duration::from_millis(200);
/// Bounds the answers that pile up in memory behind a slow puzzle.
const MOST_AHEAD: usize = 4096;
/// The same for their text, since a few large answers fill memory too.
const MOST_BYTES_AHEAD: usize = 64 << 20;

/// Gives a lone puzzle all the threads, and each of many puzzles one.
pub(super) fn spread<P: Send>(
    options: &Options,
    threads: usize,
    puzzles: impl Iterator<Item = Result<P, Fault>> + Send,
    mut decide: impl Decide<P>,
    tally: &mut Tally<'_>,
) {
    let mut puzzles = puzzles.enumerate().peekable();
    let mut first = puzzles.next();
    let (tell, has_second) = mpsc::channel();
    thread::scope(|scope| {
        // Reading on may block until the first answer is out, so another thread does it.
        let puzzles = &mut puzzles;
        let _ =
            thread::Builder::new().spawn_scoped(scope, move || tell.send(puzzles.peek().is_some()));
        if has_second.recv_timeout(WAIT_FOR_SECOND) != Ok(true)
            && let Some((index, puzzle)) = first.take()
        {
            tally.record(report(puzzle, Attempt::new(options, index, Some(threads)), &mut decide));
        }
    });

    let puzzles = Mutex::new(first.into_iter().chain(puzzles));
    let queue = Queue { state: Mutex::new((tally, Waiting::default())), advanced: Condvar::new() };
    let work = |mut decide| {
        let take = || puzzles.lock().ok()?.next();
        while let Some((index, puzzle)) = take() {
            queue.hand_in(index, report(puzzle, Attempt::new(options, index, None), &mut decide));
        }
    };
    // After a panic, the other threads would wait forever for the missing answer.
    let work = &|decide| {
        panic::catch_unwind(AssertUnwindSafe(|| work(decide)))
            .unwrap_or_else(|_| process::exit(101))
    };
    thread::scope(|scope| {
        for decide in std::iter::repeat_n(decide.clone(), threads - 1) {
            // If the system has no thread to spare, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, move || work(decide));
        }
        work(decide);
    });
}

/// The reports that wait for an earlier one.
struct Queue<'t, 'o> {
    state: Mutex<(&'t mut Tally<'o>, Waiting)>,
    advanced: Condvar,
}

#[derive(Default)]
struct Waiting {
    reports: BTreeMap<usize, Report>,
    bytes: usize,
}

impl Waiting {
    fn insert(&mut self, index: usize, report: Report) {
        self.bytes += size(&report);
        self.reports.insert(index, report);
    }

    fn remove(&mut self, index: usize) -> Option<Report> {
        self.reports.remove(&index).inspect(|report| self.bytes -= size(report))
    }

    fn is_full(&self) -> bool {
        self.reports.len() >= MOST_AHEAD || self.bytes >= MOST_BYTES_AHEAD
    }
}

fn size(report: &Report) -> usize {
    report.as_ref().map_or(0, |(verdict, _)| verdict.size())
}

impl Queue<'_, '_> {
    fn hand_in(&self, index: usize, report: Report) {
        let Ok(mut state) = self.state.lock() else { return };
        let (tally, waiting) = &mut *state;
        // Waking nobody still takes a system call, which an easy puzzle cannot afford.
        let may_have_sleepers = waiting.is_full();
        waiting.insert(index, report);
        while let Some(next) = waiting.remove(tally.puzzles()) {
            tally.record(next);
        }
        if may_have_sleepers {
            self.advanced.notify_all();
        }
        drop(self.advanced.wait_while(state, |(_, waiting)| waiting.is_full()));
    }
}
