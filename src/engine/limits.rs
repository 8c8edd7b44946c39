//! Time limits, node limits and cancellation.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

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

/// The limits of one search. Clones draw on the same allowance of nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    pub(crate) nodes_left: Option<Arc<AtomicU64>>,
    /// The user's token.
    pub(crate) cancel: Option<CancelToken>,
    /// Set by a worker whose answer makes the others' work needless.
    pub(crate) finished: Option<CancelToken>,
    /// Set when an optimization is within its gap.
    pub(crate) close_enough: Option<CancelToken>,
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
        if self.close_enough.as_ref().is_some_and(CancelToken::is_canceled) {
            return Some(Stop::Gap);
        }
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Stop::TimeLimit)
    }

    /// Whether anything but the node limit can end the search.
    pub(crate) fn can_interrupt(&self) -> bool {
        self.deadline.is_some()
            || self.cancel.is_some()
            || self.finished.is_some()
            || self.close_enough.is_some()
    }

    /// Spends one node of the allowance, unless none is left.
    #[inline]
    pub(crate) fn take_node(&self) -> bool {
        let take =
            |left: &Arc<AtomicU64>| left.fetch_update(Relaxed, Relaxed, |n| n.checked_sub(1));
        self.nodes_left.as_ref().is_none_or(|left| take(left).is_ok())
    }
}
