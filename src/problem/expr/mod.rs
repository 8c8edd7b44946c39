//! Integer expressions over the user's variables. They are plain data until a model compiles them.

mod addends;
mod erased;
mod evaluate;
mod operators;
mod terms;
mod tree;

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use addends::Addends;
pub(super) use erased::{AnyLookup, number_of};
pub use terms::{count_distinct, count_of, element, holds, lookup, maximum, minimum};
pub(super) use tree::{Atom, Kind, Operator, Term, address};

use super::numbers::{Test, too_large};
use super::{Arg, Csp, ModelError, ModelErrorKind, Names, Operand, resolve};
use crate::engine::Var;
use crate::value::Seal;

/// A whole number that depends on variables of type `K`.
///
/// | Start with | For |
/// |---|---|
/// | [`var`], [`sum`] | Variables whose values are integers or `bool`s |
/// | [`count_of`], [`count_distinct`], [`holds`], [`lookup`] | Variables with values of any type |
/// | [`Constraints::compute`](crate::Constraints::compute) | What a closure makes of several variables |
/// | [`Constraints::holds`](crate::Constraints::holds), [`Comparison::holds`] | Whether a constraint holds |
/// | [`maximum`], [`minimum`], [`element`] | Lists of expressions |
///
/// Go on with `+`, `-`, `*`, `/` and `%`, which take expressions, references to them and integers.
/// An integer on the left must be an `i64`. The handles of [`Variables`](crate::Variables) take
/// operators directly.
///
/// Then compare two and post that with [`linear`](crate::Constraints::linear), make one a
/// [penalty](crate::Constraints::penalize) or an [objective](crate::Search::minimize), or
/// [read](crate::Solution::value_of) it from a solution.
///
/// ```
/// use arcwise::{Constraints, Csp, sum, var};
///
/// fn farm(rules: &mut Constraints<impl Csp<Variable = String, Value = u32>>) {
///     let legs = 2 * var("hens") + 4 * var("goats");
///     rules.linear(legs.equals(20));
///     rules.linear(sum(["hens", "goats"]).at_most(var("stalls") - 1));
///     rules.linear((var("hens") % 2).equals(0));
/// }
/// ```
///
/// # Expressions without a value
///
/// Division rounds toward zero, as in Rust. With a divisor of zero, or an [`element`] outside its list, an
/// expression has no value. Every comparison of it is then false. So posting `(x / y).equals(2)` rules out
/// `y == 0`. If you post it as the consequence of `implies`, it rules out `y == 0` only where the
/// condition holds. A penalty or an objective must have a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Expr<K> {
    pub(super) terms: Addends<K>,
    /// `None` after an overflow, which is reported when the expression is used.
    pub(super) constant: Option<i128>,
}

/// Two [expressions](Expr) and how they compare, for
/// [`Constraints::linear`](crate::Constraints::linear).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use = "a comparison does nothing until it is posted with `linear`"]
pub struct Comparison<K> {
    pub(super) tested: Expr<K>,
    pub(super) test: Test,
}

/// The expression that is one variable. Its values must be integers, or `bool`s, which count as 0
/// and 1. For other values, see [`lookup`].
pub fn var<K: Clone>(variable: impl Arg<K>) -> Expr<K> {
    Expr::of(Atom::Variable(resolve(&variable).into_owned()))
}

/// The sum of some variables, or of some expressions.
///
/// ```
/// # use arcwise::{Solver, Variables, sum};
/// let mut variables = Variables::new();
/// let coins = variables.add_many(3, 0..=9);
/// let worth = sum(coins.iter().zip([1, 5, 25]).map(|(coin, cents)| cents * coin));
/// let solver = Solver::with_constraints(&variables, |rules| rules.linear(worth.clone().equals(63)))?;
/// let fewest = solver.search().minimize(sum(&coins))?.best();
/// assert_eq!(fewest.map(|(_, count)| count), Some(7));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn sum<K: Clone>(variables: impl IntoIterator<Item: Operand<K>>) -> Expr<K> {
    let mut total = Expr::default();
    variables.into_iter().for_each(|operand| Operand::add_to(operand, &mut total, Seal));
    total
}

