//! Time limits, node limits and cancellation.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::Instant;

/// Why a search ended before it had the full answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    TimeLimit,
    /// The node limit was reached.
    NodeLimit,
    /// A [`CancelToken`] or a callback asked for it.
    Canceled,
    /// [Annealing](crate::Search::anneal) could get no further. No other search ends so.
    Stuck,
    /// The best solution is within the [gap](crate::Search::stop_at_gap) of the bound.
    Gap,
    /// Going on would take more memory than the process may have.
    OutOfMemory,
    /// The best solution has reached the [target](crate::Search::stop_at_target).
    Target,
    /// No better solution has come for [a while](crate::Search::stop_when_stalled).
    Stalled,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TimeLimit => "the time limit passed",
            Self::NodeLimit => "the node limit was reached",
            Self::Canceled => "the search was canceled",
            Self::Stuck => "annealing could get no further",
            Self::Gap => "the best solution is within the gap",
            Self::OutOfMemory => "there is not enough memory",
            Self::Target => "the best solution has reached the target",
            Self::Stalled => "no better solution has come for a while",
        })
    }
}

/// Stops searches from another thread or from a callback. Clones share one flag.
///
/// Pass it to [`Search::cancel_token`](crate::Search::cancel_token).
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not canceled.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every search that has this token, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[must_use]
    pub fn is_canceled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Ends an optimization that has a solution, once that is good enough or has stood for long enough.
#[derive(Debug)]
pub(crate) struct Enough {
    reason: OnceLock<Stop>,
    start: Instant,
    patience: Option<Duration>,
    /// When the latest solution came, in nanoseconds from the start.
    latest: AtomicU64,
}

impl Enough {
    pub(crate) fn new(patience: Option<Duration>) -> Self {
        Self { reason: OnceLock::new(), start: Instant::now(), patience, latest: u64::MAX.into() }
    }

    /// The first reason stands.
    pub(crate) fn declare(&self, reason: Stop) {
        _ = self.reason.set(reason);
    }

    pub(crate) fn note_solution(&self) {
        self.latest.store(self.start.elapsed().as_nanos().try_into().unwrap_or(u64::MAX), Relaxed);
    }

    fn reached(&self) -> Option<Stop> {
        let latest = Duration::from_nanos(self.latest.load(Relaxed));
        if self
            .patience
            .is_some_and(|patience| self.start.elapsed() >= latest.saturating_add(patience))
        {
            self.declare(Stop::Stalled);
        }
        self.reason.get().copied()
    }
}

/// The limits of one search. Clones draw on the same allowance of nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    pub(crate) nodes_left: Option<Arc<AtomicU64>>,
    /// The user's token.
    pub(crate) cancel: Option<CancelToken>,
    /// Set by a worker whose answer makes the others' work needless.
    pub(crate) finished: Option<CancelToken>,
    pub(crate) enough: Option<Arc<Enough>>,
    /// The work after which a store stops as [stuck](Stop::Stuck), for a step that is optional.
    pub(crate) work: Option<u64>,
}

impl Limits {
    /// The reason to stop, if there is one, apart from the node limit.
    pub(crate) fn reached(&self) -> Option<Stop> {
        if super::odometer::note_look() {
            return Some(Stop::TimeLimit);
        }
        if self.cancel.iter().chain(&self.finished).any(CancelToken::is_canceled) {
            return Some(Stop::Canceled);
        }
        if let Some(stop) = self.enough.as_deref().and_then(Enough::reached) {
            return Some(stop);
        }
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Stop::TimeLimit)
    }

    /// Whether anything but the node limit can end the search.
    pub(crate) fn can_interrupt(&self) -> bool {
        self.deadline.is_some()
            || self.cancel.is_some()
            || self.finished.is_some()
            || self.enough.is_some()
    }

    /// Spends one node of the allowance, unless none is left.
    #[inline]
    pub(crate) fn take_node(&self) -> bool {
        let take =
            |left: &Arc<AtomicU64>| left.fetch_update(Relaxed, Relaxed, |n| n.checked_sub(1));
        self.nodes_left.as_ref().is_none_or(|left| take(left).is_ok())
    }
}
