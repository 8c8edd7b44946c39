//! One name for each fact, however the model spells it: variables that differ by a constant are
//! one variable, and a flag that stands for a literal is that literal.

use std::ops::Not;

use crate::engine::{Domains, Literal, QuickMap, Var};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Test {
    /// The bound is a value of the domain, and not its first.
    AtLeast(i64),
    /// The value is neither the first nor the last.
    Is(i64),
    /// Several values, ascending, without the first.
    Among(Vec<i64>),
}

impl Test {
    pub(super) fn accepts(&self, value: i64) -> bool {
        match self {
            Self::AtLeast(bound) => value >= *bound,
            Self::Is(only) => value == *only,
            Self::Among(values) => values.binary_search(&value).is_ok(),
        }
    }
}

/// An atom or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Fact(pub(super) usize);

impl Fact {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);

    pub(super) fn atom(self) -> usize {
        self.0 / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ usize::from(negate))
    }
}

impl Not for Fact {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

pub(super) struct Atoms<'a> {
    pub(super) root: &'a Domains,
    /// Each variable is another plus an offset. The chain ends at one that names itself.
    aliases: Vec<(Var, i128)>,
    /// The first stands for truth, and is never read.
    pub(super) tests: Vec<(Var, Test)>,
    numbers: QuickMap<(Var, Test), usize>,
    /// For each atom, an equivalent fact. The chain ends at one that names itself.
    meanings: Vec<Fact>,
}

impl<'a> Atoms<'a> {
    pub(super) fn new(root: &'a Domains) -> Self {
        Self {
            root,
            aliases: (0..).take(root.len()).map(|var| (var, 0)).collect(),
            tests: vec![(0, Test::Is(0))],
            numbers: QuickMap::default(),
            meanings: vec![Fact::TRUE],
        }
    }

    /// The variable that stands for this one, and what must be added to it.
    pub(super) fn original(&mut self, mut var: Var) -> (Var, i128) {
        let mut offset = 0;
        while self.aliases[var as usize].0 != var {
            let (parent, step) = self.aliases[var as usize];
            let (grandparent, next_step) = self.aliases[parent as usize];
            self.aliases[var as usize] = (grandparent, step + next_step);
            (var, offset) = (grandparent, offset + step + next_step);
        }
        (var, offset)
    }

    /// Notes that `a = b + difference`, before any fact is named. The finer domain stands for both.
    pub(super) fn identify(&mut self, a: Var, b: Var, difference: i64) {
        let ((a, above_a), (b, above_b)) = (self.original(a), self.original(b));
        let difference = i128::from(difference) + above_b - above_a;
        let coarseness = |var| (self.root.is_interval(var), self.root.size(var), var);
        match coarseness(a).cmp(&coarseness(b)) {
            std::cmp::Ordering::Greater => self.aliases[a as usize] = (b, difference),
            std::cmp::Ordering::Less => self.aliases[b as usize] = (a, -difference),
            std::cmp::Ordering::Equal => {}
        }
    }

    fn intern(&mut self, var: Var, test: Test) -> Fact {
        let number = self.numbers.entry((var, test)).or_insert_with_key(|key| {
            self.meanings.push(Fact(2 * self.tests.len()));
            self.tests.push(key.clone());
            self.tests.len() - 1
        });
        Fact(2 * *number)
    }

    /// For a variable that stands for itself.
    pub(super) fn at_least(&mut self, var: Var, bound: i128) -> Fact {
        if bound <= self.root.min(var).into() {
            return Fact::TRUE;
        }
        let first =
            i64::try_from(bound - 1).ok().and_then(|below| self.root.next_above(var, below));
        first.map_or(Fact::FALSE, |first| self.intern(var, Test::AtLeast(first)))
    }

