//! Runs a costly, redundant filter at every call while it prunes, and seldom while it does not.

use crate::engine::{Declarations, Failure, Filtered, QuickMap, Store};

/// A run that prunes or fails pays for this many runs.
const RUNS_PER_SUCCESS: u32 = 8;
/// The runs that a search starts with, and the most that it can save up.
const MOST_CREDIT: u32 = if cfg!(test) { 8 } else { 64 };
/// Without credit, one call in so many runs the filter, to see whether it pays again.
const CALLS_PER_TRIAL: u32 = if cfg!(test) { 2 } else { 32 };

pub(super) struct Pacing {
    /// The slot of a word that is set once this search has a record. Records outlive backtracking,
    /// but one from an earlier search would keep this one from repeating.
    has_record: usize,
}

#[derive(Clone, Copy, Default)]
struct Record {
    credit: u32,
    skipped: u32,
}

/// By the slots of their pacings.
#[derive(Default)]
pub(super) struct Records(QuickMap<usize, Record>);

impl Pacing {
    pub(super) fn new(declared: &mut Declarations) -> Self {
        Self { has_record: declared.add_state([0]) }
    }

    /// `filter` tells whether it pruned.
    #[inline]
    pub(super) fn run_if_due(
        &self,
        store: &mut Store,
        records: &mut Records,
        filter: impl FnOnce(&mut Store) -> Result<bool, Failure>,
    ) -> Filtered {
        let record = records.0.entry(self.has_record).or_default();
        if store.state(self.has_record) == 0 {
            store.set_state(self.has_record, 1);
            *record = Record { credit: MOST_CREDIT, skipped: 0 };
        }
        record.skipped += 1;
        if record.credit == 0 && record.skipped < CALLS_PER_TRIAL && store.level() > 0 {
            return Ok(());
        }
        let result = filter(store);
        let earned = if result == Ok(false) { 0 } else { RUNS_PER_SUCCESS };
        let credit = (record.credit.saturating_sub(1) + earned).min(MOST_CREDIT);
        *record = Record { credit, skipped: 0 };
        result.map(drop)
    }
}
