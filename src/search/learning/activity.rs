//! Which literals have taken part in recent conflicts: a heap of *atoms*, each a literal `x = v` or
//! `x <= v` that stands for its negation too.

use crate::engine::{Antecedent, Domains, Literal, Past, QuickMap, Var, fit, is_single, ones};

/// How much a part in a conflict still counts after the next one.
const DECAY: f32 = 0.95;
/// At this increment all activities are scaled down, and atoms that have faded are forgotten.
const CEILING: f32 = if cfg!(test) { 1.5 } else { 1e15 };

/// The bounds of wide variables count for less, since they mostly follow from the choices.
const BOUND_WEIGHT: f32 = 0.25;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Atom {
    literal: Literal,
    activity: f32,
    /// Its place in the heap. An atom that is not there is in `decided`.
    place: u32,
}

#[derive(Default)]
pub(crate) struct Activity {
    atoms: Vec<Atom>,
    numbers: QuickMap<Literal, u32>,
    /// For each variable, the atom that it last used. That spares most flags the hashing.
    latest: Vec<u32>,
    heap: Vec<u32>,
    /// Atoms that left the heap, each with a level at which it was decided.
    decided: Vec<(u32, usize)>,
    increment: f32,
}

impl Activity {
    pub(crate) fn reset(&mut self, variables: usize) {
        self.atoms.clear();
        self.numbers.clear();
        self.latest.resize(variables, ABSENT);
        self.heap.clear();
        self.decided.clear();
        self.increment = 1.0;
    }

    /// Counts a part in the current conflict.
    #[inline]
    pub(super) fn bump(&mut self, past: Past<'_>, met: Antecedent) {
        let (atom, weight) = match met {
            Antecedent::Lost(var, lost) => return self.bump_bits(past, var, lost),
            Antecedent::Entry(_, bound @ Literal::AtLeast(..)) => (bound.negated(), BOUND_WEIGHT),
            Antecedent::Entry(_, bound @ Literal::AtMost(..)) => (bound, BOUND_WEIGHT),
            Antecedent::Entry(_, hole @ Literal::IsNot(..)) => (hole.negated(), 1.0),
            Antecedent::Entry(_, value) => (value, 1.0),
        };
        self.add(atom, weight * self.increment);
    }

    #[inline]
    fn bump_bits(&mut self, past: Past<'_>, var: Var, lost: u64) {
        let (kept, last) =
            (past.base_bits(var) & !lost, |bits| past.domains.end_of_bits(var, bits, true));
        self.raise(match (is_single(kept), is_single(lost)) {
            (true, true) => Literal::Is(var, last(kept | lost)),
            (true, _) => Literal::Is(var, last(kept)),
            (_, true) => Literal::Is(var, last(lost)),
            _ if lost < kept & kept.wrapping_neg() => Literal::AtMost(var, last(lost)),
            _ if kept < lost & lost.wrapping_neg() => Literal::AtMost(var, last(kept)),
            _ => {
                let fewer = if kept.count_ones() < lost.count_ones() { kept } else { lost };
                return ones(fewer).for_each(|bit| self.raise(Literal::Is(var, last(1 << bit))));
            }
        });
    }

    #[inline]
    fn raise(&mut self, literal: Literal) {
        self.add(literal, self.increment);
    }

    #[inline]
    fn add(&mut self, literal: Literal, activity: f32) {
        let latest = &mut self.latest[literal.var() as usize];
        if self.atoms.get(*latest as usize).is_none_or(|atom| atom.literal != literal) {
            *latest = *self.numbers.entry(literal).or_insert_with(|| {
                self.atoms.push(Atom { literal, activity: 0.0, place: fit(self.heap.len()) });
                self.heap.push(fit(self.atoms.len() - 1));
                fit(self.atoms.len() - 1)
            });
        }
        let atom = &mut self.atoms[*latest as usize];
        atom.activity += activity;
        if atom.place != ABSENT {
            let place = atom.place as usize;
            self.sift_up(place);
        }
    }

    /// Makes later conflicts count for more than earlier ones.
    pub(super) fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment < CEILING {
            return;
        }
        let (atoms, scale) = (std::mem::take(&mut self.atoms), self.increment);
        self.reset(self.latest.len());
        // What had no part since the last scaling is gone after the next.
        for Atom { literal, activity, .. } in
            atoms.into_iter().filter(|atom| atom.activity > 1.0 / CEILING)
        {
            self.add(literal, activity / scale);
        }
    }

    /// The most active atom that is neither true nor false.
    #[inline]
    pub(crate) fn best(&mut self, domains: &Domains, level: usize) -> Option<Literal> {
        loop {
            let &top = self.heap.first()?;
            let literal = self.atoms[top as usize].literal;
            if !(domains.is_fixed(literal.var())
                || domains.entails(literal)
                || domains.entails(literal.negated()))
            {
                return Some(literal);
            }
            self.heap.swap_remove(0);
            self.atoms[top as usize].place = ABSENT;
            self.decided.push((top, level));
            self.sift_down();
        }
    }

    /// Returns to the heap the atoms that may be open at `level`.
    #[inline]
    pub(crate) fn pop_to(&mut self, level: usize) {
        while let Some((atom, _)) = self.decided.pop_if(|decided| decided.1 > level) {
            self.heap.push(atom);
            self.sift_up(self.heap.len() - 1);
        }
    }

    #[inline]
    fn activity_at(&self, place: usize) -> f32 {
        self.atoms[self.heap[place] as usize].activity
    }

    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "the atoms are numbered in 32 bits")]
    fn put(&mut self, place: usize, atom: u32) {
        self.heap[place] = atom;
        self.atoms[atom as usize].place = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize) {
        let (atom, activity) = (self.heap[place], self.activity_at(place));
        while place > 0 && self.activity_at((place - 1) / 2) < activity {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, atom);
    }

    #[inline]
    fn sift_down(&mut self) {
        let Some(&atom) = self.heap.first() else { return };
        let (mut place, activity) = (0, self.activity_at(0));
        while 2 * place + 1 < self.heap.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.heap.len() - 1));
            let child = if self.activity_at(right) > self.activity_at(left) { right } else { left };
            if self.activity_at(child) <= activity {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, atom);
    }
}
