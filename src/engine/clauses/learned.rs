//! Adding learned clauses, and forgetting the less useful ones so that memory stays bounded.

use super::{BINARY, Clauses, HEADER, Lit};
use crate::engine::{Cause, Domains, Filtered, Literal, SharedSort, Store, fit};

/// The clauses kept before the first cull.
const FIRST_CAPACITY: usize = if cfg!(test) { 3 } else { 2000 };
/// Each cull makes room for an eighth of that more, up to this many times as many.
const MOST_GROWTH: usize = 32;
/// The most literals in all learned clauses together, which is 16 MB.
const MOST_LITERALS: usize = if cfg!(test) { 24 } else { 1 << 22 };

#[derive(Clone, Copy)]
struct Record {
    clause: u32,
    /// The number of levels that it spanned. Those with few are the useful ones.
    glue: u32,
    /// The number of clauses learned when this one last took part in a conflict.
    last_used: u64,
}

/// A learned clause has one more word before it in the arena: its place in `records`.
#[derive(Default)]
pub(super) struct Learned {
    records: Vec<Record>,
    count: u64,
    culls: usize,
    buffer: Vec<Lit>,
}

impl Learned {
    pub(super) fn reset(&mut self) {
        self.records.clear();
        (self.count, self.culls) = (0, 0);
    }

    fn capacity(&self) -> usize {
        (FIRST_CAPACITY + self.culls * FIRST_CAPACITY / 8).min(MOST_GROWTH * FIRST_CAPACITY)
    }
}

impl Clauses {
    /// Adds the clause that forbids a nogood, and returns the cause for refuting its first literal.
    /// Its first two literals are watched, so they must be open or the last to have become true.
    pub(crate) fn learn(
        &mut self,
        nogood: &[Literal],
        glue: u32,
        declared: &Domains,
        store: &mut Store,
    ) -> Cause {
        self.learned.count += 1;
        if nogood.len() < 2 {
            return Cause::AXIOM;
        }
        let is_full = self.arena.len() - self.model_end.0 > MOST_LITERALS;
        if is_full || self.learned.records.len() >= self.learned.capacity() {
            self.cull(store);
        }
        let mut literals = std::mem::take(&mut self.learned.buffer);
        literals.clear();
        literals
            .extend(nogood.iter().map(|&it| !self.literals.intern(it, declared.bits(it.var()))));
        self.arena.push(Lit(fit(self.learned.records.len())));
        let (clause, literal) = (self.add(&literals), literals[0]);
        self.learned.records.push(Record { clause, glue, last_used: self.learned.count });
        self.learned.buffer = literals;
        store.meter.add(2 * nogood.len());
        Cause::Clause { clause, literal }
    }

    /// Adds a nogood from another search. The store must be at its base.
    pub(crate) fn import(
        &mut self,
        nogood: &[Literal],
        glue: u32,
        declared: &Domains,
        store: &mut Store,
    ) -> Filtered {
        if nogood.iter().any(|literal| store.entails(literal.negated())) {
            return Ok(());
        }
        let open: Vec<_> = nogood.iter().copied().filter(|&it| !store.entails(it)).collect();
        match *open {
            [] => Err(crate::engine::Failure),
            [only] => store.impose(only.negated()),
            _ => {
                self.learn(&open, glue, declared, store);
                Ok(())
            }
        }
    }

    /// The learned nogoods, each with its glue.
    pub(crate) fn nogoods(&self) -> impl Iterator<Item = (Vec<Literal>, u32)> {
        let spell = |clause| self.literals_of(clause).map(|lit| self.literal(!lit)).collect();
        self.learned.records.iter().map(move |record| (spell(record.clause), record.glue))
    }

    #[inline]
    pub(crate) fn note_use(&mut self, clause: u32) {
        if clause as usize >= self.model_end.0 {
            let place = self.arena[clause as usize - 1].0;
            self.learned.records[place as usize].last_used = self.learned.count;
        }
    }

    /// Drops every learned clause. None may be a reason.
    pub(crate) fn forget(&mut self) {
        if !self.learned.records.is_empty() {
            self.keep(&vec![false; self.learned.records.len()]);
        }
    }

    /// Drops the less useful half of the clauses that are no reason for anything at present.
    fn cull(&mut self, store: &mut Store) {
        let Learned { records, count, .. } = &self.learned;
        let mut order: Vec<usize> = (0..records.len()).collect();
        order.shared_sort_by_key(|&place| {
            let Record { glue, last_used, .. } = records[place];
            (count - last_used + 1) * u64::from(glue).pow(2).min(1 << 16)
        });
        let mut is_kept = vec![false; records.len()];
        order[..order.len() / 2].iter().for_each(|&place| is_kept[place] = true);
        store.meter.add(self.arena.len() - self.model_end.0);

        let mut reasons = Vec::new();
        for entry in store.journal.iter_mut().flat_map(|journal| &mut journal.entries) {
            if let Cause::Clause { clause, .. } = &mut entry.cause
                && entry.level > 0
                && *clause as usize >= self.model_end.0
            {
                let place = self.arena[*clause as usize - 1].0 as usize;
                is_kept[place] = true;
                reasons.push((clause, place));
            }
        }
        let moved = self.keep(&is_kept);
        reasons.into_iter().for_each(|(clause, place)| *clause = moved[place]);
        self.learned.culls += 1;
    }

    /// Closes the gaps between the clauses that are kept, and returns where each went.
    fn keep(&mut self, is_kept: &[bool]) -> Vec<u32> {
        let (records, (model_end, model_literals)) =
            (std::mem::take(&mut self.learned.records), self.model_end);
        let watched = records.iter().flat_map(|record| &self.slice(record.clause)[..2]);
        let mut lists: Vec<usize> = watched.map(|&lit| self.list_of(!lit)).collect();
        lists.sort_unstable();
        lists.dedup();
        for list in lists {
            let watches = &mut self.watches[list];
            watches.retain(|watch| ((watch.clause & !BINARY) as usize) < model_end);
            watches.shrink_to(4 * watches.len().max(8));
        }

        let (mut end, mut moved) = (model_end, vec![0; records.len()]);
        let mut is_used = vec![false; self.literals.len()];
        for (place, record) in records.iter().enumerate().filter(|&(place, _)| is_kept[place]) {
            let (from, length) = (record.clause as usize, HEADER + self.slice(record.clause).len());
            self.arena.copy_within(from..from + length, end + 1);
            self.arena[end] = Lit(fit(self.learned.records.len()));
            let clause = fit(end + 1);
            self.learned.records.push(Record { clause, ..*record });
            self.attach(clause);
            self.slice(clause)
                .iter()
                .filter_map(|lit| lit.listed())
                .for_each(|at| is_used[at & !1] = true);
            (moved[place], end) = (clause, end + 1 + length);
        }
        self.arena.truncate(end);

        let (watches, first_listed) = (&self.watches, self.first_listed);
        self.triggers
            .retain(|lit| lit.listed().is_some_and(|at| !watches[first_listed + at].is_empty()));
        self.literals.release(|place| place >= model_literals && !is_used[place]);
        moved
    }
}
