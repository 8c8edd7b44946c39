//! Linear expressions, written with operators.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use super::{Arg, Csp, ModelError, ModelErrorKind, Names, resolve};
use crate::constraints::Relation;
use crate::engine::Var;
use crate::value::{Integer, widen};

/// A weighted sum of variables of type `K`, plus a constant.
///
/// Start one with [`var`] or [`sum`]. Then add or subtract expressions and integers, and multiply
/// by integers. Compare two to get a constraint for
/// [`Constraints::linear`](crate::Constraints::linear), or hand one to
/// [`Search::minimize`](crate::Search::minimize). The handles of
/// [`Variables`](crate::Variables) take operators directly.
///
/// ```
/// use arcwise::{Constraints, Csp, sum, var};
///
/// fn farm(rules: &mut Constraints<impl Csp<Variable = String, Value = u32>>) {
///     let legs = 2 * var("hens") + 4 * var("goats");
///     rules.linear(legs.equals(20));
///     rules.linear(sum(["hens", "goats"]).at_most(var("stalls") - 1));
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Expr<K> {
    terms: Vec<(K, i128)>,
    /// `None` after an overflow, which is reported when the expression is used.
    constant: Option<i128>,
}

/// Two [expressions](Expr) and how they compare, for
/// [`Constraints::linear`](crate::Constraints::linear).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use = "a comparison does nothing until it is posted with `linear`"]
pub struct Comparison<K> {
    /// It is compared with zero.
    pub(super) difference: Expr<K>,
    pub(super) relation: Relation,
}

/// The expression that is one variable.
pub fn var<K: Clone>(variable: impl Arg<K>) -> Expr<K> {
    sum([variable])
}

/// The sum of some variables. For a weighted sum, use [`Iterator::sum`] on expressions.
pub fn sum<K: Clone>(variables: impl IntoIterator<Item: Arg<K>>) -> Expr<K> {
    let terms = variables.into_iter().map(|variable| (resolve(&variable).into_owned(), 1));
    Expr { terms: terms.collect(), constant: Some(0) }
}

impl<K> Expr<K> {
    /// `self == other`.
    pub fn equals(self, other: impl Into<Self>) -> Comparison<K> {
        Comparison { difference: self - other, relation: Relation::Equal }
    }

    /// `self != other`.
    pub fn differs_from(self, other: impl Into<Self>) -> Comparison<K> {
        Comparison { difference: self - other, relation: Relation::NotEqual }
    }

    /// `self <= other`.
    pub fn at_most(self, other: impl Into<Self>) -> Comparison<K> {
        Comparison { difference: self - other, relation: Relation::AtMost }
    }

    /// `self >= other`.
    pub fn at_least(self, other: impl Into<Self>) -> Comparison<K> {
        other.into().at_most(self)
    }

    fn scaled(mut self, factor: i128) -> Self {
        self.constant = self.constant.and_then(|constant| constant.checked_mul(factor));
        for (_, coefficient) in &mut self.terms {
            match coefficient.checked_mul(factor) {
                Some(product) => *coefficient = product,
                None => self.constant = None,
            }
        }
        self
    }

    /// The terms by index, and the constant.
    pub(crate) fn resolve<C: Csp<Variable = K> + ?Sized>(
        &self,
        names: &Names<C>,
    ) -> Result<(Vec<(Var, i128)>, i128), ModelError> {
        let terms = self
            .terms
            .iter()
            .map(|(variable, coefficient)| Ok((names.index(variable)?, *coefficient)));
        let overflow =
            || ModelError::new(ModelErrorKind::Overflow, "a number in it exceeds 128 bits");
        Ok((terms.collect::<Result<_, _>>()?, self.constant.ok_or_else(overflow)?))
    }
}

/// Zero.
impl<K> Default for Expr<K> {
    fn default() -> Self {
        Self::from(0)
    }
}

impl<K, I: Integer> From<I> for Expr<K> {
    fn from(constant: I) -> Self {
        Self { terms: Vec::new(), constant: Some(widen(constant)) }
    }
}

impl<K, T: Into<Self>> AddAssign<T> for Expr<K> {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant = self.constant.zip(other.constant).and_then(|(a, b)| a.checked_add(b));
    }
}

impl<K, T: Into<Self>> SubAssign<T> for Expr<K> {
    fn sub_assign(&mut self, other: T) {
        self.add_assign(-other.into());
    }
}

impl<K, T: Into<Self>> Add<T> for Expr<K> {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self += other;
        self
    }
}

impl<K, T: Into<Self>> Sub<T> for Expr<K> {
    type Output = Self;

    fn sub(mut self, other: T) -> Self {
        self -= other;
        self
    }
}

impl<K> Neg for Expr<K> {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(-1)
    }
}

impl<K, I: Integer> Mul<I> for Expr<K> {
    type Output = Self;

    fn mul(self, factor: I) -> Self {
        self.scaled(widen(factor))
    }
}

// On the left there is only `i64`. With more types, `(2 * x).equals(4)` could not be inferred.
impl<K> Mul<Expr<K>> for i64 {
    type Output = Expr<K>;

    fn mul(self, expr: Expr<K>) -> Expr<K> {
        expr * self
    }
}

impl<K> Add<Expr<K>> for i64 {
    type Output = Expr<K>;

    fn add(self, expr: Expr<K>) -> Expr<K> {
        expr + self
    }
}

impl<K> Sub<Expr<K>> for i64 {
    type Output = Expr<K>;

    fn sub(self, expr: Expr<K>) -> Expr<K> {
        -expr + self
    }
}

impl<K, T: Into<Self>> Sum<T> for Expr<K> {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
