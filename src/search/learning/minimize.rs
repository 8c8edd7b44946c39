//! Shortens a nogood by the literals that its other literals imply.

use super::draft::Draft;
use crate::engine::{Antecedent, Cause, Literal, Past};

/// How many reasons deep to look. It also bounds the recursion.
const DEEPEST: u32 = if cfg!(test) { 3 } else { 24 };
/// The work that one literal of the nogood may cost on average. Long sums would make it quadratic.
const WORK_PER_LITERAL: usize = if cfg!(test) { 16 } else { 256 };

#[derive(Default)]
pub(super) struct Minimizer {
    /// For each journal entry, whether the nogood implies it, if that was looked into.
    implied: Vec<Option<bool>>,
    visited: Vec<u32>,
    pending: Vec<Antecedent>,
    /// The levels of the nogood, modulo 64. An entry on another level leads to a foreign decision.
    levels: u64,
    work: usize,
    allowance: usize,
}

impl Minimizer {
    /// `literals` holds those of the draft with their entries, latest first. On return it holds
    /// those that are left, each with the entry that completes it. Returns the work done.
    pub(super) fn shorten(
        &mut self,
        past: Past<'_>,
        draft: &Draft,
        literals: &mut Vec<(u32, Literal)>,
    ) -> usize {
        self.visited.drain(..).for_each(|index| self.implied[index as usize] = None);
        self.implied.resize(self.implied.len().max(past.journal.entries.len()), None);
        let level_bit = |&(index, _): &(u32, Literal)| 1 << (past.entry(index).level % 64);
        self.levels = literals.iter().map(level_bit).fold(0, |all, bit| all | bit);
        (self.work, self.allowance) = (0, WORK_PER_LITERAL * literals.len());
        let first = literals[0].0;
        literals.retain_mut(|(index, literal)| {
            let Literal::Within(var, kept) = *literal else {
                return *index == first || !self.follows(past, draft, *index, *literal, DEEPEST);
            };
            let mut lost = !kept;
            for (earlier, entry) in past.removals(var) {
                if entry.removed & lost != 0
                    && earlier != first
                    && self.is_implied(past, draft, earlier, DEEPEST)
                {
                    lost &= !entry.removed;
                }
            }
            *literal = Literal::Within(var, !lost);
            past.last_removal(var, lost).map(|latest| *index = latest).is_some()
        });
        self.work
    }

    /// Whether all that an entry did follows from the draft.
    #[inline]
    fn is_implied(&mut self, past: Past<'_>, draft: &Draft, index: u32, depth: u32) -> bool {
        self.implied[index as usize].unwrap_or_else(|| {
            let entry = past.entry(index);
            let effect = match entry.literal {
                Literal::Within(var, _) => Literal::Within(var, !entry.removed),
                other => other,
            };
            let implied = self.follows(past, draft, index, effect, depth);
            self.implied[index as usize] = Some(implied);
            self.visited.push(index);
            implied
        })
    }

    /// Whether the reason of an entry for `wanted` follows from the draft. Reasons reach only into
    /// the past, so literals cannot vouch for each other in a circle.
    fn follows(
        &mut self,
        past: Past<'_>,
        draft: &Draft,
        index: u32,
        wanted: Literal,
        depth: u32,
    ) -> bool {
        let entry = past.entry(index);
        let is_foreign =
            entry.cause == Cause::Decision || self.levels >> (entry.level % 64) & 1 == 0;
        if is_foreign || depth == 0 || self.work > self.allowance {
            return false;
        }
        let start = self.pending.len();
        self.work += 2 + past.before(index).explain_entry(wanted, &mut self.pending);
        let follows = (start..self.pending.len()).all(|next| match self.pending[next] {
            Antecedent::Entry(earlier, literal) => {
                draft.covers(earlier, literal, index)
                    || self.is_implied(past, draft, earlier, depth - 1)
            }
            Antecedent::Lost(var, bits) => {
                let rest = bits & !draft.lost(var);
                let mut removals =
                    past.removals(var).filter(|(_, entry)| entry.removed & rest != 0);
                rest == 0
                    || removals.all(|(earlier, _)| self.is_implied(past, draft, earlier, depth - 1))
            }
        });
        self.pending.truncate(start);
        follows
    }
}
