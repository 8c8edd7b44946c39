//! Watching a search step by step.

use std::fmt;

use crate::engine::Literal;
use crate::problem::{Csp, Names};
use crate::search::{Happening, Monitor};

/// Receives an event for each step of a search. Without an observer, the only overhead is one `if` for
/// each step.
///
/// ```
/// use arcwise::{Csp, Event, Observer, Solver, Variables};
///
/// struct Deepest<'a>(&'a mut usize);
///
/// impl<C: Csp> Observer<C> for Deepest<'_> {
///     fn observe(&mut self, _: Event<'_, C::Variable, C::Value>, depth: usize) {
///         *self.0 = depth.max(*self.0);
///     }
/// }
///
/// let mut variables = Variables::new();
/// variables.add_many(5, [false, true]);
/// let mut depth = 0;
/// let solver = Solver::new(&variables)?;
/// let _ = solver.search().observer(Deepest(&mut depth)).solve()?;
/// assert_eq!(depth, 5);
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub trait Observer<C: Csp + ?Sized>: Send {
    /// Called for each event. `depth` is the number of choices in force after the event. When `x = 3` has
    /// failed and the search goes on with `x != 3`, that is a deduction and does not add to the depth.
    fn observe(&mut self, event: Event<'_, C::Variable, C::Value>, depth: usize);
}

impl<C: Csp + ?Sized, T: Observer<C> + ?Sized> Observer<C> for &mut T {
    fn observe(&mut self, event: Event<'_, C::Variable, C::Value>, depth: usize) {
        (**self).observe(event, depth);
    }
}

/// A step of a search over variables of type `K` and values of type `V`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a, K, V> {
    /// The search takes a branch.
    Choice(Choice<'a, K, V>),
    /// The search takes a branch that decides which alternative of an
    /// [`any_of`](crate::Constraints::any_of) holds.
    AlternativeChoice,
    /// The current branch has no solution.
    Failure,
    /// It undoes one choice or more.
    Backtrack,
    /// The search restarts: it undoes every choice that it is free to undo, and chooses anew.
    Restart,
    /// It has reached a solution.
    Solution,
}

/// A branch, such as `x = 3`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice<'a, K, V> {
    /// The variable on the left.
    pub variable: &'a K,
    /// How it is to compare with the value.
    pub relation: Relation,
    /// The value on the right.
    pub value: V,
}

/// How a [`Choice`] restricts its variable. It prints as the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
        })
    }
}

/// An observer behind the untyped trait.
pub(super) struct Translated<'a, C: Csp + ?Sized, T> {
    pub(super) names: &'a Names<C>,
    pub(super) observer: T,
}

impl<'a, C: Csp + ?Sized, T> Translated<'a, C, T> {
    /// `None` for a branch on a helper.
    fn choice(&self, branch: Literal) -> Option<Choice<'a, C::Variable, C::Value>> {
        let variable = self.names.variables.get(branch.var() as usize)?;
        let (relation, code) = match branch {
            Literal::Is(_, code) => (Relation::Equal, code),
            Literal::IsNot(_, code) => (Relation::NotEqual, code),
            Literal::AtMost(_, code) => (Relation::AtMost, code),
            Literal::AtLeast(_, code) => (Relation::AtLeast, code),
            Literal::Within(..) => return None,
        };
        Some(Choice { variable, relation, value: self.names.codec.decode(code) })
    }
}

impl<C: Csp + ?Sized, T: Observer<C>> Monitor for Translated<'_, C, T> {
    fn notice(&mut self, happening: Happening, depth: usize) {
        let event = match happening {
            Happening::Choice(branch) => {
                self.choice(branch).map_or(Event::AlternativeChoice, Event::Choice)
            }
            Happening::Failure => Event::Failure,
            Happening::Backtrack => Event::Backtrack,
            Happening::Restart => Event::Restart,
            Happening::Solution => Event::Solution,
        };
        self.observer.observe(event, depth);
    }
}
