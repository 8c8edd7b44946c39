//! A ready-made [`Csp`] for scripts.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Comparison, Constraints, Csp, Domain, Expr, var};
use crate::value::Integer;

/// Hands out variables, for a problem that needs no type of its own.
///
/// ```
/// use arcwise::{Solver, Variables};
///
/// let mut variables = Variables::new();
/// let (hens, goats) = (variables.add(0..=35), variables.add(0..=35));
/// let farm = variables.subject_to(|rules| {
///     rules.linear((hens + goats).equals(35));
///     rules.linear((2 * hens + 4 * goats).equals(94));
/// });
/// let animals = Solver::new(&farm)?.search().solve()?.solution().expect("it is solvable");
/// assert_eq!((animals[hens], animals[goats]), (23, 12));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Variables<V> {
    domains: Vec<Domain<V>>,
}

/// A variable that [`Variables`] handed out. It takes operators as an [`Expr`] does.
///
/// It stands for a position in the order of declaration, so it belongs to one problem only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(usize);

/// The [`Csp`] that [`Variables::subject_to`] makes.
pub struct Problem<'a, V: Clone + Ord + Send + Sync> {
    variables: Variables<V>,
    constraints: Box<Post<'a, Self>>,
}

type Post<'a, C> = dyn Fn(&mut Constraints<C>) + Send + Sync + 'a;

impl<V> Default for Variables<V> {
    fn default() -> Self {
        Self { domains: Vec::new() }
    }
}

impl<V: Clone + Ord + Send + Sync> Variables<V> {
    /// No variables yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a variable.
    pub fn add(&mut self, domain: impl Into<Domain<V>>) -> Var {
        self.domains.push(domain.into());
        Var(self.domains.len() - 1)
    }

    /// Declares `count` variables with the same domain.
    pub fn add_many(&mut self, count: usize, domain: impl Into<Domain<V>>) -> Vec<Var> {
        std::iter::repeat_n(domain.into(), count).map(|domain| self.add(domain)).collect()
    }

    /// The problem of these variables and the constraints that the closure posts, as
    /// [`Csp::constraints`] would.
    #[must_use]
    pub fn subject_to<'a>(
        self,
        constraints: impl Fn(&mut Constraints<Problem<'a, V>>) + Send + Sync + 'a,
    ) -> Problem<'a, V> {
        Problem { variables: self, constraints: Box::new(constraints) }
    }
}

impl<V: Clone + Ord + Send + Sync> Csp for Problem<'_, V> {
    type Variable = Var;
    type Value = V;

    fn variables(&self) -> impl IntoIterator<Item = Var> {
        (0..self.variables.domains.len()).map(Var)
    }

    fn domain(&self, variable: &Var) -> Domain<V> {
        self.variables.domains.get(variable.0).cloned().unwrap_or_else(|| [].into())
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        (self.constraints)(rules);
    }
}

impl<V: Clone + Ord + Send + Sync + fmt::Debug> fmt::Debug for Problem<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("domains", &self.variables.domains).finish_non_exhaustive()
    }
}

impl Var {
    /// How many variables were declared before this one.
    #[must_use]
    pub fn index(self) -> usize {
        self.0
    }

    /// `self == other`.
    pub fn equals(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        var(self).equals(other)
    }

    /// `self != other`.
    pub fn differs_from(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        var(self).differs_from(other)
    }

    /// `self <= other`.
    pub fn at_most(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        var(self).at_most(other)
    }

    /// `self >= other`.
    pub fn at_least(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        var(self).at_least(other)
    }
}

impl From<Var> for Expr<Var> {
    fn from(variable: Var) -> Self {
        var(variable)
    }
}

impl<T: Into<Expr<Self>>> Add<T> for Var {
    type Output = Expr<Self>;

    fn add(self, other: T) -> Expr<Self> {
        var(self) + other
    }
}

impl<T: Into<Expr<Self>>> Sub<T> for Var {
    type Output = Expr<Self>;

    fn sub(self, other: T) -> Expr<Self> {
        var(self) - other
    }
}

impl Neg for Var {
    type Output = Expr<Self>;

    fn neg(self) -> Expr<Self> {
        -var(self)
    }
}

impl<I: Integer> Mul<I> for Var {
    type Output = Expr<Self>;

    fn mul(self, factor: I) -> Expr<Self> {
        var(self) * factor
    }
}

impl Mul<Var> for i64 {
    type Output = Expr<Var>;

    fn mul(self, variable: Var) -> Expr<Var> {
        variable * self
    }
}

impl Add<Var> for i64 {
    type Output = Expr<Var>;

    fn add(self, variable: Var) -> Expr<Var> {
        variable + self
    }
}

impl Sub<Var> for i64 {
    type Output = Expr<Var>;

    fn sub(self, variable: Var) -> Expr<Var> {
        -variable + self
    }
}
