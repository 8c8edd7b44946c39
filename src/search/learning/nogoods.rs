//! The bounded store of learned nogoods, and their propagation by two watched facts.

use crate::engine::{Cause, Domains, Filtered, Literal, Store, Var};

/// The store grows to this many times its first size, by a sixteenth of that at each cull.
const MOST_GROWTH: usize = 16;
/// The most facts in all nogoods together, which is 32 MB.
const MOST_FACTS: usize = 1 << 21;

#[derive(Default)]
struct Nogood {
    /// The first two are watched. Empty in a free slot.
    facts: Box<[Literal]>,
    glue: u32,
    /// The number of nogoods learned when this one last took part in a failure.
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    fact: Literal,
    /// Once `blocker` has none of `blocker_bits`, the nogood cannot apply and need not be read.
    blocker_bits: u64,
    blocker: Var,
    id: u32,
}

impl Watch {
    #[inline]
    fn new(id: u32, fact: Literal, other: Literal) -> Self {
        let blocker_bits = if let Literal::Within(_, bits) = other { bits } else { !0 };
        Self { fact, blocker_bits, blocker: other.var(), id }
    }

    /// `bits` is the word of the watched variable.
    #[inline]
    fn is_due(&self, domains: &Domains, bits: u64) -> bool {
        let is_true = match self.fact {
            Literal::Within(_, kept) => bits & !kept == 0,
            wide => domains.entails(wide),
        };
        is_true && domains.bits(self.blocker) & self.blocker_bits != 0
    }
}

pub(super) struct Nogoods {
    slots: Vec<Nogood>,
    free: Vec<u32>,
    /// By variable.
    watches: Vec<Vec<Watch>>,
    /// How many journal entries have had their watches visited.
    visited: usize,
    learned: u64,
    fact_count: usize,
    first_capacity: usize,
    capacity: usize,
}

impl Nogoods {
    pub(super) fn new(variables: usize, capacity: usize) -> Self {
        Self {
            slots: Vec::new(),
            free: Vec::new(),
            watches: vec![Vec::new(); variables],
            visited: 0,
            learned: 0,
            fact_count: 0,
            first_capacity: capacity,
            capacity,
        }
    }

    /// While the nogood is a reason, the fact that it refuted comes first.
    #[inline]
    pub(super) fn facts(&self, id: u32) -> &[Literal] {
        &self.slots[id as usize].facts
    }

    pub(super) fn note_use(&mut self, id: u32) {
        self.slots[id as usize].last_used = self.learned;
    }

    pub(super) fn follow_undo(&mut self, store: &Store) {
        self.visited =
            self.visited.min(store.journal.as_ref().map_or(0, |journal| journal.entries.len()));
    }

    /// Adds a nogood of which all facts but the first are true, and refutes that one.
    pub(super) fn learn(&mut self, facts: &[Literal], glue: u32, store: &mut Store) {
        self.learned += 1;
        let mut cause = Cause::Stated { start: 0, end: 0 };
        if let [first, second, ..] = *facts {
            if self.slots.len() - self.free.len() >= self.capacity || self.fact_count >= MOST_FACTS
            {
                self.cull(store);
            }
            let id = self.free.pop().unwrap_or_else(|| {
                self.slots.push(Nogood::default());
                self.slots.len() as u32 - 1
            });
            self.slots[id as usize] = Nogood { facts: facts.into(), glue, last_used: self.learned };
            self.fact_count += facts.len();
            self.watches[first.var() as usize].push(Watch::new(id, first, second));
            self.watches[second.var() as usize].push(Watch::new(id, second, first));
            cause = Cause::Nogood(id);
        }
        store.blame(cause);
        let imposed = store.impose(facts[0].negated());
        debug_assert!(imposed.is_ok(), "the first fact of a nogood is open after the jump");
    }

    #[inline]
    pub(super) fn propagate(&mut self, store: &mut Store) -> Filtered {
        while let Some(journal) = &store.journal
            && let Some(entry) = journal.entries.get(self.visited)
        {
            let var = entry.fact.var();
            let is_latest = journal.is_latest(var, self.visited);
            self.visited += 1;
            if is_latest && !self.watches[var as usize].is_empty() {
                self.visit(store, var)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, store: &mut Store, var: Var) -> Filtered {
        store.spend(self.watches[var as usize].len() as u32 / 2)?;
        let mut index = 0;
        loop {
            let (list, bits) = (&mut self.watches[var as usize], store.bits(var));
            let Some(skipped) = list[index..].iter().position(|watch| watch.is_due(store, bits))
            else {
                return Ok(());
            };
            index += skipped;
            let Watch { fact, id, .. } = list[index];
            let facts = &mut *self.slots[id as usize].facts;
            if facts[0] == fact {
                facts.swap(0, 1);
            }
            let other = facts[0];
            if !store.entails(other.negated()) {
                if let Some(open) = (2..facts.len()).find(|&place| !store.entails(facts[place])) {
                    facts.swap(1, open);
                    list.swap_remove(index);
                    self.watches[facts[1].var() as usize].push(Watch::new(id, facts[1], other));
                    continue;
                }
                store.blame(Cause::Nogood(id));
                store.impose(other.negated())?;
            }
            list[index] = Watch::new(id, fact, other);
            index += 1;
        }
    }

    /// Forgets the less useful half of the nogoods that are no reason for anything at present.
    fn cull(&mut self, store: &Store) {
        let mut removable: Vec<bool> =
            self.slots.iter().map(|nogood| !nogood.facts.is_empty()).collect();
        for entry in store.journal.iter().flat_map(|journal| &journal.entries) {
            if let Cause::Nogood(id) = entry.cause {
                removable[id as usize] = false;
            }
        }
        let mut ids: Vec<u32> =
            (0..self.slots.len() as u32).filter(|&id| removable[id as usize]).collect();
        ids.sort_by_key(|&id| {
            let nogood = &self.slots[id as usize];
            (self.learned - nogood.last_used + 1) * u64::from(nogood.glue).pow(2).min(1 << 16)
        });
        for &id in &ids[ids.len() / 2..] {
            self.fact_count -= std::mem::take(&mut self.slots[id as usize]).facts.len();
            self.free.push(id);
        }
        for list in &mut self.watches {
            list.retain(|watch| !self.slots[watch.id as usize].facts.is_empty());
            list.shrink_to(2 * list.len());
        }
        self.capacity =
            (self.capacity + self.first_capacity / 16).min(MOST_GROWTH * self.first_capacity);
    }
}
