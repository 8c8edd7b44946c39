//! Traces the cause of a change back to the earlier changes that it rests on.

use super::nogoods::Nogoods;
use crate::engine::{Cause, Domains, Journal, Literal, Network, Var};

#[derive(Clone, Copy)]
pub(super) enum Antecedent {
    /// A variable that fits in a word has lost these bits.
    Lost(Var, u64),
    /// The fact of this journal entry, which is about a wide variable.
    Entry(u32),
}

/// The work of finding these. An entry takes a walk through its variable's history.
pub(super) fn work_of(antecedents: &[Antecedent]) -> u64 {
    antecedents
        .iter()
        .map(|antecedent| if let Antecedent::Entry(_) = antecedent { 6 } else { 1 })
        .sum()
}

#[derive(Clone, Copy)]
pub(super) struct Past<'a> {
    pub(super) network: &'a Network,
    pub(super) domains: &'a Domains,
    pub(super) journal: &'a Journal,
    pub(super) nogoods: &'a Nogoods,
}

impl Past<'_> {
    /// Lists what `cause` relied on when it made entry number `position`.
    #[inline]
    pub(super) fn of_cause(&self, cause: Cause, position: u32, found: &mut Vec<Antecedent>) {
        let facts: &[Literal] = match cause {
            Cause::Decision => &[],
            Cause::Fixed(var) if self.domains.is_word(var) => {
                &[Literal::Within(var, self.domains.bits(var))]
            }
            Cause::Fixed(var) => &[Literal::Is(var, self.domains.min(var))],
            Cause::Stated { start, end } => &self.journal.reasons[start as usize..end as usize],
            Cause::Nogood(id) => &self.nogoods.facts(id)[1..],
            Cause::Scope { filter, before } => {
                return self
                    .network
                    .filter_scope(filter)
                    .iter()
                    .for_each(|&var| self.of_domain(var, before, found));
            }
        };
        facts.iter().for_each(|&fact| self.of_fact(fact, position, found));
    }

    /// Lists what made a normalized fact true before entry number `position`.
    #[inline]
    pub(super) fn of_fact(&self, fact: Literal, position: u32, found: &mut Vec<Antecedent>) {
        match fact {
            Literal::Within(var, bits) => found.push(Antecedent::Lost(var, !bits)),
            _ => self.of_wide_fact(fact, position, found),
        }
    }

    /// A variable's facts before `position`, newest first.
    fn history(&self, var: Var, position: u32) -> impl Iterator<Item = (u32, Literal)> {
        let entries = self.journal.history(var).skip_while(move |&(index, _)| index >= position);
        entries.map(|(index, entry)| (index, entry.fact))
    }

    fn of_wide_fact(&self, fact: Literal, position: u32, found: &mut Vec<Antecedent>) {
        let var = fact.var();
        // The oldest entry that implies the fact by itself, and the newest weaker bound.
        let (mut implying, mut weaker) = (None, None);
        for (index, known) in self.history(var, position) {
            if implies(known, fact) {
                implying = Some(index);
                if known == fact {
                    break;
                }
            } else if matches!(
                (known, fact),
                (Literal::AtLeast(..), Literal::AtLeast(..))
                    | (Literal::AtMost(..), Literal::AtMost(..))
            ) {
                weaker = Some((index, known));
                break;
            }
        }
        if let Some(index) = implying {
            return found.push(Antecedent::Entry(index));
        }
        if let Literal::Is(_, value) = fact {
            self.of_wide_fact(Literal::AtLeast(var, value), position, found);
            return self.of_wide_fact(Literal::AtMost(var, value), position, found);
        }
        // A bound moved past values that were removed one by one.
        found.extend(weaker.map(|(index, _)| Antecedent::Entry(index)));
        let passed = self.history(var, position).filter(|&(_, known)| {
            matches!(known, Literal::IsNot(..))
                && implies(fact, known)
                && weaker.is_none_or(|(_, bound)| !implies(bound, known))
        });
        found.extend(passed.map(|(index, _)| Antecedent::Entry(index)));
    }

    /// Lists all that was known about a variable before `position`.
    fn of_domain(&self, var: Var, position: u32, found: &mut Vec<Antecedent>) {
        if self.domains.is_word(var) {
            let earlier = self.journal.history(var).filter(|&(index, _)| index < position);
            return found.push(Antecedent::Lost(
                var,
                earlier.fold(0, |lost, (_, entry)| lost | entry.removed),
            ));
        }
        let (mut lower, mut upper) = (None, None);
        for (index, known) in self.history(var, position) {
            if lower.iter().chain(&upper).any(|&bound| implies(bound, known)) {
                continue;
            }
            found.push(Antecedent::Entry(index));
            match known {
                Literal::AtLeast(..) => lower = Some(known),
                Literal::AtMost(..) => upper = Some(known),
                Literal::Is(..) => break,
                _ => {}
            }
        }
    }
}

/// For two facts about the same wide variable.
fn implies(known: Literal, wanted: Literal) -> bool {
    match (known, wanted) {
        (Literal::AtLeast(_, a) | Literal::Is(_, a), Literal::AtLeast(_, b)) => a >= b,
        (Literal::AtMost(_, a) | Literal::Is(_, a), Literal::AtMost(_, b)) => a <= b,
        (Literal::AtLeast(_, a), Literal::IsNot(_, b)) => a > b,
        (Literal::AtMost(_, a), Literal::IsNot(_, b)) => a < b,
        (Literal::Is(_, a), Literal::IsNot(_, b)) => a != b,
        _ => known == wanted,
    }
}
