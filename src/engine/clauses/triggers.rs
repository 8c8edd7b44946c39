//! Which of the watched literals in the table a change makes true.

use super::Lit;
use crate::engine::journal::Entry;
use crate::engine::{Domains, Literal, mask_of, ones};

const UNUSED: u32 = u32::MAX;

/// The lists of a variable. One of a single word has only the first, in no order. Those of a wide
/// one ascend by their keys.
const AT_LEAST: usize = 0;
const AT_MOST: usize = 1;
const IS: usize = 2;
const IS_NOT: usize = 3;

#[derive(Default)]
pub(super) struct Triggers {
    /// For each variable, where its lists begin.
    first: Vec<u32>,
    lists: Vec<Vec<(i64, Lit)>>,
    /// By place in the table.
    is_present: Vec<bool>,
}

impl Triggers {
    pub(super) fn reset(&mut self, variables: usize) {
        self.first.resize(variables, UNUSED);
        self.lists.iter_mut().for_each(Vec::clear);
        self.is_present.clear();
    }

    #[inline]
    pub(super) fn has(&self, place: usize) -> bool {
        self.is_present.get(place) == Some(&true)
    }

    pub(super) fn add(&mut self, place: usize, lit: Lit, literal: Literal) {
        self.is_present.resize(self.is_present.len().max(place + 1), false);
        self.is_present[place] = true;
        let (count, list, key) = match literal {
            Literal::Within(_, bits) => (1, 0, (!bits).cast_signed()),
            Literal::AtLeast(_, bound) => (4, AT_LEAST, bound),
            Literal::AtMost(_, bound) => (4, AT_MOST, bound),
            Literal::Is(_, value) => (4, IS, value),
            Literal::IsNot(_, value) => (4, IS_NOT, value),
        };
        let first = &mut self.first[literal.var() as usize];
        if *first == UNUSED {
            *first = crate::engine::fit(self.lists.len());
            self.lists.resize_with(self.lists.len() + count, Vec::new);
        }
        let list = &mut self.lists[*first as usize + list];
        let at = if count == 1 { list.len() } else { list.partition_point(|item| item.0 < key) };
        list.insert(at, (key, lit));
    }

    /// Drops the literals that nothing watches any more.
    pub(super) fn retain(&mut self, is_watched: impl Fn(Lit) -> bool) {
        for list in &mut self.lists {
            list.retain(|&(_, lit)| {
                lit.listed().into_iter().for_each(|place| self.is_present[place] = is_watched(lit));
                is_watched(lit)
            });
        }
    }

    /// Lists the literals that an entry made true, and returns the work that this took.
    #[inline]
    pub(super) fn collect(&self, entry: &Entry, domains: &Domains, due: &mut Vec<Lit>) -> usize {
        let first = self.first[entry.literal.var() as usize] as usize;
        let Some(lists) = self.lists.get(first..).filter(|lists| !lists.is_empty()) else {
            return 0;
        };
        let mut between = |list: usize, least: i64, most: i64| {
            let list = &lists[list];
            let from = list[list.partition_point(|item| item.0 < least)..].iter();
            due.extend(from.take_while(|item| item.0 <= most).map(|item| item.1));
        };
        let before = entry.removed.cast_signed();
        match entry.literal {
            Literal::Within(var, _) => {
                let bits = domains.bits(var).cast_signed();
                let is_due = |item: &(i64, Lit)| (item.0 & bits == 0) & (item.0 & before != 0);
                for items in lists[0].chunks(64) {
                    ones(mask_of(items, is_due))
                        .for_each(|index| due.push(items[index as usize].1));
                }
                return lists[0].len() / 8;
            }
            Literal::AtLeast(_, bound) => {
                between(AT_LEAST, before + 1, bound);
                between(IS_NOT, before, bound - 1);
            }
            Literal::AtMost(_, bound) => {
                between(AT_MOST, bound, before - 1);
                between(IS_NOT, bound + 1, before);
            }
            Literal::Is(_, value) => between(IS, value, value),
            Literal::IsNot(_, value) => between(IS_NOT, value, value),
        }
        2
    }
}
