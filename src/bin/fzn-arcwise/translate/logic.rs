//! Boolean connectives.

use super::{Call, Translation};
use crate::model::{Control, Fact, Offsets, Relation, Term};

/// Whether the plain name takes a last argument that is the truth of the rest.
pub(super) fn is_connective(name: &[u8]) -> bool {
    matches!(name, b"bool_and" | b"bool_or" | b"bool_xor" | b"array_bool_and" | b"array_bool_or")
}

pub(super) fn literals(terms: &[Term], truth: bool) -> impl Iterator<Item = Fact> {
    terms.iter().map(move |&term| Fact::literal(term, truth))
}

pub(super) fn find(name: &[u8]) -> Option<Translation> {
    Some(match name {
        b"bool_clause" => (2, |call| {
            let (positive, negative) = (call.booleans(0)?, call.booleans(1)?);
            let facts = literals(&positive, true).chain(literals(&negative, false));
            call.add(Relation::AnyOf(facts.collect()));
            Ok(())
        }),
        b"array_bool_and" => (1, |call| call.all(Relation::AllOf)),
        b"array_bool_or" => (1, |call| call.all(Relation::AnyOf)),
        b"bool_and" => (2, |call| call.pair(Relation::AllOf, true)),
        b"bool_or" => (2, |call| call.pair(Relation::AnyOf, true)),
        b"bool_lt" => (2, |call| call.pair(Relation::AllOf, false)),
        b"bool_le" => (2, |call| call.pair(Relation::AnyOf, false)),
        b"array_bool_xor" => (1, |call| {
            let flags = call.group(&call.booleans(0)?, Offsets::None);
            call.defer(move |layout, rules| drop(rules.odd_sum(layout.vars(flags))));
            Ok(())
        }),
        _ => return None,
    })
}

impl Call<'_, '_> {
    fn all(&mut self, connect: fn(Vec<Fact>) -> Relation) -> crate::Result<()> {
        self.add(connect(literals(&self.booleans(0)?, true).collect()));
        Ok(())
    }

    /// Connects two Booleans, of which the first may be negated.
    fn pair(&mut self, connect: fn(Vec<Fact>) -> Relation, first: bool) -> crate::Result<()> {
        let (a, b) = (self.boolean(0)?, self.boolean(1)?);
        self.add(connect(vec![Fact::literal(a, first), Fact::literal(b, true)]));
        Ok(())
    }

    /// Two Booleans are equal, or differ. Clauses say it without the helpers that nesting needs.
    pub(super) fn equivalence(&mut self, a: Term, b: Term, is_equal: bool) {
        let (flag, truths): (_, &[_]) = match self.control {
            Control::Always => return self.equate(a, Relation::Fact(Fact::literal(b, is_equal))),
            Control::ImpliedBy(flag) => (flag, &[true]),
            Control::ReifiedBy(flag) => (flag, &[true, false]),
        };
        for (&truth, first) in truths.iter().flat_map(|truth| [(truth, false), (truth, true)]) {
            let second = if truth == is_equal { first } else { !first };
            let clause = vec![
                Fact::literal(flag, !truth),
                Fact::literal(a, !first),
                Fact::literal(b, second),
            ];
            self.draft.add(Relation::AnyOf(clause), Control::Always);
        }
    }

    /// The Boolean is the truth of the relation, whatever controls this call.
    pub(super) fn equate(&mut self, flag: Term, relation: Relation) {
        self.draft.add(relation, Control::ReifiedBy(flag));
    }
}
