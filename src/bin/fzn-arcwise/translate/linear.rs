//! Comparisons and weighted sums.

use super::{Call, Translation};
use crate::Result;
use crate::model::Comparison::{self, AtMost, Equal, NotEqual};
use crate::model::{Fact, Linear, Relation, Set, Term};

pub(super) fn find(name: &[u8]) -> Option<Translation> {
    Some(match name {
        b"int_eq" | b"bool_eq" | b"bool2int" => (2, |call| call.compare(Equal, 0)),
        b"int_ne" | b"bool_ne" | b"bool_not" | b"bool_xor" => (2, |call| call.compare(NotEqual, 0)),
        b"int_le" => (2, |call| call.compare(AtMost, 0)),
        b"int_lt" => (2, |call| call.compare(AtMost, -1)),
        b"int_lin_eq" | b"bool_lin_eq" => (3, |call| call.weighted_sum(Equal)),
        b"int_lin_ne" => (3, |call| call.weighted_sum(NotEqual)),
        b"int_lin_le" | b"bool_lin_le" => (3, |call| call.weighted_sum(AtMost)),
        b"int_plus" => (3, |call| {
            call.linear([(1, call.term(0)?), (1, call.term(1)?), (-1, call.term(2)?)], Equal, 0);
            Ok(())
        }),
        b"set_in" => (2, |call| {
            match &call.arguments[1] {
                crate::read::Value::Ranges(ranges) => {
                    call.member_of_ranges(call.term(0)?, ranges)?
                }
                _ => call.member(call.term(0)?, call.set(1)?),
            }
            Ok(())
        }),
        _ => return None,
    })
}

impl Call<'_, '_> {
    fn compare(&mut self, comparison: Comparison, bound: i64) -> Result<()> {
        self.linear([(1, self.term(0)?), (-1, self.term(1)?)], comparison, bound);
        Ok(())
    }

    fn weighted_sum(&mut self, comparison: Comparison) -> Result<()> {
        let (coefficients, terms, total) = (self.constants(0)?, self.terms(1)?, self.term(2)?);
        self.same_lengths(&[0, 1])?;
        let weighted =
            coefficients.iter().zip(terms.iter()).map(|(factor, &term)| (factor.offset, term));
        self.linear(weighted.chain([(-1, total)]), comparison, 0);
        Ok(())
    }

    pub(super) fn linear(
        &mut self,
        weighted: impl IntoIterator<Item = (i64, Term)>,
        comparison: Comparison,
        mut bound: i64,
    ) {
        let mut terms: Vec<_> = weighted.into_iter().collect();
        terms.retain_mut(|(coefficient, term)| {
            *term = self.draft.variables.fold(*term);
            // A constant that would overflow the bound stays a term.
            let rest =
                term.value().and_then(|value| bound.checked_sub(value.checked_mul(*coefficient)?));
            bound = rest.unwrap_or(bound);
            rest.is_none() && *coefficient != 0
        });
        let is_equal = comparison == Equal;
        match terms[..] {
            [(coefficient, term)] if comparison != AtMost => {
                let (bound, coefficient) = (i128::from(bound), i128::from(coefficient));
                match i64::try_from(bound / coefficient).ok().filter(|_| bound % coefficient == 0) {
                    Some(value) => self.fact(Fact { term, value, is_equal }),
                    None => self.fact(Fact::literal(Term::constant(0), is_equal)),
                }
            }
            [(coefficient, term)] if self.is_unconditional() => {
                let most = i128::from(bound).div_euclid(coefficient.unsigned_abs().into());
                let allowed =
                    if coefficient > 0 { Set::at_most(most) } else { Set::at_least(-most) };
                self.draft.variables.restrict(term, &allowed);
            }
            [(1, a), (-1, b)] | [(-1, b), (1, a)]
                if is_equal
                    && self.is_unconditional()
                    && self.draft.variables.merge(a, b, bound) => {}
            [(1, a), (-1, b)] | [(-1, b), (1, a)]
                if comparison != AtMost
                    && bound == 0
                    && self.is_boolean(a)
                    && self.is_boolean(b) =>
            {
                self.equivalence(a, b, is_equal);
            }
            _ => self.add(Relation::Linear(Linear { terms, comparison, bound })),
        }
    }

    fn fact(&mut self, fact: Fact) {
        if fact.is_equal && self.is_unconditional() {
            self.draft.variables.restrict(fact.term, &Set::range(fact.value, fact.value));
        } else {
            self.add(Relation::Fact(fact));
        }
    }
}
