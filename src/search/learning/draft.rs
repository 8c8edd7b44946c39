//! The nogood being built. It has one literal for each variable of one word, which lists lost
//! values, and at most one for each bound of a wide variable: the weakest that all reasons need.
//! Each literal is *marked* on the journal entry that completed it.

use crate::engine::{Antecedent, Literal, Past, Var, side_of};

const UNMARKED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Part {
    /// The marked entry of each side. A variable of one word uses the first.
    marks: [u32; 2],
    /// The bounds as [`side_of`] gives them, or the lost bits.
    keys: [i64; 2],
    is_met: bool,
}

impl Part {
    const EMPTY: Self = Self { marks: [UNMARKED; 2], keys: [0; 2], is_met: false };
}

#[derive(Default)]
pub(super) struct Draft {
    parts: Vec<Part>,
    marked: Vec<bool>,
    /// Every entry that was marked at some time.
    marks: Vec<u32>,
    /// All that joined the nogood at some time, and whether it was the first on its variable.
    pub(super) met: Vec<(Antecedent, bool)>,
    /// The level of the failure, and how many marked entries are on it.
    level: u32,
    pub(super) open: usize,
}

impl Draft {
    pub(super) fn clear(&mut self, past: Past<'_>) {
        self.marks.drain(..).for_each(|index| self.marked[index as usize] = false);
        self.met.drain(..).for_each(|(met, _)| self.parts[met.var() as usize] = Part::EMPTY);
        self.parts.resize(past.domains.len(), Part::EMPTY);
        self.marked.resize(self.marked.len().max(past.journal.entries.len()), false);
        // No entry is on this level, so none counts as open before the real one is known.
        (self.level, self.open) = (u32::MAX, 0);
    }

    /// Takes the latest level of the nogood as that of the failure.
    pub(super) fn settle_level(&mut self, past: Past<'_>) -> u32 {
        let marked = self.marks.iter().filter(|&&index| self.marked[index as usize]);
        let levels = marked.map(|&index| past.entry(index).level);
        self.level = levels.clone().max().unwrap_or(0);
        self.open = levels.filter(|&level| level == self.level).count();
        self.level
    }

    #[inline]
    pub(super) fn is_marked(&self, index: u32) -> bool {
        self.marked[index as usize]
    }

    #[inline]
    pub(super) fn lost(&self, var: Var) -> u64 {
        self.parts[var as usize].keys[0].cast_unsigned()
    }

    /// Whether a literal that was complete before entry `position` implies this one.
    #[inline]
    pub(super) fn covers(&self, index: u32, literal: Literal, position: u32) -> bool {
        let part = &self.parts[literal.var() as usize];
        side_of(literal).map_or(self.is_marked(index), |(side, key)| {
            part.marks[side] < position && part.keys[side] >= key
        })
    }

    #[inline]
    pub(super) fn add(&mut self, past: Past<'_>, antecedent: Antecedent) {
        match antecedent {
            Antecedent::Lost(var, bits) => {
                let lost = self.lost(var);
                if bits & !lost == 0 {
                    return;
                }
                self.set_lost(past, var, lost | bits);
            }
            Antecedent::Entry(index, literal) => match side_of(literal) {
                _ if self.covers(index, literal, UNMARKED) => return,
                Some((side, key)) => self.set_part(past, literal.var(), side, index, key),
                None => self.set_mark(past, index, true),
            },
        }
        let is_first = !std::mem::replace(&mut self.parts[antecedent.var() as usize].is_met, true);
        self.met.push((antecedent, is_first));
    }

    /// Removes what a marked entry contributes, and returns that.
    #[inline]
    pub(super) fn take(&mut self, past: Past<'_>, index: u32) -> Literal {
        let (stated, wanted) = (past.entry(index).literal, self.literal(past, index));
        match (stated, side_of(stated)) {
            (Literal::Within(var, kept), _) => {
                let lost = self.lost(var);
                self.set_lost(past, var, lost & kept);
                return Literal::Within(var, !lost | kept);
            }
            (_, Some((side, _))) => self.set_part(past, stated.var(), side, UNMARKED, 0),
            _ => self.set_mark(past, index, false),
        }
        wanted
    }

    /// The literals with their entries. One may come twice.
    pub(super) fn literals(&self, past: Past<'_>) -> impl Iterator<Item = (u32, Literal)> {
        let marked = self.marks.iter().filter(|&&index| self.is_marked(index));
        marked.map(move |&index| (index, self.literal(past, index)))
    }

    #[inline]
    fn literal(&self, past: Past<'_>, index: u32) -> Literal {
        match past.entry(index).literal {
            Literal::Within(var, _) => Literal::Within(var, !self.lost(var)),
            Literal::AtLeast(var, _) => Literal::AtLeast(var, self.parts[var as usize].keys[0]),
            Literal::AtMost(var, _) => Literal::AtMost(var, !self.parts[var as usize].keys[1]),
            value => value,
        }
    }

    #[inline]
    fn set_lost(&mut self, past: Past<'_>, var: Var, lost: u64) {
        let latest = past.last_removal(var, lost).unwrap_or(UNMARKED);
        self.set_part(past, var, 0, latest, lost.cast_signed());
    }

    #[inline]
    fn set_part(&mut self, past: Past<'_>, var: Var, side: usize, index: u32, key: i64) {
        let part = &mut self.parts[var as usize];
        part.keys[side] = key;
        let earlier = std::mem::replace(&mut part.marks[side], index);
        for (entry, marked) in [(earlier, false), (index, true)] {
            if entry != UNMARKED && earlier != index {
                self.set_mark(past, entry, marked);
            }
        }
    }

    #[inline]
    fn set_mark(&mut self, past: Past<'_>, index: u32, marked: bool) {
        self.marked[index as usize] = marked;
        let open = usize::from(past.entry(index).level == self.level);
        if marked {
            self.marks.push(index);
            self.open += open;
        } else {
            self.open -= open;
        }
    }
}
