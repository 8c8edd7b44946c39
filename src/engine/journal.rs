//! Domain changes as literals, each with its cause: the queue of the clauses, and the implication
//! graph of conflict analysis.
//!
//! What holds at the *base* level or below is taken for granted. There an entry has no reason and
//! no history, and is dropped once the clauses have seen it.

use super::clauses::Lit;
use super::{Domains, Literal, Var, Why, fit};

/// With more literals than this in stated reasons, which is 256 MB, propagators blame their scopes.
const MOST_STATED: usize = if cfg!(test) { 48 } else { 1 << 24 };
/// A level with this many more entries than at its last thinning has bounds that creep.
const LONGEST_LEVEL: usize = if cfg!(test) { 12 } else { 1 << 20 };

pub(super) const NONE: u32 = u32::MAX;

/// What made a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The search chose or assumed it.
    Decision,
    /// This variable was fixed to a value from which the changed one must differ.
    Fixed(Var),
    /// The literals `start..end` of [`Journal::reasons`].
    Stated { start: u32, end: u32 },
    /// A propagator that gave no reason. All that was known about its scope before entry `before`
    /// serves as one.
    Scope { propagator: u32, before: u32 },
    /// A propagator that [explains](super::Propagator::explain) when it is asked.
    Deferred { propagator: u32, tag: u32 },
    /// The other literals of a clause are false.
    Clause { clause: u32, literal: Lit },
    /// A wide variable's bound follows from its value, or its value from its bounds.
    Channel,
    /// A wide variable's bound moved on past values that were gone.
    Holes,
    /// All earlier decisions. It stands in for a reason that was thinned out.
    Decisions,
}

impl Cause {
    /// For what holds in every wanted solution.
    pub(crate) const AXIOM: Self = Self::Stated { start: 0, end: 0 };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// What the cause implies, normalized.
    pub(crate) literal: Literal,
    /// The bits that went, for a variable of one word. For a bound, the one that it replaces.
    pub(crate) removed: u64,
    pub(crate) cause: Cause,
    /// For a variable of one word, its entry before this one.
    pub(super) previous: u32,
    /// Counted from the base.
    pub(crate) level: u32,
}

/// A bound and the entry that set it. Maxima are complemented, so that both kinds ascend.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) bound: i64,
    pub(super) entry: u32,
}

/// The entries of one wide variable.
#[derive(Debug, Default)]
pub(super) struct WideHistory {
    /// The minima and the maxima. Where a list has steps, the bound at the base comes before them.
    pub(super) steps: [Vec<Step>; 2],
    /// The entries that removed one value.
    pub(super) holes: Vec<u32>,
    /// By bit position, the entry that removed the value. It can be stale, as can `fixed_by`.
    pub(super) removed_by: Vec<u32>,
    pub(super) fixed_by: u32,
}

/// The side of a bound, and its place on the ascending scale of that side.
#[inline(always)]
pub(crate) fn side_of(literal: Literal) -> Option<(usize, i64)> {
    match literal {
        Literal::AtLeast(_, bound) => Some((0, bound)),
        Literal::AtMost(_, bound) => Some((1, !bound)),
        _ => None,
    }
}

#[derive(Debug)]
pub(crate) struct Journal {
    pub(crate) entries: Vec<Entry>,
    pub(crate) reasons: Vec<Literal>,
    /// The cause of the changes being made, and after a failure the cause of that.
    pub(crate) cause: Cause,
    /// The literal that would have emptied a domain, if that was the failure.
    pub(crate) refused: Option<Literal>,
    /// Literals that join each reason of the running propagator.
    pub(crate) premises: Vec<Literal>,
    /// The cause to fall back on when the running propagator states no reason.
    pub(super) fallback: Cause,
    /// How many entries the clauses have seen.
    pub(super) visited: usize,
    /// The store's level that is the base. `usize::MAX` while the search does not learn.
    pub(super) base: usize,
    /// For a variable of one word, its latest entry. For a wide one, its place in `wide`.
    pub(super) heads: Vec<u32>,
    /// For a variable of one word that has entries, the bits that they removed.
    pub(super) lost: Vec<u64>,
    pub(super) wide: Vec<WideHistory>,
    /// The lengths of `entries` and `reasons` when each level above the base began.
    levels: Vec<(usize, usize)>,
    thinned: usize,
}

