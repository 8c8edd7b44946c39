//! Counts the memory that a file asks for, so that too much is an error and not an abort.

use std::hint::black_box;

use crate::Result;

/// What any file may take.
const ALLOWANCE: u64 = 4 << 30;

/// What each byte of the file adds to that. Only text that repeats a long array or set takes more.
const PER_BYTE: u64 = 64;

/// Less than this is taken for granted.
const FIRST_PROBE: u64 = 4 << 20;

/// The amounts are estimates, and include the copies that are made until the solver has the model.
#[derive(Clone)]
pub(crate) struct Budget {
    spent: u64,
    limit: u64,
    /// Up to this total, the system is known to have room.
    granted: u64,
    refusal: Option<String>,
}

impl Budget {
    pub(crate) fn for_file(length: usize) -> Self {
        let limit = PER_BYTE.saturating_mul(length as u64).saturating_add(ALLOWANCE);
        Self { spent: 0, limit, granted: FIRST_PROBE, refusal: None }
    }

    /// Counts so many items of a size in bytes. A refusal is kept for [`check`](Self::check).
    #[inline]
    pub(crate) fn note(&mut self, count: usize, size: u64) {
        self.spent = self.spent.saturating_add(size.saturating_mul(count as u64));
        if self.spent > self.granted && !self.is_exhausted() {
            self.probe();
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, count: usize, size: u64) -> Result<()> {
        self.note(count, size);
        self.check()
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        self.refusal.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.refusal.is_some()
    }

    /// Reserves the whole total once more, which leaves room for any one list to double or to be
    /// copied. The pages are never touched, so this takes no time.
    #[cold]
    fn probe(&mut self) {
        self.granted = self.spent.saturating_add(self.spent / 8).min(self.limit);
        let is_available = |bytes: u64| {
            let mut room = Vec::<u8>::new();
            let is_reserved = bytes.try_into().is_ok_and(|all| room.try_reserve_exact(all).is_ok());
            black_box(room);
            is_reserved
        };
        if self.spent > self.limit {
            let limit = self.limit >> 20;
            self.refusal = Some(format!("the model needs more than the limit of {limit} MiB"));
        } else if !is_available(self.granted) {
            self.refusal = Some("the model does not fit in memory".into());
        }
    }
}
