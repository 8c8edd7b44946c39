//! What a propagator sees of a search. It can read and narrow the domains (`narrow.rs`), give reasons
//! (`reasons.rs`), keep state and count its work. Levels and undo belong to the
//! [`SearchStore`](super::SearchStore).

use std::any::Any;
use std::fmt;
use std::ops::Deref;

use fixedbitset::FixedBitSet;

use super::trail::{Change, Event, Stack};
use super::{Domains, Journal, Meter, Var, WORK_PER_CALLBACK};

/// A filter found that no solution lies within the current domains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Failure;

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no solution lies within the current domains")
    }
}

impl std::error::Error for Failure {}

pub(crate) type Filtered = Result<(), Failure>;

/// How many more changes than words a level may hold before it is trimmed.
const TRAIL_SLACK: usize = if cfg!(test) { 4 } else { 1 << 16 };

/// A point to which changes can be undone.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    pub(super) trail: usize,
    pub(super) fixed: usize,
}

pub(crate) struct Store {
    pub(super) domains: Domains,
    pub(super) trail: Stack<Change>,
    /// The fixed variables, in the order in which they became so.
    pub(super) fixed: Stack<Var>,
    /// How much of `trail` has woken its filters.
    pub(super) announced: usize,
    /// How many of `fixed` have had their value removed from the variables that must differ.
    pub(super) eliminated: usize,
    /// The length of the trail when the current propagation began. No trimming goes below it.
    pub(super) settled: usize,
    /// How much of `trail` the one propagator that reads it has seen. `None` if it must look at all.
    pub(super) read: Option<usize>,
    /// The two variables behind the last failure, if its propagator has many more.
    pub(super) culprits: Option<(Var, Var)>,
    /// Whether any propagator runs. If none does, the kind of an event need not be worked out.
    pub(super) is_watched: bool,
    /// Whether filters may prune less than they promise where that is costly. It is so only in a search
    /// whose domains the user cannot see.
    pub(crate) may_save_effort: bool,
    pub(super) levels: Vec<Mark>,
    pub(super) journal: Option<Box<Journal>>,
    /// Once it has stopped, every failure means only that.
    pub(crate) meter: Meter,
    scratch: Vec<Box<dyn Any + Send + Sync>>,
}

impl Deref for Store {
    type Target = Domains;

    #[inline]
    fn deref(&self) -> &Domains {
        &self.domains
    }
}

impl Store {
    pub(crate) fn new(domains: Domains) -> Self {
        Self {
            domains,
            trail: Stack::default(),
            fixed: Stack::default(),
            announced: 0,
            eliminated: 0,
            settled: 0,
            read: None,
            culprits: None,
            is_watched: true,
            may_save_effort: false,
            levels: Vec::new(),
            journal: None,
            meter: Meter::unlimited(),
            scratch: Vec::new(),
        }
    }

    /// The length of the trail, as a mark for what changes later.
    #[inline]
    pub(crate) fn changes(&self) -> usize {
        self.trail.len
    }

    /// The words overwritten after such a mark, each with what it was. A variable's own word has
    /// its number.
    #[inline]
    pub(crate) fn overwritten_since(&self, mark: usize) -> impl Iterator<Item = (u32, u64)> {
        self.trail.items()[mark..].iter().map(|change| (change.slot, change.old))
    }

    /// Whether changes are no longer to be had from [`next_unread`](Self::next_unread), as at the
    /// start of a search. They are from now on.
    #[inline]
    pub(crate) fn lost_unread(&mut self) -> bool {
        let is_lost = self.read.is_none();
        self.read.get_or_insert(self.trail.len);
        is_lost
    }

    /// The next changed variable, and the [`Interest`](super::Interest) in bounds that it meets.
    #[inline]
    pub(crate) fn next_unread(&mut self) -> Option<(Var, u8)> {
        let read = self.read.as_mut()?;
        while let Some(change) = self.trail.items().get(*read) {
            *read += 1;
            if change.event != Event::Silent {
                return Some((change.slot, change.sides(&self.domains)));
            }
        }
        None
    }

    /// Names the two variables behind the failure that follows, for the weights of the search.
    pub(crate) fn set_culprits(&mut self, a: Var, b: Var) {
        self.culprits = Some((a, b));
    }

    /// The number of levels above the root.
    #[inline]
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark { trail: self.trail.len, fixed: self.fixed.len }
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        let words = self.domains.words.as_mut_slice();
        for change in self.trail.items()[mark.trail..].iter().rev() {
            words[change.slot as usize] = change.old;
        }
        (self.trail.len, self.fixed.len) = (mark.trail, mark.fixed);
        self.announced = self.announced.min(mark.trail);
        self.eliminated = self.eliminated.min(mark.fixed);
    }

    /// Whether `filter` would fail. Nothing it does is kept.
    pub(crate) fn would_fail(&mut self, filter: impl FnOnce(&mut Self) -> Filtered) -> bool {
        let (mark, journal) = (self.mark(), self.journal.take());
        let failed = filter(self).is_err();
        self.undo(mark);
        self.journal = journal;
        failed
    }

    /// Whether a change calls for elimination, for learned nogoods or for trimming.
    #[inline(always)]
    pub(super) fn needs_more_than_propagators(&self) -> bool {
        self.eliminated < self.fixed.len || self.journal.is_some() || self.trail.len > TRAIL_SLACK
    }

    /// Keeps one saved copy of each word for the current propagation, once copies pile up, and returns
    /// where the rewritten part begins. Bounds that creep toward each other would otherwise fill
    /// the memory. All changes must be announced.
    #[inline(always)]
    pub(super) fn trim_trail(&mut self) -> Option<usize> {
        if self.trail.len > TRAIL_SLACK { self.trim_long_trail() } else { None }
    }

    #[inline(never)]
    fn trim_long_trail(&mut self) -> Option<usize> {
        let start = self.settled;
        (self.trail.len - start > 2 * self.words.len() + TRAIL_SLACK).then(|| {
            self.read = None;
            let mut saved = FixedBitSet::with_capacity(self.words.len());
            self.trail.retain_from(start, |change| !saved.put(change.slot as usize));
            start
        })
    }

    /// Counts work on the [`Meter`], and fails if the search must stop.
    #[inline]
    pub(crate) fn charge(&mut self, work: impl TryInto<u64>) -> Filtered {
        if self.meter.add(work) { self.poll() } else { Ok(()) }
    }

    /// Counts a call that may reach the user's code, and fails if the search must stop.
    #[inline]
    pub(crate) fn charge_callback(&mut self) -> Filtered {
        self.meter.count_callback().map_err(|_| Failure)?;
        self.charge(WORK_PER_CALLBACK)
    }

    /// Looks at the limits now, and fails if the search must stop.
    #[cold]
    pub(crate) fn poll(&mut self) -> Filtered {
        // These lists double when they are full.
        let journal = self.journal.as_ref().map_or(0, |journal| journal.bytes());
        let history = size_of_val(self.trail.items()) + journal;
        self.meter.look_with_room_for(history).map_err(|_| Failure)
    }

    /// Lends buffers that outlive the call, so that a warm search does not allocate. What they
    /// hold on entry is arbitrary.
    pub(crate) fn with_scratch<T: Any + Default + Send + Sync, R>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut T) -> R,
    ) -> R {
        let found = self.scratch.iter().rposition(|scratch| scratch.is::<T>());
        let kept = found.and_then(|index| self.scratch.swap_remove(index).downcast().ok());
        let mut scratch: Box<T> = kept.unwrap_or_default();
        let result = work(self, &mut scratch);
        self.scratch.push(scratch);
        result
    }
}
