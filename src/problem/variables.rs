//! A ready-made [`Csp`] for scripts.

use std::fmt;
use std::ops::RangeBounds;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Comparison, Constraints, Csp, Domain, Expr};

/// A problem that needs no type of its own. It hands out variables, and
/// [`Solver::with_constraints`](crate::Solver::with_constraints) adds the constraints.
///
/// ```
/// use arcwise::{Solver, Variables};
///
/// let mut variables = Variables::new();
/// let (hens, goats) = (variables.add(0..=35), variables.add(0..=35));
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.linear((hens + goats).equals(35));
///     rules.linear((2 * hens + 4 * goats).equals(94));
/// })?;
/// let animals = solver.search().solve()?.solution().expect("it is solvable");
/// assert_eq!((animals[hens], animals[goats]), (23, 12));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Variables<V> {
    declared: Vec<(Var, Domain<V>)>,
}

/// A variable that [`Variables`] handed out. It takes operators as an [`Expr`] does.
///
/// It is valid in the `Variables` that created it, and in clones of that made afterward. Any other problem
/// treats it as an undeclared variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    index: usize,
    /// No two calls of `add` give the same.
    serial: usize,
}

static SERIALS: AtomicUsize = AtomicUsize::new(0);

impl<V> Default for Variables<V> {
    fn default() -> Self {
        Self { declared: Vec::new() }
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
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        let variable = Var { index: self.declared.len(), serial };
        self.declared.push((variable, domain.into()));
        variable
    }

    /// Declares `count` variables with the same domain.
    ///
    /// # Panics
    ///
    /// Like a `Vec`, if so many cannot fit in memory.
    pub fn add_many(&mut self, count: usize, domain: impl Into<Domain<V>>) -> Vec<Var> {
        std::iter::repeat_n(domain.into(), count).map(|domain| self.add(domain)).collect()
    }
}

impl<V: Clone + Ord + Send + Sync> Csp for Variables<V> {
    type Variable = Var;
    type Value = V;

    fn variables(&self) -> impl IntoIterator<Item = Var> {
        self.declared.iter().map(|&(variable, _)| variable)
    }

    fn domain(&self, variable: &Var) -> Domain<V> {
        let entry = self.declared.get(variable.index).filter(|(known, _)| known == variable);
        entry.map_or_else(|| [].into(), |(_, domain)| domain.clone())
    }

    fn constraints(&self, _: &mut Constraints<Self>) {}
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Var({})", self.index)
    }
}

impl Var {
    /// How many variables were declared before this one.
    #[must_use]
    pub fn index(self) -> usize {
        self.index
    }

    /// `self == other`.
    pub fn equals(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        Expr::from(self).equals(other)
    }

    /// `self != other`.
    pub fn differs_from(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        Expr::from(self).differs_from(other)
    }

    /// `self <= other`.
    pub fn at_most(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        Expr::from(self).at_most(other)
    }

    /// `self >= other`.
    pub fn at_least(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        Expr::from(self).at_least(other)
    }

    /// `self < other`.
    pub fn less_than(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        Expr::from(self).less_than(other)
    }

    /// `self > other`.
    pub fn greater_than(self, other: impl Into<Expr<Self>>) -> Comparison<Self> {
        Expr::from(self).greater_than(other)
    }

    /// `self` lies in a range, such as `2..=5`.
    pub fn within(self, range: impl RangeBounds<i64>) -> Comparison<Self> {
        Expr::from(self).within(range)
    }

    /// The absolute value.
    pub fn abs(self) -> Expr<Self> {
        Expr::from(self).abs()
    }
}
