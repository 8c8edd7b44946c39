//! The clauses of the model and the learned ones, in one arena, propagated by two watched literals.
//!
//! The first two literals of a clause are watched. At a fixpoint, a watched literal is false only
//! if the clause has a true one.

mod learned;
mod list;
mod literals;
mod triggers;

pub(crate) use list::ClauseList;
pub(crate) use literals::{Lit, Literals};
use triggers::Triggers;

use super::{Cause, Filtered, Literal, Meter, Store, fit};

/// A clause is its length, the place where its last search for a watch ended, and its literals.
const HEADER: usize = 2;
/// Marks the watch of a clause of two, whose blocker is the rest of it.
const BINARY: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    clause: u32,
}

#[derive(Default)]
pub(crate) struct Clauses {
    literals: Literals,
    arena: Vec<Lit>,
    /// For each literal, the clauses that watch its negation. Those of 0/1 variables come first.
    watches: Vec<Vec<Watch>>,
    first_listed: usize,
    triggers: Triggers,
    due: Vec<Lit>,
    /// Where the model's clauses end in the arena, and its literals in the table.
    model_end: (usize, usize),
    learned: learned::Learned,
}

impl Drop for Clauses {
    fn drop(&mut self) {
        /// So many lists of watches are freed in a few milliseconds.
        const FREED_AT_ONCE: usize = 1 << 18;
        if self.watches.len() > FREED_AT_ONCE {
            super::memory::free_aside(Box::new(std::mem::take(&mut self.watches)));
        }
    }
}

impl Clauses {
    /// Starts over with the clauses of a model, each of two literals or more.
    pub(super) fn reset(&mut self, model: &ClauseList, variables: usize, meter: &mut Meter) {
        self.literals.copy_from(&model.literals);
        self.arena.clear();
        self.arena.reserve_exact(model.iter().map(|clause| HEADER + clause.len()).sum());
        self.first_listed = 2 * variables;
        self.watches.iter_mut().for_each(Vec::clear);
        self.watches.resize_with(self.watches.len().max(self.first_listed), Vec::new);
        self.triggers.reset(variables);
        self.learned.reset();
        // A search that has stopped runs no clause.
        let clauses = model.iter().take_while(|clause| meter.charge(2 + clause.len()).is_ok());
        clauses.for_each(|clause| _ = self.add(clause));
        self.model_end = (self.arena.len(), self.literals.len());
    }

    #[inline(always)]
    pub(crate) fn literal(&self, lit: Lit) -> Literal {
        self.literals.get(lit)
    }

    #[inline]
    fn slice(&self, clause: u32) -> &[Lit] {
        &self.arena[clause as usize + HEADER..][..self.arena[clause as usize].0 as usize]
    }

    #[inline]
    pub(super) fn literals_of(&self, clause: u32) -> impl Iterator<Item = Lit> {
        self.slice(clause).iter().copied()
    }

    fn add(&mut self, literals: &[Lit]) -> u32 {
        let clause = fit::<i32, _>(self.arena.len()).cast_unsigned();
        self.arena.extend([Lit(fit(literals.len())), Lit(2)]);
        self.arena.extend(literals);
        self.attach(clause);
        clause
    }

    fn attach(&mut self, clause: u32) {
        let literals = self.slice(clause);
        let (first, second) = (literals[0], literals[1]);
        let clause = if literals.len() == 2 { clause | BINARY } else { clause };
        self.watch(!first, Watch { blocker: second, clause });
        self.watch(!second, Watch { blocker: first, clause });
    }

    #[inline(always)]
    fn list_of(&self, lit: Lit) -> usize {
        lit.listed().map_or(lit.0 as usize, |place| self.first_listed + place)
    }

    #[inline(always)]
    fn watch(&mut self, trigger: Lit, watch: Watch) {
        let list = self.list_of(trigger);
        if let Some(place) = trigger.listed().filter(|&place| !self.triggers.has(place)) {
            self.triggers.add(place, trigger, self.literals.get(trigger));
            self.watches.resize_with(self.watches.len().max(list + 1), Vec::new);
        }
        self.watches[list].push(watch);
    }

    /// Visits the watches of all that became true since the last call.
    #[inline(always)]
    pub(super) fn propagate(&mut self, store: &mut Store) -> Filtered {
        if store.journal.is_some() { self.read_journal(store) } else { Ok(()) }
    }

    // Out of line, to keep the loop small for a search without clauses.
    #[inline(never)]
    fn read_journal(&mut self, store: &mut Store) -> Filtered {
        while let Some(journal) = &mut store.journal {
            let Some(entry) =
                journal.entries.get(journal.visited).filter(|_| !self.arena.is_empty())
            else {
                journal.visited = journal.entries.len();
                if journal.explains() {
                    journal.thin_out(&store.domains)
                } else {
                    journal.drop_queue()
                }
                break;
            };
            journal.visited += 1;
            self.due.clear();
            // A word with other values than 0 and 1 has nothing in these lists.
            if let Literal::Within(var, _) = entry.literal
                && let bits @ 1..=2 = store.domains.bits(var)
            {
                self.due.push(Lit::boolean(var, bits == 2));
            }
            let mut work = 1 + self.triggers.collect(entry, &store.domains, &mut self.due);
            for index in 0..self.due.len() {
                let (trigger, list) = (self.due[index], self.list_of(self.due[index]));
                if !self.watches[list].is_empty() {
                    let mut watches = std::mem::take(&mut self.watches[list]);
                    work += 2 + watches.len();
                    let result = self.visit(store, !trigger, &mut watches, &mut work);
                    self.watches[list] = watches;
                    result?;
                }
            }
            store.charge(work)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn visit(
        &mut self,
        store: &mut Store,
        falsified: Lit,
        watches: &mut Vec<Watch>,
        work: &mut usize,
    ) -> Filtered {
        let mut next = 0;
        while let Some(&Watch { blocker, clause }) = watches.get(next) {
            next += 1;
            if self.literals.is_true(blocker, store) {
                continue;
            }
            let mut other = blocker;
            if clause & BINARY == 0 {
                let (header, rest) = self.arena[clause as usize..].split_at_mut(HEADER);
                let literals = &mut rest[..header[0].0 as usize];
                other = Lit(literals[0].0 ^ literals[1].0 ^ falsified.0);
                watches[next - 1].blocker = other;
                *work += 4;
                if other != blocker && self.literals.is_true(other, store) {
                    continue;
                }
                let resume = header[1].0;
                let is_open = |&at: &u32| !self.literals.is_true(!literals[at as usize], store);
                let open =
                    (resume..header[0].0).find(is_open).or_else(|| (2..resume).find(is_open));
                if let Some(at) = open {
                    let replacement = std::mem::replace(&mut literals[at as usize], falsified);
                    (literals[0], literals[1], header[1].0) = (other, replacement, at);
                    next -= 1;
                    watches.swap_remove(next);
                    self.watch(!replacement, Watch { blocker: other, clause });
                    continue;
                }
                *work += literals.len() / 4;
            }
            store.attribute_to(Cause::Clause { clause: clause & !BINARY, literal: other });
            store.impose(self.literals.get(other))?;
        }
        Ok(())
    }
}
