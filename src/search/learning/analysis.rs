//! Resolves a failure back to its first unique implication point.

use super::antecedents::{Antecedent, Past, work_of};
use super::minimize::Minimizer;
use crate::engine::{Cause, Domains, Literal, Var};

/// The nogood being built.
pub(super) struct Draft {
    /// For each variable of one word, its bits at the base level.
    pub(super) at_base: Vec<u64>,
    /// For each variable of one word, the bits whose loss is part of the nogood.
    pub(super) lost: Vec<u64>,
    /// For each journal entry, whether it completes a fact of the nogood.
    pub(super) marked: Vec<bool>,
}

pub(super) struct Analysis {
    /// The result. Its first fact is the only one from the level of the failure, and its second is
    /// the latest of the others.
    pub(super) nogood: Vec<Literal>,
    /// The number of levels that the nogood spans. Those with few are the useful ones.
    pub(super) glue: u32,
    draft: Draft,
    minimizer: Minimizer,
    /// How many entries of the base level `at_base` reflects.
    settled: usize,
    /// For each variable of one word, its marked entry.
    mark_of: Vec<Option<u32>>,
    /// Every entry that was marked at some time.
    marks: Vec<u32>,
    /// The level of the failure, and how many marked entries are on it.
    level: u32,
    open: usize,
    involved: Vec<Var>,
    is_involved: Vec<bool>,
    used_nogoods: Vec<u32>,
    pending: Vec<Antecedent>,
    survivors: Vec<(u32, Literal)>,
    work: u64,
}

impl Analysis {
    pub(super) fn new(domains: &Domains) -> Self {
        let variables = domains.len();
        let at_base = (0..variables as Var).map(|var| domains.bits(var)).collect();
        Self {
            nogood: Vec::new(),
            glue: 0,
            draft: Draft { at_base, lost: vec![0; variables], marked: Vec::new() },
            minimizer: Minimizer::default(),
            settled: 0,
            mark_of: vec![None; variables],
            marks: Vec::new(),
            level: 0,
            open: 0,
            involved: Vec::new(),
            is_involved: vec![false; variables],
            used_nogoods: Vec::new(),
            pending: Vec::new(),
            survivors: Vec::new(),
            work: 0,
        }
    }

    /// The variables that the last analysis met.
    pub(super) fn involved(&self) -> &[Var] {
        &self.involved
    }