impl Journal {
    pub(super) fn new(domains: &Domains) -> Self {
        let mut wide = Vec::new();
        let head = |var| {
            if domains.is_word(var) {
                return NONE;
            }
            wide.push(WideHistory::default());
            fit(wide.len() - 1)
        };
        Self {
            entries: Vec::new(),
            reasons: Vec::new(),
            cause: Cause::Decision,
            refused: None,
            premises: Vec::new(),
            fallback: Cause::Decision,
            visited: 0,
            base: usize::MAX,
            heads: domains.variables().map(head).collect(),
            lost: vec![0; domains.len()],
            wide,
            levels: Vec::new(),
            thinned: 0,
        }
    }

    /// About the memory that the entries take, with their reasons and their histories.
    pub(super) fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + size_of::<Step>()) + size_of_val(&*self.reasons)
    }

    /// Whether changes get reasons, as they do above the base.
    #[inline(always)]
    pub(super) fn explains(&self) -> bool {
        !self.levels.is_empty()
    }

    /// The number that the next entry will have.
    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "2^32 entries would take 200 GB")]
    pub(crate) fn end(&self) -> u32 {
        self.entries.len() as u32
    }

    /// Attributes the coming changes to `cause`.
    #[inline]
    pub(crate) fn set_cause(&mut self, cause: Cause) {
        (self.cause, self.fallback, self.refused) = (cause, cause, None);
        self.premises.clear();
    }

    // Out of line, like `add_premises`, to keep the propagators small for a search that does not learn.
    #[inline(never)]
    pub(super) fn state_reason(&mut self, domains: &Domains, reason: impl FnOnce(&mut Why<'_>)) {
        if let Some(start) = self.begin_reason() {
            reason(&mut Why { domains, facts: &mut self.reasons });
            self.end_reason(start);
        }
    }

    // It is compiled once, and not for each of the many closures that state a reason.
    #[inline(never)]
    fn begin_reason(&mut self) -> Option<u32> {
        if self.reasons.len() > MOST_STATED && matches!(self.fallback, Cause::Scope { .. }) {
            self.cause = self.fallback;
            return None;
        }
        let start = fit(self.reasons.len());
        self.premises.iter().for_each(|&premise| self.reasons.push(premise));
        Some(start)
    }

    #[inline]
    fn end_reason(&mut self, start: u32) {
        self.cause = Cause::Stated { start, end: fit(self.reasons.len()) };
    }

    #[inline(never)]
    pub(super) fn add_premises(&mut self, domains: &Domains, premises: impl FnOnce(&mut Why<'_>)) {
        premises(&mut Why { domains, facts: &mut self.premises });
    }

    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "there is an entry for each level")]
    fn push(&mut self, literal: Literal, removed: u64, cause: Cause, previous: u32) {
        let level = self.levels.len() as u32;
        self.entries.push(Entry { literal, removed, cause, previous, level });
    }

    #[inline]
    pub(super) fn record_word(&mut self, var: Var, kept: u64, removed: u64) {
        let (mut previous, index) = (NONE, self.end());
        if self.explains() {
            previous = std::mem::replace(&mut self.heads[var as usize], index);
            self.lost[var as usize] |= removed;
        }
        self.push(Literal::Within(var, kept), removed, self.cause, previous);
    }

    #[inline]
    pub(super) fn history_mut(&mut self, var: Var) -> &mut WideHistory {
        &mut self.wide[self.heads[var as usize] as usize]
    }

    /// Records that a bound of a wide variable replaces `before`.
    #[inline]
    pub(super) fn record_bound(&mut self, literal: Literal, before: i64, cause: Cause) {
        if let Some((side, bound)) = side_of(literal).filter(|_| self.explains()) {
            let entry = self.end();
            let steps = &mut self.history_mut(literal.var()).steps[side];
            if steps.len() <= 1 {
                steps.clear();
                steps.push(Step { bound: if side == 0 { before } else { !before }, entry: NONE });
            }
            steps.push(Step { bound, entry });
        }
        self.push(literal, before.cast_unsigned(), cause, NONE);
    }

    /// Records that a wide variable takes a value, or loses it.
    pub(super) fn record_value(&mut self, domains: &Domains, literal: Literal, cause: Cause) {
        if self.explains() && !domains.is_interval(literal.var()) {
            let entry = self.end();
            let history = self.history_mut(literal.var());
            if let Literal::IsNot(var, value) = literal {
                let position = domains.position(domains.shape(var), value);
                history.removed_by.resize(history.removed_by.len().max(position + 1), NONE);
                history.removed_by[position] = entry;
                history.holes.push(entry);
            } else {
                history.fixed_by = entry;
            }
        }
        self.push(literal, 0, cause, NONE);
    }

    /// The store is about to leave `level` for the next one.
    #[inline]
    pub(super) fn push_level(&mut self, level: usize) {
        if level >= self.base {
            if self.levels.is_empty() {
                self.drop_queue();
            }
            self.levels.push((self.entries.len(), self.reasons.len()));
        }
    }

    #[inline]
    pub(super) fn pop_to(&mut self, level: usize) {
        let kept = level.saturating_sub(self.base);
        if let Some(&(entries, reasons)) = self.levels.get(kept) {
            self.unlink_from(entries);
            self.reasons.truncate(reasons);
            self.levels.truncate(kept);
        } else if !self.explains() {
            self.drop_queue();
        }
    }

    #[inline]
    pub(super) fn drop_queue(&mut self) {
        self.entries.clear();
        self.visited = 0;
    }

    fn unlink_from(&mut self, start: usize) {
        for (offset, entry) in self.entries[start..].iter().enumerate().rev() {
            let var = entry.literal.var() as usize;
            if let Literal::Within(..) = entry.literal {
                self.heads[var] = entry.previous;
                self.lost[var] ^= entry.removed;
                continue;
            }
            let history = &mut self.wide[self.heads[var] as usize];
            match side_of(entry.literal) {
                Some((side, _)) => _ = history.steps[side].pop(),
                None => _ = history.holes.pop_if(|hole| *hole as usize == start + offset),
            }
        }
        self.entries.truncate(start);
        self.visited = self.visited.min(start);
        self.thinned = self.thinned.min(start);
    }

    /// Once the current level grows long, keeps only its decisions, its removals and the last of
    /// each bound, so that creeping bounds cannot fill the memory. The clauses must have seen all.
    #[inline]
    pub(super) fn thin_out(&mut self, domains: &Domains) {
        if let Some(&(start, _)) = self.levels.last()
            && self.entries.len() > LONGEST_LEVEL + 2 * start.max(self.thinned)
        {
            self.thin_from(domains, start);
        }
    }

    #[cold]
    fn thin_from(&mut self, domains: &Domains, start: usize) {
        let decided = self.entries[start..].iter().rposition(|it| it.cause == Cause::Decision);
        let start = start + decided.map_or(0, |last| last + 1);
        let is_current = |entry: &&Entry| match entry.literal {
            Literal::AtLeast(var, bound) => domains.min(var) == bound,
            Literal::AtMost(var, bound) => domains.max(var) == bound,
            other => !domains.is_interval(other.var()),
        };
        let kept: Vec<Entry> = self.entries[start..].iter().filter(is_current).copied().collect();
        self.unlink_from(start);
        let (first, mut reasons) = self.levels.last().copied().unwrap_or_default();
        for entry in &self.entries[first..] {
            if let Cause::Stated { end, .. } = entry.cause {
                reasons = reasons.max(end as usize);
            }
        }
        self.reasons.truncate(reasons);
        self.set_cause(Cause::Decisions);
        for Entry { literal, removed, .. } in kept {
            match (literal, side_of(literal)) {
                (Literal::Within(var, kept), _) => self.record_word(var, kept, removed),
                (_, Some((side, _))) => {
                    let steps = &self.history_mut(literal.var()).steps[side];
                    let before = steps[steps.len() - 1].bound;
                    let before = if side == 0 { before } else { !before };
                    self.record_bound(literal, before, Cause::Decisions);
                }
                _ => self.record_value(domains, literal, Cause::Decisions),
            }
        }
        (self.visited, self.thinned) = (self.entries.len(), self.entries.len());
    }
}
