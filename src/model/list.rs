//! The constraints of a model, in order.

use std::borrow::Cow;

use super::Constraint;
use super::evaluate::is_true;
use crate::engine::{Literal, QuickMap, fit};

/// A list of constraints. Models can have millions of clauses, so those are packed: a literal of
/// one takes four bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConstraintList {
    /// For each constraint, its place in `whole`, or the complement of its place in `clause_ends`.
    places: Vec<i32>,
    whole: Vec<Constraint>,
    clause_ends: Vec<u32>,
    /// The clauses one after another, as places in `literals`.
    clauses: Vec<u32>,
    literals: Vec<Literal>,
    literal_places: QuickMap<Literal, u32>,
}

impl ConstraintList {
    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn push(&mut self, constraint: Constraint) {
        let Constraint::Clause(literals) = constraint else {
            self.places.push(fit(self.whole.len()));
            return self.whole.push(constraint);
        };
        for &literal in literals.iter() {
            self.clauses.push(*self.literal_places.entry(literal).or_insert_with(|| {
                self.literals.push(literal);
                fit(self.literals.len() - 1)
            }));
        }
        self.places.push(!fit::<i32, _>(self.clause_ends.len()));
        self.clause_ends.push(fit(self.clauses.len()));
    }

    /// Removes the constraints from `start` on, and returns them.
    pub(crate) fn split_off(&mut self, start: usize) -> Vec<Constraint> {
        let mut tail: Vec<_> = (start..self.len()).filter_map(|_| self.pop()).collect();
        tail.reverse();
        tail
    }

    fn pop(&mut self) -> Option<Constraint> {
        let place = self.places.pop()?;
        if place >= 0 {
            return self.whole.pop();
        }
        let clause = Constraint::Clause(self.clause(place).collect());
        self.clause_ends.pop();
        self.clauses.truncate(self.clause_ends.last().map_or(0, |&end| end as usize));
        Some(clause)
    }

    /// Frees what only served to add constraints.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.places.shrink_to_fit();
        self.whole.shrink_to_fit();
        self.clause_ends.shrink_to_fit();
        self.clauses.shrink_to_fit();
        self.literal_places = QuickMap::default();
    }

    fn clause(&self, place: i32) -> impl Iterator<Item = Literal> {
        let number: usize = fit(!place);
        let start = number.checked_sub(1).map_or(0, |before| self.clause_ends[before]);
        let places = &self.clauses[start as usize..self.clause_ends[number] as usize];
        places.iter().map(|&place| self.literals[place as usize])
    }

    /// The constraint at an index, unless it is a clause.
    #[inline]
    pub(crate) fn unless_clause(&self, index: usize) -> Option<&Constraint> {
        usize::try_from(self.places[index]).ok().map(|place| &self.whole[place])
    }

    pub(crate) fn unless_clause_mut(&mut self, index: usize) -> Option<&mut Constraint> {
        usize::try_from(self.places[index]).ok().map(|place| &mut self.whole[place])
    }

    pub(crate) fn get(&self, index: usize) -> Cow<'_, Constraint> {
        let unpack = || Cow::Owned(Constraint::Clause(self.clause(self.places[index]).collect()));
        self.unless_clause(index).map_or_else(unpack, Cow::Borrowed)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Cow<'_, Constraint>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// [`Constraint::holds`] for the constraint at an index, without unpacking it.
    #[inline]
    pub(crate) fn holds(&self, index: usize, values: &[i64]) -> bool {
        match self.unless_clause(index) {
            Some(constraint) => constraint.holds(values),
            None => self.clause(self.places[index]).any(|literal| is_true(literal, values)),
        }
    }
}

impl Extend<Constraint> for ConstraintList {
    fn extend<I: IntoIterator<Item = Constraint>>(&mut self, constraints: I) {
        constraints.into_iter().for_each(|constraint| self.push(constraint));
    }
}
