//! The collector to which a model posts its constraints.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use super::compile::Statement;
use super::{Csp, ModelError, Names};
use crate::engine::{Declarations, Rule, Var};
use crate::value::{Arithmetic, Codec, Integer};

/// Where [`Csp::constraints`] posts its constraints. Each method is one.
///
/// Variables are passed by value or by reference, as suits the caller. A variable may occur more
/// than once in a constraint. A fault, such as an undeclared variable, is reported by
/// [`Solver::new`](crate::Solver::new).
///
/// ```
/// use arcwise::{Count, Solver, Variables};
///
/// let mut variables = Variables::new();
/// let [x, y, z] = [(); 3].map(|()| variables.add(1..=4));
/// let problem = variables.subject_to(|rules| {
///     rules.all_different([x, y, z]);
///     rules.linear((x + y).equals(z)).named("z is the sum");
///     rules.any_of(|either| {
///         either.is(x, 1);
///         either.is(z, 3);
///     });
/// });
/// assert_eq!(Solver::new(&problem)?.search().count()?, Count::Exact(3));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub struct Constraints<C: Csp + ?Sized> {
    pub(super) names: Names<C>,
    pub(super) declared: Declarations,
    pub(super) rules: Vec<Arc<dyn Rule>>,
    pub(super) named: Vec<Statement>,
    pub(super) error: Option<ModelError>,
    /// Set when a constraint needs integers but the values were coded by rank.
    pub(super) missing_arithmetic: Option<Arithmetic<C::Value>>,
    /// Where each constraint inside the current logical operator starts in `rules`.
    pub(super) starts: Option<Vec<usize>>,
    posted: usize,
}

/// A constraint that was just posted.
pub struct Posted<'a> {
    pub(super) rules: std::ops::Range<usize>,
    /// `None` inside a logical operator.
    pub(super) named: Option<&'a mut Vec<Statement>>,
    /// The error, if this constraint is its cause.
    pub(super) error: Option<&'a mut ModelError>,
}

impl Posted<'_> {
    /// Gives the constraint a name, for errors and for
    /// [`Search::explain`](crate::Search::explain), which blames only named constraints.
    ///
    /// Constraints with the same name are blamed as one. Inside [`any_of`](Constraints::any_of),
    /// [`not`](Constraints::not), [`implies`](Constraints::implies) and
    /// [`reify`](Constraints::reify), only the name of the whole is blamed.
    pub fn named(self, name: impl Into<String>) {
        let name = name.into();
        if let Some(error) = self.error {
            *error = error.clone().within(format_args!("{name:?}"));
        }
        if let Some(named) = self.named {
            // The name of a conjunction replaces those of its parts.
            named.truncate(named.partition_point(|part| part.rules.start < self.rules.start));
            named.push(Statement { rules: self.rules, name });
        }
    }
}

impl<C: Csp + ?Sized> Constraints<C> {
    pub(super) fn new(names: Names<C>, declared: Declarations) -> Self {
        Self {
            names,
            declared,
            rules: Vec::new(),
            named: Vec::new(),
            error: None,
            missing_arithmetic: None,
            starts: None,
            posted: 0,
        }
    }

    /// Posts the rule that `build` makes, or keeps its error. `kind` is the public method's name.
    pub(super) fn post(
        &mut self,
        kind: &str,
        build: impl FnOnce(&mut Self) -> Result<Arc<dyn Rule>, ModelError>,
    ) -> Posted<'_> {
        self.post_all(kind, |this| {
            let rule = build(this)?;
            this.rules.push(rule);
            Ok(())
        })
    }

    /// Like [`post`](Self::post), for one constraint that pushes any number of rules itself.
    pub(super) fn post_all(
        &mut self,
        kind: &str,
        build: impl FnOnce(&mut Self) -> Result<(), ModelError>,
    ) -> Posted<'_> {
        let (start, was_valid) = (self.rules.len(), self.error.is_none());
        let siblings = self.starts.as_ref().map_or(0, Vec::len);
        self.posted += 1;
        let number = self.posted;
        if let Err(error) = build(self) {
            self.error
                .get_or_insert_with(|| error.within(format_args!("constraint {number} ({kind})")));
        }
        if let Some(starts) = &mut self.starts {
            starts.truncate(siblings);
            starts.push(start);
        }
        self.latest(start, was_valid)
    }

    /// The handle of the constraint whose rules begin at `start`.
    pub(super) fn latest(&mut self, start: usize, was_valid: bool) -> Posted<'_> {
        Posted {
            rules: start..self.rules.len(),
            named: self.starts.is_none().then_some(&mut self.named),
            error: self.error.as_mut().filter(|_| was_valid),
        }
    }

    /// Like [`post`](Self::post), for a rule that computes with the values.
    pub(super) fn post_arithmetic(
        &mut self,
        kind: &str,
        build: impl FnOnce(&mut Self) -> Result<Arc<dyn Rule>, ModelError>,
    ) -> Posted<'_>
    where
        C::Value: Integer,
    {
        self.need_arithmetic();
        self.post(kind, build)
    }

    /// Makes sure that codes are the values themselves, in the end.
    pub(super) fn need_arithmetic(&mut self)
    where
        C::Value: Integer,
    {
        if matches!(*self.names.codec, Codec::Ranked(_)) {
            self.missing_arithmetic = Some(Arithmetic::new());
        }
    }

    pub(super) fn var(&self, variable: impl Borrow<C::Variable>) -> Result<Var, ModelError> {
        self.names.index(variable.borrow())
    }

    pub(super) fn vars(
        &self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
    ) -> Result<Vec<Var>, ModelError> {
        variables.into_iter().map(|variable| self.var(variable)).collect()
    }

    /// A value that no domain holds gets a code that none holds.
    pub(super) fn code(&self, value: &C::Value) -> i64 {
        self.names.codec.encode_or_absent(value)
    }
}

impl<C: Csp + ?Sized> fmt::Debug for Constraints<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Constraints").field("posted", &self.posted).finish_non_exhaustive()
    }
}

impl fmt::Debug for Posted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Posted").finish_non_exhaustive()
    }
}
