//! Looking back through the journal: when a literal became true, and why.

use super::clauses::Clauses;
use super::journal::{Entry, NONE, WideHistory, side_of};
use super::{Blueprint, Cause, Domains, Journal, Literal, Var};

/// Something known above the base, in the form in which conflict analysis tracks it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Antecedent {
    /// A variable of one word has lost these bits.
    Lost(Var, u64),
    /// A literal on a wide variable, and the first entry that implies it.
    Entry(u32, Literal),
}

impl Antecedent {
    #[inline]
    pub(crate) fn var(self) -> Var {
        match self {
            Self::Lost(var, _) => var,
            Self::Entry(_, literal) => literal.var(),
        }
    }
}

/// The state of a search as it was before one entry of its journal.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    /// The present domains.
    pub(crate) domains: &'a Domains,
    pub(crate) journal: &'a Journal,
    pub(super) blueprint: &'a Blueprint,
    pub(super) clauses: &'a Clauses,
    pub(super) position: u32,
}

impl<'a> Past<'a> {
    #[inline]
    pub(crate) fn before(self, position: u32) -> Self {
        Self { position, ..self }
    }

    #[inline]
    pub(crate) fn entry(&self, index: u32) -> &'a Entry {
        &self.journal.entries[index as usize]
    }

    /// All entries of a variable of one word, with their indices, newest first.
    #[inline]
    pub(crate) fn removals(&self, var: Var) -> impl Iterator<Item = (u32, &'a Entry)> + use<'a> {
        let (entries, mut next) = (&self.journal.entries, self.journal.heads[var as usize]);
        std::iter::from_fn(move || {
            let entry = entries.get(next as usize)?;
            Some((std::mem::replace(&mut next, entry.previous), entry))
        })
    }

    /// The latest entry that removed one of these bits.
    #[inline]
    pub(crate) fn last_removal(&self, var: Var, bits: u64) -> Option<u32> {
        let mut removals = self.removals(var).take_while(|_| bits != 0);
        removals.find(|(_, entry)| entry.removed & bits != 0).map(|(index, _)| index)
    }

    #[inline]
    fn history(&self, var: Var) -> &'a WideHistory {
        &self.journal.wide[self.journal.heads[var as usize] as usize]
    }

    /// The values that a variable of one word had at the base.
    #[inline]
    pub(crate) fn base_bits(&self, var: Var) -> u64 {
        self.domains.bits(var) | self.journal.lost[var as usize]
    }

    #[inline]
    fn bits(&self, var: Var) -> u64 {
        let later = self.removals(var).take_while(|&(index, _)| index >= self.position);
        later.fold(self.domains.bits(var), |bits, (_, entry)| bits | entry.removed)
    }

    /// A variable's minimum, or maximum, at the base and at this moment. `None` if they are equal
    /// to the present one.
    #[inline]
    pub(crate) fn moved(&self, var: Var, is_max: bool) -> Option<(i64, i64)> {
        let shape = self.domains.shape(var);
        if self.domains.is_word(var) {
            let lost = Some(self.journal.lost[var as usize]).filter(|&lost| lost != 0)?;
            let end = |bits: u64| if is_max { bits.ilog2() } else { bits.trailing_zeros() };
            let [base, then] = [self.domains.bits(var) | lost, self.bits(var)].map(end);
            return Some((shape.base + i64::from(base), shape.base + i64::from(then)));
        }
        let (base, steps) = self.history(var).steps[usize::from(is_max)].split_first()?;
        let then = match steps.last()? {
            last if last.entry < self.position => last,
            _ => {
                steps[..steps.partition_point(|it| it.entry < self.position)].last().unwrap_or(base)
            }
        };
        Some(if is_max { (!base.bound, !then.bound) } else { (base.bound, then.bound) })
    }

    /// Lists what made a normalized literal true, which it was at this moment.
    #[inline(always)]
    pub(crate) fn trace(&self, literal: Literal, found: &mut Vec<Antecedent>) {
        if let Literal::Within(var, bits) = literal {
            let lost = !bits & self.journal.lost[var as usize];
            if lost != 0 {
                found.push(Antecedent::Lost(var, lost));
            }
        } else {
            self.trace_wide(literal, found);
        }
    }

    /// The entry that made a true bound so, unless it holds at the base.
    #[inline]
    fn bound_entry(&self, literal: Literal) -> Option<u32> {
        let (side, bound) = side_of(literal)?;
        let steps = &self.history(literal.var()).steps[side];
        let first = steps.partition_point(|step| step.bound < bound);
        steps.get(first).map(|step| step.entry).filter(|&entry| entry != NONE)
    }

    /// Whether a possibly stale index is of an entry before this moment that says just this.
    fn says(&self, index: u32, literal: Literal) -> bool {
        index < self.position && self.entry(index).literal == literal
    }

    fn removal_entry(&self, var: Var, value: i64) -> Option<u32> {
        let history = Some(self.history(var)).filter(|history| !history.holes.is_empty())?;
        let position = self.domains.position(self.domains.shape(var), value);
        let index = *history.removed_by.get(position)?;
        self.says(index, Literal::IsNot(var, value)).then_some(index)
    }

    fn trace_wide(&self, literal: Literal, found: &mut Vec<Antecedent>) {
        let mut bound = |bound| {
            found.extend(self.bound_entry(bound).map(|entry| Antecedent::Entry(entry, bound)));
        };
        match literal {
            Literal::Is(var, value) => match self.history(var).fixed_by {
                entry if self.says(entry, literal) => found.push(Antecedent::Entry(entry, literal)),
                _ => {
                    bound(Literal::AtLeast(var, value));
                    bound(Literal::AtMost(var, value));
                }
            },
            Literal::IsNot(var, value) => {
                if let Some(entry) = self.removal_entry(var, value) {
                    return found.push(Antecedent::Entry(entry, literal));
                }
                let (min, max) = self.domains.bounds(var);
                let passed = match value {
                    _ if value < min => Literal::AtLeast(var, value + 1),
                    _ if value > max => Literal::AtMost(var, value - 1),
                    _ => return,
                };
                let entry = self.bound_entry(passed).filter(|_| !self.domains.is_hole(var, value));
                found.extend(entry.map(|entry| Antecedent::Entry(entry, passed)));
            }
            _ => bound(literal),
        }
    }

    /// Lists all that was known about a variable at this moment. Returns the work that this took.
    fn trace_domain(&self, var: Var, found: &mut Vec<Antecedent>) -> usize {
        if self.domains.is_word(var) {
            self.trace(Literal::Within(var, self.bits(var)), found);
            return 2;
        }
        let [min, max] = [false, true].map(|is_max| match self.moved(var, is_max) {
            Some((_, then)) => then,
            None if is_max => self.domains.max(var),
            None => self.domains.min(var),
        });
        if min == max {
            self.trace_wide(Literal::Is(var, min), found);
            return 2;
        }
        self.trace_wide(Literal::AtLeast(var, min), found);
        self.trace_wide(Literal::AtMost(var, max), found);
        let holes = &self.history(var).holes;
        let holes = &holes[..holes.partition_point(|&index| index < self.position)];
        for &index in holes {
            let literal = self.entry(index).literal;
            if matches!(literal, Literal::IsNot(_, value) if (min..=max).contains(&value)) {
                found.push(Antecedent::Entry(index, literal));
            }
        }
        2 + holes.len()
    }

    /// Lists why the entry at this moment implies `wanted`, which is its literal or a weaker one.
    /// Returns the work that this took.
    pub(crate) fn explain_entry(&self, wanted: Literal, found: &mut Vec<Antecedent>) -> usize {
        let (entry, var) = (self.entry(self.position), wanted.var());
        match (entry.cause, wanted) {
            (Cause::Channel, Literal::Is(_, value)) => {
                self.trace_wide(Literal::Is(var, value), found)
            }
            (Cause::Channel, _) => self.trace_wide(Literal::Is(var, self.domains.min(var)), found),
            (Cause::Holes, _) => return self.explain_holes(wanted, found),
            (cause, _) => return self.explain(cause, Some(wanted), found),
        }
        1
    }

    fn explain_holes(&self, wanted: Literal, found: &mut Vec<Antecedent>) -> usize {
        let (var, before) = (wanted.var(), self.entry(self.position).removed.cast_signed());
        let (earlier, passed) = match wanted {
            Literal::AtLeast(_, bound) => (Literal::AtLeast(var, before), (before, bound - 1)),
            Literal::AtMost(_, bound) => (Literal::AtMost(var, before), (bound + 1, before)),
            _ => unreachable!("only bounds move past holes"),
        };
        self.trace_wide(earlier, found);
        if self.domains.is_interval(var) {
            // An interval cannot hold a hole, so no nogood may mention one.
            let removal = self.before(self.position - 1);
            return removal.explain_entry(self.entry(removal.position).literal, found);
        }
        if self.history(var).holes.is_empty() {
            return 1;
        }
        let shape = self.domains.shape(var);
        let positions =
            self.domains.position(shape, passed.0)..self.domains.position(shape, passed.1) + 1;
        for value in positions.clone().map(|position| self.domains.value_at(shape, position)) {
            let entry = self.removal_entry(var, value);
            found.extend(entry.map(|entry| Antecedent::Entry(entry, Literal::IsNot(var, value))));
        }
        positions.len()
    }

    /// Lists why `cause` implied `wanted` at this moment or, without that, why it failed. Returns
    /// the work that this took.
    #[inline]
    pub(crate) fn explain(
        &self,
        cause: Cause,
        wanted: Option<Literal>,
        found: &mut Vec<Antecedent>,
    ) -> usize {
        let scope_before = |past: Self, propagator, found: &mut Vec<Antecedent>| {
            let scope = self.blueprint.plan.propagator(propagator).scope();
            scope.iter().map(|&var| past.trace_domain(var, found)).sum()
        };
        match cause {
            Cause::Decision | Cause::Channel | Cause::Holes => 0,
            Cause::Fixed(var) => {
                self.trace(self.domains.normalized(Literal::Is(var, self.domains.min(var))), found);
                1
            }
            Cause::Stated { start, end } => {
                let reason = &self.journal.reasons[start as usize..end as usize];
                reason.iter().for_each(|&literal| self.trace(literal, found));
                reason.len()
            }
            Cause::Clause { clause, literal } => {
                let others = self.clauses.literals_of(clause).filter(|&other| other != literal);
                others.map(|other| self.trace(self.clauses.literal(!other), found)).count()
            }
            Cause::Scope { propagator, before } => {
                scope_before(self.before(before), propagator, found)
            }
            Cause::Deferred { propagator: number, tag } => {
                let propagator = self.blueprint.plan.propagator(number);
                if propagator.explain(self, tag, wanted, found) {
                    return propagator.explanation_work();
                }
                scope_before(*self, number, found)
            }
            Cause::Decisions => {
                let earlier = (0..self.position).map(|index| self.entry(index));
                let decisions = earlier.filter(|entry| entry.cause == Cause::Decision);
                decisions.for_each(|entry| self.trace(entry.literal, found));
                self.position as usize
            }
        }
    }

    /// Lists why the store has just failed.
    pub(crate) fn explain_failure(&self, found: &mut Vec<Antecedent>) -> usize {
        let Journal { cause, refused, .. } = *self.journal;
        refused.into_iter().for_each(|refused| self.trace(refused.negated(), found));
        self.explain(cause, refused, found)
    }
}