    pub(super) fn is(&mut self, var: Var, value: i128) -> Fact {
        let (var, offset) = self.original(var);
        let (min, max) = self.root.bounds(var);
        match i64::try_from(value - offset).ok().filter(|&value| self.root.contains(var, value)) {
            None => Fact::FALSE,
            Some(value) if value == min => !self.at_least(var, i128::from(min) + 1),
            Some(value) if value == max => self.at_least(var, max.into()),
            Some(value) => self.intern(var, Test::Is(value)),
        }
    }

    pub(super) fn fact(&mut self, literal: Literal) -> Fact {
        let (var, offset) = self.original(literal.var());
        match literal {
            Literal::AtLeast(_, bound) => self.at_least(var, i128::from(bound) - offset),
            Literal::AtMost(_, bound) => !self.at_least(var, i128::from(bound) + 1 - offset),
            Literal::Is(alias, value) => self.is(alias, value.into()),
            Literal::IsNot(alias, value) => !self.is(alias, value.into()),
            Literal::Within(alias, bits) => {
                let root = self.root;
                let accepts = |value: i64| {
                    let value = i64::try_from(i128::from(value) + offset);
                    let bit = value.map(|value| root.normalized(Literal::Is(alias, value)));
                    matches!(bit, Ok(Literal::Within(_, bit)) if bit & bits != 0)
                };
                // The original has no more values than the alias, which fits in a word.
                let first = accepts(root.min(var));
                let unlike = root.values(var).filter(|&value| accepts(value) != first).collect();
                self.among(var, unlike).negated_if(first)
            }
        }
    }

    /// For ascending values of the domain other than its first.
    fn among(&mut self, var: Var, values: Vec<i64>) -> Fact {
        let from = |first| self.root.values(var).filter(|&value| value >= first).count();
        match *values {
            [] => Fact::FALSE,
            [only] => self.is(var, only.into()),
            [first, ..] if from(first) == values.len() => self.at_least(var, first.into()),
            _ => self.intern(var, Test::Among(values)),
        }
    }

    fn is_flag(&self, fact: Fact) -> bool {
        fact.atom() > 0 && self.root.size(self.tests[fact.atom()].0) == 2
    }

    pub(super) fn meaning(&mut self, mut fact: Fact) -> Fact {
        while self.meanings[fact.atom()].atom() != fact.atom() {
            let parent = self.meanings[fact.atom()];
            let grandparent = self.meanings[parent.atom()].negated_if(parent.is_negated());
            self.meanings[fact.atom()] = grandparent;
            fact = grandparent.negated_if(fact.is_negated());
        }
        fact
    }

    /// Lets one of two equivalent facts stand for the other, if that is on a flag.
    pub(super) fn equate(&mut self, a: Fact, b: Fact) {
        let (a, b) = (self.meaning(a), self.meaning(b));
        let (flag, other) =
            if self.is_flag(a.max(b)) { (a.max(b), a.min(b)) } else { (a.min(b), a.max(b)) };
        if self.is_flag(flag) && flag.atom() != other.atom() && self.has_column(other) {
            self.meanings[flag.atom()] = other.negated_if(flag.is_negated());
        }
    }

    /// An inner value of an interval has none, as its absence cannot be told.
    pub(super) fn has_column(&self, fact: Fact) -> bool {
        let (var, test) = &self.tests[fact.atom()];
        fact.atom() == 0 || matches!(test, Test::AtLeast(_)) || !self.root.is_interval(*var)
    }

    /// The variable that the fact fixes, if it has more than two values. No two such facts on one
    /// variable hold together.
    pub(super) fn fixed_variable(&self, fact: Fact) -> Option<Var> {
        let &(var, ref test) = self.tests.get(fact.atom()).filter(|_| fact.atom() > 0)?;
        let (min, max) = self.root.bounds(var);
        let fixes = match (test, fact.is_negated()) {
            (Test::Is(_), negated) => !negated,
            (&Test::AtLeast(bound), false) => bound == max,
            (&Test::AtLeast(bound), true) => self.root.next_above(var, min) == Some(bound),
            (Test::Among(_), _) => false,
        };
        (fixes && self.root.size(var) > 2).then_some(var)
    }
}
