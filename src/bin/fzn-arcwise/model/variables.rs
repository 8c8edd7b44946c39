//! The variables of a FlatZinc model. Those that differ by a constant are merged into one class.

use super::{Budget, Set};

/// Only values within this of zero are shifted, so that no offset can overflow.
pub(crate) const MODERATE: i64 = 1 << 48;

/// A variable plus a constant, or just the constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub(crate) var: Option<u32>,
    pub(crate) offset: i64,
}

impl Term {
    pub(crate) const fn constant(value: i64) -> Self {
        Self { var: None, offset: value }
    }

    pub(crate) fn value(self) -> Option<i64> {
        self.var.is_none().then_some(self.offset)
    }

    /// Only a constant can saturate. One that is shifted is a position, and then out of range anyway.
    pub(crate) fn minus(self, amount: i64) -> Self {
        Self { offset: self.offset.saturating_sub(amount), ..self }
    }
}

#[derive(Clone)]
pub(super) struct Variable {
    /// This variable is its parent plus `offset`. The root of a class is its own parent.
    parent: u32,
    offset: i64,
    /// The number of variables under a root.
    members: u32,
    /// Kept up to date only in a root.
    pub(super) domain: Set,
    /// It was declared with no values but 0 and 1.
    pub(super) is_boolean: bool,
    /// It is a function of other variables.
    pub(super) is_defined: bool,
}

#[derive(Clone)]
pub(crate) struct Variables {
    pub(super) all: Vec<Variable>,
    /// Set once the model is seen to have no solution. Domains mean nothing from then on.
    pub(crate) is_unsolvable: bool,
    /// For the whole model. It is kept here because narrowing a domain can copy its values.
    pub(crate) budget: Budget,
}

impl Variables {
    pub(super) fn new(budget: Budget) -> Self {
        Self { all: Vec::new(), is_unsolvable: false, budget }
    }

    /// Fails if the variables are too many to number, with room for the copies that a layout adds.
    pub(crate) fn add(&mut self, domain: Set, is_defined: bool) -> Option<Term> {
        let parent = i32::try_from(self.all.len()).ok()?.unsigned_abs();
        self.is_unsolvable |= domain.is_empty();
        let is_boolean = domain.is_empty() || domain.min >= 0 && domain.max <= 1;
        self.all.push(Variable { parent, offset: 0, members: 1, domain, is_boolean, is_defined });
        Some(Term { var: Some(parent), offset: 0 })
    }

    pub(crate) fn is_boolean(&self, term: Term) -> bool {
        match term.var {
            Some(var) => self.all[var as usize].is_boolean && term.offset == 0,
            None => matches!(term.offset, 0 | 1),
        }
    }

    /// The same value as a constant if it is known, and else by the root of its class.
    pub(super) fn root(&self, term: Term) -> Term {
        let Term { var: Some(mut var), mut offset } = term else { return term };
        loop {
            let variable = &self.all[var as usize];
            if variable.parent == var {
                let Set { min, max, .. } = variable.domain;
                let root = Term { var: Some(var), offset };
                return if min == max { Term::constant(min.saturating_add(offset)) } else { root };
            }
            (var, offset) = (variable.parent, offset + variable.offset);
        }
    }

    /// Replaces a variable that has one value left by that value.
    pub(crate) fn fold(&self, term: Term) -> Term {
        self.root(term).value().map_or(term, Term::constant)
    }

    pub(crate) fn bounds(&self, term: Term) -> (i64, i64) {
        let Term { var, offset } = self.root(term);
        let Some(var) = var else { return (offset, offset) };
        let domain = &self.all[var as usize].domain;
        (domain.min.saturating_add(offset), domain.max.saturating_add(offset))
    }

    pub(super) fn is_moderate(&self, term: Term) -> bool {
        let (min, max) = self.bounds(term);
        -MODERATE <= min && max <= MODERATE
    }

    /// Whether the lower and the upper end lack a bound.
    pub(crate) fn open(&self, term: Term) -> [bool; 2] {
        self.root(term).var.map_or([false; 2], |var| self.all[var as usize].domain.open)
    }

    /// The root of each class that lacks a bound.
    pub(super) fn open_roots(&self) -> impl Iterator<Item = Term> {
        let roots = (0..).zip(&self.all).filter(|(var, variable)| variable.parent == *var);
        let roots = roots.map(|(var, _)| Term { var: Some(var), offset: 0 });
        roots.filter(|&root| self.open(root) != [false; 2])
    }

    /// Does nothing once the budget is exhausted, since the model is then refused.
    pub(crate) fn restrict(&mut self, term: Term, allowed: &Set) {
        if allowed.open == [true; 2] || self.budget.is_exhausted() {
            return;
        }
        let Term { var, offset } = self.root(term);
        self.is_unsolvable |= var.map_or_else(
            || !allowed.contains(offset),
            |var| {
                let domain = &mut self.all[var as usize].domain;
                let before = domain.unshared();
                domain.intersect(&allowed.minus(offset));
                self.budget.note(domain.unshared().saturating_sub(before), 8);
                domain.is_empty()
            },
        );
    }

    /// Makes `a == b + difference` hold by merging their classes, or tells that it cannot.
    pub(crate) fn merge(&mut self, a: Term, b: Term, difference: i64) -> bool {
        let (root_a, root_b) = (self.root(a), self.root(b));
        let (Some(first), Some(second)) = (root_a.var, root_b.var) else { return false };
        let are_moderate =
            [a, b, Term::constant(difference)].iter().all(|&term| self.is_moderate(term));
        let is_plain = (root_a.offset, root_b.offset, difference) == (0, 0, 0);
        if self.is_unsolvable || !(are_moderate || is_plain) {
            return self.is_unsolvable;
        }
        let offset = root_b.offset + difference - root_a.offset;
        if first == second {
            self.is_unsolvable = offset != 0;
            return true;
        }
        // The smaller class goes under the larger, which keeps the paths short.
        let is_smaller = self.all[first as usize].members < self.all[second as usize].members;
        let (child, parent, offset) =
            if is_smaller { (first, second, offset) } else { (second, first, -offset) };
        let child = &mut self.all[child as usize];
        (child.parent, child.offset) = (parent, offset);
        let (members, domain) = (child.members, child.domain.minus(offset));
        let root = &mut self.all[parent as usize];
        root.members += members;
        root.domain.intersect(&domain);
        self.budget.note(domain.listed().map_or(0, <[_]>::len), 8);
        self.is_unsolvable = root.domain.is_empty();
        true
    }
}
