//! Chooses the variables that the solver gets.
//!
//! A class becomes one variable, and each member that variable plus an offset. Linear constraints
//! and facts absorb any offset. Other constraints ask for a [`Group`], and get a linked copy of a
//! variable whose offset does not suit them.

use std::collections::hash_map::Entry;
use std::ops::Range;

use arcwise::Solution;
use foldhash::HashMap;

use super::{Budget, Model, Output, Set, Term, VARIABLE_BYTES, Variables};
use crate::Result;

/// An array is padded by at most this many items to spare its index a copy. Each costs memory.
const MOST_PADDING: i64 = 64;

/// The offsets that a constraint can take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Offsets {
    /// None, and it is first in choosing how its classes are shifted.
    Leading,
    None,
    /// Any one for all its variables.
    Common,
    /// One that padding or cutting the front of an array makes up for.
    Index,
    Any,
}

/// A list of terms, each of which will have a variable even if it is a constant.
#[derive(Clone, Copy)]
pub(crate) struct Group(usize);

#[derive(Default)]
pub(crate) struct Groups {
    terms: Vec<Term>,
    spans: Vec<(Range<usize>, Offsets)>,
}

impl Groups {
    pub(super) fn add(&mut self, terms: impl IntoIterator<Item = Term>, offsets: Offsets) -> Group {
        let start = self.terms.len();
        self.terms.extend(terms);
        self.spans.push((start..self.terms.len(), offsets));
        Group(self.spans.len() - 1)
    }

    pub(super) fn each(&self) -> impl Iterator<Item = (&[Term], Offsets)> {
        self.spans.iter().map(|(span, offsets)| (&self.terms[span.clone()], *offsets))
    }
}

#[derive(Default)]
pub(crate) struct Layout {
    /// The domain of each of the solver's variables.
    pub(super) domains: Vec<Set>,
    /// Each copy, and the term that it equals.
    pub(super) copies: Vec<(u32, Term)>,
    /// What each FlatZinc variable is in terms of the solver's.
    meanings: Vec<Term>,
    spans: Vec<Range<usize>>,
    /// The variables of all groups, and what to add to each to get its term.
    vars: Vec<u32>,
    offsets: Vec<i64>,
}

/// The offset that more than half of the variables have.
fn majority(terms: &[Term]) -> Option<i64> {
    let offsets = || terms.iter().filter(|term| term.var.is_some()).map(|term| term.offset);
    let (candidate, _) = offsets().fold((0, 0_usize), |(candidate, lead), offset| match lead {
        0 => (offset, 1),
        _ => (candidate, if offset == candidate { lead + 1 } else { lead - 1 }),
    });
    (2 * offsets().filter(|&offset| offset == candidate).count() > offsets().count())
        .then_some(candidate)
}

impl Layout {
    pub(super) fn new(variables: &Variables, groups: &Groups, budget: &mut Budget) -> Result<Self> {
        let mut layout = Self::default();
        layout.declare_classes(variables, groups, budget)?;
        let (mut copies, mut terms) = (HashMap::default(), Vec::new());
        for (span, offsets) in groups.spans.iter().cloned() {
            let given = &groups.terms[span.clone()];
            terms.clear();
            terms.extend(given.iter().map(|&term| layout.resolve(term)));
            let common = match (offsets, &terms[..]) {
                (Offsets::Common | Offsets::Any, _) => majority(&terms).filter(|&offset| {
                    offset != 0 && given.iter().all(|&term| variables.is_moderate(term))
                }),
                (Offsets::Index, &[Term { var: Some(var), offset }]) => {
                    let is_covered = offset <= 0 || layout.domains[var as usize].min >= 0;
                    (offset >= -MOST_PADDING && is_covered).then_some(offset)
                }
                _ => None,
            };
            for &term in &terms {
                let is_free = offsets == Offsets::Any && term.var.is_some();
                let offset = if is_free { term.offset } else { common.unwrap_or(0) };
                let var = match term.minus(offset) {
                    Term { var: Some(var), offset: 0 } => var,
                    rest => match copies.entry(rest) {
                        Entry::Occupied(copy) => *copy.get(),
                        Entry::Vacant(entry) => *entry.insert(layout.declare_copy(rest, budget)?),
                    },
                };
                layout.vars.push(var);
                layout.offsets.push(offset);
            }
            layout.spans.push(span);
        }
        // Without a range among its domains, the solver may number the values by rank, and would
        // then measure the regret and the middle of a domain in ranks.
        if !layout.domains.is_empty() && layout.domains.iter().all(|set| set.listed().is_some()) {
            layout.declare(Set::range(0, 0), budget)?;
        }
        Ok(layout)
    }

