//! The collector to which a model posts its constraints.

use std::fmt;
use std::sync::Arc;
use std::sync::{Mutex, PoisonError};

use super::labels::{Labels, Posting};
use super::numbers::{Lowered, Shared};
use super::soft::Charge;
use super::{Arg, Csp, ModelError, Names, Posted, resolve};
use crate::engine::{Meter, Var};
use crate::model::{Constraint, ConstraintList, Model};
use crate::value::{Arithmetic, Codec, Integer};

/// Where [`Csp::constraints`] posts its constraints. Most methods post one constraint.
///
/// Variables and values are passed [by value or by reference](Arg). A variable may occur more than once in
/// a constraint. A fault, such as an undeclared variable, is reported by
/// [`Solver::new`](crate::Solver::new). It is not an error to mention a value that is in no domain: no
/// variable ever takes it.
///
/// Besides checking solutions, a constraint *filters*: during the search, it removes values that can no
/// longer satisfy it. A variable with one value left is *fixed*. A *domain consistent* constraint removes
/// every value that cannot satisfy it. A *bounds consistent* one checks only each variable's minimum and
/// maximum. These differences affect the speed of a search, and never the set of solutions.
///
/// ```
/// use arcwise::{Count, Solver, Variables};
///
/// let mut variables = Variables::new();
/// let [x, y, z] = [(); 3].map(|()| variables.add(1..=4));
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.all_different([x, y, z]);
///     rules.linear((x + y).equals(z)).named("z is the sum");
///     rules.any_of(|either| {
///         either.is(x, 1);
///         either.is(z, 3);
///     });
/// })?;
/// assert_eq!(solver.search().count()?, Count::Exact(3));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub struct Constraints<C: Csp + ?Sized> {
    pub(super) names: Names<C>,
    /// The variables and the definitions. The constraints are in `rules` until all are posted.
    pub(super) model: Model,
    pub(super) rules: ConstraintList,
    /// It is behind a lock for the sake of [`lookup`](Self::lookup), which takes `&self`.
    pub(super) meter: Mutex<Meter>,
    pub(super) labels: Labels,
    /// The all-different rules whose strength may yet be chosen, with the numbers of their calls.
    pub(super) adjustable: Vec<(usize, usize)>,
    pub(super) error: Option<ModelError>,
    /// Set when a constraint needs integers but the values were coded by rank.
    pub(super) missing_arithmetic: Option<Arithmetic<C::Value>>,
    /// Whether all can be posted once more with integers coded as themselves. If not, terms look them up.
    pub(super) can_post_again: bool,
    /// Where each constraint inside the current logical operator starts in `rules`.
    pub(super) starts: Option<Vec<usize>>,
    pub(super) known_rows: super::tables::KnownRows<C::Value>,
    pub(super) shared: Shared,
    pub(super) lowered: Lowered<C::Variable>,
    pub(super) charges: Vec<Charge>,
    pub(super) posted: usize,
}

impl<C: Csp + ?Sized> Constraints<C> {
    /// Whether compiling has reached a limit of its [`Compiler`](crate::Compiler), or has run out of
    /// memory. All that is posted from then on is skipped, so code that takes long to build its
    /// constraints may as well return.
    pub fn is_stopped(&self) -> bool {
        self.meter.lock().unwrap_or_else(PoisonError::into_inner).stopped().is_some()
    }

    pub(super) fn new(names: Names<C>, model: Model, meter: Meter) -> Self {
        Self {
            names,
            model,
            rules: ConstraintList::default(),
            meter: Mutex::new(meter),
            labels: Labels::default(),
            adjustable: Vec::new(),
            error: None,
            missing_arithmetic: None,
            can_post_again: true,
            starts: None,
            known_rows: Default::default(),
            shared: Shared::default(),
            lowered: Lowered::new(),
            charges: Vec::new(),
            posted: 0,
        }
    }

    pub(super) fn meter(&mut self) -> &mut Meter {
        self.meter.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Posts the constraint that `build` makes, or keeps its error. `kind` is the public method's name.
    pub(super) fn post(
        &mut self,
        kind: &str,
        build: impl FnOnce(&mut Self) -> Result<Constraint, ModelError>,
    ) -> Posted {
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
    ) -> Posted {
        let (start, was_valid) = (self.rules.len(), self.error.is_none());
        let siblings = self.starts.as_ref().map_or(0, Vec::len);
        self.posted += 1;
        let number = self.posted;
        // Once compiling must stop, the rest of the user's code runs through without effect.
        if self.meter().count_callback().is_ok()
            && let Err(error) = build(self)
        {
            self.error
                .get_or_insert_with(|| error.within(format_args!("constraint {number} ({kind})")));
        }
        if let Some(starts) = &mut self.starts {
            starts.truncate(siblings);
            starts.push(start);
        }
        let size: usize =
            (start..self.rules.len()).map(|index| self.rules.get(index).variables().len()).sum();
        _ = self.meter().charge(24 + 4 * size);
        let rules = self.starts.is_none().then_some(start..self.rules.len());
        let posting = Posting { number, rules, is_faulty: was_valid && self.error.is_some() };
        Posted { labels: self.labels.clone(), posting }
    }

    /// All that the closure posts, as one rule that is not enforced.
    pub(super) fn unenforced<R>(&mut self, post: impl FnOnce(&mut Self) -> R) -> Constraint {
        let (outer, first) = (self.starts.replace(Vec::new()), self.rules.len());
        post(self);
        self.apply_strengths(first);
        self.starts = outer;
        Constraint::all_of(&self.rules.split_off(first))
    }

    /// Gives their chosen strength to the all-different rules from `start` on.
    pub(super) fn apply_strengths(&mut self, start: usize) {
        while let Some((index, number)) = self.adjustable.pop_if(|(index, _)| *index >= start) {
            if let Some(Constraint::AllDifferent { strength, .. }) =
                self.rules.unless_clause_mut(index)
            {
                *strength = self.labels.strength(number);
            }
        }
    }

    /// Like [`post`](Self::post), for a rule that computes with the values.
    pub(super) fn post_arithmetic(
        &mut self,
        kind: &str,
        build: impl FnOnce(&mut Self) -> Result<Constraint, ModelError>,
    ) -> Posted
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

    pub(super) fn var(&self, variable: impl Arg<C::Variable>) -> Result<Var, ModelError> {
        self.names.index(&resolve(&variable))
    }

    pub(super) fn vars(
        &self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
    ) -> Result<Arc<[Var]>, ModelError> {
        variables.into_iter().map(|variable| self.var(variable)).collect()
    }

    /// A value that no domain holds gets a code that none holds.
    pub(super) fn code(&self, value: impl Arg<C::Value>) -> i64 {
        self.names.codec.encode_or_absent(&resolve(&value))
    }
}

impl<C: Csp + ?Sized> fmt::Debug for Constraints<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Constraints").field("posted", &self.posted).finish_non_exhaustive()
    }
}
