//! Literals as small numbers, so that a clause is compact and each literal can have a watch list.

use std::ops::Not;

use crate::engine::{Domains, Literal, QuickMap, Var, fit};

/// An interned literal. Its lowest bit tells it from its negation. A variable on `{0, 1}` needs no
/// table: twice its index, plus a value, says that it takes that value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub(super) u32);

/// Marks a literal that is in the table.
const LISTED: u32 = 1 << 31;

impl Not for Lit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Lit {
    /// Its place in the table, unless it is about a 0/1 variable.
    #[inline(always)]
    pub(crate) fn listed(self) -> Option<usize> {
        (self.0 & LISTED != 0).then_some((self.0 ^ LISTED) as usize)
    }

    #[inline(always)]
    pub(super) fn boolean(var: Var, value: bool) -> Self {
        Self(var << 1 | u32::from(value))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Literals {
    /// Each literal beside its negation.
    table: Vec<Literal>,
    numbers: QuickMap<Literal, Lit>,
    free: Vec<Lit>,
}

impl Literals {
    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    /// Takes on the literals of another table, in the memory that this one has.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.table.clone_from(&other.table);
        self.numbers.clone_from(&other.numbers);
        self.free.clear();
    }

    /// The number of a normalized literal that has a negation. `declared` are the declared bits
    /// of its variable, if that has one word.
    #[inline]
    pub(crate) fn intern(&mut self, literal: Literal, declared: u64) -> Lit {
        let (even, odd) = match literal {
            Literal::Within(var, bits)
                if declared == 0b11 && matches!(bits & 0b11, 0b01 | 0b10) =>
            {
                assert!(var < LISTED / 2, "a model has fewer than 2^30 variables");
                return Lit::boolean(var, bits & 0b10 != 0);
            }
            Literal::Within(var, bits) => {
                let (kept, rest) = (declared & bits, declared & !bits);
                let (even, odd) =
                    (Literal::Within(var, kept.min(rest)), Literal::Within(var, kept.max(rest)));
                let lit = self.number(even, odd);
                return if kept < rest { lit } else { !lit };
            }
            Literal::AtLeast(..) | Literal::Is(..) => (literal, literal.negated()),
            _ => (literal.negated(), literal),
        };
        let lit = self.number(even, odd);
        if even == literal { lit } else { !lit }
    }

    fn number(&mut self, even: Literal, odd: Literal) -> Lit {
        *self.numbers.entry(even).or_insert_with(|| {
            if let Some(lit) = self.free.pop() {
                self.table[(lit.0 ^ LISTED) as usize..][..2].copy_from_slice(&[even, odd]);
                return lit;
            }
            self.table.extend([even, odd]);
            Lit(LISTED | fit::<i32, _>(self.table.len() - 2).cast_unsigned())
        })
    }

    /// Frees the pairs for whose first place in the table the test says so.
    pub(super) fn release(&mut self, is_unused: impl Fn(usize) -> bool) {
        for place in (0..self.table.len()).step_by(2).filter(|&place| is_unused(place)) {
            let lit = Lit(LISTED | fit::<u32, _>(place));
            if self.numbers.get(&self.table[place]) == Some(&lit) {
                self.numbers.remove(&self.table[place]);
                self.free.push(lit);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, lit: Lit) -> Literal {
        match lit.listed() {
            Some(place) => self.table[place],
            None => Literal::Within(lit.0 >> 1, 1 << (lit.0 & 1)),
        }
    }

    #[inline(always)]
    pub(super) fn is_true(&self, lit: Lit, domains: &Domains) -> bool {
        match lit.listed() {
            Some(place) => domains.entails(self.table[place]),
            None => domains.bits(lit.0 >> 1) == 1 << (lit.0 & 1),
        }
    }
}
