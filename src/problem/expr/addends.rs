//! The weighted parts of an expression. Joining two lists takes time for the shorter one only, so a
//! long sum is as quick to build from either side.

use std::collections::VecDeque;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::Atom;

#[derive(Clone)]
pub(in crate::problem) struct Addends<K> {
    /// No coefficient is `i128::MIN`, so each has a negation.
    items: VecDeque<(Atom<K>, i128)>,
    /// The factor on all the coefficients, which is 1 or -1.
    sign: i128,
}

impl<K> Addends<K> {
    pub(super) fn new(atom: Option<Atom<K>>) -> Self {
        Self { items: atom.into_iter().map(|atom| (atom, 1)).collect(), sign: 1 }
    }

    pub(in crate::problem) fn len(&self) -> usize {
        self.items.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Each atom with its coefficient, in the order in which they were written.
    pub(in crate::problem) fn iter(&self) -> impl DoubleEndedIterator<Item = (&Atom<K>, i128)> {
        self.items.iter().map(|(atom, coefficient)| (atom, self.sign * coefficient))
    }

    pub(super) fn into_atoms(self) -> impl Iterator<Item = Atom<K>> {
        self.items.into_iter().map(|(atom, _)| atom)
    }

    pub(super) fn append(&mut self, mut later: Self) {
        let sign = self.sign * later.sign;
        let signed = |(atom, coefficient): (Atom<K>, i128)| (atom, sign * coefficient);
        if later.len() <= self.len() {
            self.items.extend(later.items.into_iter().map(signed));
        } else {
            self.items.drain(..).rev().for_each(|item| later.items.push_front(signed(item)));
            *self = later;
        }
    }

    /// Multiplies every coefficient. `None` on overflow.
    pub(super) fn scale(&mut self, factor: i128) -> Option<()> {
        if factor == 1 || factor == -1 {
            self.sign *= factor;
            return Some(());
        }
        self.items.iter_mut().try_for_each(|(_, coefficient)| {
            *coefficient =
                coefficient.checked_mul(factor).filter(|&product| product != i128::MIN)?;
            Some(())
        })
    }
}

impl<K: PartialEq> PartialEq for Addends<K> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<K: Eq> Eq for Addends<K> {}

impl<K: Hash> Hash for Addends<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|addend| addend.hash(state));
    }
}

impl<K: fmt::Debug> fmt::Debug for Addends<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
