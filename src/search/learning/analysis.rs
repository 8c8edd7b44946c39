//! Resolves a failure back to its first unique implication point, or to the assumptions behind it.

use super::draft::Draft;
use super::minimize::Minimizer;
use crate::engine::{Antecedent, Cause, Failure, Literal, Past};

/// Analysis looks at the limits after so much work.
const WORK_BETWEEN_POLLS: usize = if cfg!(test) { 4 } else { 1 << 16 };

#[derive(Default)]
pub(super) struct Analysis {
    /// The result. Its first literal is the only one from the level of the failure, and its second
    /// is the latest of the others.
    pub(super) nogood: Vec<Literal>,
    /// The number of levels that the nogood spans.
    pub(super) glue: u32,
    pub(super) draft: Draft,
    pub(super) used_clauses: Vec<u32>,
    pub(super) work: usize,
    minimizer: Minimizer,
    pending: Vec<Antecedent>,
    survivors: Vec<(u32, Literal)>,
}

impl Analysis {
    /// Starts from the reason of the failure, and returns its level above the base.
    pub(super) fn begin(&mut self, past: Past<'_>) -> u32 {
        self.draft.clear(past);
        self.used_clauses.clear();
        self.note_use(past.journal.cause);
        self.work = past.explain_failure(&mut self.pending);
        self.add_pending(past);
        self.draft.settle_level(past)
    }

    /// Goes on to the nogood, and returns the level to jump to. It fails if a limit ends it.
    pub(super) fn resolve_level(
        &mut self,
        past: Past<'_>,
        must_stop: impl Fn() -> bool,
    ) -> Result<u32, Failure> {
        let (mut index, mut next_poll) = (past.journal.end(), WORK_BETWEEN_POLLS);
        while self.draft.open > 1 {
            index -= 1;
            if self.draft.is_marked(index) {
                self.resolve(past, index);
                if self.work > next_poll {
                    next_poll = self.work + WORK_BETWEEN_POLLS;
                    (!must_stop()).then_some(()).ok_or(Failure)?;
                }
            }
        }
        Ok(self.finish(past))
    }

    /// Goes on until only decisions are left, and lists their entries, each with as much of its
    /// literal as the failure needs.
    pub(super) fn resolve_all(&mut self, past: Past<'_>) -> Vec<(u32, Literal)> {
        let mut decisions = Vec::new();
        for index in (0..past.journal.end()).rev() {
            match past.entry(index).cause {
                _ if !self.draft.is_marked(index) => {}
                Cause::Decision => decisions.push((index, self.draft.take(past, index))),
                _ => self.resolve(past, index),
            }
        }
        decisions
    }

    /// Replaces what an entry contributes by its reason.
    #[inline]
    fn resolve(&mut self, past: Past<'_>, index: u32) {
        let wanted = self.draft.take(past, index);
        self.note_use(past.entry(index).cause);
        self.work += 4 + past.before(index).explain_entry(wanted, &mut self.pending);
        self.add_pending(past);
    }

    #[inline]
    fn note_use(&mut self, cause: Cause) {
        if let Cause::Clause { clause, .. } = cause {
            self.used_clauses.push(clause);
        }
    }

    #[inline]
    fn add_pending(&mut self, past: Past<'_>) {
        self.work += self.pending.len();
        self.pending.drain(..).for_each(|antecedent| self.draft.add(past, antecedent));
    }

    /// Drops what the rest implies, writes the nogood, and returns the level to jump to.
    fn finish(&mut self, past: Past<'_>) -> u32 {
        let latest_first = |&(index, _): &(u32, Literal)| std::cmp::Reverse(index);
        self.survivors.clear();
        self.survivors.extend(self.draft.literals(past));
        self.survivors.sort_unstable_by_key(latest_first);
        self.survivors.dedup();
        self.work += self.minimizer.shorten(past, &self.draft, &mut self.survivors);
        self.survivors.sort_unstable_by_key(latest_first);

        let level_of = |&(index, _): &(u32, Literal)| past.entry(index).level;
        self.glue = self.survivors.chunk_by(|a, b| level_of(a) == level_of(b)).map(|_| 1).sum();
        self.nogood.clear();
        self.nogood.extend(self.survivors.iter().map(|&(_, literal)| literal));
        self.survivors.get(1).map_or(0, level_of)
    }
}