    fn declare(&mut self, domain: Set, budget: &mut Budget) -> Result<u32> {
        // A list that many variables share here is copied for each when the solver asks for it.
        budget.spend(domain.listed().map_or(0, <[_]>::len) + domain.unshared(), 8)?;
        self.domains.push(domain);
        u32::try_from(self.domains.len() - 1).map_err(|_| "there are too many variables".into())
    }

    /// Declares the classes in the order of their first members.
    fn declare_classes(
        &mut self,
        variables: &Variables,
        groups: &Groups,
        budget: &mut Budget,
    ) -> Result<()> {
        let members = || {
            (0..)
                .zip(&variables.all)
                .map(|(var, variable)| (Term { var: Some(var), offset: 0 }, variable))
        };
        let wanted = |kind| {
            let spans = groups.spans.iter().filter(move |span| span.1 == kind);
            spans.flat_map(|span| &groups.terms[span.0.clone()]).copied()
        };
        // The first of these in each class is the one that the solver's variable equals.
        let booleans = members().filter(|member| member.1.is_boolean).map(|member| member.0);
        let candidates = booleans.chain(wanted(Offsets::Leading)).chain(wanted(Offsets::None));
        let mut shifts = vec![None; variables.all.len()];
        for term in candidates {
            if let Term { var: Some(root), offset } = variables.root(term) {
                shifts[root as usize].get_or_insert(offset);
            }
        }
        let mut numbers = vec![None; variables.all.len()];
        for (member, _) in members() {
            let mut meaning = variables.root(member);
            if let Some(root) = meaning.var.map(|root| root as usize) {
                let shift = *shifts[root].get_or_insert(meaning.offset);
                if numbers[root].is_none() {
                    let domain = variables.all[root].domain.minus(-shift);
                    numbers[root] = Some(self.declare(domain, budget)?);
                }
                meaning = Term { var: numbers[root], ..meaning.minus(shift) };
            }
            self.meanings.push(meaning);
        }
        Ok(())
    }

    fn declare_copy(&mut self, term: Term, budget: &mut Budget) -> Result<u32> {
        budget.spend(1, VARIABLE_BYTES)?;
        let Some(original) = term.var else {
            return self.declare(Set::range(term.offset, term.offset), budget);
        };
        let copy = self.declare(self.domains[original as usize].minus(-term.offset), budget)?;
        self.copies.push((copy, term));
        Ok(copy)
    }

    /// Translates a term of FlatZinc variables to one of the solver's.
    #[inline]
    pub(crate) fn resolve(&self, term: Term) -> Term {
        term.var.map_or(term, |var| self.meanings[var as usize].minus(-term.offset))
    }

    pub(crate) fn vars(&self, group: Group) -> &[u32] {
        &self.vars[self.spans[group.0].clone()]
    }

    /// What to add to each variable of the group to get its term.
    pub(crate) fn offsets(&self, group: Group) -> &[i64] {
        &self.offsets[self.spans[group.0].clone()]
    }

    /// The value that the variables of a group with a common offset take when the terms take this.
    pub(crate) fn shifted(&self, group: Group, value: i64) -> i64 {
        value.saturating_sub(self.offsets(group).first().copied().unwrap_or(0))
    }

    pub(crate) fn domain(&self, var: u32) -> &Set {
        &self.domains[var as usize]
    }

    fn value(&self, term: Term, solution: &Solution<Model>) -> i64 {
        let Term { var, offset } = self.resolve(term);
        var.map_or(0, |var| solution[var]) + offset
    }

    /// The variables that the outputs show, and their copies. A search for solutions that differ
    /// in these passes over any other variable in a stage.
    pub(crate) fn shown(&self, outputs: &[Output]) -> impl Iterator<Item = u32> + use<> {
        let mut is_shown = vec![false; self.domains.len()];
        let terms = outputs.iter().flat_map(|output| &output.terms);
        terms
            .filter_map(|&term| self.resolve(term).var)
            .for_each(|var| is_shown[var as usize] = true);
        for &(copy, term) in &self.copies {
            is_shown[copy as usize] = term.var.is_some_and(|var| is_shown[var as usize]);
        }
        (0..).zip(is_shown).filter_map(|(var, is_shown)| is_shown.then_some(var))
    }

    pub(crate) fn values(&self, outputs: &[Output], solution: &Solution<Model>) -> Vec<i64> {
        let terms = outputs.iter().flat_map(|output| &output.terms);
        terms.map(|&term| self.value(term, solution)).collect()
    }
}
