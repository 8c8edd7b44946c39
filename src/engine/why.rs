//! How a propagator states a reason while it runs.

use super::{Domains, Literal, Var};

/// Collects a reason: facts, all true now, that imply a change given the constraint.
pub(crate) struct Why<'a> {
    pub(crate) domains: &'a Domains,
    pub(super) facts: &'a mut Vec<Literal>,
}

impl Why<'_> {
    // Hundreds of closures call it, and a copy in each would slow the build.
    #[inline(never)]
    pub(crate) fn literal(&mut self, fact: Literal) {
        debug_assert!(self.domains.entails(fact), "a reason cites {fact:?}, which is not known");
        self.facts.push(self.domains.normalized(fact));
    }

    /// Cites the variable's current minimum.
    #[inline(never)]
    pub(crate) fn min(&mut self, var: Var) {
        self.literal(Literal::AtLeast(var, self.domains.min(var)));
    }

    /// Cites the variable's current maximum.
    #[inline(never)]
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