impl<K> Expr<K> {
    /// `self == other`.
    pub fn equals(self, other: impl Into<Self>) -> Comparison<K> {
        Comparison { tested: self - other, test: Test::Within(0, 0) }
    }

    /// `self != other`.
    pub fn differs_from(self, other: impl Into<Self>) -> Comparison<K> {
        Comparison { tested: self - other, test: Test::Nonzero }
    }

    /// `self <= other`.
    pub fn at_most(self, other: impl Into<Self>) -> Comparison<K> {
        Comparison { tested: self - other, test: Test::Within(i128::MIN, 0) }
    }

    /// `self >= other`.
    pub fn at_least(self, other: impl Into<Self>) -> Comparison<K> {
        other.into().at_most(self)
    }

    /// `self < other`.
    pub fn less_than(self, other: impl Into<Self>) -> Comparison<K> {
        (self + 1).at_most(other)
    }

    /// `self > other`.
    pub fn greater_than(self, other: impl Into<Self>) -> Comparison<K> {
        other.into().less_than(self)
    }

    /// `self` lies in a range, such as `2..=5`.
    pub fn within(self, range: impl RangeBounds<i64>) -> Comparison<K> {
        let end = |bound: Bound<&i64>, inward, unbounded| match bound {
            Bound::Included(&end) => i128::from(end),
            Bound::Excluded(&end) => i128::from(end) + inward,
            Bound::Unbounded => unbounded,
        };
        let least = end(range.start_bound(), 1, i128::MIN);
        Comparison {
            tested: self,
            test: Test::Within(least, end(range.end_bound(), -1, i128::MAX)),
        }
    }

    /// The absolute value.
    pub fn abs(self) -> Self {
        Self::applying(Operator::Abs, vec![self])
    }

    /// The lesser of the two. For more, see [`minimum`].
    pub fn min(self, other: impl Into<Self>) -> Self {
        Self::applying(Operator::Minimum, vec![self, other.into()])
    }

    /// The greater of the two, as in `(end - due).max(0)`. For more, see [`maximum`].
    pub fn max(self, other: impl Into<Self>) -> Self {
        Self::applying(Operator::Maximum, vec![self, other.into()])
    }

    /// The variables by index with their coefficients, and the constant, where there is no other term.
    pub(super) fn resolve<C: Csp<Variable = K> + ?Sized>(
        &self,
        names: &Names<C>,
    ) -> Result<(Vec<(Var, i128)>, i128), ModelError> {
        let terms = self.terms.iter().map(|(atom, coefficient)| match atom {
            Atom::Variable(variable) => Ok((names.index(variable)?, coefficient)),
            Atom::Term(_) => {
                let message = "only a constant or a variable can stand here";
                Err(ModelError::new(ModelErrorKind::InvalidArgument, message))
            }
        });
        Ok((terms.collect::<Result<_, _>>()?, self.constant.ok_or_else(too_large)?))
    }

    fn of(atom: Atom<K>) -> Self {
        Self { terms: Addends::new(Some(atom)), constant: Some(0) }
    }

    pub(super) fn term(kind: Kind<K>, operands: Vec<Self>) -> Self {
        Self::of(Atom::Term(Arc::new(Term { kind, operands })))
    }

    fn applying(operator: Operator, operands: Vec<Self>) -> Self {
        Self::term(Kind::Apply(operator), operands)
    }
}

impl<K> Comparison<K> {
    /// The expression that is 1 if the comparison holds, and 0 if not.
    pub fn holds(self) -> Expr<K> {
        Expr::term(Kind::Passes(self.test), vec![self.tested])
    }
}
