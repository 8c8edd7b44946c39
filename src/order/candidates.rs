//! The variables among which an order chooses.

use std::cmp::{Ordering, Reverse};

use fixedbitset::FixedBitSet;

use super::VariableId;
use crate::engine::{Var, fit};

/// The variables still in the running to be branched on, in order of declaration. There is always
/// at least one.
#[derive(Debug)]
pub struct Candidates<'a> {
    /// All of these, until the first narrowing lists the survivors.
    unlisted: Option<&'a FixedBitSet>,
    listed: &'a mut Vec<Var>,
}

impl<'a> Candidates<'a> {
    /// The open variables, or those of them that are `preferred` if there are any.
    pub(super) fn new(
        open: &'a FixedBitSet,
        preferred: Option<&FixedBitSet>,
        listed: &'a mut Vec<Var>,
    ) -> Self {
        listed.clear();
        if let Some(preferred) = preferred {
            listed.extend(open.intersection(preferred).map(|var| fit::<Var, _>(var)));
        }
        Self { unlisted: listed.is_empty().then_some(open), listed }
    }

    pub(super) fn first(&self) -> Option<Var> {
        match self.unlisted {
            Some(open) => open.minimum().map(|var| fit::<Var, _>(var)),
            None => self.listed.first().copied(),
        }
    }

    pub(super) fn is_decided(&self) -> bool {
        self.unlisted.is_none() && self.listed.len() == 1
    }

    /// The candidates.
    pub fn iter(&self) -> impl Iterator<Item = VariableId> {
        let unlisted =
            self.unlisted.into_iter().flat_map(FixedBitSet::ones).map(|var| fit::<Var, _>(var));
        unlisted.chain(self.listed.iter().copied()).map(VariableId)
    }

    /// Keeps the candidates with the least key.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "variables are numbered in 32 bits")]
    pub fn keep_min_by_key<K: Ord>(&mut self, mut key: impl FnMut(VariableId) -> K) {
        if let Some(open) = self.unlisted.take() {
            open.ones().for_each(|var| self.listed.push(var as Var));
        }
        let listed = self.listed.as_mut_slice();
        let (mut least, mut kept) = (key(VariableId(listed[0])), 1);
        for index in 1..listed.len() {
            let next = key(VariableId(listed[index]));
            let order = next.cmp(&least);
            if order == Ordering::Less {
                (least, kept) = (next, 0);
            }
            listed[kept] = listed[index];
            kept += usize::from(order != Ordering::Greater);
        }
        self.listed.truncate(kept);
    }

    /// Keeps the candidates with the greatest key.
    #[inline]
    pub fn keep_max_by_key<K: Ord>(&mut self, mut key: impl FnMut(VariableId) -> K) {
        self.keep_min_by_key(|id| Reverse(key(id)));
    }

    /// Keeps the candidates that pass the test, or all if none does.
    pub fn prefer(&mut self, test: impl FnMut(VariableId) -> bool) {
        self.keep_max_by_key(test);
    }

    /// Keeps only the candidate that was declared first.
    pub fn keep_first(&mut self) {
        let first = self.first();
        self.unlisted = None;
        self.listed.clear();
        self.listed.extend(first);
    }
}
