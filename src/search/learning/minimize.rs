//! Shortens a nogood by the facts that its other facts imply.

use super::analysis::{Draft, last_removal};
use super::antecedents::{Antecedent, Past, work_of};
use crate::engine::{Cause, Literal};

/// How many reasons deep to look. It also bounds the recursion.
const DEEPEST: u32 = 12;

#[derive(Default)]
pub(super) struct Minimizer {
    /// For each journal entry, whether the nogood implies it, if that was looked into.
    implied: Vec<Option<bool>>,
    visited: Vec<u32>,
    pending: Vec<Antecedent>,
    /// The levels of the nogood, modulo 64. An entry on another level leads to a foreign decision.
    levels: u64,
    pub(super) work: u64,
}

impl Minimizer {
    /// `facts` holds the marked entries, latest first. On return it holds the facts that are left,
    /// each with the entry that completes it.
    pub(super) fn shorten(
        &mut self,
        past: Past<'_>,
        draft: &Draft,
        facts: &mut Vec<(u32, Literal)>,
    ) {
        let entries = &past.journal.entries;
        self.visited.drain(..).for_each(|index| self.implied[index as usize] = None);
        self.implied.resize(entries.len(), None);
        self.levels = facts
            .iter()
            .fold(0, |levels, &(index, _)| levels | 1 << (entries[index as usize].level % 64));
        let first = facts[0].0;
        facts.retain_mut(|(index, fact)| {
            let Literal::Within(var, _) = *fact else {
                return *index == first || !self.is_implied(past, draft, *index, DEEPEST);
            };
            let mut lost = draft.lost[var as usize];
            for (earlier, entry) in past.journal.history(var) {
                if entry.removed & lost != 0
                    && earlier != first
                    && self.is_implied(past, draft, earlier, DEEPEST)
                {
                    lost &= !entry.removed;
                }
            }
            *fact = Literal::Within(var, !lost);
            last_removal(past, var, lost).map(|latest| *index = latest).is_some()
        });
    }

    /// Whether the reason of an entry follows from the draft. Reasons reach only into the past, so
    /// facts cannot vouch for each other in a circle.
    fn is_implied(&mut self, past: Past<'_>, draft: &Draft, index: u32, depth: u32) -> bool {
        let entry = &past.journal.entries[index as usize];
        if let Some(known) = self.implied[index as usize] {
            return known;
        }
        if entry.level == 0 {
            return true;
        }
        if entry.cause == Cause::Decision
            || depth == 0
            || self.levels >> (entry.level % 64) & 1 == 0
        {
            return false;
        }
        let start = self.pending.len();
        past.of_cause(entry.cause, index, &mut self.pending);
        self.work += work_of(&self.pending[start..]);
        let implied = (start..self.pending.len()).all(|next| match self.pending[next] {
            Antecedent::Entry(earlier) => {
                draft.marked[earlier as usize] || self.is_implied(past, draft, earlier, depth - 1)
            }
            Antecedent::Lost(var, bits) => {
                let rest = bits & draft.at_base[var as usize] & !draft.lost[var as usize];
                let mut removals =
                    past.journal.history(var).filter(|(_, entry)| entry.removed & rest != 0);
                rest == 0
                    || removals.all(|(earlier, _)| self.is_implied(past, draft, earlier, depth - 1))
            }
        });
        self.pending.truncate(start);
        self.implied[index as usize] = Some(implied);
        self.visited.push(index);
        implied
    }
}