    /// The work done since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.minimizer.work)
    }

    pub(super) fn used_nogoods(&self) -> &[u32] {
        &self.used_nogoods
    }

    /// Returns the level to jump to or, as an error, that of a failure at or below the floor.
    /// Levels are the journal's.
    pub(super) fn run(&mut self, past: Past<'_>, floor: u32) -> Result<u32, u32> {
        let entries = &past.journal.entries;
        self.begin(past);
        let end = entries.len() as u32;
        if let Some(refused) = past.journal.refused {
            past.of_fact(refused.negated(), end, &mut self.pending);
        }
        self.add_cause(past, past.journal.cause, end);

        let marked = self.marks.iter().filter(|&&index| self.draft.marked[index as usize]);
        let levels = marked.map(|&index| entries[index as usize].level);
        let level = levels.clone().max().unwrap_or(0);
        (self.open, self.level) = (levels.filter(|&other| other == level).count(), level);
        if level <= floor {
            return Err(level);
        }
        let mut index = entries.len();
        while self.open > 1 {
            index -= 1;
            if self.draft.marked[index] {
                self.resolve(past, index as u32);
            }
        }
        Ok(self.finish(past))
    }

    fn begin(&mut self, past: Past<'_>) {
        self.marks.drain(..).for_each(|index| self.draft.marked[index as usize] = false);
        for var in self.involved.drain(..).map(|var| var as usize) {
            (self.draft.lost[var], self.mark_of[var], self.is_involved[var]) = (0, None, false);
        }
        self.used_nogoods.clear();
        let entries = &past.journal.entries;
        self.draft.marked.resize(entries.len(), false);
        while let Some(entry) = entries.get(self.settled).filter(|entry| entry.level == 0) {
            self.draft.at_base[entry.fact.var() as usize] &= !entry.removed;
            self.settled += 1;
        }
        // No entry is on this level, so none counts as open before the real one is known.
        self.level = u32::MAX;
    }

    /// Replaces what an entry contributes by its reason.
    fn resolve(&mut self, past: Past<'_>, index: u32) {
        let entry = past.journal.entries[index as usize];
        if let Literal::Within(var, bits) = entry.fact {
            self.draft.lost[var as usize] &= bits;
            self.move_mark(past, var);
        } else {
            self.set_mark(past, index, false);
        }
        self.add_cause(past, entry.cause, index);
    }

    fn add_cause(&mut self, past: Past<'_>, cause: Cause, position: u32) {
        if let Cause::Nogood(id) = cause {
            self.used_nogoods.push(id);
        }
        past.of_cause(cause, position, &mut self.pending);
        self.work += work_of(&self.pending);
        while let Some(antecedent) = self.pending.pop() {
            match antecedent {
                Antecedent::Lost(var, bits) => {
                    let new =
                        bits & self.draft.at_base[var as usize] & !self.draft.lost[var as usize];
                    if new != 0 {
                        self.draft.lost[var as usize] |= new;
                        self.move_mark(past, var);
                        self.involve(var);
                    }
                }
                Antecedent::Entry(index) => {
                    let entry = &past.journal.entries[index as usize];
                    if entry.level > 0 && !self.draft.marked[index as usize] {
                        self.set_mark(past, index, true);
                        self.involve(entry.fact.var());
                    }
                }
            }
        }
    }

    fn involve(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_involved[var as usize], true) {
            self.involved.push(var);
        }
    }

    /// Marks the entry that removed the last of the variable's lost bits, and no other of it.
    #[inline]
    fn move_mark(&mut self, past: Past<'_>, var: Var) {
        let latest = last_removal(past, var, self.draft.lost[var as usize]);
        let earlier = std::mem::replace(&mut self.mark_of[var as usize], latest);
        if earlier != latest {
            earlier.into_iter().for_each(|index| self.set_mark(past, index, false));
            latest.into_iter().for_each(|index| self.set_mark(past, index, true));
        }
    }

    #[inline]
    fn set_mark(&mut self, past: Past<'_>, index: u32, marked: bool) {
        self.draft.marked[index as usize] = marked;
        let open = usize::from(past.journal.entries[index as usize].level == self.level);
        if marked {
            self.marks.push(index);
            self.open += open;
        } else {
            self.open -= open;
        }
    }

    /// Drops what the rest implies, writes the nogood, and returns the level to jump to.
    fn finish(&mut self, past: Past<'_>) -> u32 {
        let entries = &past.journal.entries;
        self.survivors.clear();
        let marked = self.marks.iter().filter(|&&index| self.draft.marked[index as usize]);
        self.survivors.extend(marked.map(|&index| (index, entries[index as usize].fact)));
        self.survivors.sort_unstable_by_key(|&(index, _)| std::cmp::Reverse(index));
        self.survivors.dedup();
        self.minimizer.shorten(past, &self.draft, &mut self.survivors);
        self.survivors.sort_unstable_by_key(|&(index, _)| std::cmp::Reverse(index));

        let level_of = |&(index, _): &(u32, Literal)| entries[index as usize].level;
        self.glue = self.survivors.chunk_by(|a, b| level_of(a) == level_of(b)).count() as u32;
        self.nogood.clear();
        self.nogood.extend(self.survivors.iter().map(|&(_, fact)| fact));
        self.survivors.get(1).map_or(0, level_of)
    }
}

/// The latest entry that removed one of these bits.
#[inline]
pub(super) fn last_removal(past: Past<'_>, var: Var, bits: u64) -> Option<u32> {
    if bits == 0 {
        return None;
    }
    past.journal.history(var).find(|(_, entry)| entry.removed & bits != 0).map(|(index, _)| index)
}
