//! Clauses at rest, as a model holds them.

use super::{Lit, Literals};
use crate::engine::{Declarations, Literal, fit};

#[derive(Clone, Debug, Default)]
pub(crate) struct ClauseList {
    pub(crate) literals: Literals,
    items: Vec<Lit>,
    ends: Vec<u32>,
}

impl ClauseList {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn intern(&mut self, literal: Literal, declared: &Declarations) -> Lit {
        self.literals.intern(literal, declared[literal.var()].word_bits())
    }

    pub(crate) fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.items.extend(clause);
        self.ends.push(fit(self.items.len()));
    }

    pub(crate) fn get(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.items[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Lit]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The literals of a clause, spelled out.
    pub(crate) fn spell(&self, clause: &[Lit]) -> impl Iterator<Item = Literal> + Clone {
        clause.iter().map(|&lit| self.literals.get(lit))
    }

    /// Moves the clauses out, and keeps their literals.
    pub(crate) fn take(&mut self) -> Self {
        let (items, ends) = (std::mem::take(&mut self.items), std::mem::take(&mut self.ends));
        Self { literals: Literals::default(), items, ends }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.items.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}
