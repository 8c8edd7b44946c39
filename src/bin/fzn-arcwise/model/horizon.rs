//! How far from zero the solutions of a model can begin, if it is linear in some of its variables.
//!
//! Fix the other variables, and pick the side of each disjunction that a solution takes. What is
//! left is a polyhedron `Ax <= b` in `n` integers. Let `D` bound the subdeterminants of `A`, and
//! `B` the magnitudes in `b`. By Cramer's rule and Carathéodory's theorem, each of its integer
//! points is one within `n (B + 1) D` of zero, plus whole steps along rays whose entries are at
//! most `D`.

use super::proof::Assumptions;
use super::{Constraint, Linear, Offsets, Relation, Term, Variables};

pub(super) struct Horizon {
    /// The bound on the points from which the rays start.
    start: i128,
    /// The bound on one step along a ray.
    step: i128,
}

/// What is known of `A` and `b`.
struct System<'a> {
    variables: &'a Variables,
    /// The bounds within which the other variables are fixed.
    fixed: &'a Variables,
    is_unknown: Vec<bool>,
    /// The greatest magnitude in `b`.
    constant: i128,
    /// The sum of the magnitudes in each row, unless it is a bound or a difference. Those alone are
    /// totally unimodular, so each other row multiplies a subdeterminant by at most this.
    norms: Vec<i128>,
}

impl Horizon {
    /// Returns nothing if an unknown is in a constraint that is not piecewise linear. The cut is a
    /// term that is compared with a value.
    pub(super) fn of(
        model: &Assumptions,
        fixed: &Variables,
        constraints: &[Constraint],
        unknowns: &[Term],
        cut: Option<(Term, i64)>,
    ) -> Option<Self> {
        let variables = &model.known;
        let is_unknown = vec![false; variables.all.len()];
        let mut system = System { variables, fixed, is_unknown, constant: 0, norms: Vec::new() };
        for &root in unknowns {
            system.is_unknown[root.var? as usize] = true;
            let (min, max) = variables.bounds(root);
            let ends = [min, max].into_iter().zip(variables.open(root));
            ends.filter(|end| !end.1).for_each(|(end, _)| system.compare(root, end));
        }
        cut.inspect(|&(term, value)| system.compare(term, value));
        for constraint in constraints {
            match &constraint.relation {
                Relation::Linear(linear) => system.add_row(linear),
                Relation::Fact(fact) => system.compare(fact.term, fact.value),
                Relation::Member(term, set) => {
                    [set.min, set.max].into_iter().for_each(|end| system.compare(*term, end));
                }
                // These name only Booleans, or name their variables through the groups.
                Relation::AnyOf(_) | Relation::AllOf(_) | Relation::Other(_) => {}
            }
        }
        system.add_groups(model)?;

        let System { mut norms, constant, .. } = system;
        norms.sort_unstable();
        let step = norms.into_iter().rev().take(unknowns.len()).try_fold(1, i128::checked_mul)?;
        // Negating a row moves its constant by one.
        let start = constant.checked_add(2)?.checked_mul(unknowns.len().try_into().ok()?)?;
        Some(Self { start: start.checked_mul(step)?, step })
    }

    /// The greatest magnitude of an unknown after so many steps along rays.
    pub(super) fn after(&self, steps: u64) -> i128 {
        self.step.saturating_mul(steps.into()).saturating_add(self.start)
    }
}

impl System<'_> {
    fn has_unknown(&self, term: Term) -> bool {
        self.variables.root(term).var.is_some_and(|root| self.is_unknown[root as usize])
    }

    /// The most that a term adds to the constant of a row.
    fn fixed_part(&self, term: Term) -> i128 {
        if self.has_unknown(term) {
            return i128::from(self.variables.root(term).offset).abs();
        }
        let (min, max) = self.fixed.bounds(term);
        i128::from(max).max(-i128::from(min))
    }

    fn compare(&mut self, term: Term, value: i64) {
        if self.has_unknown(term) {
            self.constant = self.constant.max(i128::from(value).abs() + self.fixed_part(term));
        }
    }

    fn add_row(&mut self, linear: &Linear) {
        let unknown = linear.terms.iter().filter(|term| self.has_unknown(term.1));
        let row: Vec<_> = unknown.map(|term| i128::from(term.0)).collect();
        match row[..] {
            [] => return,
            [_] | [1, -1] | [-1, 1] => {}
            _ => self.norms.push(row.iter().map(|factor| factor.abs()).sum()),
        }
        let parts = linear.terms.iter();
        let parts = parts.map(|&(factor, term)| i128::from(factor).abs() * self.fixed_part(term));
        let constant = parts.fold(i128::from(linear.bound).abs(), i128::saturating_add);
        self.constant = self.constant.max(constant);
    }

    /// A constraint that takes a common offset only compares its terms, with each other or with
    /// numbers of the file, at a distance of at most one duration or size.
    fn add_groups(&mut self, model: &Assumptions) -> Option<()> {
        let (mut is_compared, mut largest) = (false, 0);
        for (terms, offsets) in model.groups.each() {
            if terms.iter().any(|&term| self.has_unknown(term)) {
                is_compared = matches!(offsets, Offsets::Common | Offsets::Any).then_some(true)?;
            }
            largest = terms.iter().map(|&term| self.fixed_part(term)).fold(largest, i128::max);
        }
        if is_compared {
            self.constant = self.constant.max(3 * largest + i128::from(model.largest_number));
        }
        Some(())
    }
}
