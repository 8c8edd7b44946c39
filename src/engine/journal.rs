//! Domain changes with their reasons. It is kept only while the search learns.

use super::{Domains, Literal, Var};

/// What made a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The search chose it.
    Decision,
    /// This variable was fixed to a value from which the changed one must differ.
    Fixed(Var),
    /// The facts `start..end` of [`Journal::reasons`].
    Stated { start: u32, end: u32 },
    /// A filter that gave no reason. All that was known about its scope before entry `before`
    /// serves as one.
    Scope { filter: u32, before: u32 },
    /// A learned nogood.
    Nogood(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// What the cause implies, normalized.
    pub(crate) fact: Literal,
    /// The bits that went, for a variable that fits in a word.
    pub(crate) removed: u64,
    pub(crate) cause: Cause,
    /// The variable's entry before this one, or [`Journal::NONE`].
    previous: u32,
    /// Counted from the level at which the journal began.
    pub(crate) level: u32,
}

#[derive(Debug)]
pub(crate) struct Journal {
    pub(crate) entries: Vec<Entry>,
    pub(crate) reasons: Vec<Literal>,
    /// The cause of the changes being made, and after a failure the cause of that.
    pub(crate) cause: Cause,
    /// The fact that would have emptied a domain, if that was the failure.
    pub(crate) refused: Option<Literal>,
    /// Facts that join each reason of the running filter.
    pub(super) premises: Vec<Literal>,
    /// The cause to fall back on when the running filter states no reason.
    pub(super) fallback: Cause,
    latest: Vec<u32>,
    /// The lengths of `entries` and `reasons` when each level began.
    levels: Vec<(usize, usize)>,
}

impl Journal {
    const NONE: u32 = u32::MAX;

    pub(crate) fn new(variables: usize) -> Self {
        Self {
            entries: Vec::new(),
            reasons: Vec::new(),
            cause: Cause::Decision,
            refused: None,
            premises: Vec::new(),
            fallback: Cause::Decision,
            latest: vec![Self::NONE; variables],
            levels: Vec::new(),
        }
    }

    /// Attributes the coming changes to `cause`.
    #[inline]
    pub(crate) fn blame(&mut self, cause: Cause) {
        (self.cause, self.fallback, self.refused) = (cause, cause, None);
        self.premises.clear();
    }

    // Out of line, like `cite`, to keep the filters small for a search that does not learn.
    #[inline(never)]
    pub(super) fn state_reason(&mut self, domains: &Domains, reason: impl FnOnce(&mut Why<'_>)) {
        let start = self.reasons.len() as u32;
        self.premises.iter().for_each(|&premise| self.reasons.push(premise));
        reason(&mut Why { domains, facts: &mut self.reasons });
        self.cause = Cause::Stated { start, end: self.reasons.len() as u32 };
    }

    #[inline(never)]
    pub(super) fn cite(&mut self, domains: &Domains, premises: impl FnOnce(&mut Why<'_>)) {
        premises(&mut Why { domains, facts: &mut self.premises });
    }

    #[inline]
    pub(super) fn record(&mut self, fact: Literal, removed: u64) {
        let index = self.entries.len() as u32;
        let previous = std::mem::replace(&mut self.latest[fact.var() as usize], index);
        let level = self.levels.len() as u32;
        self.entries.push(Entry { fact, removed, cause: self.cause, previous, level });
    }

    /// A variable's entries with their indices, newest first.
    #[inline]
    pub(crate) fn history(&self, var: Var) -> impl Iterator<Item = (u32, &Entry)> {
        let mut next = self.latest[var as usize];
        std::iter::from_fn(move || {
            let entry = self.entries.get(next as usize)?;
            Some((std::mem::replace(&mut next, entry.previous), entry))
        })
    }

    /// Whether no later entry concerns the same variable.
    #[inline]
    pub(crate) fn is_latest(&self, var: Var, index: usize) -> bool {
        self.latest[var as usize] as usize == index
    }

    pub(super) fn push_level(&mut self) {
        self.levels.push((self.entries.len(), self.reasons.len()));
    }

    pub(super) fn pop_levels(&mut self, count: usize) {
        let kept = self.levels.len() - count;
        let (entries, reasons) = self.levels[kept];
        for entry in self.entries.drain(entries..).rev() {
            self.latest[entry.fact.var() as usize] = entry.previous;
        }
        self.reasons.truncate(reasons);
        self.levels.truncate(kept);
    }
}

/// Collects a reason: facts, all true now, that imply a change given the constraint.
pub(crate) struct Why<'a> {
    pub(crate) domains: &'a Domains,
    pub(super) facts: &'a mut Vec<Literal>,
}

impl Why<'_> {
    #[inline]
    pub(crate) fn literal(&mut self, fact: Literal) {
        debug_assert!(self.domains.entails(fact), "a reason cites {fact:?}, which is not known");
        self.facts.push(self.domains.normalized(fact));
    }

    /// Cites the variable's current minimum.
    #[inline]
    pub(crate) fn min(&mut self, var: Var) {
        self.literal(Literal::AtLeast(var, self.domains.min(var)));
    }

    /// Cites the variable's current maximum.
    #[inline]
    pub(crate) fn max(&mut self, var: Var) {
        self.literal(Literal::AtMost(var, self.domains.max(var)));
    }

    /// Cites the absence of every value that the variable has lost.
    pub(crate) fn domain(&mut self, var: Var) {
        let domains = self.domains;
        if domains.is_word(var) {
            return self.literal(Literal::Within(var, domains.bits(var)));
        }
        if let Some(value) = domains.value(var) {
            return self.literal(Literal::Is(var, value));
        }
        self.min(var);
        self.max(var);
        self.facts.extend(domains.holes(var).map(|value| Literal::IsNot(var, value)));
    }
}
